//! What is wrong with a material, a prism or a wall is said, with the object and the place.

use moltscope::{Scenario, Simulation};

fn error(text: &str) -> String {
    let outcome = Scenario::from_toml(text).and_then(|scenario| Simulation::new(&scenario));
    let error = outcome
        .err()
        .unwrap_or_else(|| panic!("no error for {text}"));
    assert!(error.is_bad_input(), "{error}");
    error.to_string()
}

#[track_caller]
fn assert_says(text: &str, words: &[&str]) {
    let error = error(text);
    println!("{error}");
    assert!(words.iter().all(|word| error.contains(word)), "{error}");
}

const BALL: &str =
    "[[object]]\nname = 'lens'\nshape = 'sphere'\nat = [0.5, 0.5, 0.5]\nradius = 0.3\n";

#[test]
fn a_property_out_of_range_names_the_object_and_the_place() {
    for (material, words) in [
        (
            "permittivity = -2",
            &["permittivity", "lens", "positive", "plasma_frequency"][..],
        ),
        ("permeability = 0", &["permeability", "lens", "positive"]),
        (
            "conductivity = -1",
            &["conductivity", "lens", "zero or more"],
        ),
        ("permittivity = 'x - 0.4'", &["lens", "positive", " at (0."]),
        (
            "plasma_frequency = 'sqrt(0.6 - y)'",
            &["lens", "finite", " at (0."],
        ),
        ("permittivity = 'sin(t)'", &["permittivity", "t"]),
        ("permitivity = 2", &["permittivity"]),
    ] {
        assert_says(&format!("{BALL}material = {{ {material} }}"), words);
    }
    // Outside the object a formula may be anything.
    let sound = format!("{BALL}material.permittivity = '1 + sqrt(x - 0.1)'");
    assert!(Simulation::new(&Scenario::from_toml(&sound).unwrap()).is_ok());
}

#[test]
fn a_polygon_must_be_simple() {
    let prism =
        |points: &str| format!("[[object]]\nname = 'bow'\nshape = 'prism'\npoints = {points}");
    assert_says(
        &prism("[[0.2, 0.2], [0.8, 0.8], [0.8, 0.2], [0.2, 0.8]]"),
        &["bow", "crosses itself", "0.5"],
    );
    assert_says(&prism("[[0.2, 0.2], [0.8, 0.8]]"), &["points"]);
    assert_says(&prism("[[0.2, 0.2], [0.4, 0.4], [0.8, 0.8]]"), &["bow"]);
}

#[test]
fn the_other_solvers_say_what_they_cannot_do() {
    let glass = format!("{BALL}material.permittivity = 2");
    assert_says(&format!("solver.method = 'direct'\n{glass}"), &["lattice"]);
    assert_says(
        &format!("solver.formulation = 'coulomb'\n{glass}"),
        &["matter"],
    );
    for solver in ["method = 'vector'", "formulation = 'lorenz'"] {
        assert_says(&format!("solver.{solver}\nwalls.x = 'open'"), &["open"]);
    }
    assert_says(
        &format!("model = 'darwin'\n{BALL}material.plasma_frequency = 2"),
        &["Darwin", "plasma", "lens"],
    );
}

#[test]
fn a_wall_takes_only_its_own_keys() {
    assert_says("walls.x = { type = 'open', cells = 0 }", &["cells"]);
    assert_says(
        "walls.x = { type = 'impedance', impedance = -1 }",
        &["impedance"],
    );
    assert_says("walls.x = { type = 'conductor', cells = 4 }", &["cells"]);
    assert_says(
        "walls.x = { type = 'open', incoming = [0, 0, 1] }",
        &["incoming"],
    );
}
