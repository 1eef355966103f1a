//! A lesson's present step: its text, its question, and the way on.

use egui::{Align, Button, Key, Layout, RichText, TextEdit, Ui};

use super::widgets::command_button;
use crate::app::{
    lesson::{Expected, Step},
    state::{Action, Command, FileTask, LessonPosition, action::Destination, answers::verdict},
    views::{ViewContext, theme, widgets::callout},
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext, position: &LessonPosition) {
    let (caption, count) = (&position.step().caption, position.lesson.steps.len());
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            if !cx.presenting
                && ui
                    .button("✕")
                    .accessible_name("Leave the lesson")
                    .on_hover_text(Command::LeaveLesson.entry().hint)
                    .clicked()
            {
                cx.command(Command::LeaveLesson);
            }
            let pages = [
                ("▶", "Next step", position.index + 1),
                ("◀", "Previous step", position.index.wrapping_sub(1)),
            ];
            for (arrow, name, index) in pages {
                if ui
                    .add_enabled(index < count, Button::new(arrow))
                    .accessible_name(name)
                    .on_hover_text(name)
                    .clicked()
                {
                    cx.ask(Action::Leave(Destination::Lesson(
                        position.lesson.clone(),
                        index,
                    )));
                }
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let place = format!("{}/{count}  {}", position.index + 1, position.lesson.title);
                ui.add(egui::Label::new(RichText::new(place).size(12.5).weak()).truncate());
            });
        });
    });
    if !caption.title.is_empty() {
        ui.heading(&caption.title);
    }
    ui.label(&caption.text);
    if caption.question.is_empty() && caption.answer.is_empty() {
        return;
    }
    callout(ui, ui.visuals().selection.stroke.color, |ui| {
        ui.label(theme::bold(&caption.question).size(13.0));
        if position.hides_answer() {
            return ask(ui, cx, position.step());
        }
        if !cx.prediction().is_empty() {
            ui.label(RichText::new(verdict(position.step(), cx.prediction())).italics());
        }
        ui.label(&caption.answer);
    });
    if !position.has_more() && !cx.presenting {
        command_button(ui, cx, Command::FileTask(FileTask::Answers));
    }
}

/// A step that expects a prediction waits for one, except in front of a class.
fn ask(ui: &mut Ui, cx: &ViewContext, step: &Step) {
    let (mut prediction, mut is_entered) = (cx.prediction().to_owned(), false);
    theme::outline_inputs(ui);
    match &step.expected {
        Some(Expected::Choice { choices, .. }) => {
            for choice in choices {
                ui.radio_value(&mut prediction, choice.clone(), choice);
            }
        }
        None if cx.presenting => {}
        expected => {
            let hint = if expected.is_some() {
                "A number"
            } else {
                "Your prediction"
            };
            let editor = TextEdit::singleline(&mut prediction)
                .hint_text(hint)
                .char_limit(500)
                .desired_width(f32::INFINITY);
            is_entered = ui
                .add(editor)
                .accessible_name("Your prediction")
                .lost_focus()
                && ui.input(|it| it.key_pressed(Key::Enter));
        }
    }
    let is_ready = cx.presenting
        || step
            .expected
            .as_ref()
            .is_none_or(|it| it.is_met_by(&prediction).is_some());
    if prediction != cx.prediction() {
        cx.ask(Action::Predict(prediction));
    }
    let button = ui
        .add_enabled(is_ready, Button::new("Show the answer"))
        .on_disabled_hover_text("Make your prediction first.");
    if button.clicked() || (is_entered && is_ready) {
        cx.command(Command::NextStep);
    }
}
