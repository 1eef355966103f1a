use std::f64::consts::PI;

use crate::support::*;

const GRADING: &str = "{ x = 's^2', y = '0.4*s + 0.6*s^3', z = 's + 0.1*sin(2*pi*s)' }";

fn order(scenario: impl Fn(&str) -> moltscope::Scenario, name: &str) -> f64 {
    let [[coarse], [fine]] = ["16", "32"].map(|cells| largest_errors(&scenario(cells), [name]));
    (coarse / fine).log2()
}

#[test]
fn a_graded_grid_converges_at_second_order() {
    for name in ["cavity", "waveguide"] {
        let graded = |cells: &str| {
            let time = "{ scheme = 'fourth-order', dt = 0.025, end = 0.4 }";
            preset(
                name,
                &[
                    ("domain.cells", cells),
                    ("domain.grading", GRADING),
                    ("time", time),
                ],
            )
        };
        assert_near(name, order(graded, "Ex"), 2.0, 0.1);
    }
}

#[test]
fn a_graded_periodic_axis_converges_at_second_order() {
    let text = r#"
        domain.grading.x = "s + 0.1*sin(2*pi*s)"
        time = { scheme = "fourth-order", dt = 0.02 }
        walls.all = "periodic"
        initial = { E = [1, "1 + sin(2*pi*x)", 0], B = [0, 0, "sin(2*pi*x)"] }
        exact.E = [1, "1 + sin(2*pi*(x - t))", 0]
    "#;
    let graded = |cells: &str| scenario(text, &[("domain.cells", &format!("[{cells}, 1, 1]"))]);
    assert_near("order", order(graded, "Ey"), 2.0, 0.1);
}

/// A thin diaphragm with a gap d between plates b apart is a susceptance (4b/λ) ln csc(πd/2b).
#[test]
fn a_narrow_gap_passes_what_its_capacitance_allows() {
    let susceptance = 4.0 * 0.25 * (PI * 0.004 / 0.5).sin().recip().ln();
    let expected = (1.0 + susceptance * susceptance / 4.0).sqrt().recip();
    let found = amplitude(&readings(&preset("graded-gap", &[])), 1, "Bz", 4.0);
    assert_near("transmission", found, expected, 0.05 * expected);
}

#[test]
fn a_graded_axis_with_too_many_cells_is_refused_with_the_limit() {
    let scenario = preset("graded-gap", &[("domain.cells", "[1025, 8, 1]")]);
    let refusal = moltscope::Simulation::new(&scenario).err().unwrap();
    assert!(refusal.is_bad_input() && refusal.to_string().contains("at most 1024"));
}

#[test]
fn every_solver_on_the_grid_refuses_too_long_a_graded_axis() {
    let text = "domain = { cells = [1025, 2, 2], grading.x = '(s + s^2)/2' }";
    for solver in ["", "solver.formulation=coulomb", "time.scheme=explicit"] {
        let refusal = moltscope::Simulation::new(&case(text, solver))
            .err()
            .unwrap();
        assert!(refusal.to_string().contains("at most 1024"), "{refusal}");
    }
}
