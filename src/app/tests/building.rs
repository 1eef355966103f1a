use super::*;
use crate::{
    app::state::Tool,
    scenario::{Boundary, Shape},
};

fn empty_square() -> Window {
    let text = "domain = { size = [1, 1, 0.1], cells = [32, 32, 1] }\ntime = { scheme = 'fourth-order', cfl = 1 }\n\
                walls = { z = 'periodic' }\nview = { field = 'Ez', slice = 'z', speed = 8 }";
    Window::open(Startup::Scenario(
        Scenario::from_toml(text).unwrap(),
        DocumentSource::Unnamed,
    ))
}

fn is_near(point: crate::geometry::Point, wanted: [f64; 2]) -> bool {
    (point.x - wanted[0]).hypot(point.y - wanted[1]) < 0.01
}

#[test]
fn a_probe_is_put_down_and_a_drag_moves_it() {
    let mut window = small_cavity();
    window.click("Probe");
    window.click_at(window.on_picture([0.2, 0.3]));
    assert!(
        is_near(window.running(0).probes[1].at, [0.2, 0.3])
            && window.running(0).probes[1].at.z == 0.25
    );
    window.until_it_shows("Curve: b");
    window.drag(window.on_picture([0.2, 0.3]), window.on_picture([0.4, 0.1]));
    assert!(is_near(window.running(0).probes[1].at, [0.4, 0.1]));
    window.command(Command::Undo);
    assert!(is_near(window.running(0).probes[1].at, [0.2, 0.3]));
}

#[test]
fn an_object_is_drawn_moved_resized_and_deleted_and_each_can_be_undone() {
    let mut window = empty_square();
    let corners_are = |window: &Window, wanted: [[f64; 2]; 2]| matches!(window.running(0).objects[..], [ref only] if matches!(only.shape, Shape::Box { low, high } if is_near(low, wanted[0]) && is_near(high, wanted[1])));
    let stages = [
        [[0.2, 0.2], [0.4, 0.5]],
        [[0.4, 0.3], [0.6, 0.6]],
        [[0.4, 0.3], [0.8, 0.7]],
    ];
    window.click("Metal");
    for (stage, [from, to]) in stages.into_iter().zip([
        [[0.4, 0.2], [0.2, 0.5]],
        [[0.3, 0.3], [0.5, 0.4]],
        [[0.6, 0.6], [0.8, 0.7]],
    ]) {
        window.drag(window.on_picture(from), window.on_picture(to));
        assert!(
            corners_are(&window, stage),
            "{:?}",
            window.running(0).objects
        );
    }
    window.command(Command::Delete);
    assert!(window.running(0).objects.is_empty());
    for stage in stages.into_iter().rev() {
        window.command(Command::Undo);
        assert!(corners_are(&window, stage));
    }
    window.command(Command::Redo);
    assert!(corners_are(&window, stages[1]));
}

#[test]
fn every_tool_makes_something_that_runs_and_has_a_form() {
    for mut window in [empty_square(), small_cavity()] {
        for tool in Tool::ALL {
            let cx = crate::app::views::ViewContext::new(window.state(), Vec::new());
            tool.add_in_the_middle(&cx);
            cx.into_actions()
                .into_iter()
                .for_each(|action| window.0.state_mut().perform(action));
            window.settle();
            assert!(
                window.state().notice.is_none() && window.frame().panes[0].problem.is_none(),
                "{tool:?}"
            );
            window.0.run_steps(4);
            assert!(window.shows("Delete"), "{tool:?}");
            window.command(Command::Undo);
        }
    }
}

#[test]
fn the_form_sends_in_a_plane_wave_of_the_amplitude_asked_for() {
    let mut window = empty_square();
    for (wall, kind) in [
        ("y = 0: conductor", "magnetic"),
        ("y = 1: conductor", "magnetic"),
        ("x = 1: conductor", "absorbing"),
        ("x = 0: conductor", "Send a wave in…"),
    ] {
        window.click(wall);
        window.click(kind);
    }
    window.click("Send it in");
    assert!(Boundary::Wall(crate::geometry::Face::ALL[0]).is_driven(window.running(0)));
    window.click("Probe");
    window.click_at(window.on_picture([0.5, 0.5]));
    let late_peak = |window: &Window| {
        let points = &window.chart()?.series.first()?.points;
        (points.len() > 200).then(|| {
            points[points.len() - 64..]
                .iter()
                .fold(0.0, |peak: f64, point| peak.max(point[1].abs()))
        })
    };
    window.until(|window| late_peak(window).is_some());
    assert!(
        (late_peak(&window).unwrap() - 1.0).abs() < 0.04,
        "{:?}",
        late_peak(&window)
    );
}

