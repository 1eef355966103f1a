use moltscope::{Quantity, Simulation};

use crate::support::*;

/// Every kind of object, patch, wall and source at once.
pub const CROWDED: &str = r#"
    epsilon = 0.7
    domain = { size = [1, 0.8, 0.9], cells = [14, 11, 12] }
    time = { scheme = "dispersive", dt = 0.1, end = 3 }
    initial.E = ["sin(3*y)", "cos(2*z)", "x*y"]
    initial.B = ["cos(2*y)", "sin(3*z)", "cos(x)"]
    object = [
        { shape = "sphere", at = [0.3, 0.4, 0.45], radius = 0.2 },
        { shape = "box", from = [0.72, 0, 0], to = [0.72, 0.5, 0.6] },
        { shape = "cylinder", from = [0.5, 0.7, -1], to = [0.6, 0.6, 0.5], radius = 0.09 },
        { shape = "formula", inside = "2.4 - x - y - z" },
    ]
    patch = [
        { wall = "y_min", from = [0.2, 0.2], to = [0.6, 0.7], incoming = ["sin(4*t - x*t)", 0, "x*cos(3*t)"] },
        { wall = "x_max", from = [0.1, 0.1], to = [0.4, 0.5], type = "conductor" },
        { wall = "z_min", from = [0, 0], to = [0.3, 0.3], type = "magnetic" },
    ]
    current = [
        { type = "wire", from = [0.1, 0.4, 0.4], to = [0.9, 0.5, 0.7], signal = "sin(5*t)" },
        { type = "density", J = [0, "cos(3*t)*exp(x*y)", 0] },
    ]
    probe = [{ name = "a", at = [0.9, 0.2, 0.3] }, { name = "metal", at = [0.3, 0.4, 0.45] }]
    [walls]
    all = "absorbing"
    x_min = { incoming = [0, "sin(3*t)*z", 0] }
    y_min = "conductor"
    z_max = "magnetic"
"#;

#[test]
fn the_dispersive_scheme_keeps_a_closed_box_s_energy() {
    let settings = [
        ("time.scheme", "dispersive"),
        ("domain.cells", "16"),
        ("time.end", "200.2"),
    ];
    let readings = readings(&preset("cavity", &settings));
    assert!(readings.len() > 1001);
    assert_below("drift", imbalance(&readings), 1e-10);
}

#[test]
fn the_dispersive_scheme_balances_its_energy_with_open_walls() {
    let settings = [("object", "[]"), ("patch", "[]")];
    assert_below(
        "imbalance",
        imbalance(&readings(&scenario(CROWDED, &settings))),
        1e-10,
    );
}

#[test]
fn the_dispersive_scheme_balances_its_energy_with_objects_and_patches() {
    let variants = [
        ("epsilon", "0.7"),
        ("epsilon", "1e-3"),
        ("model", "darwin"),
        (
            "domain.grading",
            "{ x = '0.3*s + 0.7*s^2', z = 'sin(pi*s/2)' }",
        ),
    ];
    for variant in variants {
        let readings = readings(&scenario(CROWDED, &[variant]));
        let last = readings.last().unwrap();
        assert!(last.absorbed.abs() > 1e-3 && last.supplied.abs() > 1e-3);
        assert_below(variant.1, imbalance(&readings), 1e-8);
    }
}

#[test]
fn b_keeps_free_of_divergence() {
    for scheme in IMPLICIT {
        let simulation = finish(&scenario(CROWDED, &[("time.scheme", scheme)]));
        assert!(peak_on_plane(&simulation, Quantity::B, 0.41) > 0.1);
        assert_below(
            scheme,
            peak_on_plane(&simulation, Quantity::DivB, 0.41),
            1e-11,
        );
    }
}

#[test]
fn a_restart_among_objects_goes_on_as_if_there_had_been_none() {
    let steady = scenario(
        CROWDED,
        &[("time.scheme", "fourth-order"), ("time.end", "1")],
    );
    let mut restarted = Simulation::new(&steady).unwrap();
    for step in 0..10 {
        restarted.step().unwrap();
        let dt = ["0.100000000001", "0.1"][step % 2];
        restarted
            .apply(&with(steady.clone(), &[("time.dt", dt)]))
            .unwrap();
    }
    let [found, expected] = [restarted, finish(&steady)].map(|run| run.reading().clone());
    assert_near("energy", found.energy, expected.energy, 1e-8);
    assert_near("By", found.probes[0].b[1], expected.probes[0].b[1], 1e-8);
}

#[test]
fn a_new_grid_takes_over_the_fields_and_keeps_a_uniform_b() {
    let text = r#"
        domain.cells = [24, 20, 1]
        time = { scheme = "fourth-order", dt = 0.02, end = 0.2 }
        walls.all = "periodic"
        initial = { E = [0, 0, "sin(2*pi*(x + y))"], B = [0.01, 0.02, 0.03] }
        probe = [{ name = "a", at = [0.3, 0.4, 0.5] }]
    "#;
    let mut simulation = finish(&scenario(text, &[]));
    let before = simulation.reading().probes[0];
    for cells in ["[48, 20, 1]", "[48, 60, 2]", "[48, 60, 64]"] {
        simulation
            .apply(&scenario(text, &[("domain.cells", cells)]))
            .unwrap();
        let after = simulation.reading().probes[0];
        assert_near("Ez", after.e[2], before.e[2], 0.01);
        assert_near("Bx", after.b[0], before.b[0], 0.01);
        assert_near("Bz", after.b[2], 0.03, 1e-12);
    }
}

/// A current whose shape changes, however faint, makes the solver take the stages one by one.
#[test]
fn a_step_in_one_pass_equals_its_five_stages() {
    let scene = |faint: &str| {
        format!(
            r#"
            epsilon = 0.7
            domain = {{ size = [1, 0.8, 0.9], cells = [9, 7, 11] }}
            time = {{ scheme = "fourth-order", dt = 0.1, end = 1 }}
            initial.E = ["sin(3*y)", "cos(2*z)", "x*y"]
            initial.B = ["cos(2*y)", "sin(3*z)", "cos(x)"]
            probe = [{{ name = "a", at = [0.9, 0.2, 0.3] }}]
            current = [
                {{ type = "dipole", at = [0.3, 0.4, 0.2], direction = [1, 2, 3], signal = "sin(5*t)" }},
                {{ type = "density", J = [0, "cos(3*t)*exp(x*y)", 0] }},
                {faint}
            ]"#
        )
    };
    let changing = r#"{ type = "density", J = [0, 0, "1e-30*exp(sin(x*t + y))"] }"#;
    for settings in [
        &[][..],
        &[("walls.all", "periodic")],
        &[("walls.x_max", "magnetic"), ("epsilon", "0.01")],
        &[("model", "darwin")],
    ] {
        let [whole, staged] = ["", changing].map(|it| readings(&scenario(&scene(it), settings)));
        for (whole, staged) in whole.iter().zip(&staged).skip(1) {
            assert_near("energy", whole.energy / staged.energy, 1.0, 1e-12);
            assert_near("work", whole.supplied / staged.supplied, 1.0, 1e-10);
            assert_near("Ey", whole.probes[0].e[1], staged.probes[0].e[1], 1e-8);
            assert_near("Bz", whole.probes[0].b[2], staged.probes[0].b[2], 1e-8);
        }
    }
}
