//! Gauss's law, and the charge that currents leave.

use std::f64::consts::{PI, TAU};

use moltscope::Simulation;

use crate::support::*;

const MOVING: &str = r#"
    domain = { size = [1, 0.8, 1.3], cells = [14, 9, 11] }
    time = { dt = 0.03, end = 0.3 }
    [[current]]
    type = "charge"
    path = ["0.5 + 0.1*sin(3*t)", "0.4 + 0.2*t^2", "0.6 - 0.3*t"]
    width = 0.1"#;

/// div E at a node, from the E that a user reads.
fn divergence(run: &Simulation, node: [f64; 3], spacing: [f64; 3]) -> f64 {
    let slope = |axis: usize| {
        let [low, high] = [-0.5, 0.5].map(|side| {
            let mut at = node;
            at[axis] += side * spacing[axis];
            value(run, E_AND_B[axis], at)
        });
        (high - low) / spacing[axis]
    };
    (0..3).map(slope).sum()
}

#[test]
fn a_moving_charge_obeys_gausss_law_on_unequal_cells() {
    let top = (0.1 * TAU.sqrt()).powi(-3);
    let spacing = [1.0 / 14.0, 0.8 / 9.0, 1.3 / 11.0];
    let mut worst = 0.0_f64;
    let mut check = |settings: Settings<'_>| {
        watch(&scenario(MOVING, settings), |run| {
            let mut misses = on_plane(run, &["gauss"], 0.6);
            for node in [[7.0, 4.0, 5.0], [8.0, 5.0, 4.0], [1.0, 8.0, 10.0]] {
                let at = [0, 1, 2].map(|axis| node[axis] * spacing[axis]);
                misses.push(divergence(run, at, spacing) - value(run, "rho", at));
            }
            let share = peak(misses) / top;
            assert!(share < 1e-9, "{settings:?}: {share}");
            worst = worst.max(share);
        });
    };
    for walls in [
        ("walls.all", "conductor"),
        ("walls.x", "absorbing"),
        ("walls.all", "absorbing"),
        ("walls.x", "magnetic"),
        ("walls.y", "periodic"),
    ] {
        for epsilon in ["1", "1e-4"] {
            for scheme in IMPLICIT {
                check(&[walls, ("epsilon", epsilon), ("time.scheme", scheme)]);
            }
            check(&[walls, ("epsilon", epsilon), ("model", "darwin")]);
        }
        check(&[walls, ("time.scheme", "explicit")]);
    }
    check(&[("solver.formulation", "coulomb"), ("epsilon", "1e-4")]);
    println!("largest |div E − ρ| over ρ's peak: {worst:.1e}");
}

#[test]
fn a_slow_charge_carries_its_coulomb_field() {
    let text = r#"
        epsilon = 1e-4
        domain = { size = [2, 2, 2], cells = 48 }
        time = { dt = 0.25, end = 1 }
        current = [{ type = "charge", path = ["0.8 + 0.2*t", 1, 1], width = 0.05, charge = 3 }]"#;
    let e = value(&finish(&scenario(text, &[])), "Ey", [1.0, 1.3125, 1.0]);
    // The walls' images and the grid each add about a percent.
    assert!(
        (e * 4.0 * PI * 0.3125_f64.powi(2) / 3.0 - 1.0).abs() < 0.03,
        "{e}"
    );
}

#[test]
fn a_pulsed_dipole_leaves_the_charge_that_its_current_carried() {
    let text = r#"
        epsilon = 0.5
        domain.cells = 8
        time = { dt = 0.02, end = 1.5 }
        [[current]]
        type = "dipole"
        at = [0.5, 0.5, 0.5625]
        direction = [0, 0, 2]
        signal = "exp(-((t - 0.6)/0.1)^2)""#;
    // Its moment is ∫J dt/ε, and its ends are the two nodes of its edge.
    let expected = 2.0 * 0.1 * PI.sqrt() / 0.5 * 8.0;
    let gauges = ["lorenz", "coulomb"].map(|gauge| vec![("solver.formulation", gauge)]);
    let schemes = IMPLICIT.iter().chain(&["explicit"]).flat_map(|&scheme| {
        ["conductor", "absorbing"].map(|wall| vec![("time.scheme", scheme), ("walls.all", wall)])
    });
    for settings in schemes.chain(gauges) {
        let run = finish(&scenario(text, &settings));
        let charge = |z: f64| value(&run, "rho", [0.5, 0.5, z]) / 512.0 / expected;
        let misses = [charge(0.625) - 1.0, charge(0.5) + 1.0, charge(0.25)];
        println!("{settings:?}: {:.1e}", peak(misses.iter().copied()));
        assert!(peak(misses.iter().copied()) < 1e-10);
    }
}

#[test]
fn a_net_charge_needs_a_wall_to_hold_its_opposite() {
    for solver in [
        ("model", "maxwell"),
        ("time.scheme", "explicit"),
        ("solver.formulation", "lorenz"),
    ] {
        let closed = scenario(MOVING, &[solver, ("walls.all", "periodic")]);
        let error = Simulation::new(&closed).err().unwrap().to_string();
        assert!(error.contains("no wall can hold"), "{error}");
        finish(&with(closed, &[("charge.density", "-1/1.04")]));
    }
}

#[test]
fn every_field_can_be_probed_and_the_parts_of_e_add_up() {
    let at = [0.5, 0.4, 0.6];
    for solver in [
        ("model", "maxwell"),
        ("time.scheme", "explicit"),
        ("solver.formulation", "lorenz"),
    ] {
        let run = finish(&scenario(MOVING, &[solver]));
        for name in [
            "rho", "Jz", "gauss", "divB", "Eirrx", "Esoly", "Sz", "energy", "|B|",
        ] {
            let values = on_plane(&run, &[name], at[2]);
            let miss = value(&run, name, at) - values[values.len() / 2];
            assert!(
                miss.abs() <= 1e-12 * peak(values.iter().copied()).max(1.0),
                "{solver:?} {name}"
            );
        }
        let [whole, gradient, rest] =
            ["Ey", "Eirry", "Esoly"].map(|name| on_plane(&run, &[name], 0.5));
        let sum: Vec<f64> = gradient.iter().zip(&rest).map(|(a, b)| a + b).collect();
        assert!(
            distance(&sum, &whole) < 1e-12
                && peak(rest.iter().copied()) > 1e-3 * peak(whole.iter().copied())
        );
    }
}