#[test]
fn a_finding_leads_to_the_source_at_fault() {
    let mut window = empty_square();
    window.click("Source");
    window.click_at(window.on_picture([0.5, 0.5]));
    assert!(!window.shows("⚠"));
    window.click("More");
    window.click("metal cylinder");
    window.drag(window.on_picture([0.5, 0.5]), window.on_picture([0.7, 0.5]));
    window.click("Show me");
    assert_eq!(
        window.state().selection.map(|item| item.key()).as_deref(),
        Some("current.0")
    );
}

#[test]
fn the_form_sends_in_a_mode_below_its_cut_off_with_a_note() {
    let text = "domain = { size = [2, 0.5, 0.1], cells = [32, 8, 1] }\nwalls = { z = 'periodic' }\nview = { period = 2 }";
    let mut window = Window::open(Startup::Scenario(
        Scenario::from_toml(text).unwrap(),
        DocumentSource::Unnamed,
    ));
    for name in ["x = 0: conductor", "Send a wave in…", "Guide mode"] {
        window.click(name);
    }
    assert!(window.shows("does not travel"));
    window.click("Send it in");
    assert!(Boundary::Wall(crate::geometry::Face::ALL[0]).is_driven(window.running(0)));
    assert!(window.shows("cut-off"));
}

#[test]
fn a_wave_that_is_sent_in_follows_the_frequency_slider() {
    let text = "constants.frequency = { value = 2, range = [1, 3] }\ndomain = { size = [1, 1, 0.1], cells = [32, 32, 1] }\ntime.cfl = 1\nwalls.z = 'periodic'";
    let mut window = Window::open(Startup::Scenario(
        Scenario::from_toml(text).unwrap(),
        DocumentSource::Unnamed,
    ));
    for name in [
        "x = 0: conductor",
        "Send a wave in…",
        "Guide mode",
        "Send it in",
    ] {
        window.click(name);
    }
    window.enter("constants.frequency", "1.25");
    // The TE mode with one half wave has its cut-off at 0.5, and g = (1 + cos θ) sin(πy) sin(ωt).
    let (spec, time) = (window.running(0), 3.1);
    let expected =
        (1.0 + (1.0 - 0.4_f64 * 0.4).sqrt()) * (std::f64::consts::TAU * 1.25 * time).sin();
    let g = spec.walls.0[0].incoming[2].eval([0.0, 0.5, 0.05], time);
    assert!(
        (g - expected).abs() < 1e-9 && spec.view.period == Some(0.8),
        "{g} for {expected}"
    );
}

#[test]
fn a_prism_is_drawn_reshaped_turned_and_given_another_material() {
    let mut window = empty_square();
    let corner_is = |window: &Window, wanted: [f64; 2]| {
        let Shape::Prism(prism) = &window.running(0).objects[0].shape else {
            return false;
        };
        (prism.points[0][0] - wanted[0]).hypot(prism.points[0][1] - wanted[1]) < 0.015
    };
    window.click("Prism");
    for (from, to, corner) in [
        ([0.5, 0.4], [0.5, 0.6], [0.5, 0.6]),
        ([0.5, 0.4], [0.4, 0.4], [0.4, 0.6]),
        ([0.4, 0.6], [0.45, 0.7], [0.45, 0.7]),
    ] {
        window.drag(window.on_picture(from), window.on_picture(to));
        assert!(
            corner_is(&window, corner),
            "{:?}",
            window.running(0).objects
        );
    }
    let permittivity = |window: &Window| window.running(0).medium_at([0.42, 0.4, 0.05].into()).0[0];
    assert_eq!(permittivity(&window), 2.25);
    window.click("material");
    window.click("silicon");
    assert_eq!(permittivity(&window), 12.0);
    window.enter("object.0.material.permittivity", "3");
    assert_eq!(permittivity(&window), 3.0);

    // The centre is at (0.417, 0.433), and the handle that turns it is above the middle of its bounds.
    let handle = window.on_picture([0.4, 0.7]) - egui::vec2(0.0, 22.0);
    let centre = window.on_picture([0.4167, 0.4333]);
    window.drag(handle, centre - (handle - centre));
    assert!(
        corner_is(&window, [0.383, 0.167]),
        "{:?}",
        window.running(0).objects
    );
}
