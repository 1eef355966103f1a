//! `[[current]]`: the sources, and what each shape of source implies.
//!
//! Code elsewhere asks for a property of a [`CurrentShape`] and does not match on variants, so a
//! new shape states its properties here.

use std::f64::consts::TAU;

use nalgebra::Rotation3;

use super::{Spec, Waveform};
use crate::{
    formula::{Formula, VectorFormula},
    geometry::{Point, Vector},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Current {
    pub shape: CurrentShape,
    /// A formula in t alone. Always 1 for a moving charge.
    pub signal: Formula,
    /// What the signal was made from, if it was set by number.
    pub waveform: Option<Waveform>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CurrentShape {
    Wire {
        from: Point,
        to: Point,
    },
    /// `direction` is not normalised: its length is the dipole's strength.
    Dipole {
        at: Point,
        direction: Vector,
    },
    /// `normal` has unit length.
    Loop {
        at: Point,
        normal: Vector,
        radius: f64,
    },
    Density(VectorFormula),
    /// `type = "charge"`: a Gaussian of standard deviation `width` whose centre follows `path`,
    /// three formulas in t. It brings its own ρ, and so turns Gauss's law on.
    MovingCharge {
        path: VectorFormula,
        width: f64,
        charge: f64,
    },
}

impl CurrentShape {
    /// Its name on screen and in messages.
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Wire { .. } => "wire",
            Self::Dipole { .. } => "dipole",
            Self::Loop { .. } => "loop",
            Self::Density(_) => "current density",
            Self::MovingCharge { .. } => "moving charge",
        }
    }

    /// The corners of a line current, in the order of the flow. A circle gets `sides` sides.
    pub fn filament(&self, sides: usize) -> Option<Vec<Point>> {
        match self {
            Self::Wire { from, to } => Some(vec![*from, *to]),
            Self::Loop { at, normal, radius } => {
                let spoke = normal.cross(&Vector::ith(normal.iamin(), 1.0)).normalize() * *radius;
                let corner = |side: usize| {
                    let angle = TAU * (side % sides) as f64 / sides as f64;
                    at + Rotation3::new(normal * angle) * spoke
                };
                Some((0..=sides).map(corner).collect())
            }
            Self::Dipole { .. } | Self::Density(_) | Self::MovingCharge { .. } => None,
        }
    }

    /// The place and the moment of a point current.
    pub fn dipole(&self) -> Option<(Point, Vector)> {
        match self {
            Self::Dipole { at, direction } => Some((*at, *direction)),
            Self::Wire { .. }
            | Self::Loop { .. }
            | Self::Density(_)
            | Self::MovingCharge { .. } => None,
        }
    }

    /// The J that the signal multiplies, if it is given by formulas.
    pub fn density(&self) -> Option<&VectorFormula> {
        match self {
            Self::Density(density) => Some(density),
            Self::Wire { .. }
            | Self::Dipole { .. }
            | Self::Loop { .. }
            | Self::MovingCharge { .. } => None,
        }
    }

    pub(super) fn density_mut(&mut self) -> Option<&mut VectorFormula> {
        match self {
            Self::Density(density) => Some(density),
            Self::Wire { .. }
            | Self::Dipole { .. }
            | Self::Loop { .. }
            | Self::MovingCharge { .. } => None,
        }
    }

    /// The path, the width and the total of a charge that the source carries along.
    pub fn moving_charge(&self) -> Option<(&VectorFormula, f64, f64)> {
        match self {
            Self::MovingCharge {
                path,
                width,
                charge,
            } => Some((path, *width, *charge)),
            Self::Wire { .. } | Self::Dipole { .. } | Self::Loop { .. } | Self::Density(_) => None,
        }
    }

    /// Its middle at a time. A density has none.
    pub fn centre(&self, time: f64) -> Option<Point> {
        match self {
            Self::Wire { from, to } => Some(nalgebra::center(from, to)),
            Self::Dipole { at, .. } | Self::Loop { at, .. } => Some(*at),
            Self::MovingCharge { path, .. } => {
                Some(path.each_ref().map(|part| part.eval([0.0; 3], time)).into())
            }
            Self::Density(_) => None,
        }
    }

    /// Its axis of symmetry, of any length: a straight current's direction, or a loop's normal.
    pub fn axis(&self) -> Option<Vector> {
        match self {
            Self::Wire { from, to } => Some(to - from),
            Self::Dipole { direction, .. } => Some(*direction),
            Self::Loop { normal, .. } => Some(*normal),
            Self::Density(_) | Self::MovingCharge { .. } => None,
        }
    }

    /// Where a line current starts and where it ends, unless it is closed.
    pub fn ends(&self) -> Option<[Point; 2]> {
        let corners = self.filament(1)?;
        Some([*corners.first()?, *corners.last()?]).filter(|[from, to]| from != to)
    }

    /// The line or the point that stands for it in a picture.
    pub fn outline(&self, time: f64, sides: usize) -> Option<Vec<Point>> {
        (self.filament(sides)).or_else(|| Some(vec![self.centre(time)?]))
    }

    /// Whether its J is a formula over the whole box.
    pub fn fills_volume(&self) -> bool {
        self.density().is_some() || self.brings_charge()
    }

    /// Whether it states its own ρ.
    pub fn brings_charge(&self) -> bool {
        self.moving_charge().is_some()
    }
}

impl Current {
    /// The formulas through which it depends on time.
    pub fn time_dependence(&self) -> Vec<Formula> {
        match (self.shape.density(), self.shape.moving_charge()) {
            (Some(density), _) => (density.clone().map(|part| part * self.signal.clone())).into(),
            (None, Some((path, ..))) => path.to_vec(),
            (None, None) => vec![self.signal.clone()],
        }
    }
}

impl Spec {
    /// Whether the scenario states ρ, so that Gauss's law is enforced.
    pub fn has_given_charge(&self) -> bool {
        self.charge.is_some() || (self.currents.iter()).any(|current| current.shape.brings_charge())
    }
}
