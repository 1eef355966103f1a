//! The field of an incident wave, at the points of the mesh.
//!
//! It is Im[P(x) exp(iωd) g(t − d)], where g is the complex signal, d(x) the time that its envelope
//! takes to reach a point, and P a sum of plane waves that the grid and the scheme carry exactly at
//! the frequency ω. A beam's plane waves are its angular spectrum.

use std::{collections::VecDeque, f64::consts::TAU};

use nalgebra::Complex;

use super::mesh::Mesh;
use crate::{
    geometry::{Axis, Vector},
    scenario::{Beam, IncidentWave, Spec},
    solver::{
        time::Response,
        yee::{ComplexVector, EvenCells, Place, Site},
    },
};

pub(super) struct Incident {
    wave: IncidentWave,
    /// For each axis, place and point: the factor of each plane wave.
    factors: [[Vec<Vec<Complex<f64>>>; 2]; 3],
    /// The same for the terms of d.
    delays: [[Vec<f64>; 2]; 3],
    /// For E and B and each component: the amplitude of each plane wave.
    amplitudes: [[Vec<Complex<f64>>; 3]; 2],
    /// What the scheme reports of E and of B, over their true values.
    reported: [Complex<f64>; 2],
}

/// A component at one point, which is Im[amplitude·g(t − delay)].
#[derive(Clone, Copy)]
pub(super) struct Phasor {
    pub amplitude: Complex<f64>,
    pub delay: f64,
}

/// The directions of a beam's plane waves, with their weights.
fn angular_spectrum(
    spec: &Spec,
    direction: Vector,
    beam: Beam,
    wavenumber: f64,
) -> Vec<(Vector, f64)> {
    const MAX_STEPS: f64 = 32.0;
    let mut across: Vec<Vector> = Vec::new();
    for axis in Axis::ALL.into_iter().filter(|&axis| !spec.is_flat(axis)) {
        let rest = (across.iter().chain([&direction]))
            .fold(Vector::ith(axis.index(), 1.0), |rest, it| {
                rest - it * it.dot(&rest)
            });
        across.extend(rest.try_normalize(0.1));
    }
    across.resize(2, Vector::zeros());
    // A sum of plane waves repeats sideways, and its copies must miss the box.
    let half = Vector::from(spec.domain.size) / 2.0;
    let reach = (beam.focus.coords - half).norm() + half.norm();
    let spread = beam.width.hypot(2.0 * reach / (wavenumber * beam.width));
    let widest = (6.0 / beam.width).min(0.98 * wavenumber);
    let steps = (widest * (reach + 3.0 * spread) / TAU)
        .ceil()
        .min(MAX_STEPS) as i32;
    let range = |unit: Vector| {
        if unit == Vector::zeros() {
            0..=0
        } else {
            -steps..=steps
        }
    };
    let pairs = range(across[0]).flat_map(|i| range(across[1]).map(move |j| [i, j].map(f64::from)));
    let sideways = pairs.map(|[i, j]| (across[0] * i + across[1] * j) * widest / f64::from(steps));
    let waves = Vec::from_iter(
        sideways
            .filter(|it| it.norm() <= 1.001 * widest)
            .map(|sideways| {
                let sine = sideways / wavenumber;
                (
                    sine + direction * (1.0 - sine.norm_squared()).sqrt(),
                    (-(0.5 * sideways.norm() * beam.width).powi(2)).exp(),
                )
            }),
    );
    let total: f64 = waves.iter().map(|it| it.1).sum();
    waves
        .into_iter()
        .map(|(direction, weight)| (direction, weight / total))
        .collect()
}

impl Incident {
    pub fn new(spec: &Spec, mesh: &Mesh, wave: &IncidentWave) -> Self {
        let (i, complex) = (Complex::<f64>::i(), |vector: Vector| {
            vector.map(Complex::from)
        });
        let (advance, entry, polarisation) = (
            wave.advance(spec),
            wave.entry(spec).coords,
            wave.transverse(),
        );
        let mut parts = vec![(
            ComplexVector::zeros(),
            [polarisation, wave.direction.cross(&polarisation)].map(complex),
        )];
        let (mut omega, mut slowness, mut reported) = (0.0, spec.epsilon, [Complex::from(1.0); 2]);
        if let Some(waveform) = wave.waveform {
            omega = waveform.omega();
            let (cells, fixed, response) = (
                EvenCells::of(spec),
                wave.periodic_part(spec),
                Response::of(spec, omega),
            );
            let vector = |direction, omega| {
                cells.wave_vector(
                    fixed,
                    direction,
                    Response::of(spec, omega).omega * spec.epsilon,
                )
            };
            let central = vector(advance, omega);
            let rise = (vector(advance, 1.001 * omega) - central)
                .dot(&complex(advance))
                .re;
            slowness = (rise / (0.001 * omega)).max(0.0).min(100.0 * spec.epsilon);
            reported = [
                response.derivative * response.level / (i * omega),
                response.level.into(),
            ];
            // It has its full amplitude at its focus or where it enters, and its phase at the origin.
            let anchor = complex(wave.beam.map_or(entry, |beam| beam.focus.coords));
            let phase = Complex::cis(-central.dot(&anchor).re);
            let part = |(direction, weight): (Vector, f64)| {
                let k = vector(direction, omega);
                let differenced = cells.differenced(k);
                let along = differenced.dot(&complex(polarisation)) / differenced.dot(&differenced);
                let e = (complex(polarisation) - differenced * along)
                    * phase
                    * (i * k.dot(&anchor)).exp();
                (
                    k,
                    [e, differenced.cross(&e).unscale(spec.epsilon * omega)]
                        .map(|it| it.scale(weight)),
                )
            };
            let spectrum = wave
                .beam
                .map(|beam| angular_spectrum(spec, advance, beam, spec.epsilon * omega));
            parts = spectrum
                .unwrap_or(vec![(advance, 1.0)])
                .into_iter()
                .map(part)
                .collect();
        }
        let delay = |d: usize, at: f64| slowness * advance[d] * (at - entry[d]);
        let coordinates = Axis::ALL
            .map(|axis| [Place::Node, Place::Cell].map(|place| mesh.coordinates(axis, place)));
        let factors = |d: usize, at: f64| {
            Vec::from_iter(
                parts
                    .iter()
                    .map(|(k, _)| (i * (omega * delay(d, at) - k[d] * at)).exp()),
            )
        };
        // A signal is E at the origin, and not where the wave enters.
        let lead = |d: usize| {
            if wave.waveform.is_none() {
                delay(d, 0.0)
            } else {
                0.0
            }
        };
        Self {
            wave: wave.clone(),
            factors: [0, 1, 2].map(|d| {
                coordinates[d]
                    .each_ref()
                    .map(|all| all.iter().map(|&at| factors(d, at)).collect())
            }),
            delays: [0, 1, 2].map(|d| {
                coordinates[d]
                    .each_ref()
                    .map(|all| all.iter().map(|&at| delay(d, at) - lead(d)).collect())
            }),
            amplitudes: [0, 1]
                .map(|field| [0, 1, 2].map(|d| parts.iter().map(|it| it.1[field][d]).collect())),
            reported,
        }
    }

