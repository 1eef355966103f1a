//! Changing matter and open walls in mid-run.

use crate::support::*;

const SCENE: &str = r#"
    domain.cells = [30, 27, 1]
    time = { dt = 0.01, end = 0.9 }
    # The explicit scheme cuts cells by its step.
    solver.surfaces = "steps"
    walls = { all = "open", z = "periodic" }
    object = [
        { shape = "box", from = [0.6, 0.3, 0], to = [1, 0.6, 1], material = { permittivity = 2, conductivity = 1 } },
        { shape = "sphere", at = [0.3, 0.7, 0.5], radius = 0.15, material = { plasma_frequency = 9, permeability = 2 } },
        { shape = "sphere", at = [0.3, 0.2, 0.5], radius = 0.1 },
    ]
    current = [{ type = "dipole", at = [0.45, 0.45, 0.5], direction = [1, 1, 1], signal = "sin(2*pi*t)^3" }]"#;

#[test]
fn a_change_of_step_carries_the_layer_s_fields_and_a_plasma_s_current() {
    for scheme in SCHEMES {
        let steady = finish(&case(SCENE, &format!("time.scheme={scheme} time.end=1.5")));
        let mut run = finish(&case(SCENE, &format!("time.scheme={scheme}")));
        run.apply(&case(SCENE, &format!("time.scheme={scheme} time.dt=0.005")))
            .unwrap();
        advance(&mut run, 120);
        let tolerance = if scheme == "fourth-order" { 1e-4 } else { 0.05 };
        for name in E_AND_B {
            assert_below(
                &format!("{scheme} {name}"),
                field_distance(&run, &steady, name),
                tolerance,
            );
        }
    }
}

#[test]
fn a_change_of_permittivity_keeps_d_and_b() {
    let mut run = finish(&case(SCENE, "time.scheme=fourth-order"));
    let read = |run: &moltscope::Simulation| {
        ["Dx", "Dz", "Bx", "Bz", "Ez"].map(|name| value(run, name, [0.8, 0.45, 0.5]))
    };
    let mut expected = read(&run);
    run.apply(&case(
        SCENE,
        "time.scheme=fourth-order object.0.material.permittivity=8",
    ))
    .unwrap();
    expected[4] /= 4.0;
    assert_below("difference", distance(&read(&run), &expected), 1e-9);
}

#[test]
fn a_wave_goes_on_when_the_solver_or_the_grid_changes_under_it() {
    let pulse = r#"
        domain.cells = [200, 1, 1]
        time = { scheme = "fourth-order", dt = 0.01, end = 0.2 }
        walls = { all = "periodic", x = "conductor" }
        initial = { E = [0, 0, "exp(-((x - 0.25)/0.06)^2)"], B = [0, "-exp(-((x - 0.25)/0.06)^2)", 0] }"#;
    let mut run = finish(&case(pulse, ""));
    for (settings, at) in [
        ("walls.x=open", 0.55),
        ("walls.x=open domain.cells=171,1,1", 0.65),
        ("", 0.75),
        ("walls.x=open", 0.85),
    ] {
        run.apply(&case(pulse, settings)).unwrap();
        advance(&mut run, 10);
        assert_near(settings, value(&run, "Ez", [at, 0.5, 0.5]), 1.0, 0.02);
    }
    advance(&mut run, 50);
    assert_below("what is left", peak(samples(&run, "Ez")), 1e-3);
}

#[test]
fn darwin_s_model_and_a_gauge_take_over_where_they_can() {
    let slow = "epsilon=1e-3 object.1.material={permeability=3} domain.cells=12,11,1 time.dt=0.05";
    let mut run = finish(&case(SCENE, slow));
    run.apply(&case(SCENE, &format!("{slow} model=darwin")))
        .unwrap();
    advance(&mut run, 7);
    let steady = finish(&case(SCENE, &format!("{slow} time.end=1.25")));
    assert_below("B", field_distance(&run, &steady, "Bx"), 0.04);
    let refusal = run
        .apply(&case(SCENE, "solver.formulation=lorenz"))
        .unwrap_err();
    assert!(refusal.is_bad_input(), "{refusal}");
    advance(&mut run, 1);
}
