//! `solver.difference` and `time.overshoot`.

use crate::support::*;

#[test]
fn e_is_the_chosen_backward_difference_of_w_in_every_solver_and_start() {
    let weights = |order| match order {
        2 => [1.5, -2.0, 0.5, 0.0],
        _ => [11.0 / 6.0, -3.0, 1.5, -1.0 / 3.0],
    };
    for settings in [
        "time.scheme=dissipative",
        "time.scheme=dispersive time.start=exact",
        "time.scheme=dispersive walls.x_max=absorbing",
        "solver.method=direct time.start=exact",
        "solver.method=vector time.scheme=dispersive",
    ] {
        let [second, third] = [2, 3].map(|order| {
            let scenario = case(
                "cavity",
                &format!(
                    "domain.cells=9 time.dt=0.1 time.end=0.9 solver.difference={order} {settings}"
                ),
            );
            let readings = readings(&scenario);
            for steps in readings.windows(4) {
                let terms = steps.iter().rev().zip(weights(order));
                let rise: f64 = terms
                    .map(|(step, weight)| weight * step.probes[0].w[0])
                    .sum();
                assert_near(settings, steps[3].probes[0].e[0], rise / 0.1, 1e-11);
            }
            readings.last().unwrap().clone()
        });
        // It changes how E is read, and not the run.
        assert_near(settings, third.probes[0].w[0], second.probes[0].w[0], 1e-12);
        assert_near(settings, third.absorbed, second.absorbed, 1e-12);
    }
}

#[test]
fn the_third_order_difference_survives_a_change_and_holds_in_the_gauges_and_with_charge() {
    for (preset, settings) in [
        ("cavity", "solver.formulation=lorenz"),
        ("cavity", "solver.formulation=coulomb"),
        (
            "moving-charge",
            "domain.cells=[32,32,1] current.0.width=0.06 constants.speed=0.1",
        ),
        ("darwin-limit", "model=darwin"),
    ] {
        let [second, third] = [2, 3].map(|order| {
            let scenario = case(
                preset,
                &format!("time.dt=0.01 time.end=0.2 solver.difference={order} {settings}"),
            );
            let mut run = finish(&scenario);
            run.apply(&with(scenario, &[("time.dt", "0.008")])).unwrap();
            advance(&mut run, 6);
            on_plane(&run, &["Ex", "Ez"], 0.07)
        });
        let apart = distance(&third, &second);
        assert!(apart < 0.02, "{settings}: {apart}");
    }
}

#[test]
fn a_run_that_may_not_overshoot_stops_at_its_last_step_before_the_end() {
    for (settings, steps) in [
        ("time.end=1", 3),
        ("time.end=0.9", 3),
        ("time.end=0.1", 1),
        ("time.end=1 time.land=true", 4),
    ] {
        let scenario = case(
            "domain.cells = 4",
            &format!("time.dt=0.3 time.overshoot=false {settings}"),
        );
        assert_eq!(finish(&scenario).reading().step, steps, "{settings}");
    }
}
