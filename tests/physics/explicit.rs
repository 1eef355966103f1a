//! Yee's leapfrog.

use std::f64::consts::PI;

use moltscope::{Error, Simulation};

use crate::support::*;

fn cavity(cfl: &str, end: &str) -> Simulation {
    let settings = [
        ("time.scheme", "explicit"),
        ("time.cfl", cfl),
        ("time.end", end),
    ];
    start(&preset("cavity", &settings))
}

#[test]
fn it_is_stable_at_a_courant_number_of_0_57() {
    let mut run = cavity("0.57", "40");
    let first = run.step().unwrap().energy;
    while !run.is_finished() {
        assert!((run.step().unwrap().energy / first - 1.0).abs() < 1e-12);
    }
    assert!(peak(on_plane(&run, &["Ex"], 0.25)) < 1.01);
    assert_eq!(run.warnings(), [""; 0]);
}

#[test]
fn it_is_caught_blowing_up_at_0_6() {
    // On cubes the limit is c·δt/h = 1/√3.
    let mut run = cavity("0.6", "3");
    assert!(run.warnings()[0].contains("0.577"), "{:?}", run.warnings());
    let error = loop {
        assert!(!run.is_finished(), "it did not blow up");
        if let Err(error) = run.step() {
            break error;
        }
    };
    assert!(
        matches!(&error, Error::BlewUp(why) if why.contains("0.600")),
        "{error}"
    );
    assert!(peak(on_plane(&run, &["Ex"], 0.25)).is_finite());
}

#[test]
fn a_single_cell_between_open_walls_lowers_the_limit() {
    let text = r#"
        domain = { size = [1, 1, 0.02], cells = [10, 10, 1] }
        time = { scheme = "explicit", cfl = 0.5, end = 5 }
        walls = { z_min = "magnetic" }
        initial.E = ["sin(pi*y)", 0, 0]"#;
    let mut run = start(&scenario(text, &[]));
    assert!((0..100).any(|_| matches!(run.step(), Err(Error::BlewUp(_)))));
    // Σσ²/4 = 2/0.1² + 1/(2·0.02²), so the limit is CFL 0.2626.
    finish(&scenario(text, &[("time.cfl", "0.26")]));
}

#[test]
fn a_mode_turns_at_yees_frequency() {
    let text = r#"
        domain = { size = [1, 2, 1], cells = [8, 12, 3] }
        time = { scheme = "explicit", dt = 0.05, end = 3 }
        initial.E = [0, 0, "sin(pi*x)*sin(pi*y/2)"]
        probe = [{ name = "a", at = [0.5, 1, 0.3] }]"#;
    let sigma = (16.0 * (PI / 16.0).sin()).hypot(12.0 * (PI / 24.0).sin());
    let omega = 40.0 * (0.025 * sigma).asin();
    watch(&scenario(text, &[]), |run| {
        let reading = run.reading();
        assert!((reading.probes[0].e[2] - (omega * reading.time).cos()).abs() < 1e-12);
    });
}

#[test]
fn w_e_and_b_converge_at_second_order_with_incoming_waves() {
    let errors = ["12", "24"].map(|cells| {
        let settings = [
            ("time.scheme", "explicit"),
            ("time.cfl", "0.25"),
            ("epsilon", "0.5"),
            ("domain.cells", cells),
        ];
        finish(&preset("waveguide", &settings)).errors()
    });
    for (coarse, fine) in errors[0].iter().zip(&errors[1]) {
        if ["wx", "Ex", "By", "Bz"].map(field).contains(&coarse.field) {
            let observed = order([coarse.l1, fine.l1]);
            assert!(
                (observed - 2.0).abs() < 0.15,
                "{}: {observed}",
                coarse.field
            );
        } else {
            assert!(fine.l1 < 1e-12);
        }
    }
}

#[test]
fn each_wall_returns_what_it_should() {
    for (wall, returned) in [("conductor", -1.0), ("magnetic", 1.0), ("absorbing", 0.0)] {
        let settings = [
            ("time.scheme", "explicit"),
            ("time.cfl", "0.8"),
            ("time.end", "1.2"),
            ("walls.x_max", wall),
        ];
        let e = value(&finish(&preset("pulse", &settings)), "Ey", [0.5, 0.1, 0.1]);
        assert!((e - returned).abs() < 2e-3, "{wall}: {e}");
    }
}

