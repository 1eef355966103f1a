use super::*;
use crate::scenario::{Scheme, WallKind};

fn stored_energy(window: &Window) -> Vec<f64> {
    let curve = window.chart().and_then(|chart| chart.series.first());
    curve.map_or(Vec::new(), |series| {
        series.points.iter().map(|point| point[1]).collect()
    })
}

#[test]
fn it_opens_running_and_can_pause_step_and_reset() {
    let mut window = Window::open(preset(
        "cavity",
        &[("domain.cells", "12"), ("view.at_end", "continue")],
    ));
    window.until(|window| window.steps() >= 2);
    window.click("Pause");
    window.until(|window| window.frame().at_rest);
    let steps = window.steps();
    window.click("Single step");
    window.until(|window| window.steps() == steps + 1);
    assert!((window.frame().time - (steps + 1) as f64 * window.running(0).dt()).abs() < 1e-12);
    window.click("Reset");
    window.until(|window| window.steps() == 0);
    window.click("Run");
    window.until(|window| window.steps() > 0);
}

#[test]
fn the_scheme_button_decides_whether_the_energy_is_kept() {
    let mut window = Window::open(preset(
        "cavity",
        &[
            ("domain.cells", "12"),
            ("time.cfl", "1"),
            ("view.at_end", "continue"),
            ("view.speed", "8"),
        ],
    ));
    window.plot(PlotKind::Energy);
    window.until(|window| stored_energy(window).len() > 12);
    assert!(stored_energy(&window)[12] < 0.8 * stored_energy(&window)[2]);
    window.click("dispersive");
    assert_eq!(window.running(0).time.scheme, Scheme::Dispersive);
    window.until(|window| {
        window
            .state()
            .live
            .plots(PlotKind::Energy)
            .is_some_and(|plots| plots.pane_runs.spec().time.scheme == Scheme::Dispersive)
            && stored_energy(window).len() > 12
    });
    assert!((stored_energy(&window)[12] / stored_energy(&window)[2] - 1.0).abs() < 1e-10);
}

#[test]
fn values_can_be_dragged_or_typed_and_a_bad_one_is_explained() {
    let mut window = small_cavity();
    let slider = window
        .0
        .get_by_role_and_label(egui::Role::Slider, "ε = v/c")
        .rect();
    window.drag(slider.center(), slider.left_center());
    assert_eq!(window.running(0).epsilon, 0.25);
    window.enter("time.cfl", "100/4");
    window.enter("domain.cells", "10");
    assert!((window.running(0).dt() - 2.5).abs() < 1e-12);
    assert!(window.shows("c·δt/h = 100 ") && window.shows("the wave is unresolved"));
    window.enter("epsilon", "11");
    assert!(window.shows("ε must be from 1e-6 to 10"));
    assert_eq!(window.running(0).epsilon, 0.25);
}

#[test]
fn a_finding_that_appears_does_not_break_off_a_drag() {
    let mut window = small_cavity();
    let slider = window
        .0
        .get_by_role_and_label(egui::Role::Slider, "CFL")
        .rect();
    window.button(slider.center(), true);
    window.0.event(Event::PointerMoved(slider.right_center()));
    window.until_it_shows("Too few steps");
    window.0.event(Event::PointerMoved(slider.left_center()));
    window.settle();
    assert!((window.running(0).cfl() - 0.25).abs() < 1e-12);
}

#[test]
fn a_wall_changes_on_the_cube_and_the_exact_solution_then_stops_applying() {
    let mut window = small_cavity();
    window.until_it_shows("Curve: exact");
    window.click("x = 1: conductor");
    window.click("magnetic");
    assert_eq!(window.running(0).walls.0[1].kind, WallKind::Magnetic);
    window.until(|window| !window.shows("Curve: exact") && window.shows("exact solution"));
    window.command(Command::Undo);
    window.until_it_shows("Curve: exact");

    window.click_at(window.on_picture([0.5, 1.0]));
    window.click("periodic");
    assert_eq!(
        [2, 3].map(|face| window.running(0).walls.0[face].kind),
        [WallKind::Periodic; 2]
    );
}

#[test]
fn a_change_that_continues_keeps_the_clock_and_leaves_a_mark() {
    let mut window = Window::open(preset(
        "cavity",
        &[("domain.cells", "12"), ("view.at_end", "continue")],
    ));
    window.click("a change replays");
    window.until(|window| window.steps() > 3);
    let (pass, time) = (window.frame().pass, window.frame().time);
    window.click("dispersive");
    assert!(window.frame().pass == pass && window.frame().time >= time);
    window.until(|window| {
        window
            .chart()
            .is_some_and(|chart| chart.marks.iter().any(|mark| mark.label == "dispersive"))
    });
}

