//! The Darwin limit with charge and with absorbing walls, at a fixed step.

use moltscope::{
    Progress,
    analysis::{self, OrderDoubt, SolverDistance},
};

use crate::support::*;

const MOVING_CHARGE: &str = r#"
time = { dt = 0.2, end = 0.6 }
[[current]]
type = "charge"
path = ["0.45 + 0.3*t^2", "0.52 - 0.1*t^3", 0.47]
width = 0.12
"#;

/// For each ε, the distance from the lattice solver on the same grid.
fn from_lattice(source: &str, settings: &str, epsilons: &[f64]) -> Vec<SolverDistance> {
    let rows = analysis::limit(&case(source, settings), epsilons, &Progress::default()).unwrap();
    let last = rows.last().unwrap();
    assert_eq!(last.b.doubt, Some(OrderDoubt::SolversDiffer));
    let distances = Vec::from_iter(rows.iter().map(|row| row.from_lattice.unwrap()));
    println!("{settings}: {distances:?}");
    // In the limit the lattice's two models are one.
    assert_near("Darwin", last.b.relative, distances[rows.len() - 1].b, 1e-4);
    distances
}

#[track_caller]
fn assert_preserves_the_limit(source: &str, settings: &str) {
    let fine = from_lattice(
        source,
        &format!("{settings} domain.cells=20"),
        &[0.1, 1e-2, 1e-6],
    );
    let coarse = from_lattice(source, &format!("{settings} domain.cells=12"), &[1e-6])[0];
    for distance in &fine {
        assert!(distance.b < 0.05 && distance.e < 0.05);
    }
    // From 0.1 to 0.01 the fields themselves still change. After that the distance must stand still.
    for (earlier, growth) in [(fine[0], 1.3), (fine[1], 1.06)] {
        assert!(fine[2].b < growth * earlier.b && fine[2].e < growth * earlier.e);
    }
    assert!(fine[2].b < 0.8 * coarse.b);
}

#[test]
fn problem_3_stays_near_the_lattice_as_epsilon_falls() {
    assert_preserves_the_limit("wire", "solver.method=vector time.dt=0.1 time.end=0.3");
}

#[test]
fn a_moving_charge_stays_near_the_lattice_as_epsilon_falls() {
    for method in METHODS {
        assert_preserves_the_limit(MOVING_CHARGE, &format!("solver.method={method}"));
    }
}

#[test]
fn a_moving_charge_between_absorbing_walls_does_too() {
    assert_preserves_the_limit(
        MOVING_CHARGE,
        "solver.method=vector walls.x=absorbing walls.y_max=absorbing",
    );
}

#[test]
fn every_source_that_leaves_charge_approaches_the_lattice() {
    let dipole = "type = 'dipole', at = [0.43, 0.52, 0.47], direction = [0.3, 0, 1]";
    let wire = "type = 'wire', from = [0.41, 0.5, 0], to = [0.55, 0.47, 0.56]";
    let density = "type = 'density', J = [0, 0, 'z*exp(-8*(x - 0.4)^2)']";
    for (source, method) in [dipole, wire, density].into_iter().zip(METHODS) {
        let source = format!(
            "time = {{ dt = 0.25, end = 0.5 }}\ncurrent = [{{ {source}, signal = 't^2' }}]"
        );
        let [coarse, fine] = [10, 25].map(|cells| {
            from_lattice(
                &source,
                &format!("solver.method={method} domain.cells={cells}"),
                &[1e-5],
            )[0]
        });
        assert!(fine.b < 0.1 && fine.e < 0.15, "{source}");
        assert!(fine.b < coarse.b && fine.e < coarse.e, "{source}");
    }
}
