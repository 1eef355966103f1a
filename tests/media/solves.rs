//! What the first guesses save, and that they cost no digits.

use crate::support::*;

const DIPOLE: &str = r#"
    domain.cells = [15, 17, 16]
    time.end = 2
    current = [{ type = "dipole", at = [0.25, 0.31, 0.37], direction = [0.3, 0.5, 0.8], signal = "sin(2*pi*t)^3" }]
    object = [{ shape = "sphere", at = [0.6, 0.55, 0.5], radius = 0.23 }]
"#;

#[test]
fn a_loose_tolerance_holds_over_a_whole_run_of_short_steps() {
    for settings in [
        "time.scheme=fourth-order time.cfl=2",
        "time.scheme=fourth-order time.cfl=2 object.0.material.permittivity=4",
        "time.scheme=dispersive time.cfl=0.7",
    ] {
        let [loose, tight] = [1e-6, 1e-13]
            .map(|it| finish(&case(DIPOLE, &format!("{settings} solver.tolerance={it}"))));
        for name in E_AND_B {
            assert_below(settings, field_distance(&loose, &tight, name), 1e-5);
        }
    }
}

/// As ε → 0 the fields are a few fixed shapes, each times a function of time.
#[test]
fn slow_fields_are_found_among_the_earlier_solutions() {
    let readings = readings(&case(DIPOLE, "epsilon=1e-3 time.dt=0.025"));
    let later = &readings[10..];
    let mean = later.iter().map(|it| f64::from(it.iterations)).sum::<f64>() / later.len() as f64;
    assert!(readings[1].iterations > 6);
    assert_below("iterations", mean, 2.5);
}

#[test]
fn a_drive_that_stops_and_another_that_starts_are_followed() {
    let sources = "[{ type = 'dipole', at = [0.25, 0.31, 0.37], signal = 'step(0.5 - t)*sin(2*pi*t)^4' }, \
        { type = 'loop', at = [0.3, 0.7, 0.6], radius = 0.1, signal = 'step(t - 1)*sin(pi*t)^4' }]";
    let slow = with(
        case(
            DIPOLE,
            "epsilon=0.01 time.dt=0.05 time.end=1.5 solver.surfaces=steps solver.tolerance=1e-12",
        ),
        &[("current", sources)],
    );
    // Too faint to change a field, but it takes the run from the box's modes to the general solver.
    let faint =
        "{ shape = 'sphere', at = [0, 0, 0], radius = 0.01, material.permittivity = '1 + 1e-14' }";
    let [general, modes] = [with(slow.clone(), &[("object.1", faint)]), slow].map(|it| finish(&it));
    for name in E_AND_B {
        assert_below(name, field_distance(&general, &modes, name), 1e-6);
    }
}
