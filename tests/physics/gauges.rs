//! The Lorenz and Coulomb formulations.

use std::f64::consts::PI;

use moltscope::Simulation;

use crate::support::*;

const GAUGES: [&str; 2] = ["lorenz", "coulomb"];

/// ρ = s sin πx sin πy sin πz with s = sin⁴ πt, carried by a current that has a curl too.
const CHARGED: &str = r#"
    time = { cfl = 0.25, end = 0.75 }
    charge.density = "sin(pi*t)^4*sin(pi*x)*sin(pi*y)*sin(pi*z)"
    [[current]]
    type = "density"
    J = ["cos(pi*x)*sin(pi*y)*sin(pi*z)", 0, 0]
    signal = "4*eps*sin(pi*t)^3*cos(pi*t)""#;

/// The solution of [`CHARGED`]. φ answers s as an oscillator of the mode's frequency, from rest.
const SOLUTION: &str = r#"
    [constants]
    swell = "sin(pi*t)^4"
    W = "sqrt(3)*pi"
    phi = "((1 - cos(W*t))/8 + (cos(2*pi*t) - cos(W*t))/2 - (cos(4*pi*t) - cos(W*t))/104)/pi^2"
    a = "((1/8 + 1/2 - 1/104)*W*sin(W*t) - pi*sin(2*pi*t) + pi*sin(4*pi*t)/26)/pi^3"
    [exact]
    E = [
        "(2*pi*phi - swell/pi)*cos(pi*x)*sin(pi*y)*sin(pi*z)",
        "-pi*phi*sin(pi*x)*cos(pi*y)*sin(pi*z)",
        "-pi*phi*sin(pi*x)*sin(pi*y)*cos(pi*z)",
    ]
    B = [0, "pi*a*cos(pi*x)*sin(pi*y)*cos(pi*z)", "-pi*a*cos(pi*x)*cos(pi*y)*sin(pi*z)"]"#;

/// The largest, at four times, of the L1 errors in E and in B and of the gauge's residual.
fn errors(settings: Settings<'_>) -> [f64; 3] {
    let solved = scenario(&(CHARGED.to_owned() + SOLUTION), settings);
    let mut largest = [0.0_f64; 3];
    let run = watch(&solved, |run| {
        if (run.reading().time / 0.1875 + 1e-9).fract() < 1e-6 {
            let errors: Vec<f64> = run.errors().iter().map(|error| error.l1).collect();
            let residual = run.value(field("gauge"), [0.5; 3]).unwrap_or_default();
            let now = [
                errors[..3].iter().sum(),
                errors[3..].iter().sum(),
                residual.abs(),
            ];
            largest = [0, 1, 2].map(|n| largest[n].max(now[n]));
        }
    });
    assert_eq!(run.warnings(), [""; 0]);
    largest
}

#[test]
fn the_three_formulations_converge_to_one_field_and_each_gauge_holds() {
    for scheme in IMPLICIT {
        for formulation in ["w", "lorenz", "coulomb"] {
            let [coarse, fine] = ["12", "24"].map(|cells| {
                errors(&[
                    ("time.scheme", scheme),
                    ("solver.formulation", formulation),
                    ("domain.cells", cells),
                ])
            });
            let [e, b, residual] = [0, 1, 2].map(|n| order([coarse[n], fine[n]]));
            let [in_e, in_b, left] = fine;
            println!(
                "{scheme} {formulation}: E {in_e:.2e} ({e:.2}), B {in_b:.2e} ({b:.2}), residual {left:.1e} ({residual:.2})"
            );
            assert!((e - 2.0).abs() < 0.2 && (b - 2.0).abs() < 0.2);
            assert!(residual > 1.8 || left < 1e-14);
        }
    }
}

#[test]
fn each_gauges_psi_follows_its_own_closed_form() {
    let square = 3.0 * (16.0 * (PI / 16.0).sin()).powi(2);
    // sin⁴ πt = 3/8 − cos(2πt)/2 + cos(4πt)/8, and each term drives an oscillator from rest.
    let retarded = |t: f64| {
        let term = |(share, omega): (f64, f64)| {
            share * ((omega * t).cos() - (square.sqrt() * t).cos()) / (square - omega * omega)
        };
        [(0.375, 0.0), (-0.5, 2.0 * PI), (0.125, 4.0 * PI)]
            .map(term)
            .iter()
            .sum::<f64>()
    };
    for gauge in GAUGES {
        let settings = [
            ("solver.formulation", gauge),
            ("domain.cells", "8"),
            ("time.scheme", "fourth-order"),
            ("time.cfl", "0.1"),
        ];
        watch(&scenario(CHARGED, &settings), |run| {
            let t = run.reading().time;
            let expected = if gauge == "lorenz" {
                retarded(t)
            } else {
                (PI * t).sin().powi(4) / square
            };
            assert!(
                (value(run, "psi", [0.5; 3]) - expected).abs() < 1e-7,
                "{gauge} at {t}"
            );
        });
    }
}

