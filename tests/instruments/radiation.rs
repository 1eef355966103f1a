//! Fluxes and the far fields of antennas.

use std::f64::consts::{PI, TAU};

use moltscope::{
    Progress,
    analysis::{Measure, run_measuring},
};

use crate::{SCHEMES, assert_says, run, support::*, with_pattern};

const DIPOLE: &str = r#"
    domain = { size = [0.6, 0.6, 0.66], cells = [16, 15, 17] }
    time = { scheme = "fourth-order", dt = 0.1, end = 7 }
    solver.tolerance = 1e-5
    walls.all = { type = "open", cells = 6 }
    spectrum = { from = 0.6, to = 1, points = 3 }
    current = [{ type = "dipole", at = [0.28, 0.31, 0.35], direction = [0.36, 0.48, 0.8], waveform = "pulse", frequency = 0.8, bandwidth = 0.9, amplitude = 3 }]
    flux = [{ name = "out", from = [0.11, 0.1, 0.13], to = [0.5, 0.47, 0.55] }]
"#;
const PAIR: &str = r#"
    domain = { size = [1, 1, 0.1], cells = [41, 40, 1] }
    time = { scheme = "fourth-order", dt = 0.1, end = 8 }
    walls = { all = "open", z = "periodic" }
    current = [
        { type = "wire", from = [0.375, 0.5, 0], to = [0.375, 0.5, 0.1], frequency = 1 },
        { type = "wire", from = [0.625, 0.5, 0], to = [0.625, 0.5, 0.1], frequency = 1, phase = -90 },
    ]
    flux = [{ name = "out", from = [0.1, 0.1, 0], to = [0.9, 0.9, 0] }]
"#;

#[test]
fn a_short_dipole_radiates_hertz_s_power_and_pattern() {
    for scheme in SCHEMES {
        let found = with_pattern(&case(DIPOLE, scheme));
        assert_eq!(found.warnings(), [""; 0]);
        for (pattern, &[frequency, flux]) in found
            .patterns()
            .unwrap()
            .iter()
            .zip(&found.fluxes()[0].spectrum)
        {
            let hertz = (TAU * frequency).powi(2) / (12.0 * PI);
            assert_near("flux", flux / hertz, 1.0, 0.02);
            assert_near("far power", pattern.power / hertz, 1.0, 0.02);
            assert_near("directivity", pattern.peak_directivity, 1.5, 0.03);
            let misses = pattern
                .theta
                .iter()
                .zip(&pattern.directivity)
                .flat_map(|(theta, row)| {
                    pattern.phi.iter().zip(row).map(move |(phi, found)| {
                        let [theta, phi] = [theta, phi].map(|it| it.to_radians());
                        let cosine =
                            theta.sin() * (0.36 * phi.cos() + 0.48 * phi.sin()) + 0.8 * theta.cos();
                        found - 1.5 * (1.0 - cosine * cosine)
                    })
                });
            assert_below("pattern", peak(misses), 0.03);
        }
        assert_near(
            "energy",
            found.fluxes()[0].energy / found.simulation().reading().supplied,
            1.0,
            0.01,
        );
    }
}

#[test]
fn a_half_wave_antenna_has_a_directivity_of_1_64() {
    for scheme in SCHEMES {
        let found = with_pattern(&case("half-wave-antenna", scheme));
        assert_near(
            scheme,
            found.patterns().unwrap()[0].peak_directivity / 1.641,
            1.0,
            0.02,
        );
    }
}

/// A quarter of a wave apart and a quarter of a period late, two wires give 1 + cos(π/2 · (cos φ − 1)).
#[test]
fn a_phased_pair_has_its_array_factor_in_every_scheme() {
    for scheme in SCHEMES.into_iter().chain([
        "time.scheme=dispersive time.dt=0.0125",
        "time.scheme=dissipative time.dt=0.0125",
    ]) {
        let found = with_pattern(&case(PAIR, scheme));
        assert_eq!(found.warnings(), [""; 0]);
        let pattern = &found.patterns().unwrap()[0];
        let misses = pattern
            .phi
            .iter()
            .zip(&pattern.directivity[0])
            .map(|(phi, it)| it - 1.0 - (0.5 * PI * (phi.to_radians().cos() - 1.0)).cos());
        assert_below(scheme, peak(misses), 0.02);
        // Each wire gives k/8 along a unit of its length.
        for power in [pattern.power, found.fluxes()[0].spectrum[0][1]] {
            assert_near("power", power / (2.0 * 0.1 * TAU / 8.0), 1.0, 0.02);
        }
    }
}

/// The box's modes run this one. Half of the wave passes the rectangle.
#[test]
fn a_flux_works_on_every_solver() {
    let text = r#"
        domain.cells = [200, 1, 1]
        time = { scheme = "fourth-order", cfl = 2, end = 2.5 }
        walls = { all = "periodic", x_max = "absorbing", x_min = { type = "absorbing", incoming = [0, 0, 2], waveform = "pulse", frequency = 4 } }
        spectrum = { from = 3, to = 5, points = 3 }
        flux = [{ from = [0.613, 0, 0], to = [0.613, 0.5, 1] }]"#;
    for scheme in SCHEMES {
        let found = run(&case(text, scheme));
        assert_below(
            "spectrum",
            peak(
                found.fluxes()[0]
                    .spectrum
                    .iter()
                    .map(|it| it[1] / 0.25 - 1.0),
            ),
            0.01,
        );
        assert_near(
            "energy",
            found.fluxes()[0].energy / (0.25 * 0.53 / 4.0 * (0.5 * PI).sqrt()),
            1.0,
            0.01,
        );
    }
}

#[test]
fn what_cannot_be_trusted_is_said() {
    let pulse = "current.0.waveform=pulse current.1.waveform=pulse";
    for (settings, words) in [
        (format!("{pulse} time.end=3.5"), "have not died down"),
        (
            format!("{pulse} spectrum={{from=1,to=3,points=3}}"),
            "the pulse's band leaves out the frequency 3",
        ),
        (
            "spectrum={from=1,to=2,points=2}".to_owned(),
            "drive with a pulse",
        ),
        ("time.end=1.5".to_owned(), "two whole periods"),
        ("time.end=4.2".to_owned(), "have not settled"),
        ("time.scheme=dissipative".to_owned(), "the step is too long"),
        ("domain.cells=8,8,1".to_owned(), "the cells are too wide"),
        (
            "object.0={shape='box',from=[0,0,0],to=[1,0.2,0.1]}".to_owned(),
            "within two cells of a wall",
        ),
    ] {
        assert_says(with_pattern(&case(PAIR, &settings)).warnings(), words);
    }
    let mut measure = Measure::default();
    measure.pattern = true;
    let fault = run_measuring(
        &case(PAIR, "walls.y=conductor"),
        &measure,
        &Progress::default(),
    )
    .unwrap_err();
    assert!(
        fault
            .to_string()
            .contains("needs open walls all round, but y_min is conducting"),
        "{fault}"
    );
}
