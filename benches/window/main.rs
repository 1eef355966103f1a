//! The window's own work in a frame, and the time from a changed control to its picture.
//!
//! `cargo bench --bench window`. It needs no display: the frames are laid out and tessellated,
//! but not handed to a graphics driver.

use std::time::{Duration, Instant};

use egui_kittest::{Harness, kittest::Queryable};
use moltscope::{App, Scenario};

const FRAME: Duration = Duration::from_micros(16_667);

type Window = Harness<'static, App>;

fn window(preset: &str, cells: usize, on_change: &str) -> Window {
    let mut scenario = Scenario::preset(preset).expect("it is a preset");
    let settings = [
        ("domain.cells", &*cells.to_string()),
        ("view.on_change", on_change),
        ("view.at_end", "continue"),
        ("view.drawer", "true"),
        ("view.controls", "['scheme']"),
    ];
    scenario.set_all(settings).expect("the settings are sound");
    showing(scenario)
}

fn showing(scenario: Scenario) -> Window {
    Harness::builder()
        .with_size([1280.0, 720.0])
        .build_eframe(|creation| App::showing(creation, scenario))
}

/// Draws one frame, waits for the next, and gives the time that the drawing took.
fn frame(window: &mut Window) -> Duration {
    let clock = Instant::now();
    window.step();
    std::hint::black_box(window.ctx.tessellate(window.output().shapes.clone(), 1.0));
    let spent = clock.elapsed();
    std::thread::sleep(FRAME.saturating_sub(spent));
    spent
}

/// A picture's accessible name gives the settings that it was computed under.
fn wait_for_picture(window: &mut Window, setting: &str) {
    while window.query_all_by_label_contains(setting).next().is_none() {
        frame(window);
    }
}

fn report(case: &str, mut times: Vec<Duration>) {
    times.sort();
    let at = |share: f64| 1e3 * times[((times.len() - 1) as f64 * share) as usize].as_secs_f64();
    println!(
        "{case:<58}{:>8.1}{:>8.1}{:>8.1}",
        at(0.5),
        at(0.95),
        at(1.0)
    );
}

fn main() {
    println!(
        "{:<58}{:>8}{:>8}{:>8}",
        "milliseconds", "median", "95%", "max"
    );
    for preset in ["cavity", "dissipation-vs-dispersion"] {
        let mut window = window(preset, 128, "continue");
        wait_for_picture(&mut window, "128³ cells");
        report(
            &format!("a frame of {preset} at 128³"),
            (0..600).map(|_| frame(&mut window)).collect(),
        );
    }
    for (preset, case) in [
        ("hertz-dipole", "isosurfaces and field lines"),
        ("induction", "field lines"),
        ("two-sources", "a relief"),
    ] {
        let mut scenario = Scenario::preset(preset).expect("it is a preset");
        scenario
            .set("view.volume", &(preset != "induction").to_string())
            .expect("it is a switch");
        let mut window = showing(scenario);
        // The waves fill the box first.
        (0..300).for_each(|_| _ = frame(&mut window));
        report(
            &format!("a frame of {preset}, with {case}"),
            (0..600).map(|_| frame(&mut window)).collect(),
        );
    }
    for (preset, on_change) in [
        ("cavity", "continue"),
        ("cavity", "replay"),
        ("wire", "continue"),
        ("wire", "replay"),
    ] {
        let mut window = window(preset, 64, on_change);
        let change = |scheme: &str| {
            for _ in 0..20 {
                frame(&mut window);
            }
            let clock = Instant::now();
            window.get_by_label(scheme).click_accesskit();
            wait_for_picture(&mut window, &format!(", {scheme} scheme"));
            clock.elapsed()
        };
        let times = ["dispersive", "dissipative"]
            .repeat(10)
            .into_iter()
            .map(change)
            .collect();
        report(
            &format!("a change of scheme in {preset} at 64³, {on_change}"),
            times,
        );
    }
}
