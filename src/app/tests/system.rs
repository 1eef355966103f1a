//! The window among others: asleep, out of sight, on a small screen, and under two fingers.

use egui::{TouchDeviceId, TouchId, TouchPhase, ViewportCommand, ViewportId, vec2};

use super::*;
use crate::app::{state::FileTask, window::Drawing};

impl Window {
    fn viewport(&mut self) -> &mut egui::ViewportInfo {
        let viewports = &mut self.0.input_mut().viewports;
        viewports.entry(ViewportId::ROOT).or_default()
    }

    fn touch(&mut self, phase: TouchPhase, fingers: [Pos2; 2]) {
        let touches = fingers.into_iter().zip(0..).map(|(pos, id)| Event::Touch {
            device_id: TouchDeviceId(0),
            id: TouchId(id),
            phase,
            pos,
            force: None,
        });
        let events = &mut self.0.input_mut().events;
        events.extend(touches.chain([Event::PointerMoved(fingers[0])]));
        self.0.step();
    }
}

#[test]
fn a_paused_window_stops_asking_for_frames() {
    let mut window = small_cavity();
    window.press(Key::Space);
    window.until(|window| {
        let output = &window.0.output().viewport_output[&ViewportId::ROOT];
        window.frame().at_rest && output.repaint_delay == Duration::MAX
    });
    let step = window.steps();
    window.press(Key::N);
    window.until(|window| window.steps() == step + 1);
}

#[test]
fn the_runs_wait_while_no_frame_is_drawn() {
    let mut window = Window::open(preset(
        "cavity",
        &[
            ("domain.cells", "8"),
            ("view.at_end", "continue"),
            ("view.speed", "100"),
        ],
    ));
    let (ctx, mut frame) = (window.0.ctx.clone(), eframe::Frame::_new_kittest());
    let mut step_unseen = || {
        eframe::App::logic(window.0.state_mut(), &ctx, &mut frame);
        std::thread::sleep(Duration::from_millis(100));
        (window.steps(), window.state().live.worker.is_behind())
    };
    // Left alone it would take dozens of steps between two looks.
    let mut looks = vec![step_unseen()];
    while !looks.ends_with(&[(looks[looks.len() - 1].0, false); 4]) {
        assert!(looks.len() < 600);
        looks.push(step_unseen());
    }
    let step = window.steps();
    assert!(window.state().live.worker.is_playing());
    window.until(|window| window.steps() > step);
}

#[test]
fn a_small_screen_maximises_the_window_and_that_is_remembered_apart_from_its_size() {
    for (screen, maximises) in [(vec2(1280.0, 720.0), true), (vec2(1920.0, 1080.0), false)] {
        let mut window = small_cavity();
        let app = window.0.state_mut();
        (app.drawing, app.state.preferences.window_size) = (Drawing::NotYet, [1280.0, 720.0]);
        window.viewport().monitor_size = Some(screen);
        window.viewport().maximized = Some(true);
        window.0.step();
        let commands = &window.0.output().viewport_output[&ViewportId::ROOT].commands;
        assert_eq!(
            commands
                .iter()
                .any(|it| matches!(it, ViewportCommand::Maximized(true))),
            maximises
        );
        let preferences = &window.state().preferences;
        assert!(preferences.is_maximised && preferences.window_size == [1280.0, 720.0]);
    }
}

#[test]
fn a_pinch_zooms_and_draws_nothing() {
    let mut window = small_cavity();
    let probes = window.running(0).probes.len();
    window.click("Probe");
    let middle = window.on_picture([0.5, 0.5]);
    let fingers = |gap: f32| [middle - vec2(gap, 0.0), middle + vec2(gap, 0.0)];
    assert!(!window.shows("Whole box"));
    window.button(fingers(30.0)[0], true);
    window.touch(TouchPhase::Start, fingers(30.0));
    for gap in [32.0, 50.0, 80.0, 120.0] {
        window.touch(TouchPhase::Move, fingers(gap));
    }
    window.touch(TouchPhase::End, fingers(120.0));
    window.button(fingers(120.0)[0], false);
    window.settle();
    assert!(window.shows("Whole box") && window.running(0).probes.len() == probes);
}

#[test]
fn a_dot_in_a_name_is_no_ending() {
    for (task, typed, meant) in [
        (FileTask::SaveAs, "eps0.01", "eps0.01.toml"),
        (FileTask::SaveAs, "run.fast", "run.fast.toml"),
        (FileTask::SaveAs, "mine.TOML", "mine.TOML"),
        (FileTask::Picture, "cfl 0.5", "cfl 0.5.png"),
        (FileTask::Picture, "a.", "a.png"),
        (FileTask::Picture, "cfl 0.5.svg", "cfl 0.5.svg"),
        (FileTask::Picture, "a.jpg", "a.jpg"),
        (FileTask::PlotTable, "eps1.5e-3", "eps1.5e-3.csv"),
        (FileTask::Results, "eps0.01", "eps0.01"),
    ] {
        assert_eq!(task.completed(typed.into()), Path::new(meant));
    }
    for name in ["eps0.01", "eps0.01.toml"] {
        let source = DocumentSource::File(name.into());
        let document = crate::app::state::Document::new(Scenario::preset("pulse").unwrap(), source);
        assert_eq!(document.stem(), "eps0.01");
    }
    let dropped = ["a.CSV", "a.txt", "a.toml.txt"].map(|it| FileTask::of_dropped(Path::new(it)));
    assert_eq!(
        dropped,
        [FileTask::Reference, FileTask::Reference, FileTask::Open]
    );
}

#[test]
fn a_dropped_text_file_is_taken_for_what_it_holds() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.txt");
    for (text, task) in [
        ("domain.cells = 8", FileTask::Open),
        ("[[step]]\nscenario = 'cavity'", FileTask::Open),
        ("0 1\n1 2", FileTask::Reference),
    ] {
        std::fs::write(&path, text).unwrap();
        assert_eq!(FileTask::of_dropped(&path), task);
    }
}
