//! Every built-in lesson is played, and every number in its words is held against the run.

use std::f64::consts::SQRT_2;

use super::*;
use crate::{
    Progress,
    analysis::{self, Dispersion, Extras, LimitRow, Record, Reflection, Sample},
    field::Field,
    geometry::Face,
    scenario::{Boundary, Spec},
    simulation::Simulation,
    support::error::Error,
};

enum Claim {
    /// The number is this, to the digits that it is written with.
    Is(f64),
    /// The number is a bound on this.
    Bounds(f64),
    /// The number is part of a formula.
    Formula,
}
use Claim::{Bounds, Formula, Is};

/// A step's first pane, run to its end or until it blows up.
struct Played {
    scenario: Scenario,
    simulation: Simulation,
    record: Record,
}

impl Played {
    fn new(scenario: &Scenario, pane: usize, walls: bool) -> Self {
        let scenario = if scenario.spec().panes.is_empty() {
            scenario.clone()
        } else {
            scenario.for_pane(pane).unwrap()
        };
        let (mut simulation, mut record) = (Simulation::new(&scenario).unwrap(), Record::default());
        loop {
            record.push(Sample::take(
                &simulation,
                Extras {
                    walls,
                    ..Extras::default()
                },
            ));
            if simulation.is_finished() {
                break;
            }
            match simulation.step() {
                Ok(_) => {}
                Err(Error::BlewUp(_)) => break,
                Err(error) => panic!("{error}"),
            }
        }
        Self {
            scenario,
            simulation,
            record,
        }
    }

    fn with(&self, key: &str, value: &str) -> Self {
        let mut scenario = self.scenario.clone();
        scenario.set(key, value).unwrap();
        Self::new(&scenario, 0, scenario.spec().view.wall.is_some())
    }

    fn spec(&self) -> &Spec {
        self.scenario.spec()
    }

    fn wave(&self) -> Dispersion {
        analysis::measure_dispersion(self.spec(), &self.record)
            .unwrap()
            .measured
    }

    fn percent_slow(&self) -> f64 {
        100.0 * (1.0 - self.wave().frequency_ratio)
    }

    fn periods(&self, time: f64) -> f64 {
        time / self.spec().view.period.unwrap()
    }

    fn percent_of_energy_left(&self) -> f64 {
        100.0 * self.simulation.reading().energy / self.record.samples()[0].reading.energy
    }

    fn limit(&self, epsilons: &[f64]) -> LimitRow {
        *analysis::limit(&self.scenario, epsilons, &Progress::default())
            .unwrap()
            .last()
            .unwrap()
    }

    fn percent_from_darwin(&self) -> f64 {
        100.0 * self.limit(&[self.spec().epsilon]).b.relative
    }

    /// The largest Ey at the probe, with its sign, between two times.
    fn height(&self, times: std::ops::Range<f64>) -> f64 {
        let signal = self
            .record
            .signal(self.spec().probes[0].at, "Ey".parse().unwrap());
        signal
            .iter()
            .filter(|point| times.contains(&point[0]))
            .map(|point| point[1])
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap()
    }

    fn meter(&self) -> Reflection {
        let face: Face = self.spec().view.wall.unwrap();
        self.record
            .reflection(self.spec(), Boundary::Wall(face))
            .unwrap()
    }

    fn value(&self, field: &str, at: [f64; 3]) -> f64 {
        self.simulation
            .value(field.parse::<Field>().unwrap(), at)
            .unwrap()
    }

    /// From the fall of r·G between the sixth and the tenth cell from the probe.
    fn reach_in_cells(&self) -> f64 {
        let (probe, h) = (
            self.spec().probes[0].at,
            self.spec().domain.smallest_spacing(),
        );
        let [near, far] = [6.0, 10.0]
            .map(|cells| cells * self.value("green", [probe.x + cells * h, probe.y, probe.z]));
        4.0 / (near / far).ln()
    }
}

fn dissipation(step: usize, run: &Played, scenario: &Scenario) -> Vec<Claim> {
    let periods = Is(run.periods(run.spec().time.end));
    let dispersive = || Is(Played::new(scenario, 1, false).percent_slow());
    let (wave, slow) = (run.wave(), run.percent_slow());
    match step {
        1 => vec![Is(wave.steps_per_period), Bounds(slow.abs())],
        2 => vec![
            Is(100.0 * wave.amplitude_kept),
            periods,
            Is(run.percent_of_energy_left()),
        ],
        3 => vec![
            Is(100.0 * wave.amplitude_kept),
            Is(slow),
            periods,
            Is(run.periods(run.spec().time.end) * slow / 100.0),
        ],
        4 => vec![Is(slow), dispersive()],
        _ => vec![
            Is(run.spec().cfl()),
            Is(wave.steps_per_period),
            Is(slow),
            dispersive(),
            Is(100.0 * (1.0 - wave.amplitude_kept)),
        ],
    }
}

