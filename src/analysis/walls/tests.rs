use std::f64::consts::{PI, TAU};

use super::*;
use crate::{
    analysis::{Extras, Record, Sample},
    field::{Field, Quantity},
    geometry::Vector,
    scenario::{Incoming, ModeFamily, Scenario, Tone, WaveShape},
};

const TONE: Tone = Tone {
    frequency_formula: None,
    frequency: 2.0,
    amplitude: 0.7,
    start_periods: 3.0,
};

fn driven(text: &str, boundary: Boundary, shape: WaveShape) -> Scenario {
    let mut scenario = Scenario::from_toml(text).unwrap();
    let incoming = Incoming::new(scenario.spec(), boundary, shape, TONE).unwrap();
    scenario.edit(&incoming.edits(boundary)).unwrap();
    scenario
}

fn record_to_end(simulation: &mut Simulation, record: &mut Record) {
    let extras = Extras {
        walls: true,
        ..Extras::default()
    };
    record.push(Sample::take(simulation, extras));
    while !simulation.is_finished() {
        simulation.step().unwrap();
        record.push(Sample::take(simulation, extras));
    }
}

#[test]
fn a_plane_wave_from_the_form_is_the_one_asked_for_on_every_wall() {
    for face in Face::ALL {
        let mut direction = Vector::new(0.3, -0.5, 0.4);
        direction[face.axis.index()] = -face.outward();
        let (direction, polarisation) = (direction.normalize(), Vector::new(1.0, 2.0, -0.5));
        let shape = WaveShape::Plane {
            direction,
            polarisation,
        };
        let ours = driven("epsilon = 0.5", Boundary::Wall(face), shape);

        let e = direction.cross(&polarisation.cross(&direction)).normalize() * TONE.amplitude;
        let phase = format!(
            "4*pi*(t - eps*({}*x + {}*y + {}*z))",
            direction.x, direction.y, direction.z
        );
        let field =
            |v: Vector| format!("{:?}", [v.x, v.y, v.z].map(|c| format!("{c}*sin({phase})")));
        let exact = Scenario::from_toml(&format!(
            "epsilon = 0.5\nwalls.all.incoming = 'exact'\nexact.E = {}\nexact.B = {}",
            field(e),
            field(direction.cross(&e))
        ))
        .unwrap();
        for axis in 0..3 {
            let [ours, exact] = [&ours, &exact].map(|scenario| {
                scenario.spec().walls[face].incoming[axis].eval([0.2, 0.7, 0.4], 2.1)
            });
            assert!(
                (ours - exact).abs() < 1e-9,
                "{face:?}: {ours} against {exact}"
            );
        }
    }
}

#[test]
fn a_guide_mode_from_the_form_enters_alone_and_with_its_amplitude() {
    for (sides, family, indices, half_waves) in [
        ("y = 'pec'\nz = 'pec'", ModeFamily::Te, [1, 0], [1.0, 0.0]),
        ("y = 'pec'\nz = 'pec'", ModeFamily::Tm, [1, 1], [1.0, 1.0]),
        ("y = 'pmc'\nz = 'pec'", ModeFamily::Te, [1, 1], [1.0, 1.0]),
        (
            "y_max = 'pmc'\nz = 'periodic'",
            ModeFamily::Tm,
            [1, 0],
            [1.5, 0.0],
        ),
    ] {
        let text = format!(
            "domain = {{ size = [0.5, 1, 1], cells = [24, 16, 16] }}\n\
             time = {{ scheme = 'explicit', dt = 0.0125, end = 6 }}\n[walls]\nx = 'absorbing'\n{sides}"
        );
        let [entry, exit] = [0, 1].map(|face| Boundary::Wall(Face::ALL[face]));
        let scenario = driven(&text, entry, WaveShape::Guided { family, indices });
        let (mut simulation, mut record) = (Simulation::new(&scenario).unwrap(), Record::default());
        record_to_end(&mut simulation, &mut record);

        let [ky, kz] = half_waves.map(|count: f64| PI * count / (TAU * TONE.frequency));
        let cosine = (1.0 - ky * ky - kz * kz).sqrt();
        let reading = record.reflection(scenario.spec(), exit).unwrap();
        let theory = (1.0 - cosine) / (1.0 + cosine);
        assert!(
            (reading.theory.unwrap() - theory).abs() < 1e-6,
            "{reading:?}"
        );
        assert!((reading.ratio - theory).abs() < 0.006, "{reading:?}");

        let admittance = if family == ModeFamily::Te {
            cosine
        } else {
            cosine.recip()
        };
        // Each of these modes has half its peak's square on average, and so has a sinusoid.
        let expected = 0.25 * admittance * TONE.amplitude.powi(2);
        let powers = record.wall_series(exit, |flow| flow.power_out);
        let mean = powers
            .iter()
            .rev()
            .take(40)
            .map(|point| point[1])
            .sum::<f64>()
            / 40.0;
        assert!(
            (mean / expected - 1.0).abs() < 0.015,
            "{sides}: {mean} against {expected}"
        );
    }
}

