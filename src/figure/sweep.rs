//! What a sweep keeps of each run, and its table and charts.

use std::f64::consts::TAU;

use nalgebra::{Matrix3, Vector3};

use super::{Chart, ChartAxis, Line, Series, Table, sentence};
use crate::{
    analysis::Run,
    field::Field,
    formula::{Formula, Scope},
    scenario::{Scenario, Sweep},
    support::numbers::significant,
};

/// One run of a sweep.
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SweepRow {
    pub(super) scenario: Scenario,
    /// The most telling kind comes first.
    results: Vec<Outcome>,
    /// The field at the first probe or else the energy, by its label.
    curve: (String, Vec<[f64; 2]>),
    warnings: Vec<String>,
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
struct Outcome {
    kind: String,
    /// The probe or the flux, if it belongs to one.
    place: String,
    value: f64,
}

impl Outcome {
    fn heading(&self) -> String {
        format!("{} {}", self.place, self.kind).trim().to_owned()
    }
}

impl SweepRow {
    /// A probe gives its amplitude under a steady drive, and else its peak.
    pub fn new(run: &Run, field: Field) -> Self {
        let (simulation, mut results) = (run.simulation(), Vec::new());
        let mut add = |kind: &str, place: &str, value| {
            results.push(Outcome {
                kind: kind.to_owned(),
                place: place.to_owned(),
                value,
            })
        };
        for pattern in run
            .patterns()
            .into_iter()
            .flatten()
            .filter(|_| run.patterns().is_some_and(|all| all.len() == 1))
        {
            pattern
                .cross_section
                .inspect(|&section| add("cross-section", "", section));
            add("directivity", "", pattern.peak_directivity);
        }
        for flux in run.fluxes() {
            match flux.spectrum[..] {
                [[_, mean]] => add("mean power", &flux.name, mean),
                _ => add("energy through", &flux.name, flux.energy),
            }
        }
        let steady = simulation
            .main_drive()
            .filter(|it| it.is_steady)
            .map(|it| it.frequency);
        let signals = simulation
            .spec()
            .probes
            .iter()
            .filter_map(|it| Some((&it.name, run.signal(&it.name, field).ok()?)));
        let signals = Vec::from_iter(signals);
        for (name, signal) in &signals {
            match steady
                .and_then(|frequency| amplitude(signal, frequency))
                .filter(|_| field.is_signed())
            {
                Some(found) => add(&format!("amplitude of {}", field.label()), name, found),
                None => add(
                    &format!("peak {}", field.label()),
                    name,
                    signal.iter().fold(0.0, |peak, it| it[1].abs().max(peak)),
                ),
            }
        }
        run.errors()
            .iter()
            .map(|it| it.l1)
            .reduce(f64::max)
            .inspect(|&error| add("largest error", "", error));
        add("final energy", "", simulation.reading().energy);
        let energy = || {
            (
                "energy".to_owned(),
                run.record()
                    .samples()
                    .iter()
                    .map(|it| [it.reading.time, it.reading.energy])
                    .collect(),
            )
        };
        let curve = signals
            .into_iter()
            .next()
            .map_or_else(energy, |(name, signal)| {
                (format!("{} at {name}", field.label()), signal)
            });
        Self {
            scenario: simulation.scenario().clone(),
            results,
            curve,
            warnings: run.warnings().to_vec(),
        }
    }

    fn value(&self, of: &Outcome) -> f64 {
        self.results
            .iter()
            .find(|it| it.heading() == of.heading())
            .map_or(f64::NAN, |it| it.value)
    }
}

/// Of the sine that fits the last period best. The steps themselves may all miss its crest.
fn amplitude(signal: &[[f64; 2]], frequency: f64) -> Option<f64> {
    let start = signal.last()?[0] - frequency.recip();
    let (mut matrix, mut load) = (Matrix3::zeros(), Vector3::zeros());
    for &[time, value] in signal.iter().filter(|it| it[0] >= start) {
        let (sine, cosine) = (TAU * frequency * time).sin_cos();
        let terms = Vector3::new(sine, cosine, 1.0);
        (matrix, load) = (matrix + terms * terms.transpose(), load + terms * value);
    }
    let fit = matrix
        .try_inverse()
        .filter(|_| start >= 0.0 && matrix.determinant() > 0.1)?
        * load;
    Some(fit.x.hypot(fit.y))
}

/// Each warning once, with its value unless every run has it.
pub(crate) fn sweep_warnings(sweep: &Sweep, rows: &[SweepRow]) -> Vec<String> {
    let mut all = Vec::new();
    for (value, row) in sweep.values.iter().zip(rows) {
        for warning in &row.warnings {
            let is_shared = rows.iter().all(|it| it.warnings.contains(warning));
            let text = if is_shared {
                warning.clone()
            } else {
                format!("with {} = {value}: {warning}", sweep.key)
            };
            all.extend(Some(text).filter(|it| !all.contains(it)));
        }
    }
    all
}

pub(crate) fn sweep_table(sweep: &Sweep, rows: &[SweepRow]) -> Table {
    let columns = rows.first().map_or(&[][..], |row| &row.results);
    let mut table = Table::new(
        [sweep.key.clone()]
            .into_iter()
            .chain(columns.iter().map(Outcome::heading)),
    );
    for (value, row) in sweep.values.iter().zip(rows) {
        let cells = columns
            .iter()
            .map(|column| significant(row.value(column), 4));
        table
            .rows
            .push([value.clone()].into_iter().chain(cells).collect());
    }
    table
}

/// Each run's curve, and if the values are numbers, the first kind of result against them.
pub(crate) fn sweep_charts(sweep: &Sweep, rows: &[SweepRow]) -> Vec<Chart> {
    /// More curves could not be told apart, so they are picked evenly.
    const MAX_CURVES: usize = 6;
    let Some(first) = rows.first() else {
        return Vec::new();
    };
    let mut curves = Chart::new(
        &first.curve.0,
        ChartAxis::linear("t"),
        ChartAxis::linear(&first.curve.0),
    );
    let picked = sweep
        .values
        .iter()
        .zip(rows)
        .step_by(rows.len().div_ceil(MAX_CURVES));
    for (colour, (value, row)) in picked.enumerate() {
        curves.series.push(
            Series::run(
                format!("{} = {value}", sweep.key),
                colour,
                row.curve.1.clone(),
            )
            .smooth(Line::Solid),
        );
    }
    sweep_warnings(sweep, rows)
        .iter()
        .for_each(|warning| curves.remark(sentence(warning)));
    let number = |text: &String| {
        Formula::compile(text, &Scope::new(f64::NAN))
            .ok()?
            .as_constant()
    };
    let Some(values) = sweep
        .values
        .iter()
        .map(number)
        .collect::<Option<Vec<f64>>>()
    else {
        return vec![Chart {
            table: Some(sweep_table(sweep, rows)),
            ..curves
        }];
    };
    let (kind, [low, high]) = (
        &first.results[0].kind,
        [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick)),
    );
    let x = ChartAxis {
        log: low > 0.0 && high > 50.0 * low,
        ..ChartAxis::linear(&sweep.key)
    };
    let mut results = Chart::new(
        format!("{kind} by {}", sweep.key),
        x,
        ChartAxis::linear(kind),
    );
    for (column, line) in first.results.iter().filter(|it| it.kind == *kind).zip(
        [Line::Solid, Line::Dashed, Line::Dotted]
            .into_iter()
            .cycle(),
    ) {
        let mut points = Vec::from_iter(
            values
                .iter()
                .zip(rows)
                .map(|(&value, row)| [value, row.value(column)]),
        );
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        results.series.push(Series {
            colour: None,
            line,
            ..Series::run(column.heading(), 0, points)
        });
    }
    vec![results, curves]
}
