//! The three ways to sum give the same run.

use moltscope::Simulation;

use crate::support::*;

/// Nothing about it is symmetric, and its cells are no cubes.
const LOPSIDED: &str = r#"
[domain]
size = [1, 1.2, 0.9]
cells = [7, 10, 9]
[time]
dt = 0.4
end = 0.4
[initial]
E = ["sin(3*y + z)", "cos(2*x - z)", "x*y^2"]
[charge]
density = "x + y*z"
"#;

fn miss(found: &Simulation, expected: &Simulation) -> f64 {
    let misses = ["wx", "wy", "wz"].map(|name| field_distance(found, expected, name));
    misses.into_iter().fold(0.0, f64::max)
}

#[test]
fn the_fft_equals_the_pairwise_sum_to_round_off() {
    let published = "solver.quadrature=published domain.cells=[10,12,9]";
    for settings in [
        "solver.method=direct",
        "solver.method=indirect",
        "solver.method=vector walls.x_min=absorbing walls.y=absorbing walls.z_max=absorbing",
        &format!("solver.method=vector {published}"),
    ] {
        let pairwise = finish(&case(
            LOPSIDED,
            &format!("{settings} solver.summation=pairwise"),
        ));
        let miss = miss(&finish(&case(LOPSIDED, settings)), &pairwise);
        println!("{settings}: {miss:.1e}");
        assert!(miss < 1e-12, "{settings}: {miss:.1e}");
    }
}

#[test]
fn the_treecode_is_within_1e_5_and_improves_with_its_order() {
    for settings in [
        "solver.method=direct",
        "solver.method=indirect solver.quadrature=published",
        "solver.method=vector walls.z_max=absorbing solver.quadrature=published",
    ] {
        let settings = format!("{settings} domain.size=[1,1,1] domain.cells=14");
        let exact = finish(&case(LOPSIDED, &settings));
        let [low, high] = [4, 9].map(|order| {
            let treecode = format!("{settings} solver.summation=treecode solver.order={order}");
            miss(&finish(&case(LOPSIDED, &treecode)), &exact)
        });
        println!("{settings}: {low:.1e}, {high:.1e}");
        // Above round-off, or no series was used.
        assert!((1e-11..1e-5).contains(&high), "{settings}: {high:.1e}");
        assert!(low > 20.0 * high, "{settings}: {low:.1e}, {high:.1e}");
    }
}
