//! S-parameters and the modes of ports.

use std::f64::consts::TAU;

use moltscope::{
    Progress, Simulation,
    analysis::{SParameters, sparams},
};
use nalgebra::Complex;

use crate::{SCHEMES, assert_says, run, support::*};

/// Its lowest mode is cut off at 0.5, and the next at 1.
const GUIDE: &str = r#"
    domain = { size = [1, 0.1, 2], cells = [40, 1, 80] }
    time = { scheme = "fourth-order", dt = 0.1 }
    solver.tolerance = 1e-6
    spectrum = { from = 0.575, to = 0.95, points = 6 }
    port = [{ name = "in", wall = "z_min" }, { name = "out", wall = "z_max" }]
"#;
/// The same in 2D, where two waves with E along x come first.
const FLAT: &str = "walls.y=periodic port.0.mode=3 port.1.mode=3";
const SOLID: &str = "domain.size=1,0.45,1 domain.cells=15,7,15";
const COAX: &str = r#"
    domain = { size = [1, 1, 1], cells = [14, 14, 13] }
    time = { scheme = "fourth-order", dt = 0.25 }
    spectrum = { from = 0.1, to = 0.4, points = 4 }
    port = [{ wall = "z_min" }, { wall = "z_max" }]
    object = [
        { shape = "cylinder", from = [0.5, 0.5, 0], to = [0.5, 0.5, 1], radius = 0.45, outside = true },
        { shape = "cylinder", from = [0.5, 0.5, 0], to = [0.5, 0.5, 1], radius = 0.15 },
    ]
"#;
const I: Complex<f64> = Complex::I;

fn measure(text: &str, settings: &str) -> SParameters {
    sparams(&case(text, settings), &Progress::default()).unwrap()
}

/// The frequency with S11, S21, S12 and S22.
fn rows(found: &SParameters) -> impl Iterator<Item = (f64, [Complex<f64>; 4])> {
    let entries = |it: &Vec<Vec<[f64; 2]>>| {
        [it[0][0], it[1][0], it[0][1], it[1][1]].map(|[re, im]| Complex::new(re, im))
    };
    found
        .frequencies
        .iter()
        .copied()
        .zip(found.values.iter().map(entries))
}

fn beta(frequency: f64, permittivity: f64, cut_off: f64) -> f64 {
    TAU * (permittivity * frequency * frequency - cut_off * cut_off).sqrt()
}

#[test]
fn an_empty_line_passes_its_mode_on_and_returns_nothing() {
    let filled = "object.1.radius=0.45 object.1.material.permittivity=2 \
        object.2={shape='cylinder',from=[0.5,0.5,0],to=[0.5,0.5,1],radius=0.15} spectrum.to=0.3";
    for scheme in SCHEMES {
        for (name, text, settings, cut_off, permittivity) in [
            ("guide", GUIDE, SOLID, 0.5, 1.0),
            ("coax", COAX, "", 0.0, 1.0),
            ("filled coax", COAX, filled, 0.0, 2.0),
        ] {
            let found = measure(text, &format!("{settings} {scheme}"));
            let is_slowed = text == COAX && scheme.contains("explicit");
            assert_eq!(
                found
                    .warnings
                    .iter()
                    .all(|it| it.contains("slows its mode"))
                    && !found.warnings.is_empty(),
                is_slowed
            );
            assert!(
                is_slowed || found.warnings.is_empty(),
                "{:?}",
                found.warnings
            );
            assert_near("cut-off", found.cut_offs[0], cut_off, 1e-3);
            assert_below(
                &format!("{name} |S11|"),
                peak(rows(&found).map(|(_, s)| s[0].norm().max(s[3].norm()))),
                0.01,
            );
            let miss = |(at, s): (f64, [Complex<f64>; 4])| {
                (s[1] - Complex::cis(-beta(at, permittivity, cut_off))).norm()
            };
            assert_below(
                &format!("{name} S21"),
                peak(rows(&found).map(miss)),
                if is_slowed { 0.06 } else { 0.03 },
            );
        }
    }
}

