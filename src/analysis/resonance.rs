//! The free ringing in a run's probes, and its resonances.

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;

use super::{
    Record, Spectrum, noise_floor,
    pencil::{self, MIN_SAMPLES},
};
use crate::{
    field::{Field, Quantity},
    formula::{Formula, Variable},
    scenario::{Boundary, Current, Probe, Spec},
    support::{error::Result, numbers::number, progress::Progress},
};

/// A term amplitude·exp(−decay·t)·cos(2π·frequency·t + φ) of a probe's signal.
///
/// All signals are fitted together, so the terms of one mode share its frequency and its decay.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resonance {
    /// The mode that it belongs to, counted from 0 by rising frequency.
    pub mode: usize,
    /// The probe's name.
    pub probe: String,
    /// The field at the probe.
    pub field: Field,
    /// In cycles per unit time.
    pub frequency: f64,
    /// How far the run's own frequency may lie from the fitted one. That of the decay is 2π times
    /// this. It leaves out the error of the grid and the step.
    pub uncertainty: f64,
    /// Per unit time; negative if the term grows.
    pub decay: f64,
    /// At t = 0, even if the ringing began later.
    pub amplitude: f64,
}

impl Resonance {
    /// The quality factor π·frequency/decay; infinite if the term does not decay.
    pub fn q(&self) -> f64 {
        if self.decay > 0.0 {
            PI * self.frequency / self.decay
        } else {
            f64::INFINITY
        }
    }

    /// The lowest Q that the fit allows, if the decay is too small to tell from zero.
    pub(crate) fn q_lower_bound(&self) -> Option<f64> {
        let margin = TAU * self.uncertainty;
        (self.decay.abs() <= margin).then(|| PI * self.frequency / (self.decay + margin))
    }

    /// The strongest term of each mode, by rising frequency.
    pub(crate) fn one_per_mode(terms: &[Self]) -> Vec<&Self> {
        let mut strongest: Vec<&Self> = terms.iter().collect();
        strongest.sort_by(|a, b| (a.mode.cmp(&b.mode)).then(b.amplitude.total_cmp(&a.amplitude)));
        strongest.dedup_by_key(|term| term.mode);
        strongest
    }

    pub(crate) fn amplitude_at(&self, time: f64) -> f64 {
        self.amplitude * (-self.decay * time).exp()
    }
}

/// The part of a record in which the fields ring freely, in equal steps.
#[derive(Clone, Debug)]
pub(crate) struct Ringing {
    /// The time from which samples count.
    pub start: f64,
    /// Whether the sources are still on, so that the fields do not ring freely at all.
    pub driven: bool,
    /// Why its resonances are missing, or may mislead.
    pub doubt: Option<String>,
    dt: f64,
}

/// After a start or a change, a scheme needs this many steps to fill its history.
const SETTLING_STEPS: f64 = 2.0;

impl Ringing {
    pub fn of(spec: &Spec, record: &Record) -> Self {
        let dt = spec.dt();
        let [first, last] = record.span().unwrap_or_default();
        let changed = record
            .marks()
            .last()
            .map_or(first, |mark| mark.time + SETTLING_STEPS * dt);
        let settled = |time: f64| time + (SETTLING_STEPS - 0.5) * dt;
        let has_room = |start: f64| last - start >= (MIN_SAMPLES - 1) as f64 * dt;
        let quiet = quiet_time(spec, [first, last]).max(changed);
        let driven =
            quiet > changed && (!has_room(settled(quiet)) || last - quiet < 0.1 * (last - changed));
        let start = settled(if driven {
            0.5 * (changed + last)
        } else {
            quiet
        });
        let doubt = if spec.probes.is_empty() {
            Some("resonances are measured at probes, and there is none".to_owned())
        } else if !has_room(start) {
            Some(format!(
                "resonances need at least {MIN_SAMPLES} steps after the start and the sources have settled; run for longer"
            ))
        } else {
            driven.then(|| {
                format!(
                    "the sources have not died down by t = {}, so the lines, taken from t = {} on, include the drive and need not be resonances",
                    number(last),
                    number(start)
                )
            })
        };
        Self {
            start,
            driven,
            doubt,
            dt,
        }
    }

    pub fn spectrum(&self, signal: &[[f64; 2]]) -> Spectrum {
        Spectrum::of(&values(self.part_of(signal)), self.dt)
    }

    /// The resonances of one field at one probe, by rising frequency. Those of E and B are the
    /// same as in [`Self::all_resonances`].
    pub fn resonances(
        &self,
        spec: &Spec,
        record: &Record,
        probe: &Probe,
        field: Field,
    ) -> Vec<Resonance> {
        let signals = match ringing_fields().any(|ringing| ringing == field) {
            true => ringing_signals(spec).collect(),
            false => vec![(probe, field)],
        };
        let found = self.fit(spec, record, &signals, &Progress::default());
        let mut found = found.unwrap_or_default();
        found.retain(|line| line.probe == probe.name && line.field == field);
        found
    }

    /// The resonances of each component of E and B at each probe.
    pub fn all_resonances(
        &self,
        spec: &Spec,
        record: &Record,
        progress: &Progress,
    ) -> Result<Vec<Resonance>> {
        self.fit(
            spec,
            record,
            &Vec::from_iter(ringing_signals(spec)),
            progress,
        )
    }

