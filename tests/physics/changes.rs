//! Changing settings in mid-run, and when an exact solution stops applying.

use moltscope::{Scenario, Simulation};

use crate::support::*;

const DRIVEN_MODE: &str = r#"
    domain.cells = 8
    time = { dt = 0.02, end = 1 }
    initial.E = [0, 0, "sin(pi*x)*sin(pi*y)"]
    current = [{ type = "density", J = ["sin(pi*y)*sin(pi*z)", 0, 0], signal = "10*t^2" }]
    probe = [{ name = "a", at = [0.4, 0.3, 0.6] }]"#;

const SOLVERS: [(&str, &str); 6] = [
    ("solver.method", "lattice"),
    ("solver.formulation", "lorenz"),
    ("solver.formulation", "coulomb"),
    ("solver.method", "direct"),
    ("solver.method", "indirect"),
    ("solver.method", "vector"),
];

/// w, E and B at points well inside the box.
fn fields(run: &Simulation) -> [Vec<f64>; 3] {
    let points = [[0.4, 0.3, 0.6], [0.7, 0.55, 0.35], [0.3, 0.7, 0.45]];
    ["w", "E", "B"].map(|quantity| {
        let component = |axis| points.map(|at| value(run, &format!("{quantity}{axis}"), at));
        ["x", "y", "z"].map(component).concat()
    })
}

fn stepped(scenario: &Scenario, steps: usize) -> Simulation {
    let mut run = start(scenario);
    (0..steps).for_each(|_| assert!(run.step().is_ok()));
    run
}

#[test]
fn every_change_keeps_the_fields_and_the_clock_for_every_solver_and_scheme() {
    const EXACT: f64 = 1e-10;
    // Another grid, or the paper's cell-centred one, reads the fields to O(h²).
    const REGRIDDED: f64 = 0.08;
    let changes = [
        ("epsilon", "0.5", EXACT),
        ("time.dt", "0.03", EXACT),
        ("time.end", "2", EXACT),
        ("current.0.signal", "t", EXACT),
        ("probe.0.at", "[0.5, 0.5, 0.5]", EXACT),
        ("model", "darwin", EXACT),
        ("walls.x_max", "absorbing", EXACT),
        ("walls.y", "magnetic", EXACT),
        ("walls.z", "periodic", EXACT),
        ("charge.density", "0", EXACT),
        (
            "object",
            "[{ shape = 'box', from = [0, 0, 0], to = [0.125, 0.125, 0.125] }]",
            EXACT,
        ),
        (
            "patch",
            "[{ wall = 'z_max', from = [0.25, 0.25], to = [0.75, 0.75], type = 'absorbing' }]",
            EXACT,
        ),
        ("solver.formulation", "w", EXACT),
        ("solver.formulation", "lorenz", EXACT),
        ("time.scheme", "dissipative", EXACT),
        ("time.scheme", "dispersive", EXACT),
        ("time.scheme", "fourth-order", EXACT),
        ("time.scheme", "explicit", EXACT),
        ("domain.cells", "[9, 10, 11]", REGRIDDED),
        ("domain.grading.x", "'s*(3 + s)/4'", REGRIDDED),
        ("solver.method", "lattice", REGRIDDED),
        ("solver.method", "direct", REGRIDDED),
    ];
    let mut applied = 0;
    for solver in SOLVERS {
        for scheme in IMPLICIT.iter().chain(&["explicit"]) {
            let before = scenario(DRIVEN_MODE, &[solver, ("time.scheme", scheme)]);
            if Simulation::new(&before).is_err() {
                continue;
            }
            let is_papers = solver.0 == "solver.method" && solver.1 != "lattice";
            // The paper's three methods share their restart, and are slow to set up.
            let stride = if is_papers { 3 } else { 1 };
            for &(key, setting, tolerance) in changes.iter().skip(applied % stride).step_by(stride)
            {
                let mut run = stepped(&before, 8);
                let (old, reading) = (fields(&run), run.reading().clone());
                let outcome = run.apply(&with(before.clone(), &[(key, setting)]));
                let case = format!("{solver:?}, {scheme}: {key} = {setting}");
                let tolerance = match outcome {
                    Ok(()) if is_papers => REGRIDDED,
                    Ok(()) => tolerance,
                    Err(moltscope::Error::Unsupported(_)) => 0.0,
                    Err(error) => panic!("{case}: {error}"),
                };
                for (new, old) in fields(&run).iter().zip(&old) {
                    assert!(
                        distance(new, old) <= tolerance,
                        "{case}: {}",
                        distance(new, old)
                    );
                }
                assert_eq!(
                    (run.reading().step, run.reading().time),
                    (8, reading.time),
                    "{case}"
                );
                (0..4).for_each(|_| assert!(run.step().is_ok(), "{case}"));
                assert!((run.reading().time - reading.time - 4.0 * run.dt()).abs() < 1e-12);
                assert!(run.reading().energy < 1.5 * reading.energy, "{case}");
                applied += usize::from(tolerance > 0.0);
            }
        }
    }
    assert!(applied > 200, "{applied}");
}

