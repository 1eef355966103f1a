use moltscope::{Axis, Plane, Simulation};

use crate::{conservation::CROWDED, support::*};

fn sheet(axis: usize, at: f64) -> String {
    let (mut from, mut to) = ([0.27; 3], [0.71; 3]);
    (from[axis], to[axis]) = (at, at);
    format!("{{ shape = 'box', from = {from:?}, to = {to:?} }}")
}

/// The largest field inside a shell over the largest outside it.
fn leak(objects: &str, settings: Settings<'_>) -> f64 {
    let text = format!(
        r#"domain.cells = 16
        time = {{ dt = 0.125, end = 1.25 }}
        walls = {{ all = "absorbing", x_min = {{ incoming = [0, "2*sin(6*t)", "sin(4*t)"] }} }}
        probe = [{{ name = "in", at = [0.47, 0.5, 0.55] }}, {{ name = "out", at = [0.1, 0.5, 0.5] }}]
        object = [{objects}]"#
    );
    let readings = readings(&scenario(&text, settings));
    let largest =
        |probe| peak(["Ey", "Ez", "By", "Bz"].map(|name| amplitude(&readings, probe, name, 0.0)));
    largest(0) / largest(1)
}

const SHELL: &str = "{ shape = 'formula', inside = 'abs(sqrt((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2) - 0.26) - 0.06' }";

#[test]
fn a_closed_shell_keeps_a_wave_out() {
    let sheets: Vec<String> = (0..6)
        .map(|side| sheet(side / 2, [0.27, 0.71][side % 2]))
        .collect();
    for scheme in IMPLICIT {
        assert_below("round shell", leak(SHELL, &[("time.scheme", scheme)]), 1e-6);
        assert_below(
            "six sheets",
            leak(&sheets.join(", "), &[("time.scheme", scheme)]),
            1e-6,
        );
    }
    assert!(leak(&sheets[1..].join(", "), &[]) > 0.05);
}

#[test]
fn darwin_s_model_meets_maxwell_s_beside_objects_at_second_order() {
    let text = r#"
        domain.cells = 12
        time = { dt = 0.05, end = 0.5 }
        object = [{ shape = "sphere", at = [0.4, 0.5, 0.5], radius = 0.22 }]
        current = [{ type = "loop", at = [0.7, 0.5, 0.4], normal = [1, 0.3, 0], radius = 0.25, signal = "sin(pi*t)^4" }]
        probe = [{ name = "a", at = [0.8, 0.4, 0.5] }]
    "#;
    let [coarse, fine] = ["0.01", "0.001"].map(|epsilon| {
        let [maxwell, darwin] = ["maxwell", "darwin"].map(|model| {
            finish(&scenario(text, &[("epsilon", epsilon), ("model", model)]))
                .reading()
                .probes[0]
                .b[0]
        });
        (maxwell - darwin).abs() / darwin.abs()
    });
    assert_near("order", (coarse / fine).log10(), 2.0, 0.05);
}

#[test]
fn the_double_slit_s_first_fringes_lie_where_the_paths_differ_by_a_wavelength() {
    let (wavelength, spacing, distance) = (0.08_f64, 0.1875_f64, 0.4_f64);
    let mut intensity = [0.0; 1000];
    watch_from_start(&preset("double-slit", &[("time.end", "1")]), |simulation| {
        if simulation.reading().time > 1.0 - 2.0 * wavelength {
            let slice = simulation
                .slice(
                    field("Ez"),
                    Plane {
                        axis: Axis::Z,
                        at: 0.05,
                    },
                )
                .unwrap();
            for (step, sum) in intensity.iter_mut().enumerate() {
                // On an arc about the slits' middle, so that the waves' spreading favours no angle.
                let (sin, cos) = (step as f64 / 500.0 - 1.0).sin_cos();
                *sum += slice
                    .value_at([0.125 + distance * cos, 0.5 + distance * sin])
                    .powi(2);
            }
        }
    });
    let brightest = |steps: std::ops::Range<usize>| {
        let step = steps.max_by(|&a, &b| intensity[a].total_cmp(&intensity[b]));
        step.unwrap() as f64 / 500.0 - 1.0
    };
    let near_field = 1.0 + (spacing.powi(2) - wavelength.powi(2)) / (2.0 * distance).powi(2);
    let angle = (wavelength / spacing * near_field.sqrt()).asin();
    assert_near("upper fringe", brightest(620..850), angle, 0.05 * angle);
    assert_near("lower fringe", brightest(150..380), -angle, 0.05 * angle);
}

#[test]
fn in_the_metal_e_is_zero_and_b_is_frozen_whatever_the_sources() {
    for scheme in IMPLICIT {
        let readings = readings(&scenario(
            CROWDED,
            &[("time.scheme", scheme), ("time.end", "1")],
        ));
        let start = readings[0].probes[1].b;
        assert!(peak(start) > 0.5);
        let in_metal = readings.iter().map(|reading| reading.probes[1]);
        let moved = in_metal
            .flat_map(|probe| (0..3).flat_map(move |d| [probe.e[d], probe.b[d] - start[d]]));
        assert_below(scheme, peak(moved), 1e-8);
    }
}

#[test]
fn an_object_put_into_a_running_wave_takes_its_e_and_gives_no_energy() {
    let empty = preset(
        "cavity",
        &[
            ("domain.cells", "16"),
            ("time.scheme", "fourth-order"),
            ("time.cfl", "0.5"),
        ],
    );
    let ball = "[{ shape = 'sphere', at = [0.3, 0.3, 0.3], radius = 0.2 }]";
    let mut simulation = Simulation::new(&empty).unwrap();
    let in_ball = |simulation: &Simulation| {
        simulation
            .value(field("Ex"), [0.3, 0.3, 0.3])
            .unwrap()
            .abs()
    };
    let go_on = |simulation: &mut Simulation| {
        let steps = (0..12).map(|_| simulation.step().unwrap().energy);
        peak(steps.collect::<Vec<_>>())
    };
    let before = go_on(&mut simulation);
    assert!(in_ball(&simulation) > 0.01);
    simulation
        .apply(&with(empty.clone(), &[("object", ball)]))
        .unwrap();
    assert!(go_on(&mut simulation) < before);
    assert_below("E in the ball", in_ball(&simulation), 1e-9);
    simulation.apply(&empty).unwrap();
    assert!(go_on(&mut simulation) < before);
    assert!(in_ball(&simulation) > 1e-3);
}

#[test]
fn a_ring_of_wires_shields_its_inside() {
    let readings = readings(&preset("faraday-cage", &[]));
    assert_below("inside", amplitude(&readings, 0, "Ez", 0.0), 0.15);
    assert!(amplitude(&readings, 1, "Ez", 0.0) > 1.0);
}

#[test]
fn no_scheme_shows_a_current_inside_metal() {
    let text = r#"
        domain.cells = 9
        time = { cfl = 0.5, end = 0.2 }
        object = [{ shape = "sphere", at = [0.4, 0.5, 0.5], radius = 0.3 }]
        current = [{ type = "density", J = [1, "cos(x*t)", 0] }]
    "#;
    for scheme in ["fourth-order", "explicit"] {
        let run = finish(&scenario(text, &[("time.scheme", scheme)]));
        assert_eq!(value(&run, "|J|", [0.4, 0.5, 0.5]), 0.0, "{scheme}");
        assert_near(scheme, value(&run, "Jx", [0.85, 0.8, 0.8]), 1.0, 1e-12);
    }
}
