//! Long runs, and runs that fail.

use moltscope::{Error, Progress, Simulation};

use crate::{heap, support::*};

/// Driven off resonance, so its energy beats within bounds.
const RINGING: &str = r#"
    domain.cells = 3
    time.dt = 0.125
    initial.E = ["sin(pi*y)*sin(pi*z)", "y*sin(pi*x)*sin(pi*z)", 0]
    current = [{ type = "dipole", at = [0.4, 0.45, 0.5], signal = "0.1*cos(t)" }]
    probe = [{ name = "a", at = [0.4, 0.3, 0.6] }]"#;

fn soak(settings: Settings<'_>) {
    heap::on_one_thread(|| {
        let mut run = start(&scenario(RINGING, settings));
        let mut stretch = |steps: usize| {
            let mut largest = 0.0_f64;
            let bytes = heap::peak_during(|| {
                (0..steps).for_each(|_| largest = largest.max(run.step().unwrap().energy));
            });
            (bytes, largest)
        };
        let (early_bytes, early_energy) = stretch(10_000);
        let (late_bytes, late_energy) = stretch(990_000);
        println!(
            "{settings:?}: bytes {early_bytes}, {late_bytes}; energy {early_energy}, {late_energy}"
        );
        assert!(late_bytes <= early_bytes);
        assert!(late_energy < 1.01 * early_energy);
        assert_eq!(run.reading().time, 125_000.0);
    });
}

#[test]
fn a_million_dispersive_steps_neither_grow_nor_leak() {
    soak(&[("time.scheme", "dispersive")]);
}

#[test]
fn a_million_dissipative_steps_with_an_absorbing_wall_neither_grow_nor_leak() {
    soak(&[("walls.x_max", "absorbing")]);
}

#[test]
fn a_million_explicit_steps_neither_grow_nor_leak() {
    soak(&[("time.scheme", "explicit"), ("walls.y_min", "magnetic")]);
}

#[test]
fn an_interrupted_step_changes_nothing() {
    for solver in [
        ("model", "maxwell"),
        ("time.scheme", "explicit"),
        ("solver.formulation", "lorenz"),
    ] {
        let progress = Progress::default();
        let mut run = Simulation::with_progress(&scenario(RINGING, &[solver]), &progress).unwrap();
        let before = (run.step().unwrap().clone(), on_plane(&run, &E_AND_B, 0.5));
        progress.cancel();
        assert!(matches!(run.step(), Err(Error::Interrupted)));
        assert_eq!(
            (run.reading().clone(), on_plane(&run, &E_AND_B, 0.5)),
            before
        );
    }
}

#[test]
fn a_solve_that_does_not_converge_is_an_error_and_changes_nothing() {
    // Cells whose widths span seven decades, and a step in which light crosses the box 10⁵ times.
    let settings = [
        ("domain.cells", "12"),
        ("domain.grading", "{ x = 's^6', y = 's^6', z = 's^6' }"),
        ("walls.z", "absorbing"),
        ("time.dt", "0.1"),
        ("epsilon", "1e-6"),
    ];
    let mut run = start(&preset("wire", &settings));
    let error = run.step().err().unwrap();
    assert!(
        matches!(&error, Error::NotConverged(why) if why.contains("residual")),
        "{error}"
    );
    assert!(!error.is_bad_input());
    assert_eq!(
        (run.reading().step, peak(on_plane(&run, &E_AND_B, 0.5))),
        (0, 0.0)
    );
}
