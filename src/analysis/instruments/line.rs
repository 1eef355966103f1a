//! A field along a segment.

use super::{
    average::{Average, Averaged, components},
    transform::Tuning,
};
use crate::{
    analysis::Record,
    field::{Field, FieldSource, Points},
    geometry::Point,
    scenario::Show,
    simulation::Simulation,
};

/// The field's components, one after the other, at even steps from one end to the other.
#[derive(Clone, Debug)]
pub(super) struct LineSample {
    field: Field,
    ends: [Point; 2],
    tuning: Option<Tuning>,
    values: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct LineMonitor {
    latest: Option<LineSample>,
    average: Average<[Point; 2]>,
}

impl LineSample {
    /// Fields are read on grids, so this takes the diagonal of one.
    pub fn take(run: &Simulation, field: Field, ends @ [from, to]: [Point; 2]) -> Option<Self> {
        let last: usize = [0, 512, 200, 64][(0..3).filter(|&d| from[d] != to[d]).count()];
        let coordinates = |d: usize| match (from[d].min(to[d]), (to[d] - from[d]).abs()) {
            (low, 0.0) => vec![low],
            (low, length) => (0..=last)
                .map(|step| low + length * step as f64 / last as f64)
                .collect(),
        };
        let index = |step: usize| {
            [0, 1, 2].map(|d| {
                usize::from(from[d] != to[d]) * if to[d] < from[d] { last - step } else { step }
            })
        };
        let (points, mut values) = (Points([0, 1, 2].map(coordinates)), Vec::new());
        for part in components(field) {
            let grid = run.field(part, &points)?;
            values.extend((0..=last).map(|step| grid[index(step)]));
        }
        Some(Self {
            field,
            ends,
            tuning: Tuning::at_the_drive(run),
            values,
        })
    }
}

impl LineMonitor {
    pub fn advance(&mut self, time: f64, sample: Option<LineSample>) {
        match &sample {
            Some(it) => self
                .average
                .add(it.field, it.ends, it.tuning.clone(), time, &it.values),
            None => self.average = Average::default(),
        }
        self.latest = sample;
    }
}

impl Record {
    /// The watched field at even steps along a `[[line]]`. An error says why there is none.
    pub(crate) fn line(&self, index: usize, show: Show) -> Result<Averaged, String> {
        let monitor = self.instruments.lines.get(index);
        let (monitor, sample) = monitor
            .and_then(|it| Some((it, it.latest.as_ref()?)))
            .ok_or("this run lacks the field")?;
        let (parts, values) = (components(sample.field).len(), &sample.values);
        let count = values.len() / parts;
        let value = |point: usize| {
            values[point..]
                .iter()
                .step_by(count)
                .copied()
                .reduce(f64::hypot)
        };
        match show {
            Show::Instant => Ok(Averaged {
                values: (0..count).filter_map(value).collect(),
                doubt: None,
            }),
            _ => monitor.average.values(show),
        }
    }
}
