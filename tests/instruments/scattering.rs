//! Incident waves, and what objects scatter of them.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use crate::{SCHEMES, support::*, with_pattern};

const SPHERE: &str = r#"
    domain = { size = [0.66, 0.66, 0.66], cells = 22 }
    time = { scheme = "fourth-order", dt = 0.125, end = 7.5 }
    solver.tolerance = 1e-5
    walls.all = { type = "open", cells = 5 }
    spectrum = { from = 0.6, to = 1.1, points = 3 }
    wave = [{ direction = [2, 1, 0.5], polarisation = [0, -1, 2], waveform = "pulse", frequency = 0.85, bandwidth = 1 }]
    object = [{ shape = "sphere", at = [0.335, 0.32, 0.33], radius = 0.25 }]
"#;
const EMPTY: &str = r#"
    domain = { size = [1.2, 1, 0.1], cells = [49, 40, 1] }
    time = { scheme = "fourth-order", dt = 0.05, end = 5 }
    walls = { all = "open", z = "periodic" }
    wave = [{ direction = [1, 0, 0], polarisation = [0, 0, 1], frequency = 1 }]
"#;

/// The Riccati-Bessel function x·hₙ(x), whose real part is x·jₙ(x), and its derivative.
fn riccati(order: u32, x: f64) -> [Complex<f64>; 2] {
    let start = [Complex::cis(x), -Complex::<f64>::I * Complex::cis(x)];
    let [before, own] = (0..order).fold(start, |[before, own], n| {
        [own, own * f64::from(2 * n + 1) / x - before]
    });
    [own, before - own * f64::from(order) / x]
}

/// Mie's series for a sphere of this refractive index, or of metal.
fn mie(radius: f64, frequency: f64, index: Option<f64>) -> f64 {
    let x = TAU * frequency * radius;
    let term = |order: u32| {
        let [outer, slope] = riccati(order, x);
        let weights = index.map_or([[1.0, 0.0], [0.0, 1.0]], |index| {
            let [inner, inner_slope] = riccati(order, index * x).map(|it| it.re);
            [[index * inner, inner_slope], [inner, index * inner_slope]]
        });
        let parts = weights
            .map(|[a, b]| a * slope - b * outer)
            .map(|it| it.re * it.re / it.norm_sqr());
        f64::from(2 * order + 1) * (parts[0] + parts[1])
    };
    2.0 * PI * (radius / x).powi(2) * (1..7).map(term).sum::<f64>()
}

fn assert_mie(material: &str, index: Option<f64>) {
    for scheme in SCHEMES {
        let found = with_pattern(&case(SPHERE, &format!("{material} {scheme}")));
        assert_eq!(found.warnings(), [""; 0]);
        for pattern in found.patterns().unwrap() {
            assert_near(
                scheme,
                pattern.cross_section.unwrap() / mie(0.25, pattern.frequency, index),
                1.0,
                0.03,
            );
        }
    }
}

#[test]
fn a_dielectric_sphere_has_mie_s_cross_section() {
    assert_mie("object.0.material.permittivity=2.25", Some(1.5));
}

#[test]
fn a_conducting_sphere_has_mie_s_cross_section() {
    assert_mie("", None);
}

fn everywhere(run: &moltscope::Simulation, name: &str) -> Vec<f64> {
    on_plane(run, &[name], 0.07)
}

/// The largest scattered E in the box, over the whole run.
fn leak(settings: &str) -> f64 {
    let mut largest = 0.0;
    watch(&case(EMPTY, settings), |run| {
        if run.reading().step % 5 == 0 {
            largest = peak(everywhere(run, "|Escat|").into_iter().chain([largest]));
        }
    });
    largest
}

