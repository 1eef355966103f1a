//! What an open wall returns, and the static fields beside it.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use crate::support::*;

/// The wave that leaves a wall over the one that meets it, given three equally spaced phasors. They
/// give the scheme's own wavenumber too.
fn echo([first, middle, last]: [Complex<f64>; 3]) -> f64 {
    let cosine = 0.5 * (first + last) / middle;
    let delay = cosine - Complex::<f64>::i() * (1.0 - cosine * cosine).sqrt();
    ((last - middle * delay) / (last - middle / delay)).norm()
}

/// In a box of length 1 and 40 cells, with E along `component`.
fn oblique_echo(wavelength: f64, degrees: f64, component: &str, scheme: &str) -> f64 {
    let (height, rows, rise) = match degrees {
        0.0 => (1.0, 1, 2.0 * wavelength),
        _ => (
            wavelength / degrees.to_radians().sin(),
            16,
            16.0 * wavelength,
        ),
    };
    let shape = format!("'exp(-((x - 0.15)/0.04)^2)*cos(2*pi*(y/{height} - 0.5))'");
    let current = if component == "Ez" {
        format!("0, 0, {shape}")
    } else {
        format!("0, {shape}, 0")
    };
    let end = 8.0 * rise + 6.0;
    let dt = match scheme {
        "explicit" => 0.0125,
        "fourth-order" => wavelength / 12.0,
        _ => wavelength / 48.0,
    };
    let text = format!(
        r#"domain = {{ size = [1, {height}, 1], cells = [40, {rows}, 1] }}
        time = {{ scheme = "{scheme}", dt = {dt}, end = {end} }}
        solver.tolerance = 1e-8
        walls = {{ all = "periodic", x = "open" }}
        probe = [{{ at = [0.8, 0.1, 0.5] }}, {{ at = [0.9, 0.1, 0.5] }}, {{ at = [1, 0.1, 0.5] }}]
        current = [{{ type = "density", J = [{current}], signal = "(1 + erf(t/{rise} - 4))*cos(2*pi*t/{wavelength})" }}]"#
    );
    let readings = readings(&scenario(&text, &[]));
    echo([0, 1, 2].map(|probe| {
        phasor(
            &readings,
            probe,
            component,
            TAU / wavelength,
            end - 2.0 * wavelength,
        )
    }))
}

#[test]
fn a_wave_that_meets_it_head_on_leaves() {
    for scheme in SCHEMES {
        for wavelength in [0.3, 0.5, 1.0] {
            assert_below(
                &format!("{scheme}, λ = {wavelength}"),
                oblique_echo(wavelength, 0.0, "Ez", scheme),
                1e-4,
            );
        }
    }
}

#[test]
fn so_does_one_at_70_degrees() {
    for scheme in SCHEMES {
        for (wavelength, component) in [(0.4, "Ez"), (1.0, "Ey")] {
            let echo = oblique_echo(wavelength, 70.0, component, scheme);
            assert_below(
                &format!("{scheme}, λ = {wavelength}, {component}"),
                echo,
                1e-3,
            );
        }
    }
}

#[test]
fn a_1d_wave_of_any_length_leaves() {
    let text = r#"
        domain.cells = [40, 1, 1]
        time = { scheme = "fourth-order", dt = 0.04, end = 24 }
        walls = { all = "periodic", x_max = "open", x_min = { type = "absorbing", incoming = [0, 0, "(1 + erf(t/2 - 4))*cos(2*pi*t)"] } }
        probe = [{ at = [0.5, 0.5, 0.5] }]"#;
    for epsilon in [
        1.0, 0.3, 0.1, 0.05, 0.03, 0.02, 0.01, 3e-3, 1e-3, 1e-4, 1e-6,
    ] {
        let readings = readings(&case(text, &format!("epsilon={epsilon}")));
        let [e, b] = ["Ez", "By"].map(|name| phasor(&readings, 0, name, TAU, 22.0));
        assert_below(&format!("ε = {epsilon}"), ((e + b) / (e - b)).norm(), 0.03);
    }
}

#[test]
fn a_static_charge_has_coulomb_s_field_and_keeps_it() {
    let text = r#"
        epsilon = 1e-6
        domain.cells = 30
        time = { dt = 0.1, end = 0.3 }
        walls.all = "open"
        charge.density = "exp(-((x - 0.45)^2 + (y - 0.5)^2 + (z - 0.52)^2)/(2*0.04^2))/(2*pi*0.04^2)^1.5""#;
    watch_from_start(&scenario(text, &[]), |run| {
        // Each is 12 cells away or more. The second lies in the last cell before the layer.
        for at in [
            [0.85, 0.5, 0.52],
            [1.0 / 60.0, 0.5, 0.5],
            [0.7, 0.75, 0.75],
            [0.95, 0.05, 0.95],
            [0.45, 0.5, 0.95],
        ] {
            let offset = [at[0] - 0.45, at[1] - 0.5, at[2] - 0.52];
            let expected = offset.map(|it| it / (4.0 * PI * norm(offset).powi(3)));
            let found = ["Ex", "Ey", "Ez"].map(|name| value(run, name, at));
            assert_below(&format!("{at:?}"), distance(&found, &expected), 0.01);
        }
    });
}

#[test]
fn a_slow_loop_has_the_field_that_it_has_in_free_space() {
    let text = r#"
        epsilon = 1e-5
        domain.cells = 16
        time = { dt = 0.25, end = 0.5 }
        walls.all = { type = "open", cells = 6 }
        current = [{ type = "loop", at = [0.5, 0.5, 0.5], radius = 0.35, signal = "2*t" }]"#;
    for model in ["maxwell", "darwin"] {
        let run = finish(&scenario(text, &[("model", model)]));
        let expected = 0.5 * 0.35_f64.powi(2) / 0.35_f64.hypot(0.4375).powi(3);
        assert_near(
            model,
            value(&run, "Bz", [0.5, 0.5, 0.9375]),
            expected,
            0.02 * expected,
        );
    }
}

#[test]
fn what_leaves_is_booked_as_absorbed() {
    let text = r#"
        domain.cells = [32, 29, 1]
        time = { dt = 0.01, end = 3 }
        walls = { all = "open", z = "periodic", y_min = "conductor" }
        object = [{ shape = "box", from = [0.6, 0.3, 0], to = [1, 0.6, 1], material = { permittivity = 2, conductivity = 3 } }]
        current = [{ type = "dipole", at = [0.4, 0.5, 0.5], direction = [1, 1, 1], signal = "(t - 0.6)*exp(-((t - 0.6)/0.15)^2)" }]"#;
    for scheme in &SCHEMES[1..] {
        let readings = readings(&scenario(text, &[("time.scheme", scheme)]));
        let last = readings.last().unwrap();
        assert!(
            last.absorbed > 0.5 * last.supplied && last.heat > 0.02 * last.supplied,
            "{last:?}"
        );
        assert_below(scheme, imbalance(&readings), 0.01);
    }
}

#[test]
fn a_static_start_does_not_radiate() {
    let text = r#"
        domain.cells = [12, 11, 1]
        time = { cfl = 0.5, end = 2 }
        walls = { all = "open", z = "periodic" }
        initial = { E = [1, 2, 3], B = [3, -1, 2] }"#;
    for scheme in SCHEMES {
        let run = finish(&scenario(text, &[("time.scheme", scheme)]));
        let found = E_AND_B.map(|name| value(&run, name, [0.1, 0.8, 0.5]));
        assert_below(
            scheme,
            distance(&found, &[1.0, 2.0, 3.0, 3.0, -1.0, 2.0]),
            0.02,
        );
    }
}