#[test]
fn without_charge_a_gauge_repeats_the_w_formulation_to_round_off() {
    for (scheme, opening) in [
        ("dissipative", "exact"),
        ("dispersive", "self"),
        ("fourth-order", "self"),
    ] {
        let settings = [
            ("time.scheme", scheme),
            ("time.start", opening),
            ("domain.cells", "10"),
            ("epsilon", "2"),
        ];
        let cavity = preset("cavity", &settings);
        let reference = finish(&cavity);
        for gauge in GAUGES {
            let run = finish(&with(cavity.clone(), &[("solver.formulation", gauge)]));
            // The sampled mode has a small divergence, which a gauge holds in ψ.
            let names = ["Esolx", "Esolz", "Bx", "By"];
            assert!(
                distance(
                    &on_plane(&run, &names, 0.3),
                    &on_plane(&reference, &names, 0.3)
                ) < 1e-12
            );
            let [ours, theirs] = [&run, &reference].map(Simulation::reading);
            assert!(
                (ours.energy / theirs.energy - 1.0).abs() < 1e-3,
                "{scheme} {gauge}"
            );
        }
    }
}

#[test]
fn in_any_closed_box_a_gauge_agrees_with_the_w_formulation() {
    let mut random = fastrand::Rng::with_seed(6);
    for trial in 0..24 {
        let walls = random_walls(&mut random, &["conductor", "magnetic"]);
        let cells = [(); 3].map(|()| random.usize(1..7));
        let text = format!(
            r#"
            epsilon = 0.7
            domain = {{ size = [1, 1.3, 0.9], cells = {cells:?} }}
            time = {{ scheme = "{}", dt = 0.002, end = 0.2 }}
            initial = {{ E = ["y*z", "cos(x)", "x - y"], B = ["z", "x*x", "sin(y)"] }}
            probe = [{{ name = "a", at = [0.31, 1.2, 0.5] }}]
            current = [
                {{ type = "wire", from = [0.1, 0.2, 0.3], to = [0.9, 1, 0.7], signal = "sin(5*t)" }},
                {{ type = "density", J = ["x*t", "sin(x*y*t)", 0] }},
            ]
            {walls}"#,
            IMPLICIT[trial % 3]
        );
        let reference = finish(&scenario(&text, &[]));
        let run = finish(&scenario(
            &text,
            &[("solver.formulation", GAUGES[trial % 2])],
        ));
        for names in [
            &E_AND_B[..],
            &["wx", "wy", "wz"],
            &["rho", "divB", "Jx", "Eirry", "Esolz"],
        ] {
            let gap = distance(
                &on_plane(&run, names, 0.4),
                &on_plane(&reference, names, 0.4),
            );
            assert!(gap < 1e-3, "{names:?}: {gap}\n{text}");
        }
        let [ours, theirs] = [&run, &reference].map(Simulation::reading);
        assert!(
            (ours.supplied - theirs.supplied).abs() < 0.02 * theirs.energy,
            "{text}"
        );
        assert!((ours.energy / theirs.energy - 1.0).abs() < 0.02, "{text}");
        for name in ["wy", "Ez", "Bx"] {
            let probed = ours.probes[0].get(field(name)).unwrap();
            assert!((probed - value(&run, name, [0.31, 1.2, 0.5])).abs() < 1e-12);
        }
    }
}

#[test]
fn near_the_limit_both_gauges_keep_gausss_law_and_have_one_psi() {
    for scheme in IMPLICIT {
        let [lorenz, coulomb] = GAUGES.map(|gauge| {
            let settings = [
                ("solver.formulation", gauge),
                ("time.scheme", scheme),
                ("domain.cells", "8"),
                ("epsilon", "1e-6"),
            ];
            finish(&scenario(CHARGED, &settings))
        });
        assert!(peak(on_plane(&lorenz, &["gauss"], 0.5)) < 1e-10);
        for names in [&["psi"][..], &E_AND_B[..3], &E_AND_B[3..]] {
            assert!(
                distance(
                    &on_plane(&lorenz, names, 0.4),
                    &on_plane(&coulomb, names, 0.4)
                ) < 1e-9
            );
        }
    }
}

#[test]
fn at_any_epsilon_and_step_a_gauge_gains_no_energy() {
    let mut random = fastrand::Rng::with_seed(7);
    for trial in 0..120 {
        let walls = random_walls(&mut random, &["conductor", "magnetic"]);
        let cells = [(); 3].map(|()| random.usize(1..7));
        let [epsilon, cfl] =
            [(-6.0, 7.0), (-2.0, 5.0)].map(|(low, span)| 10_f64.powf(low + span * random.f64()));
        let text = format!(
            r#"
            epsilon = {epsilon:e}
            domain = {{ size = [1, 1.3, 0.9], cells = {cells:?} }}
            time = {{ scheme = "{}", cfl = {cfl:e} }}
            solver.formulation = "{}"
            initial = {{ E = ["y*z", "cos(x)", "x - y"], B = ["z", "x*x", "sin(y)"] }}
            {walls}"#,
            IMPLICIT[trial % 3],
            GAUGES[trial % 2]
        );
        let mut run = start(&scenario(&text, &[]));
        let first = run.reading().energy;
        for _ in 0..20 {
            assert!(run.step().unwrap().energy <= first * (1.0 + 1e-6), "{text}");
        }
    }
}