#[test]
fn the_form_refuses_a_wave_that_cannot_enter() {
    let scenario = Scenario::from_toml("").unwrap();
    let plane = |direction, polarisation| WaveShape::Plane {
        direction,
        polarisation,
    };
    let mode = |family, indices| WaveShape::Guided { family, indices };
    for (shape, cause) in [
        (plane(-Vector::x(), Vector::y()), "does not enter"),
        (plane(Vector::zeros(), Vector::y()), "does not enter"),
        (plane(Vector::x(), Vector::x()), "polarisation"),
        (mode(ModeFamily::Tm, [1, 0]), "no such mode"),
        (mode(ModeFamily::Te, [0, 0]), "no such mode"),
    ] {
        let refusal = Incoming::new(scenario.spec(), Boundary::Wall(Face::ALL[0]), shape, TONE);
        assert!(
            refusal.unwrap_err().to_string().contains(cause),
            "{shape:?}"
        );
    }
}

#[test]
fn the_meter_and_the_ledger_follow_a_change_in_mid_run_within_a_trimmed_record() {
    let mut scenario = Scenario::preset("oblique-absorber").unwrap();
    let settings = [
        ("domain.cells", "[96, 48, 1]"),
        ("time.scheme", "dispersive"),
        ("time.dt", "0.01"),
    ];
    scenario.set_all(settings).unwrap();
    let (mut simulation, mut record) = (Simulation::new(&scenario).unwrap(), Record::default());
    let exit = Boundary::Wall(Face::ALL[1]);
    record_to_end(&mut simulation, &mut record);
    record.trim(10);
    let reading = record.reflection(scenario.spec(), exit).unwrap();
    // Silver-Müller returns tan²(θ/2), and the preset has θ = 45°.
    assert!(
        (reading.ratio - (PI / 8.0).tan().powi(2)).abs() < 0.01,
        "{reading:?}"
    );
    let before = record.wall_flow(exit);

    scenario
        .set_all([("walls.x_max", "conductor"), ("time.end", "13")])
        .unwrap();
    simulation.apply(&scenario).unwrap();
    record.mark(simulation.reading().time, "closed");
    record_to_end(&mut simulation, &mut record);
    let after = record.wall_flow(exit);
    assert_eq!(
        record.reflection(scenario.spec(), exit),
        Err(Unread::NotAbsorbing)
    );
    assert_eq!(after.power_out, 0.0);
    assert!((after.energy_out / before.energy_out - 1.0).abs() < 1e-3);
}

#[test]
fn the_pictures_of_a_wall_hold_its_fields_in_their_places() {
    let simulation = Simulation::new(&Scenario::preset("waveguide").unwrap()).unwrap();
    let face = Face::ALL[4];
    let pictures = WallPictures::read(&simulation, face).unwrap();
    for (d, axis) in face.axis.others().into_iter().enumerate() {
        for (quantity, pair) in [(Quantity::E, &pictures.e), (Quantity::B, &pictures.b)] {
            let slice = simulation.slice(Field::new(quantity, Some(axis)), pictures.plane);
            assert_eq!(pair[d], slice.unwrap());
        }
    }
    assert!(pictures.residual.values.iter().all(|&miss| miss < 1e-3));
    assert_eq!(
        Boundary::Wall(face).formula(simulation.spec()),
        "Ex + By = gx,  Ey − Bx = gy"
    );
}

#[test]
fn the_meter_reads_each_kind_of_wall_in_glass_as_in_vacuum() {
    let text = "domain.cells = [200, 1, 1]\ntime = { scheme = 'fourth-order', dt = 0.02, end = 8 }\n\
                walls = { all = 'periodic', x_min.incoming = [0, 0, 'sin(4*pi*t)*tanh(t^2)'], x_max = 'open' }\n\
                object = [{ shape = 'box', from = [0, 0, 0], to = [1, 1, 1], material.permittivity = 4 }]";
    let read = |settings: &[(&str, &str)]| {
        let (mut scenario, mut record) = (Scenario::from_toml(text).unwrap(), Record::default());
        scenario.set_all(settings.iter().copied()).unwrap();
        record_to_end(&mut Simulation::new(&scenario).unwrap(), &mut record);
        record.reflection(scenario.spec(), Boundary::Wall(Face::ALL[1]))
    };
    for (wall, permittivity, expected) in [
        ("open", "4", 0.0),
        ("absorbing", "4", 0.0),
        ("{ impedance = 1.5 }", "4", 0.5),
        ("{ impedance = 1.5 }", "1", 0.2),
    ] {
        let reading = read(&[
            ("walls.x_max", wall),
            ("object.0.material.permittivity", permittivity),
        ])
        .unwrap();
        assert!(
            (reading.theory.unwrap() - expected).abs() < 1e-12,
            "{wall}: {reading:?}"
        );
        assert!(
            (reading.ratio - expected).abs() < 3e-3,
            "{wall}: {reading:?}"
        );
        assert!(
            (reading.frequency - 2.0).abs() < 0.01 && reading.angle < 5.0,
            "{wall}: {reading:?}"
        );
    }
    assert_eq!(
        read(&[("object.0.material.conductivity", "1")]),
        Err(Unread::Blocked)
    );
}
