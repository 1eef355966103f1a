//! What a program can do with a `Simulation` besides stepping it.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::Duration,
};

use moltscope::{Error, Progress, Simulation, treecode::Treecode};

use crate::support::*;

const DRIVEN: &str = r#"
    domain.cells = 7
    time = { dt = 0.07, end = 1 }
    initial.E = [0, 0, "sin(pi*x)*sin(pi*y)"]
    current = [{ type = "density", J = ["sin(pi*y)*sin(pi*z)", 0, 0], signal = "t^2" }]"#;

#[test]
fn a_cancelled_run_goes_on_as_if_it_had_not_been() {
    for settings in [
        "time.scheme=explicit",
        "solver.formulation=lorenz time.scheme=fourth-order",
        "walls.all=absorbing time.scheme=fourth-order",
        "object=[{shape='sphere',at=[0.3,0.4,0.5],radius=0.2}] time.scheme=dispersive",
        "solver.method=vector walls.z=absorbing",
    ] {
        let (scenario, progress) = (case(DRIVEN, settings), Progress::default());
        let mut run = Simulation::with_progress(&scenario, &progress).unwrap();
        progress.cancel();
        assert!(matches!(run.step(), Err(Error::Interrupted)), "{settings}");
        progress.resume();

        // From here on the cancellations land anywhere in a step.
        let is_done = AtomicBool::new(false);
        let outcome = thread::scope(|scope| {
            scope.spawn(|| {
                for pause in 1.. {
                    thread::sleep(Duration::from_micros(100 * pause));
                    progress.cancel();
                    if is_done.load(Ordering::Relaxed) {
                        break;
                    }
                }
            });
            let mut outcome = Ok(());
            while outcome.is_ok() && !run.is_finished() {
                match run.step() {
                    Ok(_) => {}
                    Err(Error::Interrupted) => progress.resume(),
                    Err(error) => outcome = Err(error),
                }
            }
            is_done.store(true, Ordering::Relaxed);
            outcome
        });
        outcome.unwrap();
        let expected = finish(&scenario);
        assert_below(settings, field_distance(&run, &expected, "Ez"), 1e-7);
        assert_near(
            "supplied",
            run.reading().supplied,
            expected.reading().supplied,
            1e-8,
        );
    }
}

/// Linear fields are read exactly, on any grid.
#[test]
fn a_volume_holds_a_field_at_its_own_coordinates() {
    let text = r#"
        domain = { size = [1, 2, 3], cells = [4, 5, 6], grading.y = "s*(1 + s)/2" }
        walls.all = "magnetic"
        initial.E = ["10*y + z", "x", 0]"#;
    let run = start(&scenario(text, &[]));
    let [ex, size] = ["Ex", "|E|"].map(|name| run.volume(field(name)).unwrap());
    let [x, y, z] = &ex.coordinates;
    assert_eq!((ex.shape(), ex.values.len()), ([4, 5, 6], 120));
    assert_near("the first graded centre", y[0], 0.12, 1e-12);
    for (place, value) in ex.values.iter().enumerate() {
        let cell @ [i, j, k] = [place / 30, place / 6 % 5, place % 6];
        assert!(
            (value - 10.0 * y[j] - z[k]).abs() < 1e-10 && ex[cell] == *value,
            "{cell:?}"
        );
        assert!((size[cell] - value.hypot(x[i])).abs() < 1e-10, "{cell:?}");
    }
    let missing = run.volume(field("psi")).unwrap_err();
    assert!(missing.to_string().contains("solver.formulation"));
}

#[test]
fn debug_output_is_a_summary_without_the_fields() {
    let run = format!("{:?}", start(&preset("cavity", &[])));
    assert!(run.contains("step: 0") && run.len() < 1000, "{run}");
    let tree = format!(
        "{:?}",
        Treecode::new(&[[0.0; 3]; 500], 1.0, 0.5, 9).unwrap()
    );
    assert!(
        tree.contains("particles: 500") && tree.len() < 200,
        "{tree}"
    );
}
