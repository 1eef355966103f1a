//! The warning that the dispersive scheme rings comes exactly where its B is wrong.

use moltscope::{Scenario, Simulation};

use crate::support::*;

const LOOP: &str = r#"
    epsilon = 1e-3
    domain.cells = [9, 8, 7]
    time = { scheme = "dispersive", dt = 0.05, end = 1 }
    current = [{ type = "loop", at = [0.45, 0.55, 0.4], normal = [1, 2, 3], radius = 0.25, signal = "cos(2*pi*t)" }]"#;

fn rings(run: &Simulation) -> bool {
    let is_it = |it: &String| it.contains("B is wrong") && it.contains("fourth-order");
    run.warnings().iter().any(is_it)
}

/// The largest error in B over its peak. At small ε the dissipative scheme's B is the static field
/// of the present sources, which is the true one.
fn error_in_b(scenario: &Scenario) -> f64 {
    let [found, expected] = ["dispersive", "dissipative"].map(|scheme| {
        let mut history = Vec::new();
        watch(&with(scenario.clone(), &[("time.scheme", scheme)]), |run| {
            history.push(on_plane(run, &E_AND_B[3..], 0.4));
        });
        history
    });
    let sizes = expected.iter().map(|b| norm(b.iter().copied()));
    let misses = found.iter().zip(&expected);
    peak(misses.map(|(a, b)| norm(a.iter().zip(b).map(|(a, b)| a - b)))) / peak(sizes)
}

#[test]
fn an_abrupt_start_is_warned_of_and_a_smooth_one_is_not() {
    const CHARGE: &str = "current=[{type='charge',width=0.15,path=['0.4+0.2*t',0.5,0.5]}]";
    const PORT: &str =
        "current=[] walls.x_min={type='absorbing',incoming=[0,0,'sin(pi*y)*cos(t)']}";
    for (settings, is_wrong) in [
        ("", true),
        ("current.0.signal=1", true),
        ("current.0.signal=sin(2*pi*t+0.15)", true),
        ("model=darwin", true),
        ("solver.formulation=coulomb", true),
        ("solver.method=direct", true),
        (
            "walls.x=absorbing object=[{shape='sphere',at=[0.8,0.2,0.8],radius=0.15}]",
            true,
        ),
        (CHARGE, true),
        (PORT, true),
        (
            "current.0.signal=t initial.B=['sin(pi*x)*cos(pi*y)','-cos(pi*x)*sin(pi*y)',0]",
            true,
        ),
        ("current.0.signal=sin(2*pi*t)", false),
        ("current.0.signal=sin(2*pi*t+0.02)", false),
        ("current.0.signal=exp(-((t-0.5)/0.15)^2)", false),
        ("current.0.signal=step(t-0.33)", false),
        (
            "current.0.signal=t walls.all=periodic initial.B=[0,0,1]",
            false,
        ),
        (&CHARGE.replace("*t", "*t^2"), false),
        (&PORT.replace("cos(t)", "sin(t)"), false),
    ] {
        let scenario = case(LOOP, settings);
        let error = error_in_b(&scenario);
        assert_eq!(error > 0.05, is_wrong, "{settings}: {error}");
        assert_eq!(rings(&finish(&scenario)), is_wrong, "{settings}: {error}");
    }
}

#[test]
fn resolved_waves_and_the_other_schemes_are_not_warned_of() {
    let mode = "current=[] epsilon=1 initial.B=['sin(pi*x)*cos(pi*y)','-cos(pi*x)*sin(pi*y)',0]";
    for settings in [
        // Eight steps a period.
        &format!("{mode} time.dt=0.177"),
        "epsilon=1 time.dt=0.02",
        "time.scheme=dissipative",
        "time.scheme=fourth-order",
    ] {
        assert!(!rings(&finish(&case(LOOP, settings))), "{settings}");
    }
}

#[test]
fn the_warning_outlasts_a_new_title_and_ends_with_the_ringing() {
    let mut run = finish(&case(LOOP, ""));
    run.apply(&case(LOOP, "title=other")).unwrap();
    assert!(rings(&run));
    // The fourth-order steps that bridge a change damp it.
    run.apply(&case(LOOP, "epsilon=2e-3")).unwrap();
    advance(&mut run, 5);
    let expected = finish(&case(
        LOOP,
        "time.scheme=dissipative time.end=1.25 current.0.signal=1",
    ));
    let size = |run: &Simulation| norm(samples(run, "Bz"));
    assert_below(
        "B where the current is zero",
        size(&run) / size(&expected),
        0.01,
    );
    assert!(!rings(&run));
}
