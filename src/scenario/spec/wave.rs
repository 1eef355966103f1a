//! `[[wave]]`: plane waves and Gaussian beams that come in through the open walls.

use std::f64::consts::TAU;

use super::{Spec, Waveform};
use crate::{
    formula::Formula,
    geometry::{Axis, Point, Vector},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct IncidentWave {
    /// Of unit length.
    pub direction: Vector,
    /// As it was given, at unit length. Only its part across the direction counts.
    pub polarisation: Vector,
    /// E at the origin.
    pub signal: Formula,
    pub waveform: Option<Waveform>,
    /// Only with a waveform.
    pub beam: Option<Beam>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Beam {
    /// The distance from its axis at which E has fallen to 1/e, at the focus.
    pub width: f64,
    pub focus: Point,
}

impl IncidentWave {
    pub fn noun(&self) -> &'static str {
        if self.beam.is_some() {
            "beam"
        } else {
            "plane wave"
        }
    }

    /// The direction of E.
    pub fn transverse(&self) -> Vector {
        (self.polarisation - self.direction * self.direction.dot(&self.polarisation)).normalize()
    }

    /// The part of its wave vector along the periodic axes: the nearest that fits them and travels.
    pub fn periodic_part(&self, spec: &Spec) -> Vector {
        let wavenumber = self.waveform.map_or(0.0, |it| spec.epsilon * it.omega());
        let fitted = |whole: fn(f64) -> f64| {
            Vector::from(Axis::ALL.map(|axis| {
                let part = wavenumber * self.direction[axis.index()];
                spec.period(axis)
                    .map_or(0.0, |period| whole(part * period / TAU) * TAU / period)
            }))
        };
        Some(fitted(f64::round))
            .filter(|it| it.norm() < 0.999 * wavenumber)
            .unwrap_or_else(|| fitted(f64::trunc))
    }

    /// The direction in which its front moves: its own, without the parts along periodic axes.
    pub fn advance(&self, spec: &Spec) -> Vector {
        let is_open = Axis::ALL.map(|axis| f64::from(!spec.walls.is_periodic(axis)));
        self.direction
            .component_mul(&Vector::from(is_open))
            .normalize()
    }

    /// The corner of the box that it reaches first.
    pub fn entry(&self, spec: &Spec) -> Point {
        let advance = self.advance(spec);
        [0, 1, 2]
            .map(|d| f64::from(advance[d] < 0.0) * spec.domain.size[d])
            .into()
    }
}