fn implicit(step: usize, run: &Played, _: &Scenario) -> Vec<Claim> {
    let (spec, excess) = (run.spec(), run.spec().dt() / run.spec().explicit_dt_limit());
    assert_eq!(
        run.simulation.is_finished(),
        step != 2,
        "only the second step blows up"
    );
    match step {
        1 => vec![Is(spec.courant()), Is(spec.courant() / excess)],
        2 => vec![
            Is(spec.courant()),
            Bounds(run.periods(run.simulation.reading().time)),
        ],
        3 => vec![Is(excess), Bounds(run.percent_slow().abs())],
        4 => vec![
            Is(1.0 / run.periods(spec.dt())),
            Is(run.periods(spec.time.end)),
            Bounds(run.percent_of_energy_left()),
        ],
        _ => vec![
            Is(spec.epsilon),
            Is(run.simulation.reading().step as f64),
            Is(run.limit(&[spec.epsilon]).explicit_steps as f64),
        ],
    }
}

fn darwin(step: usize, run: &Played, _: &Scenario) -> Vec<Claim> {
    let epsilon = Is(run.spec().epsilon);
    match step {
        1 | 2 => vec![epsilon, Is(run.percent_from_darwin())],
        3 => vec![
            epsilon,
            Is(run.percent_from_darwin()),
            Is(run.spec().courant()),
        ],
        4 => {
            let row = run.limit(&[0.01, 0.001]);
            vec![
                Is(row.b.order.unwrap()),
                Is(row.steps as f64),
                Is(row.epsilon),
                Is(row.explicit_steps as f64),
            ]
        }
        _ => vec![epsilon],
    }
}

fn walls(step: usize, run: &Played, _: &Scenario) -> Vec<Claim> {
    let (outward, echo) = (0.0..0.6, 0.8..1.4);
    match step {
        1 => vec![Is(run.height(outward)), Is(run.height(echo))],
        2 => vec![
            Is(run.height(echo)),
            Is(run.with("probe.0.at.0", "1").height(0.0..1.4)),
        ],
        3 => vec![
            Bounds(100.0 * run.height(echo).abs()),
            Is(100.0 * run.simulation.reading().absorbed / run.record.samples()[0].reading.energy),
        ],
        4 => {
            let (now, steeper) = (run.meter(), run.with("constants.angle", "60").meter());
            vec![
                Is(now.angle),
                Is(100.0 * now.ratio),
                Formula,
                Formula,
                Is(100.0 * steeper.ratio),
                Is(steeper.angle),
            ]
        }
        _ => vec![Is(100.0 * run.meter().ratio), Is(run.meter().angle)],
    }
}

fn one_step(step: usize, run: &Played, _: &Scenario) -> Vec<Claim> {
    let (probe, on_wall) = (run.spec().probes[0].at.into(), [0.0, 0.5, 0.25]);
    match step {
        1 => Vec::new(),
        2 => {
            let longer = run.with("time.cfl", "6");
            assert!((run.reach_in_cells() * SQRT_2 / run.spec().courant() - 1.0).abs() < 0.01);
            vec![
                Formula,
                Is(run.reach_in_cells()),
                Is(run.reach_in_cells() / run.spec().courant()),
                Is(longer.spec().cfl()),
                Is(longer.reach_in_cells()),
            ]
        }
        3 => vec![Is(
            100.0 * run.value("volumex", on_wall) / run.value("wx", on_wall)
        )],
        4 => vec![Bounds(
            run.record
                .samples()
                .iter()
                .map(|sample| f64::from(sample.reading.iterations))
                .fold(0.0, f64::max),
        )],
        _ => vec![Bounds(
            100.0
                * ((run.value("volumex", probe) + run.value("wallx", probe))
                    / run.value("wx", probe)
                    - 1.0)
                    .abs(),
        )],
    }
}

/// The numbers in a text, as they are written.
fn numerals(text: &str) -> Vec<String> {
    let runs = text.split(|letter: char| !letter.is_ascii_digit() && !".−".contains(letter));
    runs.map(|run| run.trim_matches('.').replace('−', "-"))
        .filter(|run| run.contains(|letter: char| letter.is_ascii_digit()))
        .collect()
}

