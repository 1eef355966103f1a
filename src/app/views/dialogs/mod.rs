//! The questions and forms that take over the window for a moment.

mod about;
mod drive;
mod help;
mod lesson_step;
mod link;
mod path;
mod question;

use std::path::Path;

use egui::{Align, Button, Context, Id, Layout, Modal, ScrollArea, Ui};
pub(in crate::app) use question::Question;

use crate::{
    app::{
        state::{FileTask, State},
        views::{ViewContext, gallery::Gallery, theme},
    },
    scenario::Boundary,
};

pub(in crate::app) enum Dialog {
    Gallery(Gallery),
    Help,
    About,
    Path(path::PathForm),
    OpenLink(link::OpenForm),
    CopyLink(link::CopyForm),
    Question(Question),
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

    pub fn open_link() -> Self {
        Self::OpenLink(link::OpenForm::default())
    }

    pub fn copy_link(state: &State) -> Self {
        Self::CopyLink(link::CopyForm::new(state))
    }

    pub fn drive(state: &State, boundary: Boundary) -> Self {
        Self::Drive(drive::DriveForm::new(state, boundary))
    }

    pub fn lesson_step(state: &State) -> Self {
        Self::LessonStep(lesson_step::StepForm::new(state))
    }

    /// Says whether it stays open.
    pub fn show(&mut self, ctx: &Context, cx: &ViewContext) -> bool {
        let screen =
            (ctx.content_rect().size() - egui::vec2(70.0, 60.0)).max(egui::Vec2::splat(60.0));
        let (title, width) = match self {
            Self::Gallery(_) => ("Gallery".to_owned(), 1320.0),
            Self::Help => ("Keys and commands".to_owned(), 940.0),
            Self::About => ("About moltscope".to_owned(), 480.0),
            Self::Path(form) => (form.task.title().to_owned(), 520.0),
            Self::OpenLink(_) => ("Open link".to_owned(), 520.0),
            Self::CopyLink(_) => ("Copy link".to_owned(), 520.0),
            Self::Question(question) => (question.title.to_owned(), 440.0),
            Self::Drive(form) => (
                cx.in_words(&format!("Send a wave in through {}", form.boundary.name())),
                470.0,
            ),
            Self::LessonStep(_) => ("Add as lesson step".to_owned(), 520.0),
        };
        let frame = egui::Frame::popup(&ctx.global_style()).inner_margin(14);
        let shown = Modal::new(Id::unique(&title)).frame(frame).show(ctx, |ui| {
            ui.set_width(screen.x.min(width));
            ui.set_max_height(screen.y);
            theme::outline_inputs(ui);
            let heading = ui.horizontal(|ui| {
                ui.heading(&title);
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.button("✕").accessible_name("Close").clicked()
                })
                .inner
            });
            self.contents(ui, cx) || heading.inner
        });
        // A stray click outside must not throw away what has been typed, nor Escape a lesson's text.
        let is_stray = (self.holds_typing() && shown.backdrop_response.clicked())
            || matches!(self, Self::LessonStep(form) if form.has_text());
        !(shown.inner || (shown.should_close() && !is_stray))
    }

    pub fn holds_typing(&self) -> bool {
        matches!(self, Self::Drive(_) | Self::LessonStep(_))
    }

    /// Says whether it is done.
    fn contents(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        let mut scrolled =
            |form: &mut dyn FnMut(&mut Ui) -> bool| ScrollArea::vertical().show(ui, form).inner;
        match self {
            Self::Gallery(gallery) => gallery.show(ui, cx),
            Self::Help => help::show(ui, cx),
            Self::About => scrolled(&mut |ui| {
                about::show(ui);
                false
            }),
            Self::Path(form) => scrolled(&mut |ui| form.show(ui, cx)),
            Self::OpenLink(form) => scrolled(&mut |ui| form.show(ui, cx)),
            Self::CopyLink(form) => scrolled(&mut |ui| form.show(ui, cx)),
            Self::Drive(form) => scrolled(&mut |ui| form.show(ui, cx)),
            Self::LessonStep(form) => scrolled(&mut |ui| form.show(ui, cx)),
            Self::Question(question) => scrolled(&mut |ui| question.show(ui, cx)),
        }
    }
}

/// Whether the action was chosen, and whether Cancel was.
fn buttons(ui: &mut Ui, action: &str, is_enabled: bool) -> [bool; 2] {
    let row = ui.horizontal(|ui| {
        [
            ui.add_enabled(is_enabled, Button::new(action)),
            ui.button("Cancel"),
        ]
    });
    row.inner.map(|button| button.clicked())
}
