//! Measurements by frequency: ports, fluxes, the far field, and a slice's amplitude and phase.
//!
//! Time goes as exp(+iωt) in all of them.

mod average;
mod doubt;
mod far_field;
mod flux;
mod line;
mod pattern;
mod sparams;
mod surface;
mod transform;

use std::sync::Arc;

pub(crate) use average::SliceAverage;
pub use flux::FluxReading;
use line::{LineMonitor, LineSample};
pub use pattern::Pattern;
pub(crate) use pattern::{Patterns, far_field_fault};
pub use sparams::{SParameters, sparams};
use surface::Surface;
use transform::{Phasors, Transform, Tuning};

use super::Extras;
use crate::{field::GuideMode, scenario::Spec, simulation::Simulation};

/// The fields on the measuring surfaces at one step.
#[derive(Clone, Debug)]
pub(super) struct InstrumentSample {
    time: f64,
    tuning: Option<Tuning>,
    modes: Arc<[GuideMode]>,
    fluxes: Vec<SurfaceSample>,
    far: Option<SurfaceSample>,
    lines: Vec<Option<LineSample>>,
}

#[derive(Clone, Debug)]
struct SurfaceSample {
    surface: Surface,
    values: Vec<f64>,
}

impl InstrumentSample {
    /// With the power through each flux surface. `None` if there is nothing to measure.
    pub fn take(simulation: &Simulation, extras: Extras) -> Option<(Self, Vec<f64>)> {
        let spec = simulation.spec();
        let fluxes = spec.fluxes.iter().filter(|_| extras.fluxes);
        let far = (extras.pattern && far_field_fault(spec).is_none())
            .then(|| Surface::around_everything(spec));
        let read = |surface: Surface| SurfaceSample {
            values: surface.read(simulation),
            surface,
        };
        let fluxes = Vec::from_iter(fluxes.map(|flux| read(Surface::of_flux(spec, flux))));
        let watched = extras.watched.filter(|_| extras.lines);
        let lines = watched.iter().flat_map(|&field| {
            spec.lines
                .iter()
                .map(move |it| LineSample::take(simulation, field, it.ends))
        });
        let lines = Vec::from_iter(lines);
        let is_used = !(fluxes.is_empty() && lines.is_empty()) || far.is_some();
        let powers = fluxes
            .iter()
            .map(|it| it.surface.power(&it.values, &it.values) / spec.epsilon)
            .collect();
        (is_used || !spec.ports.is_empty()).then(|| {
            let sample = Self {
                time: simulation.reading().time,
                tuning: Tuning::over_spectrum(simulation),
                modes: simulation.port_modes(),
                fluxes,
                far: far.map(read),
                lines,
            };
            (sample, powers)
        })
    }
}

/// The Fourier transforms of a run's surfaces so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Instruments {
    pub modes: Arc<[GuideMode]>,
    fluxes: Vec<Option<Monitor>>,
    far: Option<Monitor>,
    lines: Vec<LineMonitor>,
}

#[derive(Clone, Debug)]
struct Monitor {
    surface: Surface,
    transform: Transform,
}

impl Instruments {
    /// A transform starts again when its surface or its drive has changed.
    pub fn advance(&mut self, sample: InstrumentSample) {
        let follow = |monitor: &mut Option<Monitor>, seen: Option<SurfaceSample>| {
            let Some((SurfaceSample { surface, values }, tuning)) =
                seen.zip(sample.tuning.as_ref())
            else {
                return *monitor = None;
            };
            monitor.take_if(|it| it.surface != surface || it.transform.tuning != *tuning);
            let new = || Monitor {
                surface,
                transform: Transform::new(tuning.clone(), values.len()),
            };
            monitor
                .get_or_insert_with(new)
                .transform
                .add(sample.time, &values);
        };
        self.fluxes.resize(sample.fluxes.len(), None);
        for (monitor, seen) in self.fluxes.iter_mut().zip(sample.fluxes) {
            follow(monitor, Some(seen));
        }
        follow(&mut self.far, sample.far);
        self.lines
            .resize(sample.lines.len(), LineMonitor::default());
        (self.lines.iter_mut().zip(sample.lines))
            .for_each(|(monitor, seen)| monitor.advance(sample.time, seen));
        self.modes = sample.modes;
    }

    /// A pulse's transform means nothing across a change of settings.
    pub fn reset(&mut self) {
        self.fluxes
            .iter_mut()
            .chain([&mut self.far])
            .for_each(|it| drop(it.take_if(|it| !it.transform.tuning.drive.is_steady)));
    }

    /// A surface's fields, for a steady drive of amplitude 1. An error says why there are none.
    fn phasors<'a>(
        &self,
        spec: &Spec,
        monitor: Option<&'a Monitor>,
    ) -> Result<(&'a Surface, Phasors), String> {
        let monitor = monitor.ok_or(transform::NO_DRIVE)?;
        let mut phasors = monitor.transform.phasors()?;
        phasors
            .doubts
            .extend(doubt::of_resolution(spec, &phasors.frequencies));
        let drive = &monitor.transform.tuning.drive;
        let port = drive.port.and_then(|port| self.modes.get(port));
        monitor
            .surface
            .correct(spec, &mut phasors, port.map(|mode| (mode, drive.frequency)));
        Ok((&monitor.surface, phasors))
    }
}

/// The frequencies at which a run's fluxes and patterns are reported.
pub(crate) fn frequencies(simulation: &Simulation) -> Vec<f64> {
    let given = simulation.spec().spectrum.map(|band| band.frequencies());
    given.unwrap_or_else(|| Vec::from_iter(simulation.main_drive().map(|drive| drive.frequency)))
}

/// About how many bytes the transforms of a scenario take.
pub(super) fn bytes(spec: &Spec, extras: Extras) -> u64 {
    let fluxes =
        (spec.fluxes.iter().filter(|_| extras.fluxes)).map(|flux| Surface::of_flux(spec, flux));
    let surfaces = fluxes.chain(extras.pattern.then(|| Surface::around_everything(spec)));
    let rows = 6 * spec.spectrum.map_or(1, |band| band.points) + 20;
    surfaces
        .map(|surface| (surface.len() * rows * size_of::<f64>()) as u64)
        .sum()
}
