//! The standing waves along one axis between two reflecting or periodic ends.
//!
//! The modes of a rectangular guide or cavity are products of these. At a conductor, the component
//! of E along the axis goes as a cosine and those across it as a sine; at a magnetic wall it is the
//! reverse.

use std::f64::consts::PI;

use super::{Spec, WallKind};
use crate::geometry::{Axis, Face, Side};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Harmonics {
    pub start: f64,
    pub length: f64,
    pub is_periodic: bool,
    /// For the low and the high end. An end that is not magnetic counts as a conductor.
    pub is_magnetic: [bool; 2],
}

impl Harmonics {
    /// Between two coordinates. An end that stops short of the box's wall is a conductor.
    pub fn between(spec: &Spec, axis: Axis, [low, high]: [f64; 2]) -> Self {
        let on_wall = [low == 0.0, high == spec.domain.size[axis.index()]];
        let kinds = Side::BOTH.map(|side| spec.wall_kind(Face { axis, side }));
        Self {
            start: low,
            length: high - low,
            is_periodic: on_wall == [true; 2] && spec.walls.is_periodic(axis),
            is_magnetic: [0, 1]
                .map(|end| on_wall[end] && kinds[end].is_some_and(WallKind::fixes_tangential_b)),
        }
    }

    /// `index` counts half waves, or whole waves if the axis is periodic. Unlike ends add a quarter.
    pub fn wavenumber(&self, index: usize) -> f64 {
        let half_waves = match (self.is_periodic, self.is_magnetic[0] == self.is_magnetic[1]) {
            (true, _) => 2.0 * index as f64,
            (false, true) => index as f64,
            (false, false) => index as f64 + 0.5,
        };
        half_waves * PI / self.length
    }

    /// The two phases, at a coordinate, of the component of E along the axis or of one across it.
    ///
    /// Each has a mean square of 1 or is zero throughout. The second is zero unless the axis is periodic.
    pub fn profiles(&self, index: usize, is_along: bool, at: f64) -> [f64; 2] {
        let wavenumber = self.wavenumber(index);
        let scale = if wavenumber > 0.0 {
            2.0_f64.sqrt()
        } else {
            1.0
        };
        let (sine, cosine) = (wavenumber * (at - self.start)).sin_cos();
        match (self.is_periodic, is_along == self.is_magnetic[0]) {
            (true, _) => [scale * cosine, scale * sine],
            (false, true) => [scale * sine, 0.0],
            (false, false) => [scale * cosine, 0.0],
        }
    }
}
