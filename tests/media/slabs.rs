//! Plane waves on flat layers, against the transfer matrix and Fresnel's formulas.

use std::f64::consts::TAU;

use nalgebra::Complex;

use crate::support::*;

const I: Complex<f64> = Complex::new(0.0, 1.0);
/// Off the grid on both sides.
const FACES: [f64; 2] = [0.3517, 0.6123];

/// A wave of amplitude 1 and frequency 2 comes in from the left.
const LINE: &str = r#"
    domain.cells = [320, 1, 1]
    time = { scheme = "fourth-order", dt = 0.0125, end = 14 }
    constants.wave = "(1 + erf((t - 3)/0.7))/2*cos(4*pi*t)"
    walls = { all = "periodic", x_max = "absorbing", x_min = { type = "absorbing", incoming = [0, 0, "2*wave"] } }
    probe = [{ at = [0.2, 0.5, 0.5] }, { at = [0.8, 0.5, 0.5] }]"#;

/// The errors in the reflected and the transmitted complex amplitude, each over its true size.
fn misses(
    [permittivity, permeability, conductivity, plasma, collisions]: [f64; 5],
    settings: &str,
) -> [f64; 2] {
    let text = format!(
        "{LINE}\n[[object]]\nshape = 'box'\nfrom = [{}, 0, 0]\nto = [{}, 1, 1]\n\
         material = {{ permittivity = {permittivity}, permeability = {permeability}, \
         conductivity = {conductivity:e}, plasma_frequency = {plasma}, collisions = {collisions} }}",
        FACES[0], FACES[1]
    );
    let (scenario, omega) = (case(&text, settings), 2.0 * TAU);
    let free = scenario.epsilon() * omega;
    let relative = permittivity
        - I * conductivity / free
        - plasma * plasma / (omega * omega - I * collisions * omega);
    let k = (relative * permeability).sqrt() * free;
    let (impedance, turn) = (permeability * free / k, k * (FACES[1] - FACES[0]));
    let through = (turn.cos() + 0.5 * I * (impedance + impedance.inv()) * turn.sin()).inv();
    let back = through * 0.5 * I * (impedance - impedance.inv()) * turn.sin();
    let readings = readings(&scenario);
    let [before, behind] = [0, 1].map(|probe| phasor(&readings, probe, "Ez", omega, 13.0));
    let delay = |length: f64| (-I * free * length).exp();
    [
        (before - delay(0.2)) / (back * delay(2.0 * FACES[0] - 0.2)),
        behind / (through * delay(FACES[0] + 0.8 - FACES[1])),
    ]
    .map(|ratio| (ratio - 1.0).norm())
}

#[test]
fn slabs_match_the_transfer_matrix_in_every_scheme() {
    for (name, medium) in [
        ("glass", [2.25, 1.0, 0.0, 0.0, 0.0]),
        ("ferrite", [1.5, 3.0, 0.0, 0.0, 0.0]),
        ("lossy plasma", [1.0, 1.0, 0.0, 15.0, 3.0]),
        ("conductor", [1.0, 1.0, 20.0, 0.0, 0.0]),
        ("all at once", [2.0, 1.5, 3.0, 9.0, 2.0]),
    ] {
        for settings in [
            "",
            "time.scheme=explicit time.cfl=0.9",
            "time.scheme=dispersive time.dt=0.0015",
            "time.scheme=dissipative time.dt=0.001",
            "domain.grading.x=s+0.05*sin(2*pi*s)",
        ] {
            assert_below(
                &format!("{name} {settings}"),
                peak(misses(medium, settings)),
                0.01,
            );
        }
    }
}

#[test]
fn a_conducting_slab_matches_it_at_small_epsilon() {
    // One that halves the wave, and one that is three skin depths thick.
    for conductivity in [8.0, 2e6] {
        for settings in ["", "time.scheme=dissipative time.dt=0.002"] {
            let settings = format!("epsilon=1e-5 {settings}");
            let misses = misses([1.0, 1.0, conductivity, 0.0, 0.0], &settings);
            assert_below(
                &format!("σ = {conductivity} {settings}"),
                peak(misses),
                0.01,
            );
        }
    }
}

#[test]
fn an_impedance_wall_returns_what_its_mismatch_says() {
    for (scheme, impedance) in SCHEMES.into_iter().zip([0.5, 3.0, 0.1, 2.0]) {
        let settings = format!(
            "time.scheme={scheme} time.dt=0.001 time.end=7 walls.x_max={{type='impedance',impedance={impedance}}}"
        );
        let found = phasor(&readings(&case(LINE, &settings)), 1, "Ez", 2.0 * TAU, 6.5);
        let delay = |length: f64| (-I * 2.0 * TAU * length).exp();
        let expected = delay(0.8) + delay(1.2) * (impedance - 1.0) / (impedance + 1.0);
        assert_below(scheme, (found - expected).norm(), 0.005);
    }
}

#[test]
fn an_absorbing_wall_takes_the_impedance_of_the_matter_that_touches_it() {
    let glass = "object=[{shape='box',from=[0.5,0,0],to=[1,1,1],material={permittivity=4}}]";
    for wall in ["absorbing", "open"] {
        let readings = readings(&case(LINE, &format!("{glass} walls.x_max={wall}")));
        assert_near(
            wall,
            phasor(&readings, 1, "Ez", 2.0 * TAU, 13.0).norm(),
            2.0 / 3.0,
            0.002,
        );
    }
}

/// The reflection coefficient, for B, of glass that a wave with E in its plane meets at this angle.
fn reflection(degrees: f64) -> f64 {
    let (along, height) = (
        degrees.to_radians().cos(),
        degrees.to_radians().sin().recip(),
    );
    let text = format!(
        r#"domain = {{ size = [2, {height}, 1], cells = [96, 40, 1] }}
        time = {{ scheme = "fourth-order", dt = 0.0625, end = 60 }}
        solver.tolerance = 1e-7
        walls = {{ all = "periodic", x = "open" }}
        object = [{{ shape = "box", from = [1.5, 0, 0], to = [2, 9, 1], material = {{ permittivity = 2.25 }} }}]
        probe = [{{ at = [0.59375, 0.3, 0.5] }}, {{ at = [1.09375, 0.3, 0.5] }}]
        [[current]]
        type = "density"
        J = [0, "exp(-((x - 0.2)/0.05)^2)*cos(2*pi*y/{height})", 0]
        signal = "(1 + erf((t - 25)/7))*cos(2*pi*t)""#
    );
    let readings = readings(&scenario(&text, &[]));
    let [first, second] = [0, 1].map(|probe| phasor(&readings, probe, "Bz", TAU, 57.0));
    let delay = |length: f64| (-I * TAU * along * length).exp();
    let (forwards, backwards) = (first - second * delay(0.5), second - first * delay(0.5));
    (backwards / (forwards * delay(1.5 - 0.59375) * delay(1.5 - 1.09375))).re
}

#[test]
fn the_reflection_changes_sign_at_brewster_s_angle() {
    let [below, above] = [55.0, 58.0].map(reflection);
    assert!(below > 0.0 && above < 0.0, "{below} {above}");
    assert_near(
        "angle",
        55.0 + 3.0 * below / (below - above),
        1.5_f64.atan().to_degrees(),
        0.5,
    );
}
