use super::*;
use crate::{
    app::{state::FileTask, worker::ProblemKind},
    scenario::Scheme,
};

fn table_rows(window: &Window) -> Vec<Vec<String>> {
    window
        .state()
        .charts()
        .iter()
        .find_map(|chart| chart.table.clone())
        .map_or(Vec::new(), |table| table.rows)
}

#[test]
fn one_click_compares_and_each_control_edits_the_panes_that_it_says() {
    let mut window = small_cavity();
    window.click("Compare");
    let labels: Vec<_> = window
        .frame()
        .pane_runs
        .panes
        .iter()
        .map(|pane| pane.label.as_str())
        .collect();
    assert_eq!(labels, ["dissipative", "dispersive", "exact"]);

    window.click("Pane: dispersive");
    assert!(window.shows("Scheme: this pane") && window.shows("CFL: all panes"));
    window.click("fourth-order");
    window.enter("time.cfl", "2");
    window.click("CFL: all panes");
    window.enter("time.cfl", "3");
    let settings = [0, 1].map(|pane| {
        (
            window.running(pane).time.scheme,
            window.running(pane).cfl().round(),
        )
    });
    assert_eq!(
        settings,
        [(Scheme::Dissipative, 2.0), (Scheme::FourthOrder, 3.0)]
    );

    window.click("Compare");
    assert_eq!(
        (window.frame().panes.len(), window.running(0).time.scheme),
        (1, Scheme::FourthOrder)
    );
}

#[test]
fn a_pane_that_blows_up_stops_alone_and_one_click_mends_it() {
    let mut window = Window::open(preset(
        "cavity",
        &[
            ("domain.cells", "12"),
            ("view.at_end", "continue"),
            ("view.speed", "4"),
        ],
    ));
    window.click("Compare");
    window.click("explicit");
    window.until(|window| {
        window.frame().panes[0]
            .problem
            .as_ref()
            .is_some_and(|problem| problem.kind == ProblemKind::BlewUp)
    });
    let stopped = window.frame().panes[0].snapshot.as_ref().unwrap().time;
    window.until(|window| window.frame().time > stopped + 1.0);
    assert!(window.shows("past the explicit limit") && window.frame().scale.limit < 2.0);
    window.click_at(
        window
            .0
            .get_by_label_contains("Use a stable CFL")
            .rect()
            .center(),
    );
    window.until(|window| window.frame().time > stopped + 1.0);
    assert!(window.frame().panes[0].problem.is_none() && window.running(0).courant() < 0.577);
}

#[test]
fn the_measured_point_follows_the_cfl_and_lies_on_the_theory() {
    let mut window = Window::open(preset(
        "cavity",
        &[
            ("domain.cells", "12"),
            ("time.cfl", "1"),
            ("time.end", "4"),
            ("view.speed", "16"),
        ],
    ));
    window.plot(PlotKind::Dispersion);
    for (cfl, steps_per_period) in [("1", "9.8"), ("0.5", "19.6")] {
        window.enter("time.cfl", cfl);
        window.until(|window| {
            table_rows(window).first().is_some_and(|row| {
                row[1] == steps_per_period && row[2] == row[3] && row[4] == row[5]
            })
        });
    }
}

#[test]
fn a_study_runs_in_the_background_and_says_when_it_is_out_of_date() {
    let mut window = Window::open(preset(
        "cavity",
        &[
            ("domain.cells", "32"),
            ("time.cfl", "0.5"),
            ("time.scheme", "dispersive"),
        ],
    ));
    window.plot(PlotKind::Convergence);
    window.until(|window| table_rows(window).len() == 4);
    let order: f64 = table_rows(&window)[3][2].parse().unwrap();
    assert!((order - 2.0).abs() < 0.2, "{order}");
    window.enter("time.cfl", "1");
    assert!(window.shows("for earlier settings"));
    window.enter("Cells of the study", "200, 220");
    window.click("Cancel");
    assert!(window.shows("cancelled"));
}

#[test]
fn the_inspector_finds_the_wall_that_reflects() {
    let mut window = Window::open(preset(
        "mismatched-exit",
        &[
            ("domain.cells", "16"),
            ("time.cfl", "2"),
            ("view.speed", "64"),
            ("view.plot", "probes"),
        ],
    ));
    window.plot(PlotKind::Walls);
    let returned = |window: &Window| {
        window
            .state()
            .live
            .plots(PlotKind::Walls)?
            .walls
            .as_ref()?
            .returned[5]
    };
    window.until(|window| returned(window).is_some_and(|share| (share - 0.172).abs() < 0.01));
    for part in ["fields", "ledger", "power"] {
        window.click(part);
    }
    assert!(window.shows("z = 1 is absorbing") && window.shows("residual"));
}

#[test]
fn the_dispersive_schemes_ringing_is_announced_for_any_pane_and_in_the_presenters_view() {
    let mut window = Window::open(preset(
        "wire",
        &[("domain.cells", "8"), ("epsilon", "1e-3")],
    ));
    assert!(!window.shows("ringing"));
    window.click("Compare");
    window.until_it_shows("⚠ Pane “dispersive”");
    assert_eq!(window.state().spec().time.scheme, Scheme::Dissipative);
    let folder = tempfile::tempdir().unwrap();
    for task in [FileTask::Picture, FileTask::PlotTable] {
        let path = folder.path().join("saved").with_extension(task.extension());
        window.task(task, &path);
        window.until(|window| window.0.state().file_jobs.exports.is_empty());
        let notice = &window.state().notice.as_ref().unwrap().text;
        assert!(notice.contains("ringing"), "{notice}");
    }
    window.press(Key::F5);
    assert!(window.shows("⚠ Pane “dispersive”") && window.shows("ringing"));
}