#[test]
fn a_run_that_changes_its_step_or_scheme_follows_one_that_does_not() {
    let reference = fields(&finish(&scenario(
        DRIVEN_MODE,
        &[("time.scheme", "fourth-order")],
    )));
    let legs: [Settings<'_>; 5] = [
        &[("time.scheme", "explicit"), ("time.dt", "0.005")],
        &[("time.scheme", "dispersive"), ("time.dt", "0.004")],
        &[("solver.formulation", "lorenz"), ("time.dt", "0.0025")],
        &[("time.scheme", "explicit"), ("time.dt", "0.004")],
        &[
            ("solver.formulation", "coulomb"),
            ("time.scheme", "fourth-order"),
        ],
    ];
    let mut run = start(&scenario(DRIVEN_MODE, &[]));
    for settings in legs {
        run.apply(&scenario(DRIVEN_MODE, settings)).unwrap();
        (0..(0.2 / run.dt()).round() as usize).for_each(|_| assert!(run.step().is_ok()));
    }
    for (ours, theirs) in fields(&run).iter().zip(&reference) {
        assert!(distance(ours, theirs) < 5e-4, "{}", distance(ours, theirs));
    }
}

#[test]
fn regridding_leaves_no_magnetic_charge() {
    for solver in [
        ("model", "maxwell"),
        ("time.scheme", "explicit"),
        ("solver.formulation", "lorenz"),
    ] {
        let before = scenario(DRIVEN_MODE, &[solver]);
        let mut run = stepped(&before, 10);
        run.apply(&with(before, &[("domain.cells", "[11, 7, 9]")]))
            .unwrap();
        assert!(peak(on_plane(&run, &["divB"], 0.4)) < 1e-12, "{solver:?}");
    }
}

#[test]
fn a_new_box_or_new_initial_fields_begin_again() {
    for change in [("domain.size", "[1, 1, 2]"), ("initial.E", "[0, 0, 0]")] {
        let mut run = stepped(&scenario(DRIVEN_MODE, &[]), 3);
        run.apply(&scenario(DRIVEN_MODE, &[change])).unwrap();
        assert_eq!((run.reading().step, run.reading().time), (0, 0.0));
    }
}

/// Why the exact solution does not apply, or an empty text.
fn objection(run: &Simulation) -> &str {
    let mut warnings = run.warnings().iter();
    let reason = |warning| str::strip_prefix(warning, "the exact solution does not apply: ");
    warnings
        .find_map(|warning| reason(warning))
        .unwrap_or_default()
}

#[test]
fn an_exact_solution_applies_just_when_it_solves_the_scenario() {
    const BLOCK: &str = "[{ shape = 'sphere', at = [0.5, 0.5, 0.5], radius = 0.05 }]";
    let patch = |kind: &str| {
        format!("[{{ wall = 'x_min', from = [0.1, 0.1], to = [0.2, 0.2], type = '{kind}' }}]")
    };
    let cases = [
        ("cavity", "epsilon", "0.01", ""),
        ("cavity", "time.scheme", "explicit", ""),
        ("cavity", "solver.formulation", "coulomb", ""),
        ("cavity", "walls.z", "periodic", ""),
        ("cavity", "domain.size", "[2, 1, 0.5]", ""),
        ("cavity", "charge.density", "0", ""),
        ("cavity", "patch", &patch("conductor"), ""),
        ("cavity", "patch", &patch("absorbing"), "patch.0"),
        ("cavity", "object", BLOCK, "object.0"),
        ("cavity", "charge.density", "1", "ρ"),
        ("cavity", "walls.x", "periodic", ""),
        ("cavity", "walls.y_max", "magnetic", "y_max"),
        ("cavity", "walls.x_min", "absorbing", "x_min"),
        ("cavity", "domain.size", "[1, 1, 0.8]", "z_max"),
        ("cavity", "model", "darwin", "Darwin"),
        ("cavity", "constants.omega", "7", "Maxwell"),
        ("cavity", "initial.B", "[0, 0, 1]", "initial B"),
        ("cavity", "initial.E", "[0, 0, 0]", "initial E"),
        ("cavity", "exact.B", "[0, 0, 0]", "Faraday"),
        ("cavity", "exact.w", "[0, 0, 0]", "integral"),
        (
            "cavity",
            "current",
            "[{ type = 'density', J = [0, 0, 1] }]",
            "Maxwell",
        ),
        (
            "cavity",
            "current",
            "[{ type = 'dipole', at = [0.5, 0.5, 0.5] }]",
            "currents",
        ),
        (
            "cavity",
            "current",
            "[{ type = 'dipole', at = [0.5, 0.5, 0.5], signal = 0 }]",
            "",
        ),
        ("waveguide", "epsilon", "3", ""),
        ("waveguide", "domain.size", "[0.9, 1, 1.7]", ""),
        ("waveguide", "walls.x", "periodic", ""),
        ("waveguide", "walls.x", "magnetic", "x_min"),
        (
            "waveguide",
            "walls.z_max",
            "{ type = 'absorbing', incoming = [0, 0, 0] }",
            "z_max",
        ),
        ("waveguide", "walls.z_max", "conductor", "z_max"),
    ];
    for (name, key, setting, reason) in cases {
        let run = start(&preset(name, &[("domain.cells", "6"), (key, setting)]));
        let objection = objection(&run);
        let is_right = objection.contains(reason) && objection.is_empty() == reason.is_empty();
        assert!(is_right, "{name}, {key} = {setting}: {objection:?}");
    }
}

