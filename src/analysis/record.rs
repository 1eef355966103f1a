//! The history of a run: one sample a step.

use std::{collections::VecDeque, sync::Arc};

use super::{
    instruments::{InstrumentSample, Instruments},
    walls::{Reflection, Unread, WallFlow, WallHistory, WallSample},
};
use crate::{
    field::{Field, GuideMode, ProbeReading},
    geometry::Point,
    scenario::{Boundary, Spec},
    simulation::{FieldError, Reading, Simulation},
};

/// All that is kept of one instant. It borrows nothing, so it can cross threads.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub reading: Reading,
    /// Empty unless they were asked for.
    pub errors: Vec<FieldError>,
    /// Whether the scenario's exact solution solved the run at this instant.
    pub exact_applies: bool,
    /// Where the reading's probes stood.
    places: Arc<[Point]>,
    /// Fields that probes do not record, and their values at each.
    watched: Vec<(Field, Vec<f64>)>,
    /// Held until a record has reduced it to `flows`.
    walls: Option<Box<WallSample>>,
    flows: Vec<WallFlow>,
    /// Held until a record has transformed it.
    instruments: Option<Box<InstrumentSample>>,
    /// The power through each `[[flux]]`, if they were asked for.
    pub fluxes: Vec<f64>,
}

/// What a sample takes beyond the reading. Each costs a pass over the box, or more.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Extras {
    pub errors: bool,
    /// A field to have at the probes. One that follows from w, E and B costs nothing.
    pub watched: Option<Field>,
    /// The power through the walls, and the reflection meters. Closed walls cost nothing.
    pub walls: bool,
    pub fluxes: bool,
    /// The fields that the far field is taken from.
    pub pattern: bool,
    /// The watched field along each `[[line]]`.
    pub lines: bool,
}

impl Sample {
    pub fn take(simulation: &Simulation, extras: Extras) -> Self {
        let reading = simulation.reading().clone();
        let places: Arc<[Point]> = simulation
            .spec()
            .probes
            .iter()
            .map(|probe| probe.at)
            .collect();
        let (instruments, fluxes) = InstrumentSample::take(simulation, extras).unzip();
        let mut sample = Self {
            instruments: instruments.map(Box::new),
            fluxes: fluxes.unwrap_or_default(),
            errors: if extras.errors {
                simulation.errors()
            } else {
                Vec::new()
            },
            exact_applies: simulation.exact_at(reading.time).is_some(),
            reading,
            places,
            watched: Vec::new(),
            walls: extras.walls.then(|| Box::new(WallSample::take(simulation))),
            flows: Vec::new(),
        };
        if let Some(field) = extras.watched {
            sample.watch(simulation, field);
        }
        sample
    }

    /// Adds a field at the probes, unless they record it or the solver lacks it.
    pub fn watch(&mut self, simulation: &Simulation, field: Field) {
        let probe = self.reading.probes.first();
        if probe.is_some_and(|probe| probe.get(field).is_none()) {
            let value = |&at: &Point| simulation.value(field, at.into()).ok();
            let values: Option<Vec<f64>> = self.places.iter().map(value).collect();
            self.watched.extend(values.map(|values| (field, values)));
        }
    }

    /// A field at the probe with this index.
    pub fn at_probe(&self, index: usize, field: Field) -> Option<f64> {
        match self.watched.iter().find(|(watched, _)| *watched == field) {
            Some((_, values)) => values.get(index).copied(),
            None => self.reading.probes.get(index)?.get(field),
        }
    }

    /// `None` for a closed wall, before a record has it, and if the walls were not measured.
    pub fn flow(&self, boundary: Boundary) -> Option<&WallFlow> {
        self.flows.iter().find(|flow| flow.boundary == boundary)
    }

    pub fn flows(&self) -> &[WallFlow] {
        &self.flows
    }

    /// The fields that it has at the probes besides those of the reading.
    pub fn watched_fields(&self) -> impl Iterator<Item = Field> + '_ {
        self.watched.iter().map(|(field, _)| *field)
    }

    /// About how much memory one sample of this scenario takes, in bytes.
    pub fn bytes(spec: &Spec) -> usize {
        let errors = if spec.exact.is_given() {
            9 * size_of::<FieldError>()
        } else {
            0
        };
        let open = Boundary::all(spec).filter(|&part| WallFlow::can_cross(spec, part));
        let flows = open.count() * size_of::<WallFlow>();
        size_of::<Self>()
            + errors
            + flows
            + spec.fluxes.len() * size_of::<f64>()
            + spec.probes.len() * (size_of::<ProbeReading>() + size_of::<f64>())
    }

    /// The field at the probe that stood at `place`.
    fn value(&self, place: Point, field: Field) -> Option<f64> {
        let index = self.places.iter().position(|&stood| stood == place)?;
        self.at_probe(index, field)
    }
}

/// A moment at which a setting changed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ChangeMark {
    pub time: f64,
    pub label: String,
}

/// The samples of one run, oldest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    samples: VecDeque<Sample>,
    marks: Vec<ChangeMark>,
    /// The energy that the first sample accounts for, kept when that sample is trimmed away.
    initial_balance: Option<f64>,
    walls: WallHistory,
    pub(super) instruments: Instruments,
}

