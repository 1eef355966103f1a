//! Observed orders: right on any set of grids, or marked with the reason. Yee's grid and the
//! multistep schemes are second order, and so is the distance from Darwin's model in ε.

use serde_json::Value;

use crate::program::{Desk, assert_near, number};

/// A smooth standing wave in 2D. The end falls between the steps of nearly every grid.
const SMOOTH: &str = r#"
    domain = { size = [1, 0.7, 1], cells = [16, 10, 1] }
    time = { scheme = "fourth-order", cfl = 1.3, end = 0.43 }
    walls.z = "periodic"
    initial.E = [0, 0, "sin(pi*x)*sin(pi*y/0.7)"]"#;

fn rows(study: &Value) -> &[Value] {
    study.as_array().unwrap()
}

#[test]
fn a_smooth_wave_has_order_two_on_any_set_of_grids() {
    let desk = Desk::with("wave.toml", SMOOTH);
    for settings in [
        "--cells 20,30,40,50",
        "--cells 21,23,29,47",
        "--cells 12,24,48 --set time.land=true",
        "--cells 19,27,33,41 --set domain.grading.x=0.7*s+0.3*s^2",
        "--cells 31,38,45,59 --set time.scheme=dispersive --set time.cfl=0.7",
        "--cells 90,111,140,171 --set time.scheme=dissipative --set time.cfl=0.3",
        "--cells 17,22,31,37 --set time.scheme=explicit --set time.cfl=0.3",
    ] {
        let study = desk.json(&format!("converge wave.toml {settings}"));
        for row in &rows(&study)[2..] {
            for field in ["Ez", "Bx", "By"] {
                let order = number(&row["orders"][field]);
                assert!((order - 2.0).abs() < 0.15, "{settings}: {field} {order}");
                assert!(row["notes"][field].is_null(), "{settings}: {row}");
            }
            assert!(row["orders"]["Ex"].is_null());
            assert_eq!(row["notes"]["Ex"], "the error is round-off");
        }
    }
}

#[test]
fn an_order_that_means_nothing_is_marked_with_its_reason() {
    let desk = Desk::with("wave.toml", SMOOTH);
    let lost = "--cells 8,11,14 --set time.scheme=dispersive --set time.cfl=3 --set time.end=9";
    let wire = "--set current=[{type='dipole',at=[0.37,0.29,0.5],signal='sin(9*t)^3'}]";
    for (line, field, reason) in [
        (
            format!("converge wave.toml {lost}"),
            "Ez",
            "lost its amplitude",
        ),
        (
            format!("converge wave.toml --cells 16,19,23 {wire}"),
            "Ez",
            "singular",
        ),
        (
            "converge dissipation-vs-dispersion --cells 8,12".into(),
            "Ex",
            "lost its amplitude",
        ),
    ] {
        let study = desk.json(&line);
        let note = &rows(&study).last().unwrap()["notes"][field];
        assert!(note.to_string().contains(reason), "{line}: {study}");
        let text = desk.run(&line).out;
        assert!(text.contains(reason) && text.contains(" ("), "{text}");
    }
    let chart = "render dissipation-vs-dispersion --set domain.cells=6";
    let outcome = desk.run(&format!("{chart} --plot convergence --out a.csv"));
    assert!(
        outcome.messages.contains("cannot be trusted"),
        "{outcome:?}"
    );
}

#[test]
fn the_limit_has_order_two_and_a_ringing_run_is_marked() {
    let (desk, line) = (Desk::new(), "--epsilons 0.01,0.001 --set domain.cells=8");
    let sound = desk.json(&format!("limit darwin-limit {line}"));
    assert_near(number(&sound[1]["orders"]["B"]), 2.0, 0.05);
    assert_eq!(sound[1]["notes"], serde_json::json!({}));

    let ringing = desk.json(&format!("limit wire {line} --set time.scheme=dispersive"));
    assert!(
        ringing[1]["notes"]["B"].to_string().contains("rings"),
        "{ringing}"
    );
    assert!(
        ringing[1]["warnings"].to_string().contains("ring"),
        "{ringing}"
    );
}

#[test]
fn every_command_passes_on_the_warnings_of_its_runs() {
    let desk = Desk::new();
    let settings = "below-cutoff --set domain.cells=[16,8,1] --set time.dt=0.3 --set time.end=20";
    let warnings = desk.json(&format!("run {settings}"))["warnings"].clone();
    assert!(
        warnings.to_string().contains("cut-off") && warnings.to_string().contains("overshoots")
    );
    for command in [
        "limit --epsilons 1",
        "render --out a.png",
        "render --out a.gif",
        "render --out b.png --thumbnail 32",
        "render --out a.csv --plot energy",
        "render --out b.csv --plot limit",
    ] {
        let messages = desk.run(&format!("{command} {settings}")).messages;
        for warning in warnings.as_array().unwrap() {
            assert!(
                messages.contains(warning.as_str().unwrap()),
                "{command}: {warning}"
            );
        }
    }
    let study = desk.json(&format!("converge --cells 16,20 {settings}"));
    assert!(study[0]["warnings"].to_string().contains("cut-off"));
}

#[test]
fn a_run_that_fails_still_gives_its_warnings() {
    let line = "run wire --set domain.cells=6 --set current.0.signal=sqrt(1-t)*sin(40*t)";
    let outcome = Desk::new().attempt(line);
    outcome.fails(1, "finite");
    assert!(outcome.messages.contains("warning: "), "{outcome:?}");
}

#[test]
fn a_study_is_refused_before_its_first_run() {
    // The first runs would outlast the limit on time.
    let endless = "--set time.end=2000";
    for (line, cause) in [
        (
            format!("converge wire --cells 64,96,2048 {endless}"),
            "with 2048 cells",
        ),
        (
            format!("converge cavity --cells 64,2048 {endless}"),
            "with 2048 cells",
        ),
        (format!("limit wire --epsilons 1,-1 {endless}"), "epsilon"),
        ("limit wire --set domain.cells=2048".into(), "GB"),
    ] {
        let outcome = match cfg!(unix) {
            true => Desk::new().attempt_after("ulimit -t 10", &line),
            false => Desk::new().attempt(&line),
        };
        outcome.fails(2, cause);
    }
}