#[test]
fn static_driven_and_partial_solutions_are_judged_too() {
    let applies = |text: &str, settings: Settings<'_>| {
        let text = format!("domain.cells = 6\n{}", text.replace("; ", "\n"));
        objection(&start(&scenario(&text, settings))).is_empty()
    };
    let gradient = "['cos(pi*x)*sin(pi*y)*sin(3*pi*z)', 'sin(pi*x)*cos(pi*y)*sin(3*pi*z)', '3*sin(pi*x)*sin(pi*y)*cos(3*pi*z)']";
    let still = format!("initial.E = {gradient}; exact.E = {gradient}");
    assert!(applies(&still, &[]) && applies(&still, &[("model", "darwin")]));
    let induced = "current = [{ type = 'density', J = [0, 0, 't^3*sin(pi*x)*sin(pi*y)'] }]; \
                   exact.E = [0, 0, '-3*eps*t^2*sin(pi*x)*sin(pi*y)/(2*pi^2)']";
    assert!(applies(induced, &[("model", "darwin")]) && !applies(induced, &[]));
    assert!(!applies(
        induced,
        &[("model", "darwin"), ("current.0.signal", "2")]
    ));
    let b_alone = "walls.z = 'periodic'; initial.B = [0, 0, 'cos(pi*x)']; exact.B = [0, 0, 'cos(pi*x)*cos(pi*t)']; walls.y = 'periodic'";
    assert!(applies(b_alone, &[]));
    assert!(
        !applies(b_alone, &[("epsilon", "0.5")]) && !applies(b_alone, &[("walls.x", "magnetic")])
    );
}

#[test]
fn in_mid_run_it_outlives_new_numerics_but_not_new_physics() {
    let cavity = preset("cavity", &[("domain.cells", "8"), ("time.cfl", "0.5")]);
    let mut run = stepped(&cavity, 2);
    for numerics in [
        ("time.cfl", "0.3"),
        ("time.scheme", "explicit"),
        ("domain.cells", "9"),
    ] {
        run.apply(&with(cavity.clone(), &[numerics])).unwrap();
        assert_eq!(objection(&run), "");
    }
    let slower = with(cavity.clone(), &[("epsilon", "2")]);
    run.apply(&slower).unwrap();
    run.step().unwrap();
    run.apply(&cavity).unwrap();
    assert!(objection(&run).contains("mid-run"));
    let mut unstarted = start(&cavity);
    unstarted.apply(&slower).unwrap();
    assert_eq!(objection(&unstarted), "");
}

#[test]
fn an_exact_solution_is_judged_on_the_walls_and_the_places_that_the_grid_has() {
    let covered =
        "walls.x_max=absorbing patch=[{wall='x_max',from=[0,0],to=[1,1],type='conductor'}]";
    assert_eq!(objection(&start(&case("cavity", covered))), "");
    // A flat axis is read at its middle, where sin πz = 1.
    let plane_wave = r#"
        domain.cells = [16, 1, 1]
        walls.all = "periodic"
        constants.f = "sin(2*pi*(x - t))*sin(pi*z)"
        initial = { E = [0, "sin(2*pi*x)", 0], B = [0, 0, "sin(2*pi*x)"] }
        exact = { E = [0, "f", 0], B = [0, 0, "f"] }"#;
    assert_eq!(objection(&start(&case(plane_wave, ""))), "");
    assert_ne!(
        objection(&start(&case(plane_wave, "domain.cells=[16,1,4]"))),
        ""
    );
}
