//! Every choice of solver runs or is refused with its reason, and every preset runs.

use moltscope::{Error, Scenario, Simulation};

use crate::support::*;

/// It has no divergence, is smooth across periodic walls, and vanishes on the walls along it.
const DRIVE: &str = r#"
    epsilon = 0.5
    domain.cells = 10
    time = { dt = 0.025, end = 0.4 }
    current = [{ type = "density", J = [0, 0, "(sin(pi*x)*sin(pi*y))^2"], signal = "sin(pi*t)^4" }]"#;

fn fields(run: &Simulation) -> Vec<f64> {
    let points = [[0.35, 0.25, 0.55], [0.55, 0.75, 0.35], [0.25, 0.45, 0.45]];
    E_AND_B
        .map(|name| points.map(|at| value(run, name, at)))
        .concat()
}

/// A word that the refusal must hold, for each reason that there is to refuse.
fn reasons([method, scheme, model, formulation, wall]: [&str; 5]) -> Vec<&str> {
    let (is_papers, is_gauge) = (method != "lattice", formulation != "w");
    let is_explicit = scheme == "explicit";
    [
        (
            is_explicit && (is_papers || is_gauge || model == "darwin"),
            "explicit",
        ),
        (is_gauge && wall == "absorbing", "absorbing"),
        (is_papers && model == "darwin", "Darwin"),
        (is_papers && is_gauge, formulation),
        (is_papers && matches!(wall, "magnetic" | "periodic"), wall),
        (
            is_papers && method != "vector" && wall == "absorbing",
            "absorbing",
        ),
    ]
    .into_iter()
    .filter_map(|(applies, word)| applies.then_some(word))
    .collect()
}

#[test]
fn every_combination_agrees_with_the_others_or_is_refused_with_its_reason() {
    let (mut ran, mut worst) = (0, [0.0_f64; 2]);
    for wall in ["conductor", "absorbing", "magnetic", "periodic"] {
        for model in ["maxwell", "darwin"] {
            let physics = scenario(DRIVE, &[("walls.x", wall), ("model", model)]);
            let reference = fields(&finish(&with(
                physics.clone(),
                &[("time.scheme", "fourth-order")],
            )));
            for choice in 0..4 * 4 * 3 {
                let method = ["lattice", "direct", "indirect", "vector"][choice % 4];
                let scheme =
                    ["dissipative", "dispersive", "fourth-order", "explicit"][choice / 4 % 4];
                let formulation = ["w", "lorenz", "coulomb"][choice / 16];
                let case = [method, scheme, model, formulation, wall];
                // On absorbing walls the paper's solver refuses stages that are too short.
                let is_staged = method != "lattice" && scheme == "fourth-order";
                let settings = [
                    ("time.dt", if is_staged { "0.4/6" } else { "0.025" }),
                    ("solver.method", method),
                    ("time.scheme", scheme),
                    ("solver.formulation", formulation),
                ];
                let scenario = with(physics.clone(), &settings);
                if let Err(error) = Simulation::new(&scenario) {
                    let is_reasoned =
                        |why: &String| reasons(case).iter().any(|word| why.contains(word));
                    assert!(
                        matches!(&error, Error::Unsupported(why) if is_reasoned(why)),
                        "{case:?}: {error}"
                    );
                    continue;
                }
                assert_eq!(reasons(case), [""; 0], "{case:?} was let through");
                let gap = distance(&fields(&finish(&scenario)), &reference);
                // The paper's solver has another grid, so its gap holds the error of ten cells.
                let grid = usize::from(method != "lattice");
                assert!(gap < [0.03, 0.1][grid], "{case:?}: {gap}");
                (ran, worst[grid]) = (ran + 1, worst[grid].max(gap));
            }
        }
    }
    println!("{ran} of 384 ran, within {worst:.3?} on the lattice and the paper's grid");
}

#[test]
fn every_preset_runs_to_its_end_and_warns_only_if_that_is_its_point() {
    for name in Scenario::preset_names() {
        let run = finish(&preset(name, &[]));
        assert!(
            run.reading().energy.is_finite() && !run.reading().probes.is_empty(),
            "{name}"
        );
        let expected = match name {
            "below-cutoff" => &["cut-off"][..],
            "charging-dipole" => &["open end"],
            _ if name.starts_with("paper-table") => &["published"],
            _ => &[],
        };
        let mut pairs = run.warnings().iter().zip(expected);
        let is_expected = run.warnings().len() == expected.len()
            && pairs.all(|(warning, word)| warning.contains(word));
        assert!(is_expected, "{name}: {:#?}", run.warnings());
    }
}
