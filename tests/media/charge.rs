//! A given charge beside conductors and matter.

use std::f64::consts::{PI, TAU};

use crate::support::*;

const BLOB: &str = r#"
    epsilon = 1e-3
    domain.cells = 20
    time = { dt = 0.05, end = 0.1 }
    walls.all = { type = "open", cells = 5 }
    charge.density = "exp(-((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2)/(2*0.05^2))/(2*pi*0.05^2)^1.5"
    probe = [{ at = [0.925, 0.5, 0.5] }, { at = [0.725, 0.5, 0.5] }]"#;

#[test]
fn a_lossy_ball_screens_a_charge_in_its_relaxation_time() {
    // The charge moves to the ball's surface, so the field dies inside and stays outside.
    let ball = "object=[{shape='sphere',at=[0.5,0.5,0.5],radius=0.33,material={permittivity=2,conductivity='4*eps'}}]";
    for settings in [
        "time.scheme=fourth-order time.dt=0.125",
        "",
        "model=darwin time.scheme=fourth-order time.dt=0.25",
        "epsilon=1 time.scheme=explicit time.dt=0.025",
    ] {
        let readings = readings(&case(BLOB, &format!("{ball} time.end=0.5 {settings}")));
        let kept = |probe: usize| {
            readings.last().unwrap().probes[probe].e[0] / readings[0].probes[probe].e[0]
        };
        assert_near(
            &format!("inside {settings}"),
            kept(1),
            (-1.0_f64).exp(),
            0.01,
        );
        assert_near("outside", kept(0), 1.0, 0.02);
    }
}

#[test]
fn a_dielectric_weakens_e_and_leaves_d() {
    let ball = "object=[{shape='sphere',at=[0.5,0.5,0.5],radius=0.33,material={permittivity=5}}]";
    let [empty, filled] = ["", ball].map(|it| finish(&case(BLOB, it)));
    let at = [0.725, 0.5, 0.5];
    assert_near(
        "D",
        value(&filled, "Dx", at) / value(&empty, "Ex", at),
        1.0,
        0.01,
    );
    assert_near(
        "E",
        value(&filled, "Ex", at) / value(&empty, "Ex", at),
        0.2,
        0.002,
    );
    assert_below("Gauss's law", peak(samples(&filled, "gauss")), 1e-5);
}

#[test]
fn a_floating_shell_passes_on_the_field_of_a_charge_that_moves_in_it() {
    let text = r#"
        epsilon = 1e-3
        domain.cells = [64, 64, 1]
        time = { dt = 0.05, end = 0.5 }
        walls = { all = "open", z = "periodic" }
        object = [{ shape = "formula", inside = "abs(hypot(x - 0.5, y - 0.5) - 0.27) - 0.03" }]
        current = [{ type = "charge", path = ["0.5 + 0.5*t^2", 0.47, 0.5], width = 0.02 }]"#;
    for settings in [
        "",
        "time.scheme=fourth-order",
        "model=darwin",
        "solver.surfaces=steps",
    ] {
        watch_from_start(&case(text, settings), |run| {
            let fields = [
                ("Ex", [0.92, 0.5, 0.5]),
                ("Ex", [0.08, 0.5, 0.5]),
                ("Ey", [0.5, 0.92, 0.5]),
            ];
            for (name, at) in fields {
                assert_near(settings, value(run, name, at).abs() * TAU * 0.42, 1.0, 0.01);
            }
        });
    }
}

#[test]
fn a_grounded_shell_passes_on_nothing() {
    let shell = "walls.all=conductor object=[{shape='formula',inside='abs(hypot(x-0.5,y-0.5,z-0.5)-0.35)-0.03'},{shape='box',from=[0,0.5,0.5],to=[0.15,0.55,0.55]}]";
    let run = finish(&case(BLOB, shell));
    assert!(value(&run, "Ex", [0.725, 0.5, 0.5]) > 0.9 / (4.0 * PI * 0.225 * 0.225));
    assert_below("outside", value(&run, "|E|", [0.95, 0.5, 0.5]), 1e-5);
}

#[test]
fn a_dielectric_ball_in_a_uniform_field_holds_three_over_its_permittivity_plus_two() {
    let text = r#"
        epsilon = 1e-4
        domain.cells = 32
        time = { dt = 0.1, end = 0.3 }
        walls.all = "periodic"
        initial.E = [1, 0, 0]
        charge.density = 0
        object = [{ shape = "sphere", at = [0.5, 0.5, 0.5], radius = 0.3, material = { permittivity = 4 } }]"#;
    // Each ball of the lattice lies in Lorentz's local field.
    let expected = 0.5 / (1.0 - 0.5 * 4.0 / 3.0 * PI * 0.027);
    watch_from_start(&scenario(text, &[]), |run| {
        assert_near("E", value(run, "Ex", [0.5; 3]), expected, 0.03 * expected);
    });
}