#[test]
fn a_dielectric_plug_matches_its_closed_form_with_its_phase() {
    let plug = "object.0={shape='box',from=[0,0,0.61],to=[1,0.1,1.1],material={permittivity=2.25}}";
    for scheme in SCHEMES.into_iter().chain([
        "time.scheme=dispersive time.dt=0.005 spectrum.from=0.7 spectrum.to=0.8",
        "time.scheme=dissipative time.dt=0.005 spectrum.from=0.7 spectrum.to=0.8",
        "epsilon=0.01 time.dt=0.001 spectrum.to=80 spectrum.from=70",
    ]) {
        let epsilon = if scheme.starts_with("eps") { 0.01 } else { 1.0 };
        let miss = |(at, s): (f64, [Complex<f64>; 4])| {
            let [outer, inner] =
                [1.0, 2.25].map(|permittivity| beta(at * epsilon, permittivity, 0.5));
            let (step, pass) = (
                (outer - inner) / (outer + inner),
                Complex::cis(-inner * 0.49),
            );
            let echoes = 1.0 - step * step * pass * pass;
            let (back, on) = (
                step * (1.0 - pass * pass) / echoes,
                (1.0 - step * step) * pass / echoes,
            );
            let expected = [(back, 1.22), (on, 1.51), (on, 1.51), (back, 1.8)]
                .map(|(it, path)| it * Complex::cis(-outer * path));
            peak(
                s.iter()
                    .zip(expected)
                    .map(|(found, expected)| (found - expected).norm()),
            )
        };
        assert_below(
            scheme,
            peak(rows(&measure(GUIDE, &format!("{FLAT} {plug} {scheme}"))).map(miss)),
            0.02,
        );
    }
}

/// Marcuvitz, Waveguide Handbook (1951), section 5.2: a thin symmetric inductive window, to 1%.
#[test]
fn an_iris_is_lossless_and_reciprocal_and_converges_to_marcuvitz_s_reactance() {
    let iris = "object.0={shape='box',from=[0,0,'1/6'],to=[0.25,0.1,'1/6']} object.1={shape='box',from=[0.75,0,'1/6'],to=[1,0.1,'1/6']} \
        spectrum.from=0.65 spectrum.to=0.75 spectrum.points=3";
    let theory = beta(0.7, 1.0, 0.5) / TAU
        * (1.0 + 0.75 * ((1.0 - (1.4_f64 / 3.0).powi(2)).powf(-0.5) - 1.0));
    for scheme in SCHEMES {
        let reactances = [24, 48, 96].map(|cells| {
            let found = measure(
                GUIDE,
                &format!(
                    "{FLAT} {iris} domain.size=1,0.1,0.25 domain.cells={cells},1,{} {scheme}",
                    cells / 4
                ),
            );
            assert_below(
                "loss",
                peak(rows(&found).map(|(_, s)| s[0].norm_sqr() + s[1].norm_sqr() - 1.0)),
                0.01,
            );
            assert_below(
                "S12 against S21",
                peak(rows(&found).map(|(_, s)| (s[2] / s[1] - 1.0).norm())),
                0.01,
            );
            let (_, s) = rows(&found).nth(1).unwrap();
            (I * s[1] / s[0] * Complex::cis(-beta(0.7, 1.0, 0.5) / 12.0) / 2.0).re
        });
        let errors = reactances.map(|it| it / theory - 1.0);
        println!("{scheme}: {errors:?}");
        // The field is singular at the edge, so the error falls at first order.
        assert_near(
            "order",
            order([errors[0] - errors[1], errors[1] - errors[2]].map(f64::abs)),
            1.0,
            0.2,
        );
        assert_below("extrapolated", (2.0 * errors[2] - errors[1]).abs(), 0.01);
    }
}

