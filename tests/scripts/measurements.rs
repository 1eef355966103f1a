//! Resonances, dispersion and convergence, against closed forms.

use std::f64::consts::{PI, TAU};

use moltscope::{Progress, Scenario, analysis};
use nalgebra::Complex;
use serde_json::Value;

use crate::program::{Desk, assert_near, number};

/// The paper's Problem 1.
const MODE: &str = r#"
    domain.cells = 30
    time = { cfl = 3.2, end = 4 }
    initial.E = ["-cos(pi*x)*sin(pi*y)*sin(2*pi*z)", "-sin(pi*x)*cos(pi*y)*sin(2*pi*z)", "sin(pi*x)*sin(pi*y)*cos(2*pi*z)"]
    probe = [{ name = "a", at = [0.87, 0.71, 0.35] }]"#;

/// The factor by which a scheme multiplies a wave that truly turns by `angle` in a step.
fn step_factor(scheme: &str, angle: f64) -> Complex<f64> {
    let x = angle * angle;
    match scheme {
        "dissipative" => (0..50).fold(Complex::cis(angle), |z, _| {
            let cubic = (((2.0 + x) * z - 5.0) * z + 4.0) * z - 1.0;
            z - cubic / ((3.0 * (2.0 + x) * z - 10.0) * z + 4.0)
        }),
        "dispersive" => Complex::cis((2.0 / (2.0 + x)).acos()),
        "explicit" => Complex::cis((1.0 - 0.5 * x).acos()),
        _ => {
            // The one rational function over (1 − s/4)⁵ that is fourth order and vanishes at ∞.
            let s = Complex::new(0.0, angle);
            let numerator =
                1.0 - s / 4.0 - s * s / 8.0 + s.powi(3) / 96.0 + 7.0 * s.powi(4) / 768.0;
            numerator / (1.0 - s / 4.0).powi(5)
        }
    }
}

fn lines(summary: &Value) -> &[Value] {
    summary["resonances"].as_array().unwrap()
}

#[test]
fn the_cavitys_frequency_and_decay_are_the_roots_of_each_scheme() {
    let desk = Desk::with("mode.toml", MODE);
    for (scheme, cells) in [
        ("dissipative", 30),
        ("dissipative", 60),
        ("dispersive", 30),
        ("dispersive", 60),
    ] {
        let settings = format!("--set time.scheme={scheme} --set domain.cells={cells}");
        let summary = desk.json(&format!("run mode.toml --resonances {settings}"));
        let dt = number(&summary["dt"]);
        let rate = step_factor(scheme, 6.0_f64.sqrt() * PI * dt).ln() / dt;
        assert!(lines(&summary).len() >= 5);
        for line in lines(&summary) {
            let (frequency, decay) = (number(&line["frequency"]), number(&line["decay"]));
            assert_near(frequency, rate.im / TAU, 0.005 * frequency);
            assert_near(decay, -rate.re, 0.005 * decay.max(1e-6));
        }
    }
}

#[test]
fn a_struck_cube_rings_at_its_modes_and_at_nothing_else() {
    let summary = Desk::new().json("run cavity-ringdown --resonances");
    let found = |line: &Value| (number(&line["frequency"]), number(&line["amplitude"]));
    let found: Vec<(f64, f64)> = lines(&summary).iter().map(found).collect();
    let strongest = found.iter().map(|line| line.1).fold(0.0, f64::max);
    let strong: Vec<f64> = (found.iter().filter(|line| line.1 > 0.02 * strongest))
        .map(|line| line.0)
        .collect();
    let is_near = |frequency: f64, squares: i32| {
        (frequency / (0.5 * f64::from(squares).sqrt()) - 1.0).abs() < 0.005
    };
    // A unit cube's modes have the frequencies ½√(l² + m² + n²), with at most one index zero.
    for squares in [2, 3, 5, 6] {
        assert!(
            strong.iter().any(|&frequency| is_near(frequency, squares)),
            "{squares}"
        );
    }
    let triples = (0..512).map(|n| [n % 8, n / 8 % 8, n / 64]);
    let modes = triples.filter(|triple| triple.iter().filter(|&&index| index == 0).count() < 2);
    let modes: Vec<i32> = modes.map(|[l, m, n]| l * l + m * m + n * n).collect();
    for frequency in strong {
        assert!(
            modes.iter().any(|&squares| is_near(frequency, squares)),
            "{frequency}"
        );
    }
}

#[test]
fn the_lowest_modes_are_found_under_a_crowd_of_higher_ones() {
    let settings = "--set constants.duration=0.15 --set time.end=15";
    let summary = Desk::new().json(&format!("run cavity-ringdown --resonances {settings}"));
    let low = lines(&summary).iter().filter(|line| line["field"] == "Ez");
    let frequencies: Vec<f64> = low.map(|line| number(&line["frequency"])).collect();
    for (index, squares) in [2.0_f64, 3.0, 5.0, 6.0].into_iter().enumerate() {
        assert_near(frequencies[index] / (0.5 * squares.sqrt()), 1.0, 0.005);
    }
}

