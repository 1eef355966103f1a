//! Curved metal and curved interfaces, against the modes of round cavities.

use crate::support::*;

const CIRCLE: &str = r#"
    domain.cells = [16, 16, 1]
    time = { scheme = "dispersive", dt = 0.1, end = 24 }
    walls.z = "periodic"
    constants.bump = "exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.08)"
    probe = [{ at = [0.52, 0.55, 0.5] }]
    [[object]]
    shape = "cylinder"
    from = [0.5, 0.5, 0]
    to = [0.5, 0.5, 1]
    radius = 0.45
    outside = true"#;
const ROD: &str =
    "[[object]]\nshape = 'sphere'\nat = [0.5, 0.5, 0.5]\nradius = 0.2\nmaterial.permittivity = 4";
const TM: &str = "initial.E=[0,0,'bump']";
const TE: &str = "initial.B=[0,0,'(x-0.5)*sqrt(bump)']";

/// The relative error in a cavity's wavenumber, without the time scheme's own.
fn miss(text: &str, settings: &str, expected: f64) -> f64 {
    let scenario = case(text, settings);
    unwarped(strongest_frequency(&scenario), scenario.dt()) / expected - 1.0
}

#[test]
fn a_round_cavity_s_modes_converge_at_second_order() {
    for (mode, expected) in [(TM, 2.404_825_557_7 / 0.45), (TE, 1.841_183_781_3 / 0.45)] {
        for cells in [16, 32, 64, 128] {
            let miss = miss(
                CIRCLE,
                &format!("{mode} domain.cells={cells},{cells},1"),
                expected,
            );
            // The grid alone slows a wave along an axis by (kh)²/24.
            assert_below(
                &format!("{mode} {cells}"),
                miss.abs(),
                (expected / f64::from(cells)).powi(2) / 24.0,
            );
        }
    }
}

#[test]
fn with_a_rod_they_converge_at_first_order_where_e_crosses_it() {
    let text = format!("{CIRCLE}\n{ROD}");
    for (mode, expected, bounds) in [
        (TM, 3.198_916, [5e-4, 2.55e-4, 2.35e-4, 5e-5]),
        (TE, 3.347_109, [4.25e-3, 1.35e-3, 8.45e-4, 3.65e-4]),
    ] {
        for (cells, bound) in [16, 32, 64, 128].into_iter().zip(bounds) {
            let miss = miss(
                &text,
                &format!("{mode} domain.cells={cells},{cells},1"),
                expected,
            );
            assert_below(&format!("{mode} {cells}"), miss.abs(), bound);
        }
    }
}

#[test]
fn steps_are_far_worse() {
    let settings = format!("{TM} domain.cells=32,32,1 solver.surfaces=steps");
    assert!(miss(CIRCLE, &settings, 2.4048 / 0.45).abs() > 5e-3);
}

#[test]
fn the_explicit_scheme_cuts_cells_at_its_own_step() {
    for (mode, expected) in [(TM, 2.404_826 / 0.45), (TE, 1.841_184 / 0.45)] {
        for cfl in [0.35, 0.7] {
            let settings =
                format!("{mode} domain.cells=32,32,1 time.scheme=explicit time.cfl={cfl}");
            let omega = std::f64::consts::TAU * strongest_frequency(&case(CIRCLE, &settings));
            assert_below(&settings, (omega / expected - 1.0).abs(), 0.02 * cfl);
        }
    }
}

#[test]
fn a_coarse_sphere_rings_at_its_lowest_mode() {
    let settings = "domain.cells=20 time.scheme=dispersive time.dt=0.1 time.end=8";
    assert_below(
        "error",
        miss("spherical-cavity", settings, 2.743_707 / 0.45).abs(),
        3e-3,
    );
}

#[test]
fn a_shorted_coaxial_line_rings_at_half_a_wave() {
    let text = r#"
        domain = { size = [1, 1, 2], cells = [20, 20, 40] }
        time = { scheme = "fourth-order", dt = 0.25, end = 24 }
        solver.tolerance = 1e-6
        object = [
            { shape = "cylinder", from = [0.5, 0.5, 0], to = [0.5, 0.5, 2], radius = 0.45, outside = true },
            { shape = "cylinder", from = [0.5, 0.5, 0], to = [0.5, 0.5, 2], radius = 0.15 },
        ]
        current = [{ type = "dipole", at = [0.8, 0.5, 0.9], direction = [1, 0, 0], signal = "(t - 3)*exp(-(t - 3)^2)" }]
        probe = [{ at = [0.5, 0.8, 1.1] }]"#;
    assert_near(
        "frequency",
        strongest_frequency(&scenario(text, &[])),
        0.25,
        0.005 * 0.25,
    );
}

#[test]
fn a_box_off_the_grid_has_its_true_length() {
    let text = r#"
        domain.cells = [40, 1, 1]
        time = { scheme = "dispersive", dt = 0.1, end = 24 }
        walls = { all = "periodic", x = "conductor" }
        object = [{ shape = "box", from = [0.8131, 0, 0], to = [1, 1, 1] }]
        initial.E = [0, 0, "sin(4*x)"]
        probe = [{ at = [0.4, 0.5, 0.5] }]"#;
    assert_below(
        "error",
        miss(text, "", std::f64::consts::PI / 0.8131).abs(),
        1e-3,
    );
}

#[test]
fn a_right_angled_prism_has_the_modes_of_half_a_square() {
    let text = r#"
        domain.cells = [40, 37, 1]
        time = { scheme = "dispersive", dt = 0.1, end = 24 }
        walls.z = "periodic"
        object = [{ shape = "prism", points = [[0.1, 0.13], [0.9, 0.13], [0.1, 0.93]], outside = true }]
        initial.E = [0, 0, "exp(-((x - 0.34)^2 + (y - 0.37)^2)/0.04)"]
        probe = [{ at = [0.35, 0.4, 0.5] }]"#;
    assert_below(
        "error",
        miss(text, "", 5.0_f64.sqrt() * std::f64::consts::PI / 0.8).abs(),
        3e-3,
    );
}

#[test]
fn later_vacuum_carves_metal() {
    let carved = CIRCLE
        .replace(
            "[[object]]",
            "[[object]]\nshape = 'box'\nfrom = [0, 0, 0]\nto = [1, 1, 1]\n[[object]]",
        )
        .replace("outside = true", "material = 'vacuum'");
    let settings = format!("{TM} domain.cells=32,32,1");
    assert_below(
        "error",
        miss(&carved, &settings, 2.404_826 / 0.45).abs(),
        1e-3,
    );
}
