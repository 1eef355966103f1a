//! ρ ≠ 0, through the source term and the data on the walls.

use crate::{convergence::assert_approaches_lattice, support::*};

/// ε ∂ₜρ + div J = 0, and ρ is not zero on the walls. Part of J has a curl, so there is a B.
const SMOOTH: &str = r#"
[charge]
density = "(1 + x)*sin(pi*y)*sin(pi*z)*sin(2*t)^2"
[[current]]
type = "density"
J = ["-eps*(x + x^2/2)*sin(pi*y)*sin(pi*z)", 0, 0]
signal = "2*sin(4*t)"
"#;

#[test]
fn a_smooth_charge_approaches_the_lattice_solver() {
    let goals = [("Ex", 1.8, 1e-2), ("Ey", 1.8, 1e-2), ("Bz", 1.8, 1e-2)];
    for method in METHODS {
        let settings = "time.scheme=fourth-order time.dt=0.2 time.end=0.6";
        assert_approaches_lattice(SMOOTH, settings, method, &goals);
    }
}

/// The two solvers hold Gauss's law by different rules in time, so here δt shrinks with h.
#[test]
fn the_papers_schemes_converge_with_charge() {
    let truth = "time.scheme=fourth-order time.dt=0.025 time.end=0.6 domain.cells=64";
    let truth = finish(&case(SMOOTH, truth));
    for scheme in ["dissipative", "dispersive"] {
        let runs = [12, 24].map(|cells| {
            let settings =
                format!("solver.method=direct time.scheme={scheme} domain.cells={cells}");
            finish(&case(
                SMOOTH,
                &format!("{settings} time.cfl=0.6 time.end=0.6"),
            ))
        });
        for name in ["Ex", "Ey", "Bz"] {
            let distances = runs.each_ref().map(|run| field_distance(run, &truth, name));
            assert_converges(&format!("{scheme} {name}"), distances, 1.3, 3e-2);
        }
        let miss = norm(samples(&runs[1], "gauss")) / norm(samples(&runs[1], "rho"));
        assert!(miss < 0.02, "{scheme}: div E misses ρ by {miss:.1e}");
    }
}

#[test]
fn a_moving_charge_starts_with_its_coulomb_field_and_carries_it() {
    let source = r#"
        [[current]]
        type = "charge"
        path = ["0.45 + 0.2*t^3", 0.5, 0.5]
        width = 0.12
    "#;
    let settings = "time.scheme=fourth-order time.dt=0.25 time.end=0.75";
    assert_approaches_lattice(
        source,
        settings,
        "direct",
        &[("Ex", 1.3, 2e-2), ("Bz", 1.0, 0.1)],
    );
}

#[test]
fn the_charge_of_the_initial_field_stays() {
    let source = r#"
        [initial]
        E = ["cos(pi*x)*sin(pi*y)*sin(pi*z)", "sin(pi*x)*cos(pi*y)*sin(pi*z)", "sin(pi*x)*sin(pi*y)*cos(pi*z)"]
    "#;
    let settings = "solver.method=indirect domain.cells=16 time.cfl=2";
    let (before, after) = (
        start(&case(source, settings)),
        finish(&case(source, settings)),
    );
    assert!(field_distance(&after, &before, "Ex") < 5e-3);
    assert!(field_distance(&after, &before, "Eirrx") < 5e-3);
    assert!(norm(samples(&after, "Esolx")) < 5e-3 * norm(samples(&after, "Ex")));
}

#[test]
fn a_charge_at_rest_has_no_b_and_a_constant_energy() {
    let source = r#"
        epsilon = 0.01
        domain.cells = 11
        time = { dt = 0.1, end = 1 }
        charge.density = "exp(-((x - 0.4)^2 + (y - 0.5)^2 + (z - 0.55)^2)/0.04)"
        probe = [{ name = "a", at = [0.6, 0.7, 0.4] }]
    "#;
    for settings in [
        "solver.method=direct",
        "solver.method=indirect time.scheme=dispersive",
        "solver.method=vector time.scheme=fourth-order walls.x=absorbing epsilon=0.1",
        "solver.method=direct epsilon=1 time.scheme=dispersive",
        "solver.method=indirect epsilon=1e-6",
        "solver.method=vector epsilon=1e-6 walls.all=absorbing",
    ] {
        let scenario = case(source, settings);
        let (before, mut run) = (start(&scenario), finish(&scenario));
        run.apply(&with(scenario, &[("time.dt", "0.125")])).unwrap();
        advance(&mut run, 4);
        let (now, size) = (run.reading(), norm(samples(&run, "Ex")));
        assert_below(settings, norm(samples(&run, "|B|")) / size, 1e-9);
        assert_near(settings, now.energy / before.reading().energy, 1.0, 1e-9);
        // w = t·E, at t = 1.5.
        assert_near(settings, norm(samples(&run, "wx")) / size, 1.5, 1e-9);
        assert_near(settings, now.probes[0].w[1] / now.probes[0].e[1], 1.5, 1e-9);
        assert_eq!(run.warnings(), [""; 0]);
    }
}
