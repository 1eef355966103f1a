//! The vector method on cut cells: cavities and objects.

use std::f64::consts::{PI, TAU};

use moltscope::{Progress, analysis};

use crate::support::*;

/// The dispersive scheme turns a mode by arccos(2/(2 + (ωδt)²)) a step. This undoes that, and gives
/// the k of the cells alone.
fn wavenumber(source: &str, settings: &str) -> f64 {
    let mut run = analysis::run(&case(source, settings), &Progress::default()).unwrap();
    let dt = run.simulation().dt();
    let lines = run.find_resonances(&Progress::default()).unwrap();
    let line = lines
        .iter()
        .max_by(|a, b| a.amplitude.total_cmp(&b.amplitude))
        .unwrap();
    (2.0 / (TAU * line.frequency * dt).cos() - 2.0).sqrt() / dt
}

/// 2.7437 is the first root of (x j₁(x))′, and 2.4048 that of J₀.
#[test]
fn cavities_off_the_middle_ring_at_their_own_frequencies_on_odd_grids() {
    let grid = "domain.size=[1.03,1.07,1] domain.cells=[13,13,12]";
    let graded = "domain.cells=13 domain.grading.x=0.85*s+0.15*s^2 time.cfl=0.8";
    for (preset, root, settings) in [
        ("paper-sphere", 2.7437, grid),
        ("paper-sphere", 2.7437, graded),
        ("paper-pillbox", 2.4048, grid),
    ] {
        assert_near(
            preset,
            0.45 * wavenumber(preset, settings),
            root,
            0.01 * root,
        );
    }
}

#[test]
fn a_formula_gives_the_same_cavity_as_its_named_shape() {
    let settings = "domain.cells=9 time.end=0.5 object.0.at=[0.51,0.487,0.503]";
    let formula = "object=[{shape='formula',inside='0.45^2-(x-0.51)^2-(y-0.487)^2-(z-0.503)^2'}]";
    let [named, given] = [settings.to_owned(), format!("{settings} {formula}")]
        .map(|it| finish(&case("paper-sphere", &it)));
    assert_below("distance", field_distance(&given, &named, "Ez"), 1e-4);
}

/// Between coaxial conductors a TEM mode has E = r̂ sin(kz) cos(kt)/r, whatever their radii.
#[test]
fn a_coaxial_cavity_converges_to_its_tem_frequency() {
    let source = r#"
        solver.method = "vector"
        time = { scheme = "dispersive", cfl = 0.5, end = 3 }
        probe = [{ at = [0.83, 0.52, 0.23] }]
        domain.size = [1, 1, 0.5]
        initial.E = ["(x - 0.5)*sin(2*pi*z)/((x - 0.5)^2 + (y - 0.5)^2 + 1e-9)", "(y - 0.5)*sin(2*pi*z)/((x - 0.5)^2 + (y - 0.5)^2 + 1e-9)", 0]
        object = [
            { shape = "cylinder", from = [0.5, 0.5, 0], to = [0.5, 0.5, 0.5], radius = 0.19 },
            { shape = "cylinder", from = [0.5, 0.5, -1], to = [0.5, 0.5, 2], radius = 0.47, outside = true },
        ]
    "#;
    let [coarse, fine] = ["[12,12,6]", "[18,18,9]"]
        .map(|cells| (wavenumber(source, &format!("domain.cells={cells}")) / TAU - 1.0).abs());
    // First order would leave two thirds.
    assert_below("TEM", fine, (0.7 * coarse).min(0.025));
}

const BESIDE_A_SPHERE: &str = r#"
time = { dt = 0.25, end = 0.5 }
probe = [{ at = [0.21, 0.3, 0.8] }, { at = [0.2, 0.8, 0.5] }, { at = [0.8, 0.25, 0.4] }]
object = [{ shape = "sphere", at = [0.6, 0.6, 0.5], radius = 0.24 }]
[[current]]
type = "density"
J = ["exp(-((x - 0.2)^2 + (y - 0.25)^2 + (z - 0.4)^2)/0.02)", 0, 0]
signal = "t^2"
"#;

/// The sphere floats, and the current leaves charge beside it.
#[test]
fn an_object_in_a_closed_or_an_open_box_agrees_with_the_lattice_at_any_epsilon() {
    for settings in [
        "epsilon=1e-5",
        "walls.x=absorbing",
        "walls.all=absorbing walls.z=conductor epsilon=1e-4",
    ] {
        let [ours, lattice] =
            ["solver.method=vector domain.cells=14", "domain.cells=24"].map(|solver| {
                let run = finish(&case(BESIDE_A_SPHERE, &format!("{settings} {solver}")));
                let probes = &run.reading().probes;
                [
                    Vec::from_iter(probes.iter().flat_map(|it| it.e)),
                    Vec::from_iter(probes.iter().flat_map(|it| it.b)),
                ]
            });
        for (ours, lattice) in ours.iter().zip(&lattice) {
            assert_below(settings, distance(ours, lattice), 0.1);
        }
    }
}

/// Inside a grounded sphere, a Gaussian charge at the centre has its free field.
#[test]
fn a_charge_at_rest_in_a_sphere_keeps_coulombs_field() {
    let settings = "initial.B=[0,0,0] epsilon=1e-4 domain.cells=15 time.end=0.2 time.dt=0.1 charge.density=exp(-((x-0.5)^2+(y-0.5)^2+(z-0.5)^2)/0.02)";
    let (run, r) = (finish(&case("paper-sphere", settings)), 0.38);
    let coulomb = (PI * 0.02).powf(1.5) / (4.0 * PI * r * r);
    assert_near(
        "E",
        value(&run, "Ex", [0.5 + r, 0.5, 0.5]),
        coulomb,
        0.05 * coulomb,
    );
    assert_below("B", peak(samples(&run, "|B|")), 1e-9 * coulomb);
    assert_eq!(value(&run, "Ex", [0.05, 0.05, 0.05]), 0.0);
}
