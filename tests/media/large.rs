//! Grids that are so large that a step takes them in bands and tiles, whose borders must not show.

use moltscope::{Reading, Scenario, Simulation};

use crate::support::*;

/// Fields everywhere from the start, so that every border is crossed at once.
const STIRRED: &str = r#"
    initial.E = ["sin(9*y + 5*z)", "cos(7*x - 4*z)", "sin(6*x + 8*y)"]
    initial.B = ["cos(5*y - 3*z)", "sin(4*x + 7*z)", "cos(8*x - 3*y)"]
    current = [{ type = "wire", from = [0.1, 0.2, 0.15], to = [0.85, 0.9, 0.8], signal = "sin(9*t)" }]
    probe = [{ at = [0.71, 0.32, 0.63] }]
"#;
const MATTER: &str = r#"object = [
    { shape = "sphere", at = [0.9, 0.5, 0.4], radius = 0.3, material = { permittivity = 2, conductivity = 3 } },
    { shape = "sphere", at = [0.3, 0.1, 0.6], radius = 0.25, material = { plasma_frequency = 9, collisions = 2 } },
    { shape = "sphere", at = [0.4, 0.7, 0.5], radius = 0.17 },
]"#;
const METAL: &str = "solver.surfaces = 'steps'\nobject = [{ shape = 'sphere', at = [0.4, 0.7, 0.5], radius = 0.27 }]";

fn on_threads(threads: usize, scenario: &Scenario, steps: usize) -> (Simulation, Vec<Reading>) {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(|| {
        let mut run = start(scenario);
        let first = run.reading().clone();
        let later = Vec::from_iter((0..steps).map(|_| run.step().unwrap().clone()));
        (run, [vec![first], later].concat())
    })
}

/// One thread takes several bands, and five take the whole grid as one.
fn assert_same_in_one_band(scenario: &Scenario, steps: usize, tolerance: f64) -> Vec<Reading> {
    let [(banded, readings), (whole, _)] = [1, 5].map(|it| on_threads(it, scenario, steps));
    for name in E_AND_B {
        assert_below(name, field_distance(&banded, &whole, name), tolerance);
    }
    readings
}

#[test]
fn the_explicit_step_balances_its_energy_to_round_off() {
    for (objects, settings) in [
        (
            MATTER,
            "domain.cells=[27,23,21] walls.all=open walls.y_max=absorbing",
        ),
        (
            MATTER,
            "domain.cells=[1100,37,1] walls.all=open walls.z=periodic",
        ),
        (
            MATTER,
            "domain.cells=[17,21,19] walls.all=open walls.y=periodic",
        ),
        (
            METAL,
            "domain.cells=[29,37,31] walls.x=absorbing walls.z_min=magnetic",
        ),
        (
            METAL,
            "domain.cells=[31,23,39] walls.x_min=absorbing walls.z=periodic",
        ),
        (
            METAL,
            "domain.cells=[151,1,203] walls.z=absorbing walls.y=periodic",
        ),
    ] {
        let settings = format!("{settings} time.scheme=explicit time.cfl=0.5");
        let readings =
            assert_same_in_one_band(&case(&format!("{STIRRED}{objects}"), &settings), 12, 1e-14);
        assert!(readings[12].absorbed.abs() > 1e-6, "{settings}");
        assert_below(&settings, imbalance(&readings), 1e-12);
    }
}

#[test]
fn an_implicit_solve_is_the_same_in_bands() {
    for step in ["time.scheme=fourth-order time.cfl=2", "time.cfl=6"] {
        let settings = format!("domain.cells=[21,17,19] walls.all=open {step}");
        assert_same_in_one_band(&case(&format!("{STIRRED}{MATTER}"), &settings), 2, 1e-14);
    }
}