/// Every kind of source, and a wave on each wall that absorbs.
fn busy_box(random: &mut fastrand::Rng) -> String {
    let wave =
        r#"{ type = "absorbing", incoming = ["t*sin(t + y)", "sin(3*t*(x + z))", "t^2*x"] }"#;
    let walls = random_walls(random, &["conductor", "magnetic", "absorbing"]);
    let cells = [(); 3].map(|()| random.usize(1..8));
    format!(
        r#"
        epsilon = 0.7
        domain = {{ size = [1, 1.3, 0.9], cells = {cells:?} }}
        time = {{ scheme = "explicit", dt = 0.004, end = 0.4 }}
        initial = {{ E = ["y*z", "cos(x)", "x - y"], B = ["z", "x*x", "sin(y)"] }}
        probe = [{{ name = "a", at = [0.31, 1.29, 0.5] }}]
        current = [
            {{ type = "dipole", at = [0.4, 0.5, 0.3], direction = [1, 2, 3], signal = "t" }},
            {{ type = "wire", from = [0.1, 0.2, 0.3], to = [0.9, 1, 0.7], signal = "sin(5*t)" }},
            {{ type = "density", J = ["x*t", "sin(x*y*t)", 0] }},
        ]
        {}"#,
        walls.replace("\"absorbing\"", wave)
    )
}

#[test]
fn in_any_box_it_balances_its_ledger_and_agrees_with_the_fourth_order() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..24 {
        let text = busy_box(&mut random);
        let run = balanced_run(&text);
        let implicit = finish(&scenario(&text, &[("time.scheme", "fourth-order")]));
        for names in [
            &E_AND_B[..],
            &["wx", "wy", "wz"],
            &["rho", "divB", "Jx", "Jy", "Sz"],
        ] {
            let [ours, theirs] = [&run, &implicit].map(|run| on_plane(run, names, 0.4));
            assert!(distance(&ours, &theirs) < 3e-3, "{names:?}\n{text}");
        }
        let [ours, theirs] = [&run, &implicit].map(Simulation::reading);
        let scale = theirs.energy + theirs.absorbed.abs();
        assert!(
            (ours.supplied - theirs.supplied).abs() < 3e-3 * scale,
            "{text}"
        );
        assert!(
            (ours.absorbed - theirs.absorbed).abs() < 3e-3 * scale,
            "{text}"
        );
        for name in ["wy", "Ez", "Bx"] {
            let probed = ours.probes[0].get(field(name)).unwrap();
            assert_eq!(probed, value(&run, name, [0.31, 1.29, 0.5]));
        }
    }
}

#[test]
fn a_box_shared_among_threads_keeps_its_energy_and_its_accuracy() {
    let settings = [
        ("time.scheme", "explicit"),
        ("time.cfl", "0.5"),
        ("time.end", "0.2"),
        ("domain.cells", "[41, 47, 44]"),
    ];
    let run = finish(&preset("cavity", &settings));
    assert!(
        run.errors().iter().all(|error| error.l1 < 1e-3),
        "{:?}",
        run.errors()
    );
    assert!((run.reading().energy / (3.0 / 16.0) - 1.0).abs() < 3e-3);
}

#[test]
fn objects_patches_and_graded_cells_agree_with_the_fourth_order() {
    let text = r#"
        domain = { cells = [9, 8, 7], grading = { x = "s*(2 + s)/3" } }
        time = { scheme = "explicit", dt = 0.005, end = 0.8 }
        walls = { y = "periodic", z_min = "absorbing", x_max = "magnetic" }
        initial.E = ["z", "x", "y"]
        current = [{ type = "dipole", at = [0.2, 0.5, 0.7], signal = "sin(6*t)" }]
        object = [
            { shape = "sphere", at = [0.6, 0.4, 0.5], radius = 0.2 },
            { shape = "box", from = [0.1, 0.1, 0], to = [0.4, 0.1, 0.4] },
        ]
        patch = [
            { wall = "z_max", from = [0.2, 0.25], to = [0.8, 0.75], type = "absorbing", incoming = ["sin(5*t*x)", "t*z", 0] },
            { wall = "z_min", from = [0.5, 0.5], to = [1, 1], type = "conductor" },
            { wall = "x_min", from = [0.3, 0.3], to = [0.7, 0.9], type = "magnetic" },
        ]"#;
    let run = balanced_run(text);
    assert_eq!(value(&run, "|E|", [0.6, 0.4, 0.5]), 0.0);
    let implicit = finish(&scenario(text, &[("time.scheme", "fourth-order")]));
    let gap = distance(
        &on_plane(&run, &E_AND_B, 0.4),
        &on_plane(&implicit, &E_AND_B, 0.4),
    );
    assert!(gap < 5e-3, "{gap}");
}

/// Runs to the end, and checks that energy + absorbed − supplied stays as after the first step.
fn balanced_run(text: &str) -> Simulation {
    let mut opening = None;
    watch(&scenario(text, &[]), |run| {
        let now = run.reading();
        let balance = now.energy + now.absorbed - now.supplied;
        let drift = balance - *opening.get_or_insert(balance);
        assert!(drift.abs() <= 1e-12 * now.energy, "{drift}\n{text}");
    })
}
