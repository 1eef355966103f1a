//! The energy ledger where work and outflow are far larger than the stored energy.
//!
//! As ε → 0 the current I of a wire between two plates returns through the absorbing walls, which
//! act as a resistance of 1 over their perimeter. So it supplies the power I²/(4ε) to a unit box.

use moltscope::{Reading, Simulation};

use crate::support::*;

const WIRE: &str = r#"
    epsilon = 1e-3
    domain.cells = [11, 9, 4]
    time = { dt = 0.05, end = 2 }
    walls = { all = "absorbing", z = "conductor" }
    current = [{ type = "wire", from = [0.43, 0.57, 0], to = [0.43, 0.57, 1], signal = "cos(2*pi*t)" }]"#;

/// The scheme's largest loss or gain, over the most energy that the fields hold.
fn loss_over_stored(readings: &[Reading]) -> f64 {
    let lost = |now: &Reading| readings[0].energy + now.supplied - now.absorbed - now.energy;
    peak(readings.iter().map(lost)) / peak(readings.iter().map(|now| now.energy))
}

fn doubts_ledger(run: &Simulation) -> bool {
    run.warnings().iter().any(|it| it.contains("ledger"))
}

#[test]
fn the_work_is_that_of_the_walls_resistance_and_the_loss_is_of_the_size_of_what_is_stored() {
    for scheme in ["dissipative", "fourth-order"] {
        for epsilon in [1e-2, 1e-3, 1e-6] {
            // A current that jumps radiates as much as it then stores, and the scheme damps that wave.
            for (signal, max_loss) in [
                ("sin(2*pi*t)", 0.5),
                ("cos(2*pi*t)", 2.0),
                ("sin(2*pi*t+1)", 2.0),
            ] {
                let settings =
                    format!("time.scheme={scheme} epsilon={epsilon} current.0.signal={signal}");
                let scenario = case(WIRE, &settings);
                let readings = readings(&scenario);
                assert_eq!(finish(&scenario).warnings(), [""; 0], "{settings}");
                let supplied = readings.last().unwrap().supplied;
                assert_near(&settings, supplied * epsilon, 0.25, 0.005);
                assert_below(&settings, loss_over_stored(&readings), max_loss);
            }
        }
    }
}

/// ∫cos² 2πt dt = t/2 + sin(4πt)/8π, to a time at which no symmetry cancels the error.
#[test]
fn the_dissipative_schemes_work_is_of_second_order() {
    let (end, turn) = (0.4, 4.0 * std::f64::consts::PI);
    let expected = (end / 2.0 + (turn * end).sin() / (2.0 * turn)) / 4.0;
    let errors = [0.0025, 0.00125].map(|dt| {
        let run = finish(&case(
            WIRE,
            &format!("epsilon=1e-6 time.end={end} time.dt={dt}"),
        ));
        (run.reading().supplied * 1e-6 / expected - 1.0).abs()
    });
    assert_converges("work", errors, 1.7, 1e-4);
}

#[test]
fn no_start_and_no_change_puts_the_ledger_off_by_much_more_than_the_fields_hold() {
    for scheme in IMPLICIT {
        for more in [
            "initial.E=[0,0,1]",
            "current=[] walls.x_min={type='absorbing',incoming=[0,0,'cos(2*pi*t)']}",
            "model=darwin",
            "patch=[{wall='y_max',from=[0.2,0],to=[0.7,1],type='conductor'}]",
        ] {
            let settings = format!("time.scheme={scheme} time.end=0.5 {more}");
            let mut run = start(&case(WIRE, &settings));
            let mut readings = vec![run.reading().clone()];
            for step in 0..12 {
                if step == 6 {
                    run.apply(&with(run.scenario().clone(), &[("epsilon", "1e-4")]))
                        .unwrap();
                }
                readings.push(run.step().unwrap().clone());
            }
            assert_below(&settings, loss_over_stored(&readings), 3.0);
            assert!(!doubts_ledger(&run), "{settings}: {:?}", run.warnings());
        }
    }
}

/// Its E and its J are each averaged over two steps, which scales their product by cos²(ω δt).
#[test]
fn the_dispersive_scheme_balances_exactly_and_says_when_its_work_is_too_low() {
    for (dt, is_doubted) in [(0.1, true), (0.025, false)] {
        let settings = format!("time.scheme=dispersive current.0.signal=sin(2*pi*t) time.dt={dt}");
        let scenario = case(WIRE, &settings);
        let (readings, run) = (readings(&scenario), finish(&scenario));
        assert_below("drift", imbalance(&readings), 1e-9);
        let share = (std::f64::consts::TAU * dt).cos().powi(2);
        assert_near("work", run.reading().supplied / 250.0, share, 0.04);
        assert_eq!(doubts_ledger(&run), is_doubted, "{:?}", run.warnings());
    }
}

#[test]
fn a_ledger_that_does_not_add_up_says_so() {
    let charge_from_nowhere = "domain.cells = 8\ncharge.density = 't*sin(pi*x)'\ntime.dt = 0.1";
    assert!(doubts_ledger(&finish(&case(charge_from_nowhere, ""))));
}