/// Where a run's energy has gone by one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EnergyBalance {
    /// The simulated time.
    pub time: f64,
    /// The energy in the fields.
    pub stored: f64,
    /// The work done by the currents.
    pub supplied: f64,
    /// The net flow out through the walls.
    pub absorbed: f64,
    /// What matter has turned into heat.
    pub heat: f64,
    /// The scheme's own loss: initial + supplied − absorbed − heat − stored.
    pub lost: f64,
}

impl Record {
    /// Appends a sample. One of the same step as the last replaces it.
    pub fn push(&mut self, mut sample: Sample) {
        if let Some(walls) = sample.walls.take() {
            sample.flows = self.walls.advance(*walls);
        }
        match sample.instruments.take() {
            Some(instruments) => self.instruments.advance(*instruments),
            None => self.instruments = Instruments::default(),
        }
        let reading = &sample.reading;
        self.initial_balance
            .get_or_insert(reading.energy - reading.supplied + reading.absorbed + reading.heat);
        self.samples
            .pop_back_if(|last| last.reading.step == reading.step);
        if let Some(last) = self
            .samples
            .back()
            .filter(|last| last.places == sample.places)
        {
            sample.places = Arc::clone(&last.places);
        }
        self.samples.push_back(sample);
    }

    /// Notes a change of a setting. A drag, which changes it at every step, leaves one mark.
    pub fn mark(&mut self, time: f64, label: impl Into<String>) {
        const STEPS_OF_A_DRAG: usize = 3;
        let recent = self
            .samples
            .iter()
            .nth_back(STEPS_OF_A_DRAG)
            .map_or(0.0, |sample| sample.reading.time);
        self.walls.reset_meters();
        self.instruments.reset();
        self.marks.pop_if(|last| last.time >= recent);
        self.marks.push(ChangeMark {
            time,
            label: label.into(),
        });
    }

    /// Forgets all but the newest `max_samples` samples, and the marks before them.
    pub fn trim(&mut self, max_samples: usize) {
        let excess = self.samples.len().saturating_sub(max_samples);
        if excess > 0 {
            self.samples.drain(..excess);
            let start = self.span().map_or(f64::INFINITY, |[start, _]| start);
            self.marks.retain(|mark| mark.time >= start);
        }
    }

    pub fn samples(&self) -> &VecDeque<Sample> {
        &self.samples
    }

    pub fn marks(&self) -> &[ChangeMark] {
        &self.marks
    }

    /// The times of the first and the last sample.
    pub fn span(&self) -> Option<[f64; 2]> {
        Some([self.samples.front()?, self.samples.back()?].map(|sample| sample.reading.time))
    }

    /// The time and the value of a field at `place`, at each step at which a probe stood there.
    pub fn signal(&self, place: Point, field: Field) -> Vec<[f64; 2]> {
        self.series(|sample| sample.value(place, field))
    }

    /// The time and the L1 error of a component, at each step at which it was measured.
    pub fn error_series(&self, field: Field) -> Vec<[f64; 2]> {
        self.series(|sample| Some(sample.errors.iter().find(|error| error.field == field)?.l1))
    }

    /// Each component's largest error over the steps.
    pub fn largest_errors(&self) -> Vec<FieldError> {
        let largest = |field| {
            let errors = self.error_series(field).into_iter().map(|[_, l1]| l1);
            Some(FieldError {
                field,
                l1: errors.max_by(|a, b| a.abs().total_cmp(&b.abs()))?,
            })
        };
        Field::primary().filter_map(largest).collect()
    }

    pub fn energy(&self) -> impl Iterator<Item = EnergyBalance> + '_ {
        let initial = self.initial_balance.unwrap_or(0.0);
        self.samples.iter().map(move |sample| {
            let Reading {
                time,
                energy,
                supplied,
                absorbed,
                heat,
                ..
            } = sample.reading;
            EnergyBalance {
                time,
                stored: energy,
                supplied,
                absorbed,
                heat,
                lost: initial + supplied - absorbed - heat - energy,
            }
        })
    }

    /// The most energy that the fields have held.
    pub fn peak_energy(&self) -> f64 {
        let energies = self.samples.iter().map(|sample| sample.reading.energy);
        energies
            .filter(|energy| energy.is_finite())
            .fold(0.0, f64::max)
    }

    /// The time and a figure of a wall's or a patch's flow, at each step at which it was measured.
    pub fn wall_series(
        &self,
        boundary: Boundary,
        figure: impl Fn(&WallFlow) -> f64,
    ) -> Vec<[f64; 2]> {
        self.series(|sample| sample.flow(boundary).map(&figure))
    }

    /// The flow at the last step. Through a closed wall there is none.
    pub fn wall_flow(&self, boundary: Boundary) -> WallFlow {
        let flow = self.samples.back().and_then(|last| last.flow(boundary));
        flow.copied().unwrap_or(WallFlow::none(boundary))
    }

    /// The meter's reading of the last wave to reach a wall or a patch. It takes about a millisecond.
    pub fn reflection(&self, spec: &Spec, boundary: Boundary) -> Result<Reflection, Unread> {
        self.walls.reflection(spec, boundary, self.peak_energy())
    }

    /// The mode of each port.
    pub fn port_modes(&self) -> &[GuideMode] {
        &self.instruments.modes
    }

    pub(super) fn series(&self, value: impl Fn(&Sample) -> Option<f64>) -> Vec<[f64; 2]> {
        self.samples
            .iter()
            .filter_map(|sample| Some([sample.reading.time, value(sample)?]))
            .collect()
    }
}
