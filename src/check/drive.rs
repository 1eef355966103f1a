//! The currents and incoming waves that drive a run: where they are strongest, and when.

use super::{
    samples::{self, Peak, SampleGrid},
    signal::{self, Frequency},
};
use crate::{
    formula::{Formula, VectorFormula},
    geometry::Point,
    scenario::{Boundary, Current, Spec, Waveform, WaveformKind},
};

/// Only so many walls, and so many currents with different signals, are looked at.
const MAX_DRIVES: usize = 12;

pub(super) struct Drive<'a> {
    pub key: String,
    pub name: String,
    pub source: Source<'a>,
    pub at: Point,
    /// Its value in time at `at`.
    pub signal: Formula,
    pub frequency: Option<Frequency>,
    pub waveform: Option<Waveform>,
    /// For a drive that formulas in space give.
    pub profile: Option<Profile>,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    Wall(Boundary),
    Current(&'a Current),
    /// An incident wave or a port.
    Outside,
}

/// A current density, or the tangential part of a wall's incoming data.
pub(super) struct Profile {
    pub field: VectorFormula,
    /// Over the box, or over the wall or the patch.
    pub points: SampleGrid,
    /// Times at which it is strong, the strongest first, and then some from the whole run.
    pub times: Vec<f64>,
    /// The index of its strongest component.
    pub component: usize,
    pub peak: Peak,
}

pub(super) fn drives(spec: &Spec) -> Vec<Drive<'_>> {
    let walls = (Boundary::all(spec).filter(|boundary| boundary.is_driven(spec)))
        .take(MAX_DRIVES)
        .filter_map(|boundary| Drive::of_wall(spec, boundary));
    let mut seen: Vec<&Formula> = Vec::new();
    let currents = (spec.currents.iter().enumerate())
        .filter(|(_, current)| {
            let is_new = current.shape.density().is_some() || !seen.contains(&&current.signal);
            seen.extend(is_new.then_some(&current.signal));
            is_new
        })
        .take(MAX_DRIVES)
        .filter_map(|(index, current)| Drive::of_current(spec, index, current));
    let outside = |key: String, name: String, signal: Formula, waveform| Drive {
        key,
        name,
        source: Source::Outside,
        at: Point::origin(),
        frequency: frequency(spec, &signal, waveform),
        signal,
        waveform,
        profile: None,
    };
    let waves = spec.waves.iter().enumerate().map(|(index, wave)| {
        outside(
            format!("wave.{index}"),
            format!("the {} wave.{index}", wave.noun()),
            wave.signal.clone(),
            wave.waveform,
        )
    });
    let ports = spec.ports.iter().enumerate().filter_map(|(index, port)| {
        Some(outside(
            format!("port.{index}"),
            format!("the port {:?}", port.name),
            port.waveform?.signal(),
            port.waveform,
        ))
    });
    waves.chain(ports).chain(walls).chain(currents).collect()
}

fn frequency(spec: &Spec, signal: &Formula, waveform: Option<Waveform>) -> Option<Frequency> {
    let given = waveform.map(|it| Frequency {
        omega: it.omega(),
        is_steady: it.kind == WaveformKind::Sine,
    });
    given.or_else(|| Frequency::of(signal, spec.time.end))
}

/// The first drive that oscillates: an incident wave, a port, a wall or a current, in that order.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MainDrive {
    pub signal: Formula,
    /// That of a sine, or the middle of a pulse's band.
    pub frequency: f64,
    pub is_steady: bool,
    pub port: Option<usize>,
}

impl MainDrive {
    pub fn of(spec: &Spec) -> Option<Self> {
        drives(spec).into_iter().find_map(|drive| {
            let frequency = drive.frequency.filter(|_| !drive.signal.is_zero())?;
            Some(Self {
                signal: match drive.source {
                    Source::Current(current) if current.signal.as_constant().is_none() => {
                        current.signal.clone()
                    }
                    _ => drive.waveform.map_or(drive.signal, Waveform::signal),
                },
                frequency: drive
                    .waveform
                    .map_or(frequency.period().recip(), |it| it.frequency),
                is_steady: frequency.is_steady,
                port: (0..spec.ports.len()).find(|index| drive.key == format!("port.{index}")),
            })
        })
    }
}

/// The angular frequency of a wall's or a patch's incoming wave, if it is a steady sinusoid.
pub(crate) fn steady_omega(spec: &Spec, boundary: Boundary) -> Option<f64> {
    let frequency = Drive::of_wall(spec, boundary)?.frequency?;
    frequency.is_steady.then_some(frequency.omega)
}

/// As in "the dipole current.0".
pub(super) fn current_name(index: usize, current: &Current) -> String {
    format!("the {} current.{index}", current.shape.noun())
}

impl<'a> Drive<'a> {
    pub fn of_wall(spec: &Spec, boundary: Boundary) -> Option<Self> {
        let points = SampleGrid::on_boundary(spec, boundary);
        let profile = Profile::new(spec, boundary.tangential_incoming(spec), points)?;
        let signal = profile.signal();
        Some(Self {
            key: boundary.key(),
            name: format!("the wave that comes in through {}", boundary.key()),
            source: Source::Wall(boundary),
            at: profile.peak.at,
            frequency: frequency(spec, &signal, boundary.condition(spec).waveform),
            waveform: boundary.condition(spec).waveform,
            signal,
            profile: Some(profile),
        })
    }

    fn of_current(spec: &Spec, index: usize, current: &'a Current) -> Option<Self> {
        let (at, signal, profile) = match current.shape.density() {
            Some(density) => {
                let field = density.clone().map(|part| part * current.signal.clone());
                let profile = Profile::new(spec, field, SampleGrid::with_points(spec, 512))?;
                (profile.peak.at, profile.signal(), Some(profile))
            }
            None => (current.shape.centre(0.0)?, current.signal.clone(), None),
        };
        Some(Self {
            key: format!("current.{index}"),
            name: current_name(index, current),
            source: Source::Current(current),
            at: samples::nearest_in_box(spec, at),
            frequency: frequency(spec, &signal, current.waveform),
            waveform: current.waveform,
            signal,
            profile,
        })
    }

    pub fn boundary(&self) -> Option<Boundary> {
        match self.source {
            Source::Wall(boundary) => Some(boundary),
            Source::Current(_) | Source::Outside => None,
        }
    }
}

impl Profile {
    /// `None` if the field was not seen to differ from zero.
    fn new(spec: &Spec, field: VectorFormula, points: SampleGrid) -> Option<Self> {
        let strongest = |times: &[f64]| {
            let pairs = (0..3).flat_map(|part| times.iter().map(move |&time| (part, time)));
            let peaks = pairs
                .map(|(part, time)| (part, time, points.peak(&points.sample(&field[part], time))));
            peaks
                .filter(|found| found.2.size > 0.0)
                .max_by(|a, b| a.2.size.total_cmp(&b.2.size))
        };
        let whole_run = |count| samples::spread([0.0, spec.time.end], count);
        // A short pulse can fall between a few times, so the signal at one point says when to look.
        let (component, _, peak) =
            strongest(&whole_run(5)).or_else(|| strongest(&whole_run(128)))?;
        let span = signal::active_span(&field[component].at(peak.at.into()), spec.time.end)?;
        let mut times = [samples::spread(span, 7), whole_run(3)].concat();
        let (component, time, peak) = strongest(&times)?;
        times.retain(|&other| other != time);
        times.insert(0, time);
        Some(Self {
            field,
            points,
            times,
            component,
            peak,
        })
    }

    fn signal(&self) -> Formula {
        self.field[self.component].at(self.peak.at.into())
    }
}
