//! Changing the solver, the grid, the step or the probes in mid-run.

use moltscope::Simulation;

use crate::support::*;

fn change(simulation: &mut Simulation, key: &str, value: &str) {
    let mut scenario = simulation.scenario().clone();
    scenario.set(key, value).unwrap();
    simulation.apply(&scenario).unwrap();
}

#[test]
fn a_run_passes_between_solvers_and_grids_and_stays_on_the_exact_solution() {
    let settings = "domain.cells=16 time.scheme=fourth-order time.dt=0.1";
    let mut simulation = start(&case("waveguide", settings));
    for (key, value) in [
        ("solver.method", "vector"),
        ("domain.cells", "12"),
        ("time.dt", "0.12"),
        ("solver.method", "lattice"),
    ] {
        advance(&mut simulation, 2);
        change(&mut simulation, key, value);
    }
    advance(&mut simulation, 1);
    for name in ["wx", "Ex", "By", "Bz"] {
        println!("{name}: {}", error(&simulation, name));
        assert!(error(&simulation, name) < 0.02, "{name}");
    }
}

#[test]
fn a_change_of_epsilon_keeps_the_fields_and_goes_on_as_the_lattice_does() {
    let [ours, lattice] = ["direct", "lattice"].map(|method| {
        let cells = if method == "direct" { 16 } else { 64 };
        let settings = format!("solver.method={method} domain.cells={cells} time.dt=0.08");
        let mut simulation = start(&case(
            "cavity",
            &format!("{settings} time.scheme=dispersive"),
        ));
        advance(&mut simulation, 3);
        let before = ["wx", "Ex", "Bx"].map(|name| samples(&simulation, name));
        let probe = simulation.reading().probes[0];
        change(&mut simulation, "epsilon", "0.7");
        for (name, before) in ["wx", "Ex", "Bx"].into_iter().zip(before) {
            assert!(
                distance(&samples(&simulation, name), &before) < 1e-12,
                "{name}"
            );
        }
        assert!(distance(&simulation.reading().probes[0].b, &probe.b) < 1e-12);
        advance(&mut simulation, 5);
        simulation
    });
    for name in ["wx", "Ex", "Bx"] {
        println!("{name}: {}", field_distance(&ours, &lattice, name));
        assert!(field_distance(&ours, &lattice, name) < 0.03, "{name}");
    }
}

#[test]
fn a_long_drag_of_the_step_keeps_the_energy() {
    let settings = "solver.method=direct domain.cells=10 time.scheme=dispersive time.cfl=0.8";
    let mut simulation = start(&case("cavity", settings));
    let energy = simulation.reading().energy;
    change(&mut simulation, "time.scheme", "fourth-order");
    for step in 0..40 {
        advance(&mut simulation, 1);
        change(
            &mut simulation,
            "time.cfl",
            &(0.5 + 0.01 * f64::from(step)).to_string(),
        );
    }
    let kept = simulation.reading().energy / energy;
    println!("{kept}");
    assert!((kept - 1.0).abs() < 0.05, "{kept}");
}

#[test]
fn a_moved_probe_reads_what_it_would_have_read_all_along() {
    for at in ["[0.31,0.42,0.63]", "[0.02,0.4,0.7]"] {
        let settings = "solver.method=direct domain.cells=20 time.cfl=2";
        let mut moved = start(&case("cavity", settings));
        let mut fixed = start(&case("cavity", &format!("{settings} probe.0.at={at}")));
        advance(&mut moved, 2);
        change(&mut moved, "probe.0.at", at);
        advance(&mut moved, 1);
        advance(&mut fixed, 3);
        let (found, expected) = (moved.reading().probes[0], fixed.reading().probes[0]);
        assert!(
            distance(&found.e, &expected.e) < 0.01,
            "{found:?} {expected:?}"
        );
        assert!(
            distance(&found.b, &expected.b) < 1e-9,
            "{found:?} {expected:?}"
        );
    }
}
