//! The window. Views read the [`State`] and ask for [`Action`]s; they hold no physics.

mod action;
mod command;
mod dialogs;
mod errands;
mod gallery;
mod item;
mod launch;
mod layout;
mod lesson_card;
mod plots;
mod presenter;
mod scene;
mod side;
mod snapshot;
mod stage;
mod state;
mod status_bar;
#[cfg(test)]
mod tests;
mod theme;
mod top_bar;
mod widgets;

use std::{sync::Arc, time::Duration};

use action::Action;
use command::Command;
use dialogs::Dialog;
use errands::Errands;
pub(crate) use launch::{Opening, launch};
use scene::Scene;
use stage::Stage;
pub(crate) use state::Origin;
use state::{State, Store};

use crate::{scenario::Scenario, worker::Waker};

/// The whole window.
pub struct App {
    state: State,
    stage: Stage,
    dialog: Option<Dialog>,
    errands: Errands,
    store: Store,
    ctx: egui::Context,
}

impl App {
    /// How often the open file and the solver's progress are looked at while nothing moves.
    const HEARTBEAT: Duration = Duration::from_millis(200);

    /// A window on `scenario` that remembers nothing, for benchmarks.
    pub fn showing(creation: &eframe::CreationContext<'_>, scenario: Scenario) -> Self {
        Self::new(
            creation,
            Opening::Scenario(scenario, Origin::Unnamed),
            Store::open(None),
        )
    }

    fn new(creation: &eframe::CreationContext<'_>, opening: Opening, store: Store) -> Self {
        let ctx = creation.egui_ctx.clone();
        theme::install(&ctx, &store.preferences);
        if let Some(graphics) = &creation.wgpu_render_state {
            stage::install(graphics);
        }
        let repainted = ctx.clone();
        let wake: Waker = Arc::new(move || repainted.request_repaint());
        Self {
            state: State::new(opening, store.preferences.clone(), store.recovered(), wake),
            stage: Stage::default(),
            dialog: None,
            errands: Errands::default(),
            store,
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
        dropped
            .map(Action::OpenFile)
            .into_iter()
            .chain(pressed.map(Action::Command))
            .collect()
    }
}

impl eframe::App for App {
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        self.state.poll();
        self.poll_errands();
        self.follow_file();
        self.guard_closing();
        // A reload or an opened file may have taken away what was selected.
        self.state.settle();
        self.store.keep(&self.state);
        ctx.request_repaint_after(Self::HEARTBEAT);
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let scene = Scene::new(&self.state, self.actions_from_input());
        if self.state.presenting {
            presenter::show(ui, &scene, &mut self.stage);
        } else {
            layout::show(ui, &scene, &mut self.stage, &self.errands);
        }
        self.dialog.take_if(|dialog| !dialog.show(ui.ctx(), &scene));
        let actions = scene.into_actions();
        let is_dragging = ui.input(|input| input.pointer.primary_down());
        self.state.dragging = is_dragging;
        if !actions.is_empty() {
            ui.ctx().request_repaint();
        }
        for action in actions {
            self.perform(action);
        }
        self.state.settle();
        self.dress_window();
    }

    fn on_exit(&mut self) {
        self.store.flush(&self.state);
    }
}
