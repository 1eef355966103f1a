//! Darwin's model, and Maxwell's limit of it with the step held fixed.

use std::f64::consts::PI;

use moltscope::{Progress, Scenario, analysis};

use crate::support::*;

const CELLS: f64 = 12.0;

fn slow_drive(settings: Settings<'_>) -> Scenario {
    let text = r#"
        domain.cells = 12
        time = { dt = "1/32", end = 1 }
        current = [{ type = "density", J = [0, 0, "sin(pi*x)*sin(pi*y)"], signal = "sin(pi*t)^4" }]
        probe = [{ name = "a", at = [0.5, 0.5, 0.5] }, { name = "b", at = [0.5, 0.125, 0.5] }]"#;
    scenario(text, settings)
}

fn distances_in_b(scenario: &Scenario, epsilons: &[f64]) -> Vec<f64> {
    let rows = analysis::limit(scenario, epsilons, &Progress::default()).unwrap();
    assert!(rows.iter().all(|row| row.steps == 32));
    rows.iter().map(|row| row.b.relative).collect()
}

#[test]
fn in_a_conducting_box_the_distance_falls_as_epsilon_squared() {
    let epsilons = [0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6];
    for formulation in ["w", "lorenz", "coulomb"] {
        for scheme in IMPLICIT {
            let drive = slow_drive(&[("time.scheme", scheme), ("solver.formulation", formulation)]);
            let distances = distances_in_b(&drive, &epsilons);
            let factors: Vec<f64> = (distances.iter().zip(epsilons))
                .map(|(d, e)| d / (e * e))
                .collect();
            println!("{formulation} {scheme}: distance/ε² = {factors:.3?}");
            // max |∂ₜₜ sin⁴ πt| / 2π² = 2, to which a scheme adds its own error.
            assert!(factors.iter().all(|factor| (1.9..2.4).contains(factor)));
        }
    }
}

#[test]
fn with_absorbing_walls_it_does_so_down_to_a_thousandth_and_stays_small() {
    for scheme in IMPLICIT {
        for walls in ["walls.x", "walls.all"] {
            let drive = slow_drive(&[
                ("time.scheme", scheme),
                (walls, "absorbing"),
                ("domain.cells", "8"),
            ]);
            let distances = distances_in_b(&drive, &[0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6]);
            let orders = [0, 1].map(|n| (distances[n] / distances[n + 1]).log10());
            println!("{scheme} {walls}: orders {orders:.2?}, distances {distances:?}");
            assert!(orders.iter().all(|order| *order > 1.8));
            assert!(peak(distances[2..].iter().copied()) < 1e-3);
        }
    }
}

/// The largest errors in B and in the solenoidal E, as shares of their peaks.
fn errors_from_darwins_closed_form(settings: Settings<'_>) -> [f64; 2] {
    let sigma = 2.0 * CELLS * (0.5 * PI / CELLS).sin();
    let (mut misses, mut peaks) = ([0.0_f64; 2], [0.0_f64; 2]);
    watch(&with(slow_drive(&[("epsilon", "1e-5")]), settings), |run| {
        let (sin, cos) = (PI * run.reading().time).sin_cos();
        let b = sin.powi(4) * (PI / 8.0).cos() / (2.0 * sigma);
        let e = -1e-5 * 4.0 * PI * sin.powi(3) * cos / (2.0 * sigma * sigma);
        let found = [run.reading().probes[1].b[0], value(run, "Esolz", [0.5; 3])];
        for (n, expected) in [b, e].into_iter().enumerate() {
            misses[n] = misses[n].max((found[n] - expected).abs());
            peaks[n] = peaks[n].max(expected.abs());
        }
    });
    [0, 1].map(|n| misses[n] / peaks[n])
}