/// A box that is nearly a cube has modes in close groups, which each probe sees in another mixture.
#[test]
fn each_mode_has_one_frequency_whose_uncertainty_holds_the_true_one() {
    let text = r#"
        domain = { size = [1, 1.01, 1.03], cells = 10 }
        time = { scheme = "explicit", dt = 0.05, end = 25 }
        current = [{ type = "dipole", at = [0.31, 0.37, 0.23], direction = [0.5, 0.7, 1], signal = "(4 - t/0.4)*exp(-(t/0.4 - 4)^2)" }]
        probe = [{ name = "a", at = [0.71, 0.59, 0.83] }, { name = "b", at = [0.2, 0.7, 0.6] }]"#;
    let desk = Desk::with("box.toml", text);
    let summary = desk.json("run box.toml --resonances");
    // Yee's dispersion relation.
    let frequency = |n: u32| {
        let sides = [(n % 10, 1.0), (n / 10 % 10, 1.01), (n / 100, 1.03)];
        let squares =
            sides.map(|(m, size)| (20.0 / size * (PI * f64::from(m) / 20.0).sin()).powi(2));
        step_factor("explicit", 0.05 * squares.iter().sum::<f64>().sqrt()).arg() / (TAU * 0.05)
    };
    let modes = summary["modes"].as_array().unwrap();
    for mode in modes {
        let miss = |n| (frequency(n) - number(&mode["frequency"])).abs();
        let nearest = (0..1000).map(miss).fold(f64::INFINITY, f64::min);
        assert!(nearest <= number(&mode["uncertainty"]), "{mode}: {nearest}");
    }
    for (mode, n) in modes[..4].iter().zip([110, 101, 11, 111]) {
        assert_near(number(&mode["frequency"]), frequency(n), 1e-5);
    }
    for line in lines(&summary) {
        let mode = &modes[line["mode"].as_u64().unwrap() as usize];
        assert_eq!(line["frequency"], mode["frequency"]);
    }
    let table = desk.run("run box.toml --resonances").out;
    assert_eq!(table.matches('±').count(), modes.len());
}

#[test]
fn the_measured_point_lies_on_the_grids_curve_for_every_scheme_and_step() {
    let implicit = ["dissipative", "dispersive", "fourth-order"].map(|scheme| (scheme, [1.0, 2.5]));
    for (scheme, cfls) in implicit.into_iter().chain([("explicit", [0.2, 0.55])]) {
        for cfl in cfls {
            let mut scenario = Scenario::from_toml(MODE).unwrap();
            let (cfl_text, h) = (format!("{cfl}"), 1.0 / 12.0);
            let settings = [
                ("time.scheme", scheme),
                ("time.cfl", &cfl_text),
                ("domain.cells", "12"),
            ];
            scenario.set_all(settings).unwrap();
            let run = analysis::run(&scenario, &Progress::default()).unwrap();
            let measured = run
                .dispersion()
                .unwrap_or_else(|| panic!("{scheme} at {cfl}"));

            let on_grid =
                [1.0, 1.0, 2.0].map(|n: f64| (2.0 / h * (0.5 * n * PI * h).sin()).powi(2));
            let factor = step_factor(scheme, on_grid.iter().sum::<f64>().sqrt() * cfl * h);
            let angle = 6.0_f64.sqrt() * PI * cfl * h;
            assert_near(measured.steps_per_period, TAU / angle, 1e-6);
            assert_near(measured.frequency_ratio, factor.arg().abs() / angle, 1e-5);
            assert_near(
                measured.amplitude_kept,
                factor.norm().powf(TAU / angle),
                1e-5,
            );
        }
    }
}

#[test]
fn the_dispersion_plot_agrees_with_its_own_measured_points() {
    let desk = Desk::with("mode.toml", MODE);
    for scheme in ["dissipative", "dispersive", "fourth-order", "explicit"] {
        let settings =
            format!("--set time.scheme={scheme} --set time.cfl=0.5 --set domain.cells=10");
        desk.run(&format!(
            "render mode.toml --plot dispersion --out plot.csv {settings}"
        ));
        let table = desk.table("plot.csv");
        for column in [2, 3] {
            let points = |name: &str| -> Vec<[f64; 2]> {
                let rows = table
                    .iter()
                    .filter(|row| row[0] == name && !row[column].is_empty());
                rows.map(|row| [1, column].map(|at| row[at].parse().unwrap()))
                    .collect()
            };
            let ([x, y], curve) = (points(&format!("{scheme}: measured"))[0], points(scheme));
            let [[x0, y0], [x1, y1]] = *curve.array_windows().find(|[_, b]| b[0] > x).unwrap();
            assert_near(y, y0 + (y1 - y0) * (x - x0) / (x1 - x0), 1e-4);
        }
    }
}

#[test]
fn a_study_without_an_exact_solution_finds_the_order_on_even_and_graded_grids() {
    let desk = Desk::with("mode.toml", MODE);
    for grading in ["s", "0.8*s+0.2*s^2"] {
        let settings = format!(
            "--set time.scheme=fourth-order --set time.cfl=1 --set time.end=0.3 --set domain.grading.z={grading}"
        );
        let rows = desk.json(&format!("converge mode.toml --cells 12,24,48 {settings}"));
        assert_near(number(&rows[2]["orders"]["Ex"]), 2.0, 0.1);
    }
}

#[test]
fn the_energy_that_the_dissipative_scheme_loses_is_shown_apart() {
    let run = analysis::run(&Scenario::from_toml(MODE).unwrap(), &Progress::default()).unwrap();
    let balance = run.energy();
    let (first, last) = (balance[0], balance[balance.len() - 1]);
    // ½|E|² of three components, each with the mean square 1/8.
    assert_near(first.stored, 3.0 / 16.0, 1e-12);
    assert_near(last.lost, first.stored - last.stored, 1e-12);
    assert!(last.stored < 0.02 * first.stored);
}
