//! The largest L1 error of wx on the smallest grid of each of the paper's tables.

use crate::support::{case, error, start};

fn assert_largest_error(table: u32, quadrature: &str, expected: f64) {
    let settings = format!("solver.quadrature={quadrature}");
    let mut simulation = start(&case(&format!("paper-table-{table}"), &settings));
    let (mut largest, mut most_iterations) = (0.0_f64, 0);
    while !simulation.is_finished() {
        most_iterations = most_iterations.max(simulation.step().unwrap().iterations);
        largest = largest.max(error(&simulation, "wx"));
    }
    assert!((1..60).contains(&most_iterations), "{most_iterations}");
    assert!(
        (largest / expected - 1.0).abs() < 0.01,
        "table {table}, {quadrature}: {largest:.3e}, expected {expected:.3e}"
    );
}

#[test]
fn the_published_quadrature_gives_the_papers_tables_1_and_2() {
    assert_largest_error(1, "published", 3.06e-2);
    assert_largest_error(2, "published", 3.68e-2);
}

/// These figures come from an independent model of the same equations, written with numpy.
#[test]
fn the_other_cases_match_an_independent_model() {
    assert_largest_error(3, "published", 3.419e-2);
    assert_largest_error(4, "published", 7.33e-2);
    for (table, expected) in (1..).zip([3.254e-2, 3.755e-2, 3.257e-2, 7.18e-2]) {
        assert_largest_error(table, "corrected", expected);
    }
}
