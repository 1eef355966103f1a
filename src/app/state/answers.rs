//! A student's predictions in a lesson, and the pictures that go with them.

use std::collections::BTreeMap;

use super::State;
use crate::{
    app::{
        lesson::{Lesson, Step},
        worker::Frame,
    },
    export::AnsweredStep,
    figure::PlotFigure,
};

#[derive(Clone)]
pub(in crate::app) struct AnswerSheet {
    pub lesson: Lesson,
    /// For each step that has been visited, by its index.
    answers: BTreeMap<usize, Answer>,
    pub is_unsaved: bool,
}

#[derive(Clone, Default)]
struct Answer {
    prediction: String,
    was_uncovered: bool,
    frame: Option<Frame>,
    plot: Option<PlotFigure>,
}

/// The prediction as a sentence, with whether it is right where the step can tell.
pub(in crate::app) fn verdict(step: &Step, prediction: &str) -> String {
    let judged = step
        .expected
        .as_ref()
        .and_then(|it| it.is_met_by(prediction));
    match judged {
        _ if prediction.trim().is_empty() => "No prediction was made.".to_owned(),
        Some(true) => format!("✓ You predicted: {prediction}. That is right."),
        Some(false) => format!("✗ You predicted: {prediction}. That is not it."),
        None => format!("You predicted: {prediction}"),
    }
}

impl AnswerSheet {
    pub fn steps(&self) -> Vec<AnsweredStep<'_>> {
        let steps = self.answers.iter().map(|(&index, answer)| {
            let step = &self.lesson.steps[index];
            let caption = &step.caption;
            let mut paragraphs = vec![caption.text.clone(), caption.question.clone()];
            match answer.was_uncovered {
                true => {
                    paragraphs.extend([verdict(step, &answer.prediction), caption.answer.clone()])
                }
                false => paragraphs.extend(
                    (!answer.prediction.is_empty())
                        .then(|| format!("You predicted: {}", answer.prediction)),
                ),
            }
            paragraphs.retain(|it| !it.is_empty());
            AnsweredStep {
                title: format!("{}. {}", index + 1, caption.title),
                paragraphs,
                slices: answer.frame.as_ref().map(Frame::figure),
                plot: answer.plot.as_ref(),
            }
        });
        steps.collect()
    }

    fn is_for(&self, lesson: &Lesson) -> bool {
        let captions =
            |it: &Lesson| Vec::from_iter(it.steps.iter().map(|step| step.caption.clone()));
        self.lesson.title == lesson.title && captions(&self.lesson) == captions(lesson)
    }
}

impl State {
    /// The sheet of the latest lesson.
    pub fn answer_sheet(&self) -> Option<&AnswerSheet> {
        self.answer_sheets.last()
    }

    /// Brings a lesson's sheet to the front, and says whether this step's prediction has been judged.
    pub(super) fn open_answer_sheet(&mut self, lesson: &Lesson, index: usize) -> bool {
        let known = self.answer_sheets.iter().position(|it| it.is_for(lesson));
        let sheet = known.map(|at| self.answer_sheets.remove(at));
        let sheet = sheet.unwrap_or_else(|| AnswerSheet {
            lesson: lesson.clone(),
            answers: BTreeMap::new(),
            is_unsaved: false,
        });
        let is_judged = sheet
            .answers
            .get(&index)
            .is_some_and(|it| it.was_uncovered && !it.prediction.is_empty());
        self.answer_sheets.push(sheet);
        is_judged
    }

    /// Makes the latest sheet with unsaved predictions the one to save, and says whether there is one.
    pub fn bring_unsaved_sheet_forward(&mut self) -> bool {
        let Some(index) = self.answer_sheets.iter().rposition(|it| it.is_unsaved) else {
            return false;
        };
        self.record_step();
        if index + 1 < self.answer_sheets.len() {
            self.answer_sheets[index..].rotate_left(1);
            self.lesson = None;
        }
        true
    }

    pub fn prediction(&self) -> &str {
        let answer = self
            .lesson
            .as_ref()
            .and_then(|it| self.answer_sheet()?.answers.get(&it.index));
        answer.map_or("", |it| &it.prediction)
    }

    pub fn predict(&mut self, prediction: String) {
        if let (Some(position), Some(sheet)) = (&self.lesson, self.answer_sheets.last_mut()) {
            sheet.answers.entry(position.index).or_default().prediction = prediction;
            sheet.is_unsaved = true;
        }
    }

    /// Keeps the present step's pictures as they are now.
    pub fn record_step(&mut self) {
        let (frame, plot) = (
            self.live.frame().cloned(),
            self.plot_figure()
                .filter(|_| self.document.spec().view.drawer)
                .cloned(),
        );
        if let (Some(position), Some(sheet)) = (&self.lesson, self.answer_sheets.last_mut()) {
            let answer = sheet.answers.entry(position.index).or_default();
            (answer.frame, answer.plot) = (frame, plot);
            answer.was_uncovered |= position.uncovered;
        }
    }
}
