//! A formula that stops being finite in mid-run is named, with the time.

use moltscope::Error;

use crate::support::*;

/// The faults come after `time.end`, where only the run itself can find them.
const BOX: &str = r#"
    domain.cells = 6
    time = { dt = 0.0625, end = 0.25 }
    current = [{ type = "loop", at = [0.5, 0.5, 0.5], radius = 0.2, signal = "t" }]"#;

fn failure(settings: &str) -> String {
    let mut run = start(&case(BOX, settings));
    for _ in 0..12 {
        match run.step() {
            Ok(now) => assert!((now.energy + now.supplied + now.absorbed).is_finite()),
            Err(Error::BlewUp(why)) => return why,
            Err(other) => panic!("{settings}: {other}"),
        }
    }
    panic!("{settings}: it did not stop");
}

#[test]
fn every_solver_names_the_formula_and_the_time() {
    for (solver, time) in [
        ("time.scheme=dissipative", "0.5625"),
        ("time.scheme=dispersive walls.all=absorbing", "0.5625"),
        (
            "time.scheme=fourth-order object=[{shape='sphere',at=[0.2,0.2,0.2],radius=0.15}]",
            "0.53125",
        ),
        ("time.scheme=explicit", "0.53125"),
        ("solver.formulation=lorenz", "0.5625"),
        ("solver.method=direct", "0.5625"),
    ] {
        let why = failure(&format!("{solver} current.0.signal=sqrt(0.5-t)"));
        let expected = format!("current.0.signal is not finite at t = {time}.");
        assert!(why.contains(&expected), "{solver}: {why}");
    }
}

#[test]
fn every_kind_of_formula_is_named() {
    for (settings, expected) in [
        (
            "time.scheme=fourth-order current.0.signal=sin(t-17/32)/(t-17/32)",
            "signal is not finite at t = 0.53125",
        ),
        (
            "current=[{type='density',J=[0,0,'ln(x+0.4-t)']}]",
            "current.0.J is not finite at t = 0.625 and (x, y, z) = (0.167, ",
        ),
        (
            "current=[{type='charge',width=0.2,path=['0.3+sqrt(0.5-t)/4',0.5,0.5]}]",
            "current.0.path is not finite at t = 0.5.",
        ),
        (
            "charge.density=1/(t-0.5)",
            "charge.density is not finite at t = 0.5.",
        ),
        (
            "walls.y_max={type='absorbing',incoming=['1/(t-0.5)',0,0]}",
            "walls.y_max.incoming is not finite at t = 0.5.",
        ),
        (
            "patch=[{wall='x_min',from=[0.2,0.2],to=[0.8,0.8],incoming=[0,0,'ln(0.5-t)']}]",
            "patch.0.incoming is not finite at t = 0.5.",
        ),
        (
            "current.0.signal=1e200*step(t-0.45)",
            "at t = 0.5: a current",
        ),
    ] {
        let why = failure(settings);
        assert!(why.contains(expected), "{settings}: {why}");
    }
}

#[test]
fn an_error_or_a_field_that_is_not_finite_comes_with_a_warning() {
    let exact = "current=[] exact.E=[0,0,'1e-300*sqrt(0.3-t)']";
    let mut run = finish(&case(BOX, exact));
    for _ in 0..2 {
        advance(&mut run, 1);
        assert!(error(&run, "Ez").is_nan());
        let is_it = |it: &&String| it.contains("exact.E is not finite at t = 0.3125");
        assert_eq!(run.warnings().iter().filter(is_it).count(), 1);
    }
    // The leapfrog reads its sources only between the steps' ends.
    let mut run = start(&case(
        BOX,
        "time.scheme=explicit current.0.signal=sin(t-0.5)/(t-0.5)",
    ));
    advance(&mut run, 8);
    assert!(value(&run, "Jx", [0.5, 0.3, 0.5]).is_nan());
    assert!(
        run.warnings()
            .concat()
            .contains("current.0.signal is not finite at t = 0.5")
    );
}
