//! Thousands of random commands, clicks, drags and edits.

use fastrand::Rng;

use super::*;
use crate::{
    app::{
        lesson::Lesson,
        state::{Action, EditBatch, EditKind, Pointer, Tool, command::COMMANDS},
        views::dialogs::Dialog,
    },
    figure::slice_shape,
    scenario::Edit,
};

const SETTINGS: &[(&str, &[&str])] = &[
    ("epsilon", &["1e-6", "0.01", "1", "10", "0"]),
    ("time.cfl", &["0.01", "0.5", "3", "1000"]),
    ("time.end", &["1e-3", "1", "50"]),
    (
        "time.scheme",
        &["dissipative", "dispersive", "fourth-order", "explicit"],
    ),
    (
        "domain.cells",
        &["1", "2", "6", "[9, 4, 1]", "[1, 1, 40]", "[5, 6, 7]"],
    ),
    ("domain.size", &["1", "[3, 0.01, 1]", "2"]),
    ("domain.grading.x", &["s", "s^2"]),
    (
        "walls.x_min",
        &["conductor", "absorbing", "magnetic", "periodic"],
    ),
    (
        "walls.y",
        &["conductor", "absorbing", "magnetic", "periodic"],
    ),
    ("model", &["maxwell", "darwin"]),
    ("solver.method", &["lattice", "lattice", "direct", "vector"]),
    ("solver.formulation", &["w", "w", "lorenz", "coulomb"]),
    (
        "view.field",
        &[
            "Ex", "|B|", "energy", "Sz", "rho", "gauss", "divB", "Eirrx", "psi", "green", "Jz",
        ],
    ),
    ("view.slice", &["x", "y", "z"]),
    ("initial.E.1", &["0", "1/x", "sin(9*z)", "1e300", "("]),
    ("charge.density", &["0", "sin(2*pi*x)*t"]),
];

fn act(window: &mut Window, random: &mut Rng) {
    let size = window.0.ctx.content_rect().size();
    let mut place = || egui::pos2(random.f32() * size.x, random.f32() * size.y);
    let (from, to) = (place(), place());
    let action = match random.usize(0..100) {
        0..25 => {
            return [true, false]
                .into_iter()
                .for_each(|pressed| window.button(from, pressed));
        }
        25..35 => {
            return [(from, true), (to, false)]
                .into_iter()
                .for_each(|(place, pressed)| window.button(place, pressed));
        }
        35..42 => {
            return window.0.key_press(
                random
                    .choice([
                        Key::Tab,
                        Key::Escape,
                        Key::Escape,
                        Key::ArrowRight,
                        Key::ArrowUp,
                        Key::Enter,
                    ])
                    .unwrap(),
            );
        }
        42..70 => Action::Command(*random.choice(COMMANDS).unwrap()),
        70..92 => {
            let (key, values) = random.choice(SETTINGS).unwrap();
            Action::Edit(EditBatch {
                kind: EditKind::Setting,
                label: String::new(),
                edits: vec![Edit::parse(key, random.choice(*values).unwrap())],
            })
        }
        92..95 => Action::Choose(
            random
                .choice(Vec::from_iter(
                    Tool::ALL
                        .map(Pointer::Draw)
                        .into_iter()
                        .chain([Pointer::Poke; 4]),
                ))
                .unwrap(),
        ),
        95..96 => Action::Scrub(random.f64()),
        96..97 => Action::OpenLesson(random.choice(Lesson::names().collect::<Vec<_>>()).unwrap()),
        _ => Action::OpenPreset(
            random
                .choice(Scenario::preset_names().collect::<Vec<_>>())
                .unwrap(),
        ),
    };
    window.0.state_mut().perform(action);
}

/// Whatever is on screen was computed under the settings that it is labelled with.
fn assert_consistent(frame: &Frame) {
    assert_eq!(frame.panes.len(), frame.pane_runs.panes.len());
    for (pane, setup) in frame.panes.iter().zip(&frame.pane_runs.panes) {
        assert!(
            pane.problem
                .iter()
                .all(|problem| !problem.message.contains("fault of its own")),
            "{:?}\n{}",
            pane.problem,
            frame.pane_runs.scenario.to_toml()
        );
        if let Some(snapshot) = pane.snapshot.as_ref().filter(|_| setup.is_run()) {
            assert_eq!(
                snapshot.slice.shape,
                slice_shape(&setup.spec().domain, frame.display.slice.subject.plane.axis)
            );
        }
    }
}

#[test]
fn no_sequence_of_commands_panics_deadlocks_or_shows_a_stale_frame() {
    run_monkey(egui::vec2(1024.0, 640.0), None, 3);
}

#[test]
fn nothing_panics_in_the_smallest_window() {
    run_monkey(egui::vec2(640.0, 400.0), None, 1);
}

/// The zoom stops where the window has no room for more, so the large window is the one that reaches 3.
#[test]
fn nothing_panics_at_the_largest_zoom() {
    run_monkey(egui::vec2(640.0, 400.0), Some(3.0), 1);
    run_monkey(egui::vec2(1500.0, 900.0), Some(3.0), 1);
}

/// A tiling window manager ignores the smallest size that a window asks for.
#[test]
fn nothing_panics_in_a_window_that_is_forced_smaller_still() {
    run_monkey(egui::vec2(213.0, 133.0), None, 1);
}

/// `size` is in pixels. With `zoom`, the preference is set back to that before each action.
fn run_monkey(size: egui::Vec2, zoom: Option<f32>, usual_seeds: u64) {
    let seeds = std::env::var("MONKEY_SEEDS")
        .ok()
        .and_then(|count| count.parse().ok())
        .unwrap_or(usual_seeds);
    for seed in 0..seeds {
        let (mut random, folder) = (Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let mut window = small_cavity();
        for round in 1..=1000 {
            window.resize(size);
            let app = window.0.state_mut();
            app.state.preferences.zoom = zoom.unwrap_or(app.state.preferences.zoom);
            (
                app.state.preferences.typed_paths,
                app.state.preferences.own_lesson,
            ) = (true, Some(folder.path().join("lesson.toml")));
            app.file_jobs.folder = Some(folder.path().to_owned());
            app.dialog
                .take_if(|dialog| random.u8(..4) == 0 && !matches!(dialog, Dialog::Question(_)));
            if round % 20 == 0 {
                app.state.document.discard();
                app.file_jobs.exports.clear();
            }
            act(&mut window, &mut random);
            window.0.step();
            window
                .state()
                .live
                .frame()
                .into_iter()
                .for_each(assert_consistent);
            assert!(!window.shows("fault of its own"));
            if round % 100 == 0 {
                window.0.state_mut().state.live.play(true);
                window.settle();
                assert!(window.frame().pane_runs.spec() == window.state().document.spec());
            }
        }
    }
}
