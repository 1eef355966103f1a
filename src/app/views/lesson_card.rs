//! A lesson's present step: its text, its question, and the way on.

use egui::{Align, Button, Layout, RichText, Ui};

use crate::app::{
    state::{Action, Command, LessonPosition, action::Destination},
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
        if !position.hides_answer() {
            ui.label(&caption.answer);
        } else if ui.button("Show the answer").clicked() {
            cx.command(Command::NextStep);
        }
    });
}
