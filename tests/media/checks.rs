//! What the set-up check, the meter and the test of an exact solution say about matter.

use moltscope::Simulation;

use crate::support::*;

const SLAB: &str = r#"
    domain.cells = [100, 1, 1]
    time = { scheme = "fourth-order", dt = 0.02, end = 1 }
    walls = { all = "periodic", x = "open" }
    object = [{ name = "slab", shape = "box", from = [0.5, 0, 0], to = [0.8, 1, 1], material = { permittivity = 4 } }]
    current = [{ type = "dipole", at = [0.2, 0.5, 0.5], direction = [0, 0, 1], signal = "sin(8*pi*t)" }]"#;

fn warnings(text: &str, settings: &str) -> String {
    Simulation::new(&case(text, settings))
        .unwrap()
        .warnings()
        .join("\n")
}

#[test]
fn it_finds_waves_and_skins_that_the_grid_cannot_hold() {
    assert_eq!(warnings(SLAB, ""), "");
    let background = "object.1={shape='box',from=[0,0,0],to=[1,1,1],material={permittivity=2}}";
    for (settings, words) in [
        (
            "object.0.material.permittivity=100",
            r#"in object.0 ("slab"), the dipole current.0 has a wavelength of 0.025, which is 2.5 cells"#,
        ),
        (
            "object.0.material={conductivity=1e4}",
            "has a skin depth of 0.00282, which is 0.28 cells",
        ),
        (
            "object.0.material={plasma_frequency=500}",
            "has a skin depth of 0.002",
        ),
        (
            "object.0.material.permittivity=0.25 time.scheme=explicit time.cfl=0.9",
            "in this matter only up to c·δt/h = 0.500",
        ),
        ("object.0.to.x=0.5", "no thickness along x"),
        (
            background,
            r#"object.0 ("slab") does nothing: object.1 comes later"#,
        ),
        (
            "initial.B=[0,1,0]",
            "an open wall takes a tangential field for a wave",
        ),
    ] {
        let warnings = warnings(SLAB, settings);
        assert!(warnings.contains(words), "{settings}: {warnings}");
    }
}

#[test]
fn an_exact_solution_must_hold_in_each_medium_and_across_their_surface() {
    // A pulse meets glass of index 2, which returns −1/3 of it and passes 2/3.
    let text = r#"
        domain.cells = [400, 1, 1]
        time = { scheme = "fourth-order", dt = 0.01, end = 0.5 }
        walls = { all = "periodic", x = "open" }
        object = [{ shape = "box", from = [0.6, 0, 0], to = [1, 1, 1], material = { permittivity = 4 } }]
        initial = { E = [0, 0, "exp(-((x - 0.3)/0.07)^2)"], B = [0, "-exp(-((x - 0.3)/0.07)^2)", 0] }
        exact.E = [0, 0, "(1 - glass)*(exp(-((x - 0.3 - t)/0.07)^2) + r*exp(-((0.9 - x - t)/0.07)^2)) + glass*(1 + r)*exp(-((2*x - 0.9 - t)/0.07)^2)"]
        constants = { r = "-1/3", glass = "(1 + sign(x - 0.6))/2" }"#;
    assert_eq!(warnings(text, ""), "");
    for (settings, words) in [
        ("constants.r=0", "jumps on the surface of object.0"),
        (
            "object.0.material.permittivity=3",
            "does not solve the equations in object.0",
        ),
        (
            "object.0.material.conductivity=1",
            "does not solve the equations in object.0",
        ),
    ] {
        let warnings = warnings(text, settings);
        assert!(warnings.contains(words), "{settings}: {warnings}");
    }
}

#[test]
fn a_plasma_s_own_ringing_is_an_exact_solution() {
    let text = r#"
        domain.cells = [4, 1, 1]
        time = { scheme = "fourth-order", dt = 0.02, end = 1 }
        walls.all = "periodic"
        object = [{ shape = "box", from = [0, 0, 0], to = [1, 1, 1], material = { plasma_frequency = 5, collisions = 6 } }]
        initial.E = [0, 0, 1]
        exact.E = [0, 0, "exp(-3*t)*(cos(4*t) + 0.75*sin(4*t))"]"#;
    assert_eq!(warnings(text, ""), "");
    assert!(warnings(text, "object.0.material.collisions=5").contains("does not solve"));
    let expected = (-3.0_f64).exp() * (4.0_f64.cos() + 0.75 * 4.0_f64.sin());
    assert_near(
        "E",
        value(&finish(&case(text, "")), "Ez", [0.5; 3]),
        expected,
        1e-6,
    );
}

#[test]
fn a_solve_is_as_accurate_as_its_tolerance_says() {
    let text = r#"
        domain.cells = [13, 12, 11]
        time = { dt = 0.1, end = 0.1 }
        walls.x = { type = "open", cells = 4 }
        current = [{ type = "loop", at = [0.3, 0.4, 0.5], radius = 0.2, normal = [1, 2, 3], signal = "t" }]
        object = [
            { shape = "sphere", at = [0.6, 0.55, 0.5], radius = 0.2 },
            { shape = "sphere", at = [0.3, 0.7, 0.3], radius = 0.2, material = { permeability = 100, conductivity = 1e4 } },
        ]"#;
    for epsilon in ["1", "0.03", "1e-4"] {
        let [usual, tight] = ["1e-8", "1e-12"].map(|it| {
            finish(&scenario(
                text,
                &[("epsilon", epsilon), ("solver.tolerance", it)],
            ))
        });
        assert_below("iterations", usual.reading().iterations.into(), 40.0);
        assert_below(epsilon, field_distance(&usual, &tight, "Bz"), 1e-7);
    }
}
