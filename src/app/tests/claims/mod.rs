//! Every claim in the lessons and in the presets' descriptions is held against a run.
//!
//! A check quotes the phrase that it vouches for. A number, in digits or in words, that no check
//! quotes fails the test, so a text cannot gain an unmeasured figure.

mod course;
mod instruments;
mod lessons;
mod matter;
mod presets;

use std::ops::Range;

use crate::{
    Progress,
    analysis::{self, Dispersion, Extras, LimitRow, Record, Reflection, Ringing, Sample},
    field::Field,
    scenario::{Boundary, Scenario, Spec},
    simulation::Simulation,
    support::error::Error,
};

const NUMBER_WORDS: [(&str, f64); 20] = [
    ("two", 2.0),
    ("twice", 2.0),
    ("double", 2.0),
    ("three", 3.0),
    ("four", 4.0),
    ("five", 5.0),
    ("six", 6.0),
    ("seven", 7.0),
    ("eight", 8.0),
    ("nine", 9.0),
    ("ten", 10.0),
    ("hundred", 100.0),
    ("thousand", 1000.0),
    ("half", 0.5),
    ("third", 1.0 / 3.0),
    ("quarter", 0.25),
    ("fifth", 0.2),
    ("sixth", 1.0 / 6.0),
    ("seventh", 1.0 / 7.0),
    ("tenth", 0.1),
];

/// A number as it is written.
struct Stated {
    value: f64,
    /// Half a unit of its last digit, or a tenth of a number in words.
    tolerance: f64,
}

fn numbers_in(text: &str) -> Vec<Stated> {
    let text = text.to_lowercase().replace('−', "-");
    let number = |word: &str| {
        let word = word.trim_matches('.');
        if let Some(&(_, value)) = NUMBER_WORDS.iter().find(|(known, _)| *known == word) {
            return Some(Stated {
                value,
                tolerance: 0.1 * value,
            });
        }
        let (digits, exponent) = word.split_once('e').unwrap_or((word, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, rest)| rest.len());
        let tolerance = 0.5 * 10f64.powi(exponent.parse::<i32>().ok()? - decimals as i32);
        let value: f64 = word.parse().ok()?;
        value.is_finite().then_some(Stated { value, tolerance })
    };
    text.split(|letter: char| !letter.is_ascii_alphanumeric() && !".-".contains(letter))
        .filter_map(number)
        .collect()
}

/// A text whose claims are being checked.
struct Claims {
    text: String,
    /// The text without the phrases that have been checked.
    unchecked: String,
    faults: Vec<String>,
}

impl Claims {
    fn of(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            unchecked: text.to_owned(),
            faults: Vec::new(),
        }
    }

    fn check(&mut self, phrase: &str, is_true: bool, measured: impl std::fmt::Debug) {
        println!("{phrase:?}: {measured:?}");
        if !self.text.contains(phrase) {
            self.faults
                .push(format!("the text does not say {phrase:?}"));
        } else if !is_true {
            self.faults
                .push(format!("it says {phrase:?}, and the run {measured:?}"));
        }
        self.unchecked = self.unchecked.replace(phrase, " ");
    }

    /// The phrase's numbers are these, to the digits that they are written with.
    fn are(&mut self, phrase: &str, measured: &[f64]) {
        let stated = numbers_in(phrase);
        let agrees =
            |(stated, value): (&Stated, &f64)| (stated.value - value).abs() <= stated.tolerance;
        self.check(
            phrase,
            stated.len() == measured.len() && stated.iter().zip(measured).all(agrees),
            measured,
        );
    }

    fn is(&mut self, phrase: &str, measured: f64) {
        self.are(phrase, &[measured]);
    }

    /// The phrase's number is an upper bound.
    fn bounds(&mut self, phrase: &str, measured: f64) {
        self.check(
            phrase,
            matches!(&numbers_in(phrase)[..], [bound] if measured.abs() < bound.value),
            measured,
        );
    }

    /// A claim in words, with the range of values for which it is fair.
    fn means(&mut self, phrase: &str, measured: f64, fair: Range<f64>) {
        self.check(phrase, fair.contains(&measured), measured);
    }

    /// Phrases whose numbers are no results: names, formulas, and settings that the test then uses.
    fn given(&mut self, phrases: &[&str]) {
        phrases
            .iter()
            .for_each(|phrase| self.check(phrase, true, ()));
    }

    fn faults(mut self) -> Vec<String> {
        if !numbers_in(&self.unchecked).is_empty() {
            self.faults
                .push(format!("a number is unchecked in {:?}", self.unchecked));
        }
        self.faults
    }
}

/// One pane of a scenario, run to its end or until it blows up.
struct Run {
    simulation: Simulation,
    record: Record,
}