#[test]
fn near_the_limit_b_is_darwins_and_e_approaches_his_at_second_order() {
    // w follows the current exactly, so a multistep scheme's error in E is that of BDF2 on sin⁴ πt.
    let signal = |step: i32| (PI * f64::from(step.max(0)) / 16.0).sin().powi(4);
    let slope = |step: i32| 4.0 * PI * signal(step) / (PI * f64::from(step) / 16.0).tan();
    let bdf2 = |step| 16.0 * (1.5 * signal(step) - 2.0 * signal(step - 1) + 0.5 * signal(step - 2));
    let bdf2_error = peak((1..16).map(|step| bdf2(step) - slope(step))) / peak((1..16).map(slope));
    for model in ["maxwell", "darwin"] {
        for scheme in IMPLICIT {
            let errors = ["1/16", "1/32", "1/64"].map(|dt| {
                errors_from_darwins_closed_form(&[
                    ("model", model),
                    ("time.scheme", scheme),
                    ("time.dt", dt),
                ])
            });
            println!("{model} {scheme}: [B, E] = {errors:?}");
            assert!(errors.iter().all(|[b, _]| *b < 1e-9));
            match scheme {
                // Its stages are of second order only, but with a far smaller constant.
                "fourth-order" => assert_below(scheme, errors[0][1], bdf2_error / 8.0),
                _ => assert_near(scheme, errors[0][1], bdf2_error, 1e-6),
            }
            for pair in errors.windows(2) {
                assert!((order([pair[0][1], pair[1][1]]) - 2.0).abs() < 0.1);
            }
        }
    }
}

#[test]
fn darwins_model_is_the_limit_on_any_walls() {
    let mut random = fastrand::Rng::with_seed(5);
    for trial in 0..18 {
        let walls = random_walls(&mut random, &["conductor", "magnetic", "absorbing"]);
        let text = format!(
            r#"
            epsilon = 1e-3
            domain = {{ size = [1, 1.2, 0.8], cells = [7, 6, 5] }}
            time = {{ scheme = "{}", dt = 0.05, end = 0.4 }}
            current = [{{ type = "loop", at = [0.5, 0.5, 0.4], normal = [1, 2, 3], radius = 0.3, signal = "sin(pi*t)^4" }}]
            {walls}"#,
            IMPLICIT[trial % 3]
        );
        let [maxwell, darwin] =
            ["maxwell", "darwin"].map(|model| finish(&scenario(&text, &[("model", model)])));
        for names in [&E_AND_B[..3], &E_AND_B[3..]] {
            let gap = distance(
                &on_plane(&maxwell, names, 0.3),
                &on_plane(&darwin, names, 0.3),
            );
            assert!(gap < 1e-3, "{names:?}: {gap}\n{text}");
        }
    }
}

/// What the set-up check says will become of a free wave.
#[test]
fn a_free_wave_vanishes_or_rings_as_the_warning_says() {
    let history = |scheme: &str, key: &str, wave: &str, name: &str| {
        let settings = [
            ("model", "darwin"),
            ("time.scheme", scheme),
            (key, wave),
            ("current", "[]"),
        ];
        let scenario = slow_drive(&settings);
        let (first, mut values) = (value(&start(&scenario), name, [0.5, 0.25, 0.5]), Vec::new());
        watch(&scenario, |run| {
            values.push(value(run, name, [0.5, 0.25, 0.5]) / first)
        });
        values
    };
    for scheme in IMPLICIT {
        let e = history(scheme, "initial.E", "[0, 0, 'sin(pi*x)*sin(pi*y)']", "Ez");
        assert!(peak(e[2..].iter().copied()) < 1e-9, "{scheme}: {e:?}");
        let b = history(
            scheme,
            "initial.B",
            "['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)', 0]",
            "Bx",
        );
        for (step, b) in b.into_iter().enumerate() {
            let expected = f64::from(scheme == "dispersive") * [0.0, -1.0, 0.0, 1.0][step % 4];
            assert!((b - expected).abs() < 1e-9, "{scheme}, step {step}: {b}");
        }
    }
}
