//! Every picture and curve carries the settings and the time that made it.

use super::*;
use crate::scenario::Edit;

fn cavity(settings: &[(&str, &str)]) -> Window {
    let usual = [
        ("domain.cells", "8"),
        ("time.cfl", "1"),
        ("view.speed", "8"),
    ];
    Window::open(preset("cavity", &[&usual, settings].concat()))
}

const CONTINUING: [(&str, &str); 2] = [("view.on_change", "continue"), ("view.at_end", "continue")];

impl Window {
    fn pause_after(&mut self, time: f64) {
        self.until(|window| window.frame().time > time);
        self.0.state_mut().state.live.play(false);
        self.until(|window| window.frame().at_rest);
    }

    fn set(&mut self, settings: &[(&str, &str)]) {
        let edits = settings.iter().map(|(key, text)| Edit::parse(key, text));
        self.0.state_mut().state.edit_view(edits);
        self.settle();
    }

    fn caption(&self) -> String {
        let figure = self.state().plot_figure();
        figure.map_or(String::new(), |it| it.settings.join("; "))
    }
}

#[test]
fn a_study_keeps_its_own_settings_and_says_which_have_changed() {
    let mut window = cavity(&[("time.end", "0.25"), ("domain.cells", "16")]);
    window.plot(PlotKind::Convergence);
    window.until(|window| window.chart().is_some());
    let outdated = |window: &Window| window.state().plot_figure().unwrap().outdated.clone();
    assert_eq!(outdated(&window), None);
    window.enter("time.cfl", "2");
    assert!(window.caption().contains("CFL 1;") && window.shows("earlier settings: CFL 1."));
    window.enter("time.cfl", "1");
    assert_eq!(outdated(&window), None);

    // The errors are the largest up to the end time.
    window.set(&[("time.end", "0.5")]);
    assert!(outdated(&window).unwrap().contains("to t = 0.25"));
}

#[test]
fn curves_are_named_for_the_settings_that_ran_and_never_for_refused_ones() {
    let mut window = cavity(&CONTINUING);
    window.pause_after(2.0);
    // The first change is taken but makes no step. The explicit scheme refuses Darwin's model.
    window.enter("time.cfl", "3");
    window.set(&[("model", "darwin"), ("time.scheme", "explicit")]);
    assert!(window.frame().panes[0].problem.is_some());
    window.until(|window| {
        let plots = window.state().live.plots(PlotKind::Probes).unwrap();
        plots.pane_runs.revision == window.frame().pane_runs.revision
    });
    assert!(
        window.caption().starts_with("dissipative scheme") && window.caption().contains("CFL 1;")
    );
    window.set(&[("model", "maxwell"), ("time.scheme", "dispersive")]);
    window.until_it_shows("Curve: before: dissipative scheme, CFL 1");
}

#[test]
fn paused_panes_with_different_steps_each_show_their_own_time() {
    let panes = "[{set.time.dt=0.07},{set.time.dt=0.03},{difference=[0,1]}]";
    let mut window = cavity(&[("pane", panes)]);
    window.pause_after(0.0);
    window.command(Command::Reset);
    window.0.state_mut().state.live.step();
    window.until(|window| window.frame().at_rest && window.frame().time == 0.07);
    assert!(window.frame().has_several_times());
    assert!(window.shows("t = 0.070, ") && window.shows("t = 0.060, "));
    let figure = window.frame().figure();
    let times: Vec<_> = figure
        .panes
        .iter()
        .map(|it| figure.time_label(it))
        .collect();
    assert_eq!(times, ["t = 0.07", "t = 0.06", "t = 0.07"]);
    assert!(figure.panes[2].note().unwrap().contains("0.01 apart"));
}

#[test]
fn the_error_plot_has_its_past_when_it_is_opened_late() {
    let mut window = cavity(&CONTINUING);
    window.pause_after(1.0);
    let (steps, time) = (window.steps(), window.frame().time);
    window.plot(PlotKind::Error);
    window.until(|window| {
        let curve = window.chart().and_then(|chart| chart.series.first());
        curve.is_some_and(|it| it.points.len() as u64 == steps) && window.frame().at_rest
    });
    assert!(window.frame().time == time && !window.state().live.worker.is_playing());
}

#[test]
fn a_run_that_was_changed_on_its_way_says_so_and_is_not_computed_again() {
    let mut window = cavity(&CONTINUING);
    window.pause_after(0.5);
    window.enter("time.cfl", "0.5");
    window.0.state_mut().state.live.play(true);
    window.pause_after(window.frame().time + 0.5);
    let pass = window.frame().pass;
    window.plot(PlotKind::Error);
    window.until(|window| {
        let note = window.chart().and_then(|chart| chart.note.as_ref());
        note.is_some_and(|note| note.contains("measured only since"))
    });
    assert!(window.caption().contains("settings changed at t = "));
    assert!(window.frame().pass == pass && window.frame().figure().changed_at.is_some());
}

#[test]
fn a_dragged_source_leaves_the_fields_of_a_run_that_had_it_there_from_the_start() {
    let settings = [
        ("domain.cells", "[48, 48, 1]"),
        ("constants.frequency", "3"),
    ];
    let mut window = Window::open(preset("dipole-2d", &[&settings[..], &CONTINUING].concat()));
    window.pause_after(0.4);
    let steps = window.steps();

    window.drag(window.on_picture([0.5, 0.5]), window.on_picture([0.3, 0.4]));
    window.until(|window| window.frame().at_rest && window.frame().changed_at.is_none());
    assert_eq!(window.steps(), steps);

    let mut fresh = crate::Simulation::new(&window.state().selected_run().scenario).unwrap();
    for _ in 0..steps {
        fresh.step().unwrap();
    }
    let subject = window.state().document.subject();
    let wanted = fresh.slice(subject.field, subject.plane).unwrap().values;
    let shown = &window.frame().panes[0].snapshot.as_ref().unwrap().slice;
    assert!((shown.values.iter().zip(wanted)).all(|(a, b)| (a - b).abs() < 1e-9));
    assert!((window.running(0).currents[0].shape.centre(0.0).unwrap().x - 0.3).abs() < 0.01);
}

#[test]
fn no_view_panics_however_little_room_it_has() {
    let scenes = [
        ("waveguide", "view.plot", "walls"),
        ("pulse-shapes", "view.plot", "energy"),
        ("moving-charge", "view.volume", "true"),
        ("dissipation-vs-dispersion", "view.plot", "dispersion"),
    ];
    for (name, key, value) in scenes {
        let cells = if name == "pulse-shapes" {
            "[40, 1, 1]"
        } else {
            "8"
        };
        let mut window = Window::open(preset(name, &[(key, value), ("domain.cells", cells)]));
        window.pause_after(0.0);
        for width in [40.0, 130.0, 213.0, 256.0, 320.0, 420.0, 900.0] {
            for height in [30.0, 80.0, 133.0, 160.0, 200.0, 270.0, 700.0] {
                window.0.set_size(egui::vec2(width, height));
                window.0.run_steps(2);
            }
        }
        window.0.set_size(Window::SIZE.into());
        window.0.run_steps(3);
        assert!(
            window.shows("Picture 1") || window.shows("The box in 3D"),
            "{name}"
        );
    }
}