fn play(name: &str, claims: fn(usize, &Played, &Scenario) -> Vec<Claim>) {
    let mut untrue = Vec::new();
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
        let run = Played::new(&step.scenario, 0, step.scenario.spec().view.wall.is_some());
        let (stated, claims) = (
            numerals(&format!("{title} {text} {question} {answer}")),
            claims(number, &run, &step.scenario),
        );
        assert_eq!(
            stated.len(),
            claims.len(),
            "step {number} states {stated:?}"
        );
        for (written, claim) in stated.iter().zip(claims) {
            let (value, decimals) = (
                written.parse::<f64>().unwrap(),
                written
                    .split_once('.')
                    .map_or(0, |(_, decimals)| decimals.len()),
            );
            match claim {
                Is(measured) if (measured - value).abs() <= 0.5 * 0.1f64.powi(decimals as i32) => {}
                Bounds(measured) if measured < value => {}
                Formula => {}
                Is(measured) | Bounds(measured) => untrue.push(format!(
                    "step {number} says {written}, and the run {measured}"
                )),
            }
        }
    }
    assert!(untrue.is_empty(), "{untrue:#?}");
}

#[test]
fn the_lesson_on_dissipation_and_dispersion_is_true() {
    play("dissipation", dissipation);
}

#[test]
fn the_lesson_on_implicit_schemes_is_true() {
    play("implicit", implicit);
}

#[test]
fn the_lesson_on_darwins_limit_is_true() {
    play("darwin", darwin);
}

#[test]
fn the_lesson_on_walls_is_true() {
    play("walls", walls);
}

#[test]
fn the_lesson_on_one_step_is_true() {
    play("one-step", one_step);
}

#[test]
fn a_captured_step_holds_the_whole_scene_and_its_words() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let caption = Caption {
        title: "A \"title\"".into(),
        text: "Two\nlines, and ''' too.".into(),
        question: "\\?".into(),
        answer: String::new(),
    };
    let scenes = ["explicit-limit", "double-slit"].map(|name| Scenario::preset(name).unwrap());
    for (scene, count) in scenes.iter().zip(1..) {
        assert_eq!(
            append_step(&path, &caption, Some("cfl"), scene).unwrap(),
            count
        );
    }
    assert!(Lesson::is_in(&path));
    for (step, scene) in Lesson::open(&path).unwrap().steps.iter().zip(&scenes) {
        assert_eq!(
            (&step.caption, step.scenario.spec(), &step.control),
            (&caption, scene.spec(), &Some(Control::Cfl))
        );
    }

    let scenario = folder.path().join("scenario.toml");
    scenes[0].save(&scenario).unwrap();
    assert!(
        !Lesson::is_in(&scenario) && append_step(&scenario, &caption, None, &scenes[1]).is_err()
    );
    assert_eq!(Scenario::open(&scenario).unwrap().spec(), scenes[0].spec());
}

#[test]
fn a_fault_in_a_lesson_gives_its_line_and_its_fix() {
    let cases = [
        (
            "[[step]]\nscenario = 'cavity'\nanswr = 'a'",
            ["lesson:3", "answer"],
        ),
        ("[[step]]\nscenario = 'cavty'", ["lesson:2", "cavity"]),
        (
            "[[step]]\nscenario = 'cavity'\nset = { time.cfl = 0 }",
            ["lesson:3", "0.01"],
        ),
        (
            "[[step]]\nscenario = 'cavity'\n\ncontrol = 'speed'",
            ["lesson:4", "cfl"],
        ),
        (
            "[[step]]\nscenario = 'cavity'\nview = 'enrgy'",
            ["lesson:3", "energy"],
        ),
        (
            "title = 'a'\n[[step]]\ntext = 'b'",
            ["lesson:2", "scenario"],
        ),
        ("title = 'a'", ["lesson:1", "[[step]]"]),
        ("format = 2", ["lesson:1", "later version"]),
    ];
    for (text, wanted) in cases {
        let message = read::lesson(Path::new("lesson"), text)
            .err()
            .unwrap()
            .to_string();
        assert!(
            wanted.iter().all(|part| message.contains(part)),
            "{message}"
        );
    }
}

#[test]
fn a_lesson_saved_on_windows_reads_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let (name, text) = BUILT_IN[0];
    let utf16: Vec<u8> = format!("\u{feff}{}", text.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    std::fs::write(folder.path().join(name), utf16).unwrap();
    let [saved, clean] = [
        Lesson::open(&folder.path().join(name)).unwrap(),
        Lesson::built_in(name).unwrap(),
    ];
    assert_eq!(saved.steps.len(), clean.steps.len());
    for (saved, clean) in saved.steps.iter().zip(&clean.steps) {
        assert_eq!(
            (&saved.caption, saved.scenario.spec()),
            (&clean.caption, clean.scenario.spec())
        );
    }
}
