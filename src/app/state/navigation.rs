//! Moving between documents: opening one, going back, and stepping through a lesson.

use super::{Document, DocumentSource, State};
use crate::{
    app::{
        lesson::{Lesson, Step},
        worker::UpdateKind,
    },
    scenario::Scenario,
};

/// A lesson under way.
pub(in crate::app) struct LessonPosition {
    pub lesson: Lesson,
    pub index: usize,
    pub uncovered: bool,
}

impl LessonPosition {
    pub fn step(&self) -> &Step {
        &self.lesson.steps[self.index]
    }

    pub fn hides_answer(&self) -> bool {
        !self.uncovered && !self.step().caption.answer.is_empty()
    }

    pub fn has_more(&self) -> bool {
        self.hides_answer() || self.index + 1 < self.lesson.steps.len()
    }
}

impl State {
    const MAX_EARLIER: usize = 20;

    pub fn open(&mut self, document: Document) {
        let left = self.show(document);
        self.earlier.push(left);
        let expendable = self
            .earlier
            .iter()
            .position(|document| !document.has_unsaved_work());
        if let Some(oldest) = expendable.filter(|_| self.earlier.len() > Self::MAX_EARLIER) {
            self.earlier.remove(oldest);
        }
    }

    /// Back returns to the document before the lesson, and to steps only if they were edited.
    pub fn open_lesson(&mut self, lesson: Lesson, index: usize) {
        let document = Document::new(
            lesson.steps[index].scenario.clone(),
            DocumentSource::Unnamed,
        );
        if self.lesson.is_some() && !self.document.can_undo() {
            self.show(document);
        } else {
            self.open(document);
        }
        let uncovered = self.open_answer_sheet(&lesson, index);
        self.lesson = Some(LessonPosition {
            lesson,
            index,
            uncovered,
        });
    }

    /// The gallery's scene so many after this one, while presenting.
    pub fn preset_beside(&self, offset: isize) -> Option<&'static str> {
        let (true, DocumentSource::Preset(own)) = (self.presenting, self.document.source()) else {
            return None;
        };
        let index = Scenario::preset_names().position(|name| name == own)?;
        Scenario::preset_names().nth(index.checked_add_signed(offset)?)
    }

    pub fn go_back(&mut self) {
        if let Some(document) = self.earlier.pop() {
            self.show(document);
        }
    }

    /// Puts another document in place of the present one, which it returns.
    fn show(&mut self, document: Document) -> Document {
        self.record_step();
        let left = std::mem::replace(&mut self.document, document);
        self.document.renew();
        (self.pane, self.selection, self.lesson) = (0, None, None);
        (self.pointer, self.pokes, self.plot, self.studies) = Default::default();
        self.notice.take_if(|notice| notice.is_error);
        self.request_runs(UpdateKind::Fresh, "");
        self.live.play(true);
        left
    }
}
