//! Signals that are set by number, and units.

use std::f64::consts::TAU;

use moltscope::Scenario;

use crate::support::*;

/// An even current in a periodic cell: J is the signal, and E minus its integral.
const CELL: &str = r#"
    domain.cells = [2, 1, 1]
    time = { scheme = "fourth-order", dt = 0.005, end = 3 }
    walls.all = "periodic"
    current = [{ type = "density", J = [0, 0, 1], frequency = 2, amplitude = 3, phase = 40 }]
"#;
const MIDDLE: [f64; 3] = [0.5; 3];

#[test]
fn a_sine_has_its_numbers_and_leaves_no_offset() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5 {
        let (frequency, phase) = (1.0 + 2.0 * random.f64(), 360.0 * random.f64());
        let run = finish(&case(
            CELL,
            &format!("current.0.frequency={frequency} current.0.phase={phase}"),
        ));
        let angle = TAU * frequency * 3.0 + phase.to_radians();
        assert_near("J", value(&run, "Jz", MIDDLE), 3.0 * angle.sin(), 1e-9);
        assert_near(
            "E",
            value(&run, "Ez", MIDDLE),
            3.0 * angle.cos() / (TAU * frequency),
            1e-6,
        );
    }
}

#[test]
fn a_pulse_has_its_bandwidth_and_leaves_no_charge() {
    let mut sums = [nalgebra::Complex::from(0.0); 3];
    watch(
        &case(
            CELL,
            "current.0.waveform=pulse current.0.frequency=8 current.0.bandwidth=2",
        ),
        |run| {
            for (sum, frequency) in sums.iter_mut().zip([7.0, 8.0, 9.0]) {
                *sum += nalgebra::Complex::cis(TAU * frequency * run.reading().time)
                    * value(run, "Jz", MIDDLE);
            }
        },
    );
    for side in [0, 2] {
        assert_near(
            "half the peak",
            sums[side].norm() / sums[1].norm(),
            0.5,
            1e-3,
        );
    }
    let wide = finish(&case(
        CELL,
        "current.0.waveform=pulse current.0.bandwidth=6",
    ));
    assert_below("charge", value(&wide, "Ez", MIDDLE).abs(), 1e-8);
}

#[test]
fn a_new_frequency_goes_on_from_the_same_phase() {
    let (mut run, mut angle) = (
        finish(&case(CELL, "time.end=1.13")),
        TAU * 2.0 * 1.13 + 40_f64.to_radians(),
    );
    for frequency in [3.1, 0.7] {
        run.apply(&case(CELL, &format!("current.0.frequency={frequency}")))
            .unwrap();
        advance(&mut run, 37);
        angle += TAU * frequency * 37.0 * 0.005;
        assert_near("J", value(&run, "Jz", MIDDLE), 3.0 * angle.sin(), 1e-9);
    }
}

#[test]
fn si_units_give_the_run_that_their_numbers_do() {
    // The unit of time is 10 mm over v = c/2.
    let second = 0.5 * 299_792_458.0 / 0.01;
    let plain = format!(
        "epsilon=0.5 current.0.frequency={} time.end={} domain.size=2.5,1,1",
        30e9 / second,
        0.2e-9 * second
    );
    let si = "epsilon=0.5 units.length=10mm current.0.frequency=30GHz time.end=0.2*ns domain.size=2.5cm,10000um,1";
    let [plain, si] = [&*plain, si].map(|settings| finish(&case(CELL, settings)));
    assert_below("difference", field_distance(&si, &plain, "Ez"), 1e-9);
    // A constant keeps its name.
    assert_eq!(
        finish(&case(CELL, "units.length=1m constants.s=0.01 time.end=2*s"))
            .reading()
            .step,
        4
    );
}

#[test]
fn a_fault_names_its_cause() {
    let open = "walls.all = 'open'\n";
    for (text, cause) in [
        (
            "[[current]]\ntype = 'dipole'\nat = [0.5, 0.5, 0.5]\nsignal = 't'\nfrequency = 2"
                .to_owned(),
            "cannot stand beside a signal",
        ),
        (
            "[[current]]\ntype = 'dipole'\nat = [0.5, 0.5, 0.5]\nwaveform = 'pulse'".to_owned(),
            "frequency",
        ),
        (
            "[[wave]]\nfrequency = 2".to_owned(),
            "needs open or periodic walls",
        ),
        (
            format!("{open}[[wave]]\nfrequency = 2\npolarization = [1, 0, 0]"),
            "along its direction",
        ),
        (format!("{open}[[wave]]\nfrequency = -2"), "frequency"),
        (
            format!("{open}[[wave]]\nfrequency = 2\ndirection = [0, 0, 0]"),
            "a direction",
        ),
        (
            "[[flux]]\nfrom = [0, 0, 0]\nto = [0, 0, 1]".to_owned(),
            "has no area",
        ),
        (
            "[spectrum]\nfrom = 2\nto = 1".to_owned(),
            "at least spectrum.from",
        ),
        (
            "walls.z = 'periodic'\n[[port]]\nwall = 'z_min'".to_owned(),
            "is periodic",
        ),
        (
            "units.length = '3 GHz'".to_owned(),
            "a length with its unit",
        ),
    ] {
        let fault = Scenario::from_toml(&text).unwrap_err().to_string();
        assert!(fault.contains(cause), "{fault}");
    }
}
