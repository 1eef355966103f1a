//! All three methods on graded grids.

use crate::support::*;

#[test]
fn each_method_converges_at_second_order_at_a_fixed_cfl() {
    for method in METHODS {
        let [coarse, fine] = [8, 16].map(|cells| {
            let settings =
                format!("solver.method={method} domain.cells={cells} time.cfl=0.7 time.end=0.25");
            largest_errors(&case("paper-graded", &settings), ["wx", "wy", "Ez", "Bx"])
        });
        for errors in coarse.into_iter().zip(fine) {
            assert_converges(method, errors.into(), 1.7, 0.03);
        }
    }
}

/// With the step's own error out of the way, what is left is that of the cells.
#[test]
fn the_error_in_space_is_second_order_with_absorbing_walls_too() {
    let grading = "domain.grading.z=0.75*s+0.25*s^2 domain.grading.y=s-0.02*sin(2*pi*s)";
    let step = "time.dt=0.25 time.end=0.5";
    let truth = finish(&case("waveguide", &format!("{step} domain.cells=96")));
    let runs = [7, 14].map(|cells| {
        finish(&case(
            "waveguide",
            &format!("{step} {grading} solver.method=vector domain.cells={cells}"),
        ))
    });
    for name in ["Ex", "By"] {
        assert_converges(
            name,
            runs.each_ref().map(|run| field_distance(run, &truth, name)),
            1.4,
            0.02,
        );
    }
}

#[test]
fn the_treecode_equals_the_pairwise_sum() {
    let [tree, pairs] = ["treecode", "pairwise"].map(|summation| {
        finish(&case(
            "paper-graded",
            &format!("domain.cells=11 time.end=0.1 solver.summation={summation}"),
        ))
    });
    assert_below("distance", field_distance(&tree, &pairs, "wx"), 1e-5);
}