    /// Fits the signals together, and gives the terms of each in turn. Round-off has none.
    pub(super) fn fit(
        &self,
        spec: &Spec,
        record: &Record,
        signals: &[(&Probe, Field)],
        progress: &Progress,
    ) -> Result<Vec<Resonance>> {
        let energy = record.peak_energy();
        let floor = |field| 100.0 * noise_floor(spec, field, energy);
        let (mut fitted, mut start) = (Vec::new(), f64::NEG_INFINITY);
        for &(probe, field) in signals {
            let signal = record.signal(probe.at, field);
            let part = self.part_of(&signal);
            let is_signal = part.iter().any(|point| point[1].abs() > floor(field));
            if is_signal && part.len() >= MIN_SAMPLES && part.iter().all(|it| it[1].is_finite()) {
                start = start.max(part[0][0]);
                fitted.push((probe, field, values(part)));
            }
        }
        // A probe that was moved has a shorter record, and all records end together.
        let Some(length) = fitted.iter().map(|(.., values)| values.len()).min() else {
            return Ok(Vec::new());
        };
        let samples = DMatrix::from_fn(length, fitted.len(), |n, column| {
            let (.., values) = &fitted[column];
            values[values.len() - length + n]
        });
        let is_present = |term: &pencil::Term, column: usize| {
            term.weights[column].norm() > floor(fitted[column].1)
        };
        let mut terms = pencil::invert(samples, progress)?;
        terms.retain(|term| (0..fitted.len()).any(|column| is_present(term, column)));
        let mut found = Vec::new();
        for (column, &(probe, field, _)) in fitted.iter().enumerate() {
            let terms = terms.iter().enumerate();
            for (mode, term) in terms.filter(|(_, term)| is_present(term, column)) {
                // Growth within the uncertainty is the fit's error, and so is a decay too slow to
                // change the tenth digit.
                let is_steady = (-1e-10 / length as f64..term.uncertainty).contains(&term.rate.re);
                let decay = if is_steady {
                    0.0
                } else {
                    -term.rate.re / self.dt
                };
                let amplitude = 2.0 * term.weights[column].norm() * (decay * start).exp();
                found.push(Resonance {
                    mode,
                    probe: probe.name.clone(),
                    field,
                    frequency: term.rate.im / (TAU * self.dt),
                    uncertainty: term.uncertainty / (TAU * self.dt),
                    decay,
                    amplitude: amplitude.min(f64::MAX),
                });
            }
        }
        Ok(found)
    }

    /// The signal's last run of equal steps, from `start` on.
    pub fn part_of<'a>(&self, signal: &'a [[f64; 2]]) -> &'a [[f64; 2]] {
        let late = &signal[signal.partition_point(|point| point[0] < self.start)..];
        let last_gap = late
            .windows(2)
            .rposition(|pair| ((pair[1][0] - pair[0][0]) / self.dt - 1.0).abs() > 1e-4);
        &late[last_gap.map_or(0, |gap| gap + 1)..]
    }
}

/// The components of E and B.
fn ringing_fields() -> impl Iterator<Item = Field> {
    Field::primary().filter(|field| field.quantity() != Quantity::W)
}

/// Each component of E and B at each probe.
pub(super) fn ringing_signals(spec: &Spec) -> impl Iterator<Item = (&Probe, Field)> {
    (spec.probes.iter()).flat_map(|probe| ringing_fields().map(move |field| (probe, field)))
}

fn values(signal: &[[f64; 2]]) -> Vec<f64> {
    signal.iter().map(|point| point[1]).collect()
}

/// The time from which no source changes any more, within the span.
fn quiet_time(spec: &Spec, [first, last]: [f64; 2]) -> f64 {
    const QUIET: f64 = 1e-5;
    const MAX_TIMES: f64 = 2000.0;
    let count = ((last - first) / spec.dt()).round().clamp(1.0, MAX_TIMES);
    // The times avoid the steps, at which a drive of two steps a period is always zero.
    let times: Vec<f64> = (0..count as usize)
        .map(|k| first + (last - first) * (k as f64 + 0.382) / count)
        .collect();
    let mut quiet = first;
    for (drive, boundary) in drives(spec) {
        let [low, high] = boundary.map_or([[0.0; 3], spec.domain.size], |part| part.extent(spec));
        let points = [0, 1, 2]
            .map(|d| [0.137, 0.389, 0.523, 0.811].map(|share| low[d] + share * (high[d] - low[d])));
        let at = |time| drive.sample(points.each_ref().map(|along| along.as_slice()), time);
        let at_last = at(last);
        let changes: Vec<f64> = times
            .iter()
            .map(|&time| (at(time) - &at_last).abs().sum())
            .collect();
        let largest = changes.iter().copied().fold(0.0, f64::max);
        if let Some(index) = changes.iter().rposition(|&change| change > QUIET * largest) {
            quiet = quiet.max(times.get(index + 1).copied().unwrap_or(last));
        }
    }
    quiet
}

/// Every source's formula that changes in time, with its wall if it is an incoming wave.
fn drives(spec: &Spec) -> Vec<(Formula, Option<Boundary>)> {
    let currents = spec.currents.iter().flat_map(Current::time_dependence);
    let waves = spec.waves.iter().map(|wave| wave.signal.clone());
    let ports = (spec.ports.iter()).filter_map(|port| Some(port.waveform?.signal()));
    let inside = spec
        .charge
        .iter()
        .cloned()
        .chain(currents)
        .chain(waves)
        .chain(ports);
    let on_walls = Boundary::all(spec).flat_map(|boundary| {
        let data = boundary.condition(spec).incoming.clone();
        data.map(|g| (g, Some(boundary)))
    });
    inside
        .map(|drive| (drive, None))
        .chain(on_walls)
        .filter(|(drive, _)| drive.uses(Variable::T))
        .collect()
}
