//! The three problems of Cheng, Christlieb, Guo and Ong, and each scheme's order.
//!
//! `tests/models/lattice.py` prints the expected figures, from dense matrices and textbook steps.

use std::f64::consts::PI;

use crate::support::*;

struct Row {
    scheme: &'static str,
    cfl: &'static str,
    start: &'static str,
    /// Of w, E and B, at 30³ and at 60³.
    errors: [[f64; 3]; 2],
}

const fn row(
    scheme: &'static str,
    cfl: &'static str,
    start: &'static str,
    errors: [[f64; 3]; 2],
) -> Row {
    Row {
        scheme,
        cfl,
        start,
        errors,
    }
}

#[rustfmt::skip]
const CAVITY: [Row; 5] = [
    row("dissipative", "3.2", "exact", [[3.234e-2, 0.2262, 0.3062], [1.287e-2, 9.941e-2, 0.1217]]),
    row("dissipative", "3.2", "self", [[2.537e-2, 0.1594, 0.2402], [1.176e-2, 7.323e-2, 0.1113]]),
    row("dispersive", "4.2", "exact", [[3.735e-2, 0.4049, 0.3525], [1.227e-2, 0.1269, 0.1160]]),
    row("dispersive", "4.2", "self", [[3.428e-2, 0.3538, 0.3242], [1.175e-2, 0.1212, 0.1111]]),
    row("fourth-order", "3.2", "self", [[3.147e-4, 3.618e-3, 3.467e-3], [5.236e-5, 7.631e-4, 7.308e-4]]),
];

#[rustfmt::skip]
const WAVEGUIDE: [Row; 4] = [
    row("dissipative", "4.9", "exact", [[7.101e-2, 0.2603, 0.1690], [2.563e-2, 8.947e-2, 5.682e-2]]),
    row("dissipative", "4.9", "self", [[5.188e-2, 0.1856, 0.1339], [1.881e-2, 7.382e-2, 5.174e-2]]),
    row("dispersive", "4.9", "self", [[4.848e-2, 0.1766, 0.1206], [1.289e-2, 4.521e-2, 2.973e-2]]),
    row("fourth-order", "4.9", "self", [[2.284e-4, 1.029e-3, 8.970e-4], [4.699e-5, 1.875e-4, 1.794e-4]]),
];

fn assert_table(name: &str, end: &str, fields: [&str; 3], rows: &[Row]) {
    for row in rows {
        for (cells, expected) in ["30", "60"].into_iter().zip(row.errors) {
            let settings = [
                ("domain.cells", cells),
                ("time.scheme", row.scheme),
                ("time.cfl", row.cfl),
                ("time.start", row.start),
                ("time.end", end),
            ];
            let found = largest_errors(&preset(name, &settings), fields);
            for ((field, found), expected) in fields.into_iter().zip(found).zip(expected) {
                let what = format!("{name} {cells}³ {} {} {field}", row.scheme, row.start);
                assert_near(&what, found, expected, 0.02 * expected);
            }
        }
    }
}

#[test]
fn the_cavity_has_the_known_errors() {
    assert_table("cavity", "1", ["wx", "Ex", "Bx"], &CAVITY);
}

#[test]
fn the_waveguide_has_the_known_errors() {
    assert_table("waveguide", "1.5", ["wx", "Ex", "By"], &WAVEGUIDE);
}

#[test]
#[expect(clippy::approx_constant, reason = "Ez is near π/6 by chance")]
fn the_wire_has_the_known_fields() {
    for (epsilon, b, e) in [("1", -0.3046, -0.5236), ("1e-4", -0.6317, -0.25)] {
        let simulation = finish(&preset("wire", &[("epsilon", epsilon)]));
        let probe = simulation.reading().probes[0];
        assert_near("Bx", probe.b[0], b, 1e-4);
        assert_near("Ez", probe.e[2], e, 1e-4);
    }
}

#[test]
fn each_scheme_converges_at_its_order_to_a_mode_of_the_grid() {
    let text = r#"
        domain.cells = 8
        initial.E = [0, 0, "sin(pi*x)*sin(pi*y)"]
        probe = [{ name = "a", at = [0.5, 0.5, 0.5] }]
    "#;
    let omega = 2.0_f64.sqrt() * 16.0 * (PI / 16.0).sin();
    for (scheme, order) in IMPLICIT.into_iter().zip([2.0, 2.0, 4.0]) {
        let [coarse, fine] = ["0.01", "0.005"].map(|dt| {
            let readings = readings(&scenario(text, &[("time.scheme", scheme), ("time.dt", dt)]));
            peak(
                readings
                    .iter()
                    .map(|r| r.probes[0].e[2] - (omega * r.time).cos()),
            )
        });
        assert_near(scheme, (coarse / fine).log2(), order, 0.1);
    }
}