    /// Of E on an edge, and of B on a face.
    pub fn phasor(&self, site: Site, point: [usize; 3]) -> Phasor {
        let own = site.axis().unwrap_or(Axis::X).index();
        let places = Axis::ALL.map(|axis| site.place(axis) as usize);
        let [x, y, z] = [0, 1, 2].map(|d| &self.factors[d][places[d]][point[d]]);
        let amplitudes =
            self.amplitudes[usize::from(site != Site::Edge(Axis::ALL[own]))][own].iter();
        Phasor {
            amplitude: amplitudes
                .zip(x)
                .zip(y)
                .zip(z)
                .map(|(((it, x), y), z)| it * x * y * z)
                .sum(),
            delay: (0..3).map(|d| self.delays[d][places[d]][point[d]]).sum(),
        }
    }

    /// The value that a run in an empty box reports.
    pub fn reported(&self, site: Site, point: [usize; 3], history: &History, time: f64) -> f64 {
        let Phasor { amplitude, delay } = self.phasor(site, point);
        (amplitude
            * self.reported[usize::from(matches!(site, Site::Face(_)))]
            * history.at(time - delay).0)
            .im
    }

    /// g from a while before `time` on, for points that the wave reaches within these delays.
    pub fn history(&self, spec: &Spec, [soonest, latest]: [f64; 2], time: f64) -> History {
        const MAX_POINTS: f64 = 1e5;
        let (step, reach) = (
            (spec.dt() / 8.0).max((latest - soonest) / MAX_POINTS),
            4.0 * spec.dt(),
        );
        let lead = -spec.epsilon * self.wave.advance(spec).dot(&self.wave.entry(spec).coords);
        let mut history = History {
            wave: self.wave.clone(),
            // At t = 0 the box is empty, so what would by then be in it is left out.
            begins: if self.wave.waveform.is_none() {
                lead
            } else {
                f64::NEG_INFINITY
            },
            span: [latest + reach, soonest - reach],
            origin: time - latest - reach,
            step,
            dropped: 0,
            values: VecDeque::new(),
        };
        history.move_to(time);
        history
    }
}

/// The signal g and its integral, tabulated over the times that a step can ask for.
pub(super) struct History {
    wave: IncidentWave,
    begins: f64,
    /// How far the table's two ends lie before the present.
    span: [f64; 2],
    origin: f64,
    step: f64,
    dropped: usize,
    values: VecDeque<[Complex<f64>; 2]>,
}

impl History {
    fn signal(&self, time: f64) -> Complex<f64> {
        match self.wave.waveform {
            Some(waveform) => waveform.analytic(time),
            None if time < self.begins => 0.0.into(),
            None => Complex::new(0.0, self.wave.signal.eval([0.0; 3], time)),
        }
    }

    /// Extends the table by Simpson's rule, and drops what is no longer needed.
    pub fn move_to(&mut self, time: f64) {
        let [first, last] = self
            .span
            .map(|before| ((time - before - self.origin) / self.step) as usize);
        for number in self.dropped + self.values.len()..last + 2 {
            let at = self.origin + number as f64 * self.step;
            let (middle, value) = (self.signal(at - 0.5 * self.step), self.signal(at));
            let integral = |[before, sum]: &[Complex<f64>; 2]| {
                sum + (before + 4.0 * middle + value) * self.step / 6.0
            };
            self.values
                .push_back([value, self.values.back().map_or(0.0.into(), integral)]);
        }
        self.values.drain(..first.saturating_sub(self.dropped));
        self.dropped = self.dropped.max(first);
    }

    /// g and its integral, from Hermite's cubic for the latter.
    #[inline]
    pub fn at(&self, time: f64) -> (Complex<f64>, Complex<f64>) {
        let place = (time - self.origin) / self.step - self.dropped as f64;
        let index = (place as usize).min(self.values.len() - 2);
        let ([low, start], [high, end], s) = (
            self.values[index],
            self.values[index + 1],
            place - index as f64,
        );
        let mean = (end - start) / self.step;
        let (square, cube) = (3.0 * mean - 2.0 * low - high, low + high - 2.0 * mean);
        (
            low + s * (2.0 * square + 3.0 * s * cube),
            start + self.step * s * (low + s * (square + s * cube)),
        )
    }
}
