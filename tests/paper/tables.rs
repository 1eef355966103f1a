//! The largest L1 error of wx on the smallest grid, 30³, of each of the paper's tables.
//!
//! The published quadrature is held against the paper's figures. With the corrected one the long
//! step causes nearly all the error, so it is held against the time scheme alone, exact in space.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};

use crate::support::{assert_near, case, error, largest_errors, watch};

const CELLS: usize = 30;

fn assert_largest_error(table: u32, quadrature: &str, expected: f64, tolerance: f64) {
    let name = format!("paper-table-{table}");
    let (mut largest, mut iterations) = (0.0_f64, 0);
    watch(
        &case(&name, &format!("solver.quadrature={quadrature}")),
        |run| {
            iterations = iterations.max(run.reading().iterations);
            largest = largest.max(error(run, "wx"));
        },
    );
    assert!((1..60).contains(&iterations), "{iterations}");
    assert_near(
        &format!("{name}, {quadrature}"),
        largest,
        expected,
        tolerance * expected,
    );
}

/// The mean of |f| over the cells' centres along one axis.
fn mean_size(f: impl Fn(f64) -> f64) -> f64 {
    let sizes = (0..CELLS).map(|cell| f((cell as f64 + 0.5) / CELLS as f64).abs());
    sizes.sum::<f64>() / CELLS as f64
}

/// Problem 1 is one mode, wx = −cos πx sin πy sin 2πz · sin(ωt)/ω. A scheme's `recurrence` gives its
/// next amplitude from (ω δt)² and the last three, newest first.
fn cavity_error(cfl: f64, recurrence: fn(f64, [f64; 3]) -> f64) -> f64 {
    let (omega, dt) = (6.0_f64.sqrt() * PI, cfl / CELLS as f64);
    let exact = |step: f64| (omega * step * dt).sin() / omega;
    let (mut levels, mut largest) = ([0.0, -1.0, -2.0].map(exact), 0.0_f64);
    for step in 1..=dt.recip().floor() as u32 {
        levels = [
            recurrence((omega * dt).powi(2), levels),
            levels[0],
            levels[1],
        ];
        largest = largest.max((levels[0] - exact(step.into())).abs());
    }
    let shape = mean_size(|x| (PI * x).cos()) * mean_size(|y| (PI * y).sin());
    largest * shape * mean_size(|z| (2.0 * PI * z).sin())
}

/// Problem 2 is wx = sin πy · u(z, t), with ∂ₜₜu − ∂zz u + π²u = 0 and ∂ₜu + ∂ₙu given at both ends.
/// The dissipative scheme's error in u solves the same equations, driven by its truncation errors.
/// They are solved here by second differences on a grid eight times finer than the table's.
fn waveguide_error(cfl: f64) -> f64 {
    const LAST: usize = 8 * CELLS;
    let (omega, dt, h) = (2.0_f64.sqrt() * PI, cfl / CELLS as f64, 1.0 / LAST as f64);
    let is_end = |node: usize| f64::from(node == 0 || node == LAST);
    let entry = |row: usize, column: usize| match row.abs_diff(column) {
        0 => 2.0 / (dt * dt) + PI * PI + 2.0 / (h * h) + is_end(row) * 3.0 / (h * dt),
        1 => -(1.0 + is_end(row)) / (h * h),
        _ => 0.0,
    };
    let matrix = DMatrix::from_fn(LAST + 1, LAST + 1, entry).lu();
    let (mut errors, mut largest) = (vec![DVector::<f64>::zeros(LAST + 1); 3], 0.0_f64);
    for step in 1..=(1.5 / dt).floor() as u32 {
        let residual = |node: usize, _| {
            let phase =
                |back: usize| PI * node as f64 * h - omega * dt * (f64::from(step) - back as f64);
            let new = phase(0).cos() / omega;
            let [w, older, oldest] =
                [1, 2, 3].map(|back| phase(back).cos() / omega + errors[back - 1][node]);
            let inside =
                (5.0 * w - 4.0 * older + oldest - 2.0 * new) / (dt * dt) - omega * omega * new;
            let on_wall = (2.0 * w - 0.5 * older - 1.5 * new) / dt + phase(0).sin();
            inside + is_end(node) * 2.0 / h * on_wall
        };
        let next = matrix.solve(&DVector::from_fn(LAST + 1, residual)).unwrap();
        largest = largest.max(mean_size(|z| next[(z / h).round() as usize]));
        errors.insert(0, next);
    }
    largest * mean_size(|y| (PI * y).sin())
}

/// The figures are the first rows of the paper's Tables 1 to 3. Its Table 3 is met only to 3%.
#[test]
fn the_published_quadrature_gives_the_papers_tables_1_to_3() {
    assert_largest_error(1, "published", 3.06e-2, 0.01);
    assert_largest_error(2, "published", 3.68e-2, 0.01);
    assert_largest_error(3, "published", 3.51e-2, 0.03);
}

#[test]
fn the_third_order_difference_gives_the_papers_errors_in_e() {
    for (name, errors) in [
        ("paper-table-1", [0.168, 0.110, 0.0665]),
        ("paper-table-2", [0.214, 0.121, 0.0741]),
    ] {
        for (cells, expected) in [30, 40, 50].into_iter().zip(errors) {
            let [found] = largest_errors(&case(name, &format!("domain.cells={cells}")), ["Ex"]);
            assert_near(name, found, expected, 0.01 * expected);
        }
    }
}

#[test]
fn the_corrected_quadrature_leaves_only_the_error_in_time_of_problem_1() {
    let dissipative = cavity_error(3.2, |x, [w, older, oldest]| {
        (5.0 * w - 4.0 * older + oldest) / (2.0 + x)
    });
    let dispersive = cavity_error(4.2, |x, [w, older, _]| 4.0 * w / (2.0 + x) - older);
    for (table, expected) in [(1, dissipative), (2, dispersive), (3, dissipative)] {
        assert_largest_error(table, "corrected", expected, 0.002);
    }
}

/// The paper's Table 4 has 4.59e-2, less than the time scheme's own error, and is not reproduced.
/// The published quadrature's false mass adds under a tenth.
#[test]
fn both_quadratures_leave_mostly_the_error_in_time_of_problem_2() {
    let expected = waveguide_error(4.9);
    assert_largest_error(4, "corrected", expected, 0.01);
    assert_largest_error(4, "published", expected, 0.1);
}
