//! The free ringing in a run's probes, and its resonances.

use std::f64::consts::{PI, TAU};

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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resonance {
    /// The probe's name.
    pub probe: String,
    /// The field at the probe.
    pub field: Field,
    /// In cycles per unit time.
    pub frequency: f64,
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

    /// The resonances of one field at one probe, by rising frequency. Round-off has none.
    pub fn resonances(
        &self,
        spec: &Spec,
        record: &Record,
        probe: &Probe,
        field: Field,
    ) -> Vec<Resonance> {
        let signal = record.signal(probe.at, field);
        let part = self.part_of(&signal);
        let floor = 100.0 * noise_floor(spec, field, record.peak_energy());
        let Some(&[start, _]) = part
            .first()
            .filter(|_| part.iter().any(|point| point[1].abs() > floor))
        else {
            return Vec::new();
        };
        let resonance = |term: pencil::Term| {
            // A decay too slow to change the tenth digit is round-off.
            let is_steady = term.rate.re.abs() * (part.len() as f64) < 1e-10;
            let decay = if is_steady {
                0.0
            } else {
                -term.rate.re / self.dt
            };
            let amplitude = (2.0 * term.weight.norm() * (decay * start).exp()).min(f64::MAX);
            Resonance {
                probe: probe.name.clone(),
                field,
                frequency: term.rate.im / (TAU * self.dt),
                decay,
                amplitude,
            }
        };
        let terms = pencil::invert(&values(part))
            .into_iter()
            .filter(|term| term.weight.norm() > floor);
        let mut found: Vec<_> = terms.map(resonance).collect();
        found.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
        found
    }

    /// The resonances of each component of E and B at each probe.
    pub fn all_resonances(
        &self,
        spec: &Spec,
        record: &Record,
        progress: &Progress,
    ) -> Result<Vec<Resonance>> {
        let signals: Vec<_> = spec
            .probes
            .iter()
            .flat_map(|probe| ringing_fields().map(move |field| (probe, field)))
            .collect();
        let mut found = Vec::new();
        for (index, &(probe, field)) in signals.iter().enumerate() {
            progress.report("finding resonances", index as f64 / signals.len() as f64)?;
            found.extend(self.resonances(spec, record, probe, field));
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
pub(super) fn ringing_fields() -> impl Iterator<Item = Field> {
    Field::primary().filter(|field| field.quantity() != Quantity::W)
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
    let inside = spec.charge.iter().cloned().chain(currents);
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
