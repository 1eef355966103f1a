//! The real window and the real solver, driven through the controls' accessible names.
//! The harness also fails on a missing glyph, and on an input without a name.

mod building;
mod captions;
mod claims;
mod comparing;
mod controls;
mod files;
mod graphics_loss;
mod layout;
mod links;
mod making;
mod monkey;
mod overwriting;
mod pixels;
mod system;
mod teaching;

use std::{
    path::Path,
    time::{Duration, Instant},
};

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Rect};
use egui_kittest::{Harness, HarnessBuilder, kittest::Queryable};

use super::{
    App, Command, DocumentSource, Startup,
    state::{State, Store},
};
use crate::{
    app::worker::Frame,
    figure::Chart,
    scenario::{PlotKind, Scenario, Spec},
};

struct Window(Harness<'static, App>);

/// With its plot open, and every control in sight.
fn preset(name: &str, settings: &[(&str, &str)]) -> Startup {
    let mut scenario = Scenario::preset(name).unwrap();
    scenario
        .edit(&[
            crate::scenario::Edit::Remove("view.controls".to_owned()),
            super::state::edits::set("view.drawer", true),
        ])
        .unwrap();
    scenario.set_all(settings.iter().copied()).unwrap();
    Startup::Scenario(scenario, DocumentSource::Preset(name.to_owned()))
}

fn small_cavity() -> Window {
    Window::open(preset(
        "cavity",
        &[("domain.cells", "12"), ("time.cfl", "1")],
    ))
}

impl Window {
    /// Tall, so that no control is scrolled out of reach.
    const SIZE: [f32; 2] = [1280.0, 1300.0];

    fn open(startup: Startup) -> Self {
        Self::build(Harness::builder(), startup, None)
    }

    fn build(builder: HarnessBuilder<App>, startup: Startup, folder: Option<&Path>) -> Self {
        let mut store = Store::open(folder.map(Path::to_owned));
        store.preferences.typed_paths = true;
        let mut window = Self(
            builder
                .with_size(Self::SIZE)
                .build_eframe(|creation| App::new(creation, startup, store)),
        );
        window.settle();
        window
    }

    /// The harness counts in points, so a window of fixed pixels must be sized again after a zoom.
    fn resize(&mut self, pixels: egui::Vec2) {
        let zoom = self.0.ctx.zoom_factor();
        self.0.set_size(pixels / zoom);
    }

    fn state(&self) -> &State {
        &self.0.state().state
    }

    fn frame(&self) -> &Frame {
        self.state().live.frame().unwrap()
    }

    /// The settings that the solver is really running.
    fn running(&self, pane: usize) -> &Spec {
        self.frame().pane_runs.panes[pane].spec()
    }

    fn steps(&self) -> u64 {
        self.state().run_status().map_or(0, |status| status.step)
    }

    fn chart(&self) -> Option<&Chart> {
        self.state().charts().first()
    }

    /// The limit only turns a deadlock into a failure.
    #[track_caller]
    fn until(&mut self, holds: impl Fn(&Self) -> bool) {
        let clock = Instant::now();
        self.0.step();
        while !holds(self) {
            assert!(
                clock.elapsed() < Duration::from_secs(120),
                "it never happened; notice: {:?}",
                self.state().notice.as_ref().map(|notice| &notice.text)
            );
            std::thread::sleep(Duration::from_millis(4));
            self.0.step();
        }
    }

    /// Waits until the frame on screen is for the present settings.
    #[track_caller]
    fn settle(&mut self) {
        self.0.step();
        self.until(|window| {
            let state = window.state();
            state.live.frame().is_some_and(|frame| {
                state.live.is_scrubbing()
                    || (frame.pane_runs.revision == state.document.pane_runs().revision
                        && frame.display == state.display())
            })
        });
        self.0.run_steps(2);
    }

    fn shows(&self, text: &str) -> bool {
        self.0.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    fn until_it_shows(&mut self, text: &str) {
        self.until(|window| window.shows(text));
        self.0.run_steps(2);
    }

    /// Of several with one name, the last is the one on top.
    #[track_caller]
    fn rect_of(&self, name: &str) -> Rect {
        self.0
            .query_all_by_label(name)
            .last()
            .unwrap_or_else(|| panic!("nothing is called {name:?}"))
            .rect()
    }

    #[track_caller]
    fn click(&mut self, name: &str) {
        self.click_at(self.rect_of(name).center());
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.0.event(Event::PointerMoved(pos));
        self.0.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        self.0.step();
    }

    fn click_at(&mut self, pos: Pos2) {
        self.0.event(Event::PointerMoved(pos));
        self.0.step();
        let button = |pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.0
            .input_mut()
            .events
            .extend([button(true), button(false)]);
        self.0.step();
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.button(from, true);
        for share in [0.3, 0.6, 1.0] {
            self.0.event(Event::PointerMoved(from.lerp(to, share)));
            self.0.step();
        }
        self.button(to, false);
        self.settle();
    }

    /// Replaces a box's text, without entering it.
    #[track_caller]
    fn write(&mut self, key: &str, text: &str) {
        let name = &self.state().in_words(key);
        self.0
            .get_by_role_and_label(egui::Role::TextInput, name)
            .focus();
        self.0.run_steps(2);
        self.0.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.0.event(Event::Text(text.to_owned()));
        self.0.run_steps(3);
    }

    #[track_caller]
    fn enter(&mut self, name: &str, text: &str) {
        self.write(name, text);
        self.press(Key::Enter);
    }

    fn press(&mut self, key: Key) {
        self.0.key_press(key);
        self.settle();
    }

    /// By its shortcut.
    fn command(&mut self, command: Command) {
        let shortcut = command.entry().keys[0];
        self.0
            .key_press_modifiers(shortcut.modifiers, shortcut.logical_key);
        self.settle();
    }

    fn plot(&mut self, kind: PlotKind) {
        if Command::Plot(kind).is_on(self.state()) != Some(true) {
            self.command(Command::Plot(kind));
        }
    }

    /// The place on the first picture at these shares of its width and height.
    fn on_picture(&self, [across, up]: [f32; 2]) -> Pos2 {
        let rect = self.0.get_by_label_contains("Picture 1").rect().shrink(5.0);
        rect.lerp_inside(egui::vec2(across, 1.0 - up))
    }
}
