use std::f64::consts::SQRT_2;

use super::{
    Claims, Run,
    course::{strength, wavelength},
};
use crate::{
    app::lesson::{Caption, Expected, Lesson},
    scenario::{Scenario, Scheme},
};

/// Checks a step, given its number from 1, its first pane's run and its scenario.
type Check = fn(&mut Claims, usize, &Run, &Scenario);

fn schemes(scenario: &Scenario) -> Vec<Scheme> {
    let of_pane = |pane| scenario.for_pane(pane).unwrap().spec().time.scheme;
    let panes = &scenario.spec().panes;
    let runs = (0..panes.len()).filter(|&pane| {
        matches!(
            panes[pane].content,
            crate::scenario::PaneContent::Run { .. }
        )
    });
    match panes.is_empty() {
        true => vec![scenario.spec().time.scheme],
        false => runs.map(of_pane).collect(),
    }
}

fn play(name: &str, check: Check) {
    let (mut faults, mut before) = (Vec::new(), None::<Vec<Scheme>>);
    for (step, number) in Lesson::built_in(name).unwrap().steps.iter().zip(1..) {
        let Caption {
            title,
            text,
            question,
            answer,
        } = &step.caption;
        assert!(
            [title, text, question, answer]
                .iter()
                .all(|words| !words.is_empty()),
            "step {number}"
        );
        if let Some(Expected::Number { value, .. }) = step.expected {
            assert!(
                super::numbers_in(answer).iter().any(|it| it.value == value),
                "step {number} expects another number than it gives"
            );
        }
        let mut claims = Claims::of(&format!("{title}. {text} {question} {answer}"));
        check(
            &mut claims,
            number,
            &Run::new(&step.scenario, 0, ""),
            &step.scenario,
        );
        faults.extend(
            claims
                .faults()
                .iter()
                .map(|fault| format!("step {number}: {fault}")),
        );
        let now = schemes(&step.scenario);
        for scheme in &now {
            if before
                .as_ref()
                .is_some_and(|before| !before.contains(scheme))
                && !text.contains(scheme.name())
            {
                faults.push(format!(
                    "step {number} changes to {scheme:?} without saying so"
                ));
            }
        }
        before = Some(now);
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn dissipation() {
    play("dissipation", |says, step, run, scenario| {
        let (slow, kept) = (run.percent_slow(), run.percent_kept());
        let periods = run.spec().time.end / run.spec().view.period.unwrap();
        match step {
            1 => {
                says.is("15 steps to a period", run.steps_per_period());
                says.bounds("under 0.1%", slow);
                says.given(&["two ways"]);
            }
            2 => {
                let energies = run.energies();
                says.is("keeps 87.7%", kept);
                says.is("after 7 periods", periods);
                says.is(
                    "would leave 16%",
                    100.0 * (kept / 100.0).powf(2.0 * periods),
                );
                says.is("The plot shows 12%", run.percent_of_energy_left());
                says.is("first step alone takes 8%", 100.0 - energies[1]);
                says.means(
                    "the next takes more",
                    energies[1] - energies[2],
                    100.0 - energies[1]..100.0,
                );
            }
            3 => {
                let energies = run.energies();
                says.is("the same 8%", 100.0 - energies[1]);
                says.means(
                    "and nothing after that",
                    (energies[1] - run.percent_of_energy_left()).abs(),
                    0.0..1e-6,
                );
                says.is("keeps 100%", kept);
                says.is("3.4% slow", slow);
                says.is("after 7 periods", periods);
                says.is("0.24 of a period", periods * slow / 100.0);
            }
            4 => {
                says.is("5.9% slow", slow);
                says.is(
                    "dispersive scheme 3.4%",
                    Run::new(scenario, 1, "").percent_slow(),
                );
            }
            _ => {
                let other = Run::new(scenario, 1, "");
                let (before, other_before) = (run.with("time.cfl=3.2"), other.with("time.cfl=3.2"));
                says.are(
                    "CFL 1.6 a period has 31 steps",
                    &[run.spec().cfl(), run.steps_per_period()],
                );
                says.are("1.8% and 0.9%", &[slow, other.percent_slow()]);
                for share in [
                    slow / before.percent_slow(),
                    other.percent_slow() / other_before.percent_slow(),
                ] {
                    says.means("not far above a quarter", share, 0.25..0.32);
                }
                says.are(
                    "from 12.3% to 2.3% a period",
                    &[100.0 - before.percent_kept(), 100.0 - kept],
                );
            }
        }
    });
}

#[test]
fn implicit() {
    play("implicit", |says, step, run, _| {
        let (spec, excess) = (run.spec(), run.spec().dt() / run.spec().explicit_dt_limit());
        assert_eq!(
            run.simulation.is_finished(),
            step != 2,
            "only the second step blows up"
        );
        match step {
            1 => {
                says.is("crosses 0.57", spec.courant());
                says.means("the wave is right", run.percent_slow().abs(), 0.0..0.2);
                says.is("the limit is 0.577", spec.courant() / excess);
            }
            2 => {
                says.is("At 0.6", spec.courant());
                says.bounds("within 3 periods", run.periods());
            }
            3 => {
                says.is("5.5 times", excess);
                says.bounds("within 0.2%", run.percent_slow());
                let most = run
                    .with("time.cfl=100 time.end=30")
                    .energies()
                    .into_iter()
                    .fold(0.0, f64::max);
                says.means("The energy never grows", most, 0.0..100.0 + 1e-9);
            }
            4 => {
                says.is("2 steps to a period", run.steps_per_period());
                says.is("after 4 periods", run.periods());
                says.bounds("less than 1%", run.percent_of_energy_left());
            }
            _ => {
                says.is("ε = 0.01", spec.epsilon);
                says.is("80 implicit steps", run.simulation.reading().step as f64);
                says.is("13857", run.limit(&[spec.epsilon]).explicit_steps as f64);
            }
        }
    });
}

#[test]
fn darwin() {
    play("darwin", |says, step, run, _| {
        let epsilon = run.spec().epsilon;
        match step {
            1 => {
                says.is("v/c = 1,", epsilon);
                says.is("by 123%", run.percent_from_darwin());
                says.given(&["the two differ", "third pane"]);
            }
            2 => {
                says.is("ε = 0.1", epsilon);
                says.is("0.42%", run.percent_from_darwin());
                says.given(&["ten times as fast"]);
                says.is(
                    "A hundred times smaller",
                    run.percent_from_darwin() / run.with("epsilon=0.01").percent_from_darwin(),
                );
            }
            3 => {
                says.is("ε = 0.01", epsilon);
                says.is("0.0041%", run.percent_from_darwin());
                says.is("100 cells", run.spec().courant());
            }
            4 => {
                let row = run.limit(&[0.01, 0.001]);
                says.is("slope 2.0", row.b.order.unwrap());
                says.is("80 steps", row.steps as f64);
                says.is("ε = 0.001", row.epsilon);
                says.is("138565", row.explicit_steps as f64);
                says.is(
                    "ten times as many",
                    row.explicit_steps as f64 / run.limit(&[0.01]).explicit_steps as f64,
                );
            }
            _ => {
                says.is("ε = 0.01", epsilon);
                says.means(
                    "with no delay",
                    super::presets::distance_from_darwin(run),
                    0.0..0.01,
                );
            }
        }
    });
}

#[test]
fn walls() {
    play("walls", |says, step, run, _| {
        let echo = || run.height(0, 0.8..1.4);
        match step {
            1 => {
                says.is("of height 1 ", run.height(0, 0.0..0.6));
                says.is("−1.00", echo());
            }
            2 => {
                says.is("at 1.00", echo());
                says.is(
                    "reaches 2.0",
                    run.with("probe.0.at.0=1").height(0, 0.0..1.4),
                );
            }
            3 => {
                let share =
                    run.simulation.reading().absorbed / run.record.samples()[0].reading.energy;
                says.bounds("Under 0.2%", 100.0 * echo());
                says.is("100% of it", 100.0 * share);
                says.means(
                    "too small to see",
                    (100.0 * (1.0 - share) - run.percent_of_energy_left()).abs(),
                    0.0..0.2,
                );
            }
            4 => {
                let steeper = run.with("constants.angle=60").meter();
                says.is("at 45°", run.meter().angle);
                says.is("17%", 100.0 * run.meter().ratio);
                says.given(&["(1 − cos θ)/(1 + cos θ)"]);
                says.are("33% at 60°", &[100.0 * steeper.ratio, steeper.angle]);
            }
            _ => {
                says.is("17%", 100.0 * run.meter().ratio);
                says.is("at 45°", run.meter().angle);
                says.given(&["two plane waves"]);
            }
        }
    });
}

/// From the fall of r·G between the sixth and the tenth cell from the probe.
fn reach_in_cells(run: &Run) -> f64 {
    let (probe, h) = (
        run.spec().probes[0].at,
        run.spec().domain.smallest_spacing(),
    );
    let [near, far] = [6.0, 10.0]
        .map(|cells| cells * run.value("green", [probe.x + cells * h, probe.y, probe.z]));
    4.0 / (near / far).ln()
}

#[test]
fn one_step() {
    play("one-step", |says, step, run, _| {
        let (probe, on_wall) = (run.spec().probes[0].at.into(), [0.0, 0.5, 0.25]);
        let share = |term: &str, at: [f64; 3]| run.value(term, at) / run.value("wx", at);
        match step {
            1 => says.given(&["three levels"]),
            2 => {
                let reach = reach_in_cells(run);
                assert!((reach * SQRT_2 / run.spec().courant() - 1.0).abs() < 0.01);
                says.given(&["(4πr)"]);
                says.is("2.1 cells", reach);
                says.is("times 0.71", reach / run.spec().courant());
                says.are(
                    "At CFL 6 it is 4.2 cells",
                    &[6.0, reach_in_cells(&run.with("time.cfl=6"))],
                );
            }
            3 => {
                says.means("it is nearly the answer", share("volumex", probe), 0.9..1.1);
                says.is("Half of its reach", share("volumex", on_wall));
                says.is("51% of w", 100.0 * share("volumex", on_wall));
            }
            4 => {
                let iterations = run
                    .record
                    .samples()
                    .iter()
                    .map(|sample| sample.reading.iterations);
                says.bounds("under 40 iterations", iterations.max().unwrap().into());
            }
            _ => says.bounds(
                "within 0.001%",
                100.0 * (share("volumex", probe) + share("wallx", probe) - 1.0),
            ),
        }
    });
}

#[test]
fn every_lesson_is_played_here() {
    assert_eq!(Lesson::names().count(), 9);
}

#[test]
fn refraction() {
    play("refraction", |says, step, run, _| match step {
        1 => {
            says.given(&["index 1.5", "at 30°"]);
            says.is("48.6°", 0.75_f64.asin().to_degrees());
            says.means(
                "48.6°",
                (1.0 / (7.0 * wavelength(run, 0.7, [0.8, 1.3])))
                    .asin()
                    .to_degrees(),
                44.0..52.0,
            );
        }
        2 => {
            says.given(&["At 55°", "above 1"]);
            says.is("42°", 1.5_f64.recip().asin().to_degrees());
            says.means(
                "a skin of it reaches out",
                strength(run, 0.8, 0.65) / strength(run, 0.8, 0.51),
                0.001..0.15,
            );
        }
        3 => {
            says.given(&["at 45°", "1/sin 45°"]);
            says.is("1.41", 45.0_f64.to_radians().sin().recip());
        }
        _ => {
            let focus = |run: &Run| {
                (40..90)
                    .map(|k| f64::from(k) / 100.0)
                    .max_by(|&a, &b| strength(run, a, 0.5).total_cmp(&strength(run, b, 0.5)))
                    .unwrap()
            };
            says.means(
                "It moves in",
                focus(&run.with("constants.index=1.9 time.end=1.3")) - focus(run),
                -1.0..-0.05,
            );
        }
    });
}

#[test]
fn guides() {
    play("guides", |says, step, run, _| match step {
        1 => {
            says.are(
                "length 1.25 enters a guide of width 1",
                &[run.spec().view.period.unwrap(), run.spec().domain.size[1]],
            );
            says.is("1.6:", wavelength(run, 0.5, [0.1, 3.9]));
        }
        2 => {
            says.is("is 0.4", run.spec().view.period.unwrap().recip());
            says.are(
                "At 0.5, where half a wavelength",
                &[0.5 / run.spec().domain.size[1], 0.5],
            );
            says.means("dies away", run.amplitude(1) / run.amplitude(0), 0.0..0.05);
        }
        _ => {
            says.given(&["half a wavelength along each of two axes", "√2"]);
            says.is("0.707", run.lines()[0][0]);
        }
    });
}

#[test]
fn antennas() {
    play("antennas", |says, step, run, _| match step {
        1 => says.means(
            "it sends nothing",
            run.value("|B|", [0.5, 0.8, 0.05]) / run.amplitude(0),
            0.0..1e-6,
        ),
        2 => {
            says.given(&["Half a wavelength", "half a wavelength", "has 1.5"]);
            says.means(
                "Only 1.64",
                super::instruments::pattern(run).peak_directivity,
                1.6..1.7,
            );
        }
        _ => {
            says.given(&[
                "Two wires",
                "a quarter of a wavelength",
                "a quarter of a period",
            ]);
            says.means(
                "Going left, they cancel",
                run.amplitude(1) / run.amplitude(0),
                0.0..0.1,
            );
        }
    });
}

#[test]
fn open_boundaries() {
    play("open-boundaries", |says, step, run, scenario| match step {
        1 => {
            says.given(&["at 45°", "(1 − cos θ)/(1 + cos θ)"]);
            says.is("17%", 100.0 * run.meter().ratio);
        }
        2 => {
            let open = Run::new(scenario, 1, "");
            let echo = |x: f64, y: f64| {
                let misses = (0..16)
                    .map(|k| [x + 0.01 * f64::from(k), y, 0.05])
                    .map(|at| (run.value("Ez", at) - open.value("Ez", at)).abs());
                misses.fold(0.0, f64::max) / strength(&open, x + 0.08, y)
            };
            says.means(
                "Far along the wall, which",
                echo(0.75, 0.1) / echo(0.12, 0.3),
                2.0..1e3,
            );
        }
        _ => {
            let midway = |run: &Run| run.value("|E|", [0.8, 0.5, 0.05]);
            let free = 4.0 / std::f64::consts::PI;
            says.is("gives 1.27", free);
            says.bounds("within 1%", 100.0 * (midway(run) / free - 1.0));
            says.means(
                "It falls, since",
                midway(&run.with("walls.x=conductor walls.y=conductor")) / free,
                0.5..0.96,
            );
        }
    });
}
