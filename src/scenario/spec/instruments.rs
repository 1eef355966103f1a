//! `[spectrum]`, `[[port]]`, `[[flux]]` and `[[line]]`: what is measured beyond the probes.

use super::{Spec, Waveform};
use crate::geometry::{Axis, Face, Point};

/// `[spectrum]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Band {
    pub from: f64,
    pub to: f64,
    pub points: usize,
}

impl Band {
    pub fn frequencies(self) -> Vec<f64> {
        let share = |point: usize| point as f64 / (self.points - 1).max(1) as f64;
        (0..self.points)
            .map(|point| self.from + share(point) * (self.to - self.from))
            .collect()
    }

    /// A pulse that covers it, and has little at `floor`.
    pub fn pulse(self, floor: f64) -> Waveform {
        let middle = self.from.midpoint(self.to);
        let narrow = (0.3 * middle)
            .min(0.6 * (middle - floor))
            .max(0.02 * middle);
        Waveform::pulse(middle, narrow.max(0.6 * (self.to - self.from)))
    }
}

/// The end of a guide. The reader has made its wall an open one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Port {
    pub name: String,
    pub face: Face,
    /// From 1, by rising cut-off.
    pub mode: usize,
    /// What it sends in. At the amplitude 1 that is unit power.
    pub waveform: Option<Waveform>,
}

/// A rectangle that counts along its axis, or a box that counts outwards.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flux {
    pub name: String,
    pub low: Point,
    pub high: Point,
    /// That of a rectangle.
    pub normal: Option<Axis>,
}

/// A segment along which the slice is plotted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LineOut {
    pub name: String,
    pub ends: [Point; 2],
}

impl LineOut {
    pub fn length(&self) -> f64 {
        (self.ends[1] - self.ends[0]).norm()
    }
}

impl Spec {
    /// Whether something comes in from behind an open wall.
    pub fn is_fed_from_outside(&self) -> bool {
        !(self.waves.is_empty() && self.ports.is_empty())
    }

    /// Whether an incident wave or a port sends something in through this wall.
    pub fn is_fed_through(&self, face: Face) -> bool {
        self.waves
            .iter()
            .any(|wave| wave.direction[face.axis.index()] * face.outward() < 0.0)
            || self
                .ports
                .iter()
                .any(|port| port.face == face && port.waveform.is_some())
    }

    /// Whether anything but a port puts a field into the box.
    pub fn has_other_sources(&self) -> bool {
        !(self.currents.is_empty() && self.waves.is_empty() && self.initial.is_zero())
            || self.charge.is_some()
            || super::Boundary::all(self).any(|part| part.is_driven(self))
    }
}
