//! What is built into the box: conducting objects, and patches on the walls.

use super::Wall;
use crate::{
    formula::Formula,
    geometry::{Face, Point, Vector},
};

/// A perfect conductor. Only the part inside the box counts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Object {
    pub shape: Shape,
    /// The metal is everything outside the shape.
    pub outside: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// `low` is nowhere above `high`. Where they are equal along one axis, it is a sheet.
    Box {
        low: Point,
        high: Point,
    },
    Sphere {
        at: Point,
        radius: f64,
    },
    Cylinder {
        from: Point,
        to: Point,
        radius: f64,
    },
    /// Negative inside.
    Formula(Formula),
}

impl Shape {
    /// The formula that gives it, unless it is a named shape.
    pub fn formula(&self) -> Option<&Formula> {
        match self {
            Self::Formula(formula) => Some(formula),
            Self::Box { .. } | Self::Sphere { .. } | Self::Cylinder { .. } => None,
        }
    }

    /// The low and the high corner of its bounding box. A formula has none.
    pub fn bounds(&self) -> Option<[Point; 2]> {
        let (from, to, margin) = match *self {
            Self::Box { low, high } => (low, high, Vector::zeros()),
            Self::Sphere { at, radius } => (at, at, Vector::repeat(radius)),
            Self::Cylinder { from, to, radius } => {
                let across = |along: f64| radius * (1.0 - along * along).max(0.0).sqrt();
                (from, to, (to - from).normalize().map(across))
            }
            Self::Formula(_) => return None,
        };
        Some([from.inf(&to) - margin, from.sup(&to) + margin])
    }

    /// Negative inside, zero on the surface and positive outside. Near the surface of any shape but
    /// a formula's, it is the distance.
    pub fn level(&self, point: Point) -> f64 {
        match self {
            Self::Box { low, high } => (low - point).sup(&(point - high)).max(),
            Self::Sphere { at, radius } => (point - at).norm() - radius,
            Self::Cylinder { from, to, radius } => {
                let (length, axis) = ((to - from).norm(), (to - from).normalize());
                let along = (point - from).dot(&axis);
                let across = (point - from - axis * along).norm();
                (across - radius).max(-along).max(along - length)
            }
            Self::Formula(formula) => formula.eval(point.into(), 0.0),
        }
    }
}

impl Shape {
    /// What it is called on screen.
    #[cfg(feature = "gui")]
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Box { .. } => "box",
            Self::Sphere { .. } => "sphere",
            Self::Cylinder { .. } => "cylinder",
            Self::Formula(_) => "formula shape",
        }
    }
}

impl Object {
    /// As [`Shape::level`], but negative in the metal.
    pub fn level(&self, point: Point) -> f64 {
        let level = self.shape.level(point);
        if self.outside { -level } else { level }
    }
}

/// A rectangle of a wall with a condition of its own. A later patch covers an earlier one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patch {
    /// Never a periodic one.
    pub face: Face,
    /// Its corners, along `face.axis.others()`, with `low` below `high`.
    pub low: [f64; 2],
    pub high: [f64; 2],
    pub wall: Wall,
}

impl Patch {
    /// Whether a point of its wall lies on it, border included.
    pub fn covers(&self, at: [f64; 2]) -> bool {
        (0..2).all(|d| (self.low[d]..=self.high[d]).contains(&at[d]))
    }
}