#[test]
fn a_short_returns_all_with_the_phase_of_its_distance() {
    let text = GUIDE.replace(r#", { name = "out", wall = "z_max" }"#, "");
    let found = measure(
        &text,
        "domain.size=1,0.1,0.63 domain.cells=40,1,27 domain.grading.z=s+0.05*sin(2*pi*s)",
    );
    let miss = |(at, it): (&f64, &Vec<Vec<[f64; 2]>>)| {
        (Complex::new(it[0][0][0], it[0][0][1]) + Complex::cis(-1.26 * beta(*at, 1.0, 0.5))).norm()
    };
    assert_below(
        "S11",
        peak(found.frequencies.iter().zip(&found.values).map(miss)),
        0.02,
    );
}

#[test]
fn modes_come_by_their_cut_offs() {
    let round = "object.0={shape='cylinder',from=[0.5,0.5,0],to=[0.5,0.5,0.2],radius=0.45,outside=true} domain.size=1,1,0.2 domain.cells=31,31,3";
    let of_circle = |zero: f64| zero / (TAU * 0.45);
    let lowest = [1.8412, 1.8412, 2.4048, 3.0542].map(of_circle);
    for (settings, expected) in [
        (
            "domain.size=1,0.4,0.2 domain.cells=40,16,3",
            [0.5, 1.0, 1.25, 1.8125_f64.sqrt()],
        ),
        (round, lowest),
    ] {
        let ports =
            (0..4).map(|it| format!("port.{it}={{name='p{it}',wall='z_min',mode={}}} ", it + 1));
        // No mode travels, so nothing has to run.
        let found = measure(
            GUIDE,
            &format!(
                "{settings} {} spectrum.from=0.1 spectrum.to=0.2",
                String::from_iter(ports)
            ),
        );
        assert_below(
            "cut-offs",
            peak(
                found
                    .cut_offs
                    .iter()
                    .zip(expected)
                    .map(|(found, it)| found / it - 1.0),
            ),
            0.005,
        );
    }
}

#[test]
fn a_coaxial_line_that_ends_at_its_walls_is_not_shorted_there() {
    for cells in 10..14 {
        for surfaces in ["cut", "steps"] {
            let settings = format!(
                "domain.cells={cells},{cells},3 solver.surfaces={surfaces} spectrum.from=0.4 spectrum.points=1"
            );
            assert_eq!(measure(COAX, &settings).cut_offs, [0.0; 2], "{settings}");
        }
    }
}

#[test]
fn a_port_sends_unit_power() {
    let sine = format!(
        "{FLAT} domain.size=1,0.45,1 domain.cells=15,1,15 port.0.frequency=0.8 spectrum.from=0.8 spectrum.to=0.8 time.end=200"
    );
    for scheme in SCHEMES {
        for drive in [SOLID, &sine] {
            let found = run(&case(
                GUIDE,
                &format!(
                    "time.end=45 spectrum.from=0.7 {drive} {scheme} flux.0={{from=[0,0,0.53],to=[1,0.45,0.53]}}"
                ),
            ));
            assert_below(
                "power",
                peak(found.fluxes()[0].spectrum.iter().map(|it| it[1] - 1.0)),
                0.01,
            );
        }
    }
}

#[test]
fn what_cannot_be_trusted_is_said() {
    let coarse = "domain.cells=20,1,20 domain.size=1,0.1,1";
    let found = measure(
        GUIDE,
        &format!("{coarse} spectrum.from=0.4 spectrum.to=1.2 time.dt=0.4"),
    );
    assert!(found.values[0][0][0][0].is_nan());
    for words in [
        "below its mode's cut-off",
        "a second mode travels",
        "the step is too long",
    ] {
        assert_says(&found.warnings, words);
    }
    // Two small holes make a cavity that rings for very long, at about 0.8.
    let walls = [0.1, 0.9].map(|z| format!("{{shape='box',from=[0,0,{z}],to=[0.4,0.1,{z}]}},{{shape='box',from=[0.55,0,{z}],to=[1,0.1,{z}]}}"));
    let found = measure(
        GUIDE,
        &format!(
            "{FLAT} {coarse} object=[{}] spectrum.from=0.78 spectrum.to=0.8 spectrum.points=41 time.dt=0.2",
            walls.join(",")
        ),
    );
    assert_says(&found.warnings, "have not died down");
}

#[test]
fn a_port_needs_a_guide() {
    for (settings, cause) in [
        ("walls.x=open", "no guide ends there"),
        (
            "object.0={shape='box',from=[0,0,0],to=[1,0.1,0.2]}",
            "metal covers the whole wall",
        ),
        (
            "object.0={shape='box',from=[0,0,0],to=[0.5,0.1,0.2],material={permittivity=2}}",
            "unevenly filled",
        ),
        ("model=darwin", "has no waves"),
    ] {
        let fault = Simulation::new(&case(GUIDE, settings))
            .unwrap_err()
            .to_string();
        assert!(fault.contains(cause), "{fault}");
    }
}