#[test]
fn a_long_drag_of_cfl_leaves_the_dispersive_cavity_its_amplitude() {
    const SAMPLES: usize = 100;
    let settings = [
        ("domain.cells", "60"),
        ("time.scheme", "dispersive"),
        ("view.field", "Bx"),
        ("view.on_change", "continue"),
        ("view.at_end", "continue"),
        ("view.speed", "1000"),
        ("view.cfl_range", "[1, 6]"),
    ];
    let mut window = Window::open(preset("cavity", &settings));
    // For a sampled sinusoid, xₙ² − xₙ₋₁xₙ₊₁ is its squared amplitude times sin² of its turn a step.
    let amplitude_after = |window: &mut Window, first: usize| {
        let curve = |window: &Window| {
            window.chart().map_or(Vec::new(), |chart| {
                chart.series[0]
                    .points
                    .iter()
                    .map(|point| point[1])
                    .collect()
            })
        };
        window.until(|window| curve(window).len() > first + 20);
        let curve = curve(window);
        let three = curve[first..]
            .windows(3)
            .max_by(|a, b| a[1].abs().total_cmp(&b[1].abs()))
            .unwrap();
        let cosine = 0.5 * (three[0] + three[2]) / three[1];
        ((three[1] * three[1] - three[0] * three[2]) / (1.0 - cosine * cosine)).sqrt()
    };
    let before = amplitude_after(&mut window, 2);

    let slider = window
        .0
        .get_by_role_and_label(egui::Role::Slider, "CFL")
        .rect();
    let place = |sample: usize| {
        slider.lerp_inside(egui::vec2(0.5 + 0.4 * (0.3 * sample as f32).sin(), 0.5))
    };
    window.button(place(0), true);
    for sample in 1..=SAMPLES {
        let steps = window.steps();
        window.0.event(Event::PointerMoved(place(sample)));
        window.until(|window| {
            window.frame().pane_runs.revision == window.state().document.pane_runs().revision
                && window.steps() > steps
        });
    }
    window.button(place(SAMPLES), false);
    window.settle();
    assert!(window.frame().pass == 1 && window.running(0).cfl() != 3.2);
    let first = window.steps() as usize + 8;
    let after = amplitude_after(&mut window, first);
    println!("amplitude {before} before the drag, and {after} after");
    assert!(
        (after / before - 1.0).abs() < 0.05,
        "{before} became {after}"
    );
}

#[test]
fn a_formulas_fault_is_shown_as_it_is_typed_and_the_run_goes_on() {
    let mut window = small_cavity();
    window.click("More settings");
    window.click("Initial fields and charge");
    let before = window.running(0).initial.clone();
    window.enter("initial.E.2", "sin(pi*x) * sinn(y)");
    assert!(window.shows("sinn") && window.running(0).initial == before);
    window.enter("initial.E.2", "sin(pi*x) * sin(pi*y)");
    assert!((window.running(0).initial.e[2].eval([0.5, 0.5, 0.1], 0.0) - 1.0).abs() < 1e-12);
}

#[test]
fn an_empty_plane_offers_a_better_one() {
    let mut window = Window::open(preset(
        "cavity",
        &[("domain.cells", "12"), ("view.at", "0.5")],
    ));
    window.until_it_shows("Ex is zero on this plane");
    window.click_at(window.0.get_by_label_contains("Show ").rect().center());
    window.until(|window| {
        window.frame().panes[0]
            .snapshot
            .as_ref()
            .is_some_and(|snapshot| snapshot.peak > 0.1)
    });
}

#[test]
fn the_colour_scale_holds_still_while_the_wave_dies() {
    let mut window = Window::open(preset(
        "cavity",
        &[
            ("domain.cells", "12"),
            ("view.at_end", "continue"),
            ("view.speed", "8"),
        ],
    ));
    window.until(|window| window.steps() > 30);
    assert!(
        window.frame().panes[0].snapshot.as_ref().unwrap().peak < 0.01
            && window.frame().scale.limit > 0.9
    );
}

#[test]
fn the_timeline_goes_back_to_a_real_step() {
    let mut window = small_cavity();
    window.click("Pause");
    window.until(|window| window.frame().at_rest);
    let pass = window.frame().pass;
    window.click("Reset");
    window.until(|window| window.frame().pass > pass);
    for step in 1..=8 {
        window.command(Command::Step);
        window.until(|window| window.steps() == step);
    }
    let timeline = window.rect_of("Timeline");
    window.drag(
        timeline.center(),
        timeline.lerp_inside(egui::vec2(0.26, 0.5)),
    );
    assert!(window.shows("looking back"));
    assert_eq!((window.steps(), window.frame().time), (3, 0.25));
}

#[test]
fn a_refusal_offers_a_solver_that_can() {
    let mut window = Window::open(preset(
        "cavity",
        &[("domain.cells", "8"), ("solver.method", "direct")],
    ));
    window.click("x = 1: conductor");
    window.click("magnetic");
    assert!(window.frame().panes[0].snapshot.is_none() && !window.shows("Use the vector solver"));
    window.click("Use the lattice solver");
    window.until(|window| window.steps() > 0);
}

#[test]
fn the_timelines_handle_stays_put_when_the_view_changes() {
    use egui_kittest::kittest::NodeT;
    let mut window = Window::open(preset(
        "cavity",
        &[("domain.cells", "12"), ("time.end", "1000")],
    ));
    window.until(|window| window.steps() > 2);
    window.click("Pause");
    window.until(|window| window.frame().at_rest);
    let handle = |window: &Window| {
        let slider = window
            .0
            .get_by_role_and_label(egui::Role::Slider, "Timeline");
        let node = slider.accesskit_node();
        (
            [
                node.min_numeric_value(),
                node.numeric_value(),
                node.max_numeric_value(),
            ],
            slider.rect(),
        )
    };
    let before = handle(&window);
    for change in ["3D", "3D", "Plane x"] {
        window.click(change);
        assert_eq!(handle(&window), before, "{change}");
    }
}

#[test]
fn the_zoom_stops_where_the_window_has_no_room_and_says_so() {
    let mut window = small_cavity();
    for _ in 0..5 {
        window.resize(egui::vec2(640.0, 400.0));
        window.0.step();
        window.0.key_press_modifiers(Modifiers::COMMAND, Key::Plus);
        window.0.step();
    }
    assert!(
        (window.state().preferences.zoom - 1.2).abs() < 1e-6
            && window.shows("no room for larger type")
    );
}
