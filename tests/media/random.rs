//! Seeded random scenes: agreement between the solvers, the energy balance, and long runs.

use moltscope::{Scenario, Simulation};

use crate::support::*;

/// Too faint to change a field, but it takes the run to the general solver.
const FAINT: &str = "[[object]]\nshape = 'box'\nfrom = [0, 0, 0]\nto = [9, 9, 9]\nmaterial.permittivity = '1 + 1e-14'\n";

fn dipole(draw: &mut Draw, signal: &str) -> String {
    let (at, direction) = (draw.point(), draw.point());
    format!(
        "[[current]]\ntype = 'dipole'\nat = {at:?}\ndirection = {direction:?}\nsignal = '{signal}'\n"
    )
}

fn matter(draw: &mut Draw) -> String {
    let mut text = draw.object();
    for (key, low, high) in [
        ("permittivity", 1.0, 30.0),
        ("permeability", 1.0, 300.0),
        ("conductivity", 0.1, 1e5),
        ("plasma_frequency", 0.5, 100.0),
        ("collisions", 0.1, 30.0),
    ] {
        let (value, ripple) = (
            draw.logarithmic(low, high),
            draw.pick(&["", "", "*(2 + sin(5*x + 3*y - z))"]),
        );
        if draw.rng.u8(..5) < 2 {
            text += &format!("material.{key} = '{value:e}{ripple}'\n");
        }
    }
    text
}

/// Maxwell's model with matter and metal, between walls of which some are swapped for `wall`.
fn mix(draw: &mut Draw, wall: &str) -> String {
    let mut text = draw.empty_box().replace("darwin", "maxwell");
    for kind in ["'absorbing'", "'magnetic'"] {
        text = text.replacen(kind, wall, draw.rng.usize(..4));
    }
    if draw.rng.u8(..4) == 0 {
        text += &draw.gradings();
    }
    text + &(0..draw.rng.u8(1..4))
        .map(|_| matter(draw))
        .collect::<String>()
}

/// At a share of the limit that the grid sets in vacuum.
fn explicit(scenario: Scenario, share: f64) -> Scenario {
    let cfl = (share * scenario.epsilon() / 3.0_f64.sqrt()).to_string();
    with(
        scenario,
        &[
            ("time.scheme", "explicit"),
            ("time.cfl", &cfl),
            ("model", "maxwell"),
        ],
    )
}

fn assert_sound(count: u64, fault: impl Fn(&mut Draw) -> (Scenario, Result<(), String>)) {
    let faults = Vec::from_iter(seeds(count).filter_map(|seed| {
        let (scenario, outcome) = fault(&mut Draw::new(seed));
        Some(format!(
            "seed {seed}: {}\n{}",
            outcome.err()?,
            scenario.to_toml()
        ))
    }));
    assert!(
        faults.is_empty(),
        "{} faults\n{}",
        faults.len(),
        faults.join("\n")
    );
}

fn history(
    scenario: &Scenario,
    steps: usize,
) -> Result<(Vec<moltscope::Reading>, Simulation), String> {
    let mut run = Simulation::new(scenario).map_err(|error| error.to_string())?;
    let mut readings = vec![run.reading().clone()];
    for _ in 0..steps {
        readings.push(run.step().map_err(|error| error.to_string())?.clone());
    }
    Ok((readings, run))
}

fn below(what: &str, found: f64, limit: f64) -> Result<(), String> {
    if found <= limit {
        Ok(())
    } else {
        Err(format!("{what} is {found:e}"))
    }
}

#[test]
fn in_vacuum_the_general_solver_agrees_with_the_modes_and_the_leapfrog() {
    assert_sound(60, |draw| {
        let mut text = draw.empty_box();
        if draw.rng.bool() {
            text += &draw.gradings();
        }
        let rest = dipole(draw, "sin(3*t)") + &format!("[[probe]]\nat = {:?}\n", draw.point());
        let is_explicit = draw.rng.u8(..4) == 0;
        let [plain, general] = ["", FAINT].map(|faint| {
            let scenario = scenario(&format!("{text}{faint}{rest}"), &[]);
            if is_explicit {
                explicit(with(scenario, &[("epsilon", "0.7")]), 0.9)
            } else {
                scenario
            }
        });
        let outcome = history(&general, 14).and_then(|(found, _)| {
            let (expected, _) = history(&plain, 14)?;
            let series = |readings: &[moltscope::Reading]| {
                Vec::from_iter(
                    readings
                        .iter()
                        .flat_map(|it| it.probes[0].e.into_iter().chain(it.probes[0].b)),
                )
            };
            below(
                "the probe's difference",
                distance(&series(&found), &series(&expected)),
                1e-5,
            )?;
            let books = |readings: &[moltscope::Reading]| {
                Vec::from_iter(
                    readings
                        .iter()
                        .flat_map(|it| [it.energy, it.supplied, it.absorbed]),
                )
            };
            below(
                "the ledger's difference",
                distance(&books(&found), &books(&expected)),
                1e-5,
            )
        });
        (general, outcome)
    });
}

#[test]
fn the_dispersive_and_the_explicit_scheme_balance_their_energy_with_the_heat() {
    assert_sound(70, |draw| {
        let text = mix(draw, "{ type = 'impedance', impedance = 0.4 }")
            + &draw.patch()
            + &dipole(draw, "sin(3*t)");
        let mut scenario = scenario(&text, &[("time.scheme", "dispersive")]);
        if draw.rng.u8(..4) == 0 {
            scenario = explicit(with(scenario, &[("epsilon", "0.7")]), 0.99);
        }
        let outcome = history(&scenario, 30)
            .and_then(|(readings, _)| below("the imbalance", imbalance(&readings).max(0.0), 1e-7));
        (scenario, outcome)
    });
}

#[test]
fn mixes_of_everything_stay_bounded() {
    assert_sound(24, |draw| {
        let text = mix(draw, "{ type = 'open', cells = 4 }")
            + &dipole(draw, "sin(t/tau)*exp(-(t/tau - 3)^2)");
        let cells = [(); 3].map(|()| draw.rng.usize(1..=6));
        let settings = format!(
            "initial={{}} domain.cells={},{},{} epsilon={} time.cfl={}",
            cells[0],
            cells[1],
            cells[2],
            draw.pick(&["1", "1", "1e-3"]),
            draw.logarithmic(0.3, 1000.0)
        );
        let mut scenario = case(&format!("constants.tau = 1\n{text}"), &settings);
        if draw.rng.u8(..4) == 0 {
            scenario = explicit(with(scenario, &[("epsilon", "1")]), 0.99);
        }
        scenario
            .set("constants.tau", &(3.0 * scenario.dt()).to_string())
            .unwrap();
        let outcome = history(&scenario, 2000).and_then(|(readings, _)| {
            let [early, late] =
                [&readings[..200], &readings[200..]].map(|it| peak(it.iter().map(|it| it.energy)));
            below("the growth", late / early.max(1e-200), 2.0)
        });
        (scenario, outcome)
    });
}