#[test]
fn a_plane_wave_in_an_empty_box_scatters_nothing_at_any_angle() {
    let mut random = fastrand::Rng::with_seed(15);
    for scheme in SCHEMES {
        for degrees in [0.0, 45.0, 180.0, 360.0 * random.f64(), 360.0 * random.f64()] {
            let ((sine, cosine), tilt) = (f64::to_radians(degrees).sin_cos(), random.f64());
            let wave = format!(
                "wave.0.direction={cosine},{sine},0 wave.0.polarisation={},{cosine},{tilt}",
                -sine
            );
            assert_below(
                &format!("{degrees:.0}° {scheme}"),
                leak(&format!("{wave} {scheme}")),
                1e-3,
            );
        }
        let solid = "domain.size=0.4,0.45,0.35 domain.cells=16,17,13 walls.z=open wave.0.direction=-1,2,3 wave.0.polarisation=1,1,0 time.end=3.5";
        assert_below("in 3D", leak(&format!("{solid} {scheme}")), 1e-3);
        assert_below(
            "a pulse",
            leak(&format!(
                "wave.0.waveform=pulse domain.cells=97,80,1 wave.0.direction=1,-2,0 time.end=7 {scheme}"
            )),
            1e-3,
        );
    }
}

#[test]
fn a_wave_is_its_signal_at_the_origin_and_travels_on_in_every_scheme() {
    for scheme in SCHEMES.into_iter().chain([
        "time.scheme=dispersive time.dt=0.005",
        "time.scheme=dissipative time.dt=0.005",
    ]) {
        for wave in [
            "wave.0.amplitude=2 wave.0.phase=30",
            "wave.0.signal=2*sin(2*pi*t+pi/6)*tanh(max(t-1,0)^2)",
        ] {
            let run = finish(&case(
                EMPTY,
                &format!("wave.0.direction=0.6,-0.8,0 {wave} {scheme}"),
            ));
            for [x, y] in [[0.0, 0.0], [0.9, 0.3], [0.25, 0.85]] {
                let expected =
                    2.0 * (TAU * (run.reading().time - 0.6 * x + 0.8 * y) + PI / 6.0).sin();
                assert_near(scheme, value(&run, "Ez", [x, y, 0.05]), expected, 0.03);
            }
        }
    }
}

#[test]
fn two_waves_in_quadrature_keep_the_size_of_e() {
    let second = "wave.1={direction=[1,0,0],polarisation=[0,1,0],frequency=1,phase=90}";
    let run = finish(&case(EMPTY, second));
    assert_below(
        "|E|",
        peak(everywhere(&run, "|E|").into_iter().map(|it| it - 1.0)),
        0.005,
    );
}

#[test]
fn a_beam_has_its_width_at_its_focus_and_spreads_from_there() {
    let beam = "domain.size=6,4,0.1 domain.cells=120,80,1 wave.0.width=0.8 wave.0.focus=1,2,0.05 time.end=10 time.dt=0.125";
    let (mut peaks, places) = ([0.0; 3], [[1.0, 2.0], [1.0, 2.8], [5.0, 2.0]]);
    let run = watch(&case(EMPTY, beam), |run| {
        for (sum, [x, y]) in peaks
            .iter_mut()
            .zip(places)
            .filter(|_| run.reading().time > 9.01)
        {
            *sum += value(run, "Ez", [x, y, 0.05]).powi(2) / 4.0;
        }
    });
    let rayleigh = PI * 0.64;
    let expected = [
        1.0,
        (-1.0_f64).exp(),
        (1.0 + (4.0 / rayleigh).powi(2)).powf(-0.25),
    ];
    peaks
        .into_iter()
        .zip(expected)
        .for_each(|(square, expected)| assert_near("amplitude", square.sqrt(), expected, 0.02));
    assert_below("scattered", peak(everywhere(&run, "Escatz")), 3e-3);
}

#[test]
fn a_wave_goes_on_across_a_change_of_step() {
    let (before, settings) = (
        case(EMPTY, "wave.0.direction=1,1,0"),
        "wave.0.direction=1,1,0 time.dt=0.04",
    );
    let mut run = finish(&before);
    run.apply(&case(EMPTY, settings)).unwrap();
    advance(&mut run, 30);
    assert_below("scattered", peak(everywhere(&run, "Escatz")), 5e-3);
}