impl Run {
    /// `settings` is a list such as `"epsilon=0.1 time.cfl=2"`.
    fn new(scenario: &Scenario, pane: usize, settings: &str) -> Self {
        let mut scenario = match scenario.spec().panes.is_empty() {
            true => scenario.clone(),
            false => scenario.for_pane(pane).unwrap(),
        };
        scenario
            .set_all(
                settings
                    .split_whitespace()
                    .map(|it| it.split_once('=').unwrap()),
            )
            .unwrap();
        let view = &scenario.spec().view;
        let extras = Extras {
            fluxes: true,
            pattern: scenario.spec().view.plot == crate::scenario::PlotKind::Pattern,
            lines: false,
            walls: view.wall.is_some(),
            errors: view.error,
            watched: view.field,
        };
        let (mut simulation, mut record) = (Simulation::new(&scenario).unwrap(), Record::default());
        loop {
            record.push(Sample::take(&simulation, extras));
            if simulation.is_finished() {
                break;
            }
            match simulation.step() {
                Ok(_) => {}
                Err(Error::BlewUp(_)) => break,
                Err(error) => panic!("{error}"),
            }
        }
        Self { simulation, record }
    }

    fn with(&self, settings: &str) -> Self {
        Self::new(self.simulation.scenario(), 0, settings)
    }

    fn spec(&self) -> &Spec {
        self.simulation.spec()
    }

    fn wave(&self) -> Dispersion {
        analysis::measure_dispersion(self.spec(), &self.record)
            .unwrap()
            .measured
    }

    fn percent_slow(&self) -> f64 {
        100.0 * (1.0 - self.wave().frequency_ratio)
    }

    fn percent_kept(&self) -> f64 {
        100.0 * self.wave().amplitude_kept
    }

    /// How many periods it lasted.
    fn periods(&self) -> f64 {
        self.simulation.reading().time / self.spec().view.period.unwrap()
    }

    fn steps_per_period(&self) -> f64 {
        self.spec().view.period.unwrap() / self.spec().dt()
    }

    /// The stored energy after each step, in percent of the initial one.
    fn energies(&self) -> Vec<f64> {
        let samples = self.record.samples();
        samples
            .iter()
            .map(|sample| 100.0 * sample.reading.energy / samples[0].reading.energy)
            .collect()
    }

    fn percent_of_energy_left(&self) -> f64 {
        self.energies().pop().unwrap()
    }

    fn limit(&self, epsilons: &[f64]) -> LimitRow {
        analysis::limit(self.simulation.scenario(), epsilons, &Progress::default())
            .unwrap()
            .pop()
            .unwrap()
    }

    fn percent_from_darwin(&self) -> f64 {
        100.0 * self.limit(&[self.spec().epsilon]).b.relative
    }

    /// The shown field at a probe, as `[t, value]`.
    fn signal(&self, probe: usize) -> Vec<[f64; 2]> {
        self.record.signal(
            self.spec().probes[probe].at,
            self.spec().view.field.unwrap(),
        )
    }

    /// The shown field's extreme at a probe, with its sign, between two times.
    fn height(&self, probe: usize, times: Range<f64>) -> f64 {
        let within = self
            .signal(probe)
            .into_iter()
            .filter(|[time, _]| times.contains(time));
        within
            .map(|[_, value]| value)
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap()
    }

    /// The shown field's amplitude at a probe, in the last period.
    fn amplitude(&self, probe: usize) -> f64 {
        let start = self.simulation.reading().time - self.spec().view.period.unwrap();
        self.height(probe, start..f64::INFINITY).abs()
    }

    /// The frequency and the decay of the strong lines at the first probe, from the lowest.
    fn lines(&self) -> Vec<[f64; 2]> {
        let (spec, record) = (self.spec(), &self.record);
        let mut lines = Ringing::of(spec, record).resonances(
            spec,
            record,
            &spec.probes[0],
            spec.view.field.unwrap(),
        );
        let strongest = lines.iter().map(|line| line.amplitude).fold(0.0, f64::max);
        lines.retain(|line| line.amplitude > 0.05 * strongest);
        lines.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        lines
            .iter()
            .map(|line| [line.frequency, line.decay])
            .collect()
    }

    /// The largest L1 error over the run, which must have had `view.error=true`.
    fn error(&self, field: &str) -> f64 {
        let series = self.record.error_series(field.parse().unwrap());
        series
            .iter()
            .map(|[_, error]| *error)
            .reduce(f64::max)
            .unwrap()
    }

    fn meter(&self) -> Reflection {
        let wall = Boundary::Wall(self.spec().view.wall.unwrap());
        self.record.reflection(self.spec(), wall).unwrap()
    }

    /// A field at the end of the run.
    fn value(&self, field: &str, at: [f64; 3]) -> f64 {
        self.simulation
            .value(field.parse::<Field>().unwrap(), at)
            .unwrap()
    }
}

#[test]
fn a_wrong_or_an_unchecked_number_is_caught_in_words_as_in_digits() {
    let faults = |text: &str, phrase: &str, measured: f64| {
        let mut claims = Claims::of(text);
        claims.is(phrase, measured);
        claims.faults().len()
    };
    assert_eq!(faults("It falls to a fifth.", "a fifth", 1.0 / 5.4), 0);
    assert_eq!(faults("It falls to a seventh.", "a seventh", 1.0 / 5.4), 1);
    assert_eq!(faults("It is 3.06e-2.", "3.06e-2", 0.03059), 0);
    assert_eq!(faults("It is 3.06e-2.", "3.06e-2", 0.03066), 1);
    assert_eq!(faults("It is 12%, or half.", "12%", 12.4), 1);
    assert_eq!(faults("It is 12%.", "17%", 17.0), 2);
}
