//! The window. Views read the [`State`] and ask for [`Action`]s; they hold no physics.

mod file_jobs;
#[cfg(not(browser))]
mod graphics_loss;
#[cfg(not(browser))]
mod launch;
pub(crate) mod lesson;
#[cfg(browser)]
mod page;
mod perform;
mod state;
#[cfg(test)]
mod tests;
mod views;
mod window;
mod worker;

use std::sync::Arc;

use file_jobs::FileJobs;
#[cfg(not(browser))]
pub(crate) use launch::{alert_unless_in_terminal, launch};
use state::{Action, Command, State, Store};
pub(crate) use state::{DocumentSource, Startup};
use views::{
    ViewContext,
    dialogs::Dialog,
    layout, presenter,
    stage::{self, Stage},
    theme,
};
use window::Drawing;
use worker::Waker;

use crate::scenario::Scenario;

/// The whole window.
pub struct App {
    state: State,
    stage: Stage,
    dialog: Option<Dialog>,
    file_jobs: FileJobs,
    store: Store,
    drawing: Drawing,
    ctx: egui::Context,
}

impl std::fmt::Debug for App {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("App")
            .field("title", &self.state.document.spec().title)
            .finish_non_exhaustive()
    }
}

impl App {
    /// A window on `scenario` that remembers nothing, for benchmarks.
    pub fn showing(creation: &eframe::CreationContext<'_>, scenario: Scenario) -> Self {
        Self::new(
            creation,
            Startup::Scenario(scenario, DocumentSource::Unnamed),
            Store::open(None),
        )
    }

    fn new(creation: &eframe::CreationContext<'_>, startup: Startup, store: Store) -> Self {
        let ctx = creation.egui_ctx.clone();
        theme::install(&ctx, &store.preferences);
        if let Some(graphics) = &creation.wgpu_render_state {
            stage::install(graphics);
        }
        let repainted = ctx.clone();
        let wake: Waker = Arc::new(move || repainted.request_repaint());
        let mut state = State::new(startup, store.preferences.clone(), store.recovered(), wake);
        if !store.set_aside.is_empty() {
            state.show_error(store.set_aside.join("\n"));
        }
        Self {
            state,
            stage: Stage::default(),
            dialog: None,
            file_jobs: FileJobs::new(creation),
            store,
            drawing: Drawing::NotYet,
            ctx,
        }
    }

    fn actions_from_input(&self) -> Vec<Action> {
        let dropped = self.ctx.input(|input| {
            input
                .raw
                .dropped_files
                .first()
                .map(|file| file.path().to_owned())
        });
        let pressed = self
            .dialog
            .is_none()
            .then(|| Command::pressed(&self.ctx, &self.state))
            .flatten();
        // Opening a file may raise a question, which would replace a form that is being filled in.
        dropped
            // A page's dropped files arrive as uploads.
            .filter(|_| !cfg!(browser) && !self.dialog.as_ref().is_some_and(Dialog::holds_typing))
            .map(Action::OpenFile)
            .into_iter()
            .chain(pressed.map(Action::Command))
            .collect()
    }
}

impl eframe::App for App {
    fn logic(&mut self, _: &egui::Context, _: &mut eframe::Frame) {
        match std::mem::replace(&mut self.drawing, Drawing::Begun) {
            Drawing::NotYet => self.fit_to_screen(),
            Drawing::Begun => self.state.live.hide(true),
            Drawing::Drawn => {}
        }
        self.state.poll();
        self.poll_file_jobs();
        self.follow_file();
        self.handle_close_request();
        // A reload or an opened file may have taken away what was selected.
        self.state.settle();
        self.plan_next_frame();
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        self.drawing = Drawing::Drawn;
        self.state.live.hide(false);
        let cx = ViewContext::new(&self.state, self.actions_from_input());
        if self.state.presenting {
            presenter::show(ui, &cx, &mut self.stage);
        } else {
            layout::show(ui, &cx, &mut self.stage, &self.file_jobs.exports);
        }
        self.dialog.take_if(|dialog| !dialog.show(ui.ctx(), &cx));
        let actions = cx.into_actions();
        let is_dragging = ui.input(|input| input.pointer.primary_down());
        self.state.dragging = is_dragging;
        if !actions.is_empty() {
            ui.ctx().request_repaint();
        }
        for action in actions {
            self.perform(action);
        }
        self.state.settle();
        self.update_window();
    }

    fn on_exit(&mut self) {
        self.store.flush(&self.state);
    }
}
