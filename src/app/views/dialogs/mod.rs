//! The questions and forms that take over the window for a moment.

mod drive;
mod help;
mod lesson_step;
mod path;

use std::path::Path;

use egui::{Align, Context, Id, Layout, Modal, Ui};

use crate::{
    app::{
        state::{Action, FileTask, State, action::Destination},
        views::{ViewContext, gallery::Gallery},
    },
    scenario::{Boundary, Scenario},
};

pub(in crate::app) enum Dialog {
    Gallery(Gallery),
    Help,
    Path(path::PathForm),
    Unsaved(Destination),
    Reload(Scenario),
    Drive(drive::DriveForm),
    LessonStep(lesson_step::StepForm),
}

impl Dialog {
    pub fn gallery() -> Self {
        Self::Gallery(Gallery::default())
    }

    pub fn path(task: FileTask, suggestion: &Path) -> Self {
        Self::Path(path::PathForm::new(task, suggestion))
    }

    pub fn drive(state: &State, boundary: Boundary) -> Self {
        Self::Drive(drive::DriveForm::new(state, boundary))
    }

    pub fn lesson_step(state: &State) -> Self {
        Self::LessonStep(lesson_step::StepForm::new(state))
    }

    /// Says whether it stays open.
    pub fn show(&mut self, ctx: &Context, cx: &ViewContext) -> bool {
        let screen = ctx.content_rect().size() - egui::vec2(70.0, 60.0);
        let (title, width) = match self {
            Self::Gallery(_) => ("Gallery".to_owned(), 1320.0),
            Self::Help => ("Keys and commands".to_owned(), 940.0),
            Self::Path(form) => (form.task.title().to_owned(), 520.0),
            Self::Unsaved(_) => ("Save your edits?".to_owned(), 400.0),
            Self::Reload(_) => ("The file has changed on disk".to_owned(), 400.0),
            Self::Drive(form) => (
                format!("Send a wave in through {}", form.boundary.name()),
                470.0,
            ),
            Self::LessonStep(_) => ("Add as lesson step".to_owned(), 520.0),
        };
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(14);
        let shown = Modal::new(Id::unique(&title)).frame(frame).show(ctx, |ui| {
            ui.set_width(screen.x.min(width));
            ui.set_max_height(screen.y);
            let heading = ui.horizontal(|ui| {
                ui.heading(&title);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.button("✕").accessible_name("Close").clicked()
                })
                .inner
            });
            self.contents(ui, cx) || heading.inner
        });
        // A stray click outside must not throw away what has been typed.
        let holds_typing = matches!(self, Self::Drive(_) | Self::LessonStep(_));
        let is_stray = holds_typing && shown.backdrop_response.clicked();
        !(shown.inner || (shown.should_close() && !is_stray))
    }

    /// Says whether it is done.
    fn contents(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        let name = cx.document.name();
        match self {
            Self::Gallery(gallery) => gallery.show(ui, cx),
            Self::Help => help::show(ui, cx),
            Self::Path(form) => form.show(ui, cx),
            Self::Drive(form) => form.show(ui, cx),
            Self::LessonStep(form) => form.show(ui, cx),
            Self::Unsaved(destination) => {
                ui.label(format!("“{name}” has edits that are not saved."));
                let (save, discard) = (
                    Action::SaveAndLeave(destination.clone()),
                    Action::Discard(destination.clone()),
                );
                answers(
                    ui,
                    cx,
                    [
                        ("Save", Some(save)),
                        ("Don't save", Some(discard)),
                        ("Cancel", None),
                    ],
                )
            }
            Self::Reload(scenario) => {
                ui.label(format!("“{name}” also has edits here that are not saved. After reading it again, Undo brings them back."));
                answers(
                    ui,
                    cx,
                    [
                        ("Read it again", Some(Action::Reload(scenario.clone()))),
                        ("Keep my edits", None),
                    ],
                )
            }
        }
    }
}

/// A row of buttons. Says whether one was pressed.
fn answers<const N: usize>(
    ui: &mut Ui,
    cx: &ViewContext,
    options: [(&str, Option<Action>); N],
) -> bool {
    ui.add_space(6.0);
    let mut is_answered = false;
    ui.horizontal(|ui| {
        for (label, action) in options {
            if ui.button(label).clicked() {
                is_answered = true;
                action.into_iter().for_each(|action| cx.ask(action));
            }
        }
    });
    is_answered
}
