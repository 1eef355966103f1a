//! Slow fields in matter: the skin effect and magnetic shielding.

use std::f64::consts::TAU;

use nalgebra::Complex;

use crate::support::*;

/// A rod of radius 0.2 and skin depth 0.05 in a solenoid.
const ROD: &str = r#"
    domain.cells = [128, 128, 1]
    time = { scheme = "fourth-order", dt = 0.0625, end = 7 }
    solver.tolerance = 1e-7
    walls.z = "periodic"
    object = [{ shape = "sphere", at = [0.5, 0.5, 0.5], radius = 0.2, material = { conductivity = "2/(eps*2*pi*0.05^2)" } }]
    current = [{ type = "loop", at = [0.5, 0.5, 0.5], radius = 0.4, signal = "(1 + erf(1.5*t - 3.5))*sin(2*pi*t)" }]
    probe = [{ at = [0.5, 0.5, 0.5] }, { at = [0.8, 0.5, 0.5] }]"#;

/// B on the rod's axis over that beside it.
fn penetration(settings: &str) -> Complex<f64> {
    let readings = readings(&case(ROD, settings));
    phasor(&readings, 0, "Bz", TAU, 6.0) / phasor(&readings, 1, "Bz", TAU, 6.0)
}

#[test]
fn the_skin_effect_is_bessel_s_and_depends_on_epsilon_times_sigma_alone() {
    let quarter = Complex::new(4.0, 4.0).powi(2) / 4.0;
    let bessel = (1..30).rev().fold(Complex::from(1.0), |sum, k| {
        1.0 + sum * quarter / f64::from(k * k)
    });
    let [slow, slower] = ["epsilon=1e-3", "epsilon=1e-6"].map(penetration);
    assert_below("size", ((slow * bessel).norm() - 1.0).abs(), 0.01);
    assert_below("with the phase", (slow * bessel - 1.0).norm(), 0.02);
    assert_below("ε = 1e-6 against 1e-3", (slower / slow - 1.0).norm(), 1e-4);
}

#[test]
fn darwin_s_model_has_the_same_skin_effect() {
    let [maxwell, darwin] = ["maxwell", "darwin"]
        .map(|model| penetration(&format!("epsilon=1e-3 domain.cells=25,24,1 model={model}")));
    assert_below("difference", (darwin / maxwell - 1.0).norm(), 1e-4);
}

#[test]
fn a_permeable_tube_shields_its_inside() {
    let text = r#"
        epsilon = 1e-4
        domain.cells = [96, 96, 1]
        time = { dt = 0.1, end = 0.5 }
        walls.all = "periodic"
        initial.B = [1, 0, 0]
        object = [
            { shape = "sphere", at = [0.5, 0.5, 0.5], radius = 0.3, material = { permeability = 20 } },
            { shape = "sphere", at = [0.5, 0.5, 0.5], radius = 0.15, material = "vacuum" },
        ]"#;
    // Each tube of the lattice lies in the mean B, less the field of the others' magnetisation.
    let divisor = 21.0_f64.powi(2) - 0.25 * 19.0_f64.powi(2);
    let magnetisation = 0.5 * TAU * 0.09 * 0.75 * 399.0 / divisor;
    let expected = 4.0 * 20.0 / divisor / (1.0 + magnetisation);
    // B crosses a curved interface, so the error is of first order.
    for (model, cells) in [("maxwell", 96), ("darwin", 96), ("maxwell", 192)] {
        let run = finish(&case(
            text,
            &format!("model={model} domain.cells={cells},{cells},1"),
        ));
        let miss = value(&run, "Bx", [0.5; 3]) / expected - 1.0;
        assert_below(
            &format!("{model} {cells}"),
            miss.abs(),
            4.0 / f64::from(cells),
        );
        let [b, h] = ["Bx", "Hx"].map(|name| value(&run, name, [0.5, 0.72, 0.5]));
        assert_near("μ", b / h, 20.0, 1e-9);
    }
}
