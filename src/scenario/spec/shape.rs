//! The shapes that an object can have.

use super::Prism;
use crate::{
    formula::Formula,
    geometry::{Point, Vector},
};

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
    Prism(Prism),
    /// Negative inside.
    Formula(Formula),
}

impl Shape {
    /// The formula that gives it, unless it is a named shape.
    pub fn formula(&self) -> Option<&Formula> {
        match self {
            Self::Formula(formula) => Some(formula),
            Self::Box { .. } | Self::Sphere { .. } | Self::Cylinder { .. } | Self::Prism(_) => None,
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
            Self::Prism(ref prism) => return Some(prism.bounds()),
            Self::Formula(_) => return None,
        };
        Some([from.inf(&to) - margin, from.sup(&to) + margin])
    }

    /// Whether its faces are all normal to the axes, so that it can be moved onto the grid whole.
    pub fn is_box(&self) -> bool {
        match self {
            Self::Box { .. } => true,
            Self::Sphere { .. } | Self::Cylinder { .. } | Self::Prism(_) | Self::Formula(_) => {
                false
            }
        }
    }

    /// The line or the point that a round shape shrinks to, and its radius.
    pub fn core(&self) -> Option<([Point; 2], f64)> {
        match *self {
            Self::Sphere { at, radius } => Some(([at; 2], radius)),
            Self::Cylinder { from, to, radius } => Some(([from, to], radius)),
            Self::Box { .. } | Self::Prism(_) | Self::Formula(_) => None,
        }
    }

    /// A formula stays as it is.
    pub(super) fn moved(&self, by: Vector) -> Self {
        let mut moved = self.clone();
        match &mut moved {
            Self::Box { low: a, high: b } | Self::Cylinder { from: a, to: b, .. } => {
                (*a, *b) = (*a + by, *b + by)
            }
            Self::Sphere { at, .. } => *at += by,
            Self::Prism(prism) => prism.shift(by),
            Self::Formula(_) => {}
        }
        moved
    }

    /// The shares of a segment between which it lies in a named shape that is grown by `margin`.
    pub fn chords(&self, segment: [Point; 2], margin: f64) -> impl Iterator<Item = [f64; 2]> {
        let several = match self {
            Self::Prism(prism) => prism.chords(segment, margin),
            _ => Vec::new(),
        };
        self.chord(segment, margin).into_iter().chain(several)
    }

    /// As [`Self::chords`], for a box, a sphere or a cylinder, which have at most one.
    pub fn chord(&self, [start, end]: [Point; 2], margin: f64) -> Option<[f64; 2]> {
        const WHOLE: [f64; 2] = [0.0, 1.0];
        let common = |a: [f64; 2], b: [f64; 2]| {
            Some([a[0].max(b[0]), a[1].min(b[1])]).filter(|it| it[0] <= it[1])
        };
        let slab = |at: f64, step: f64, low: f64, high: f64| {
            let [low, high] = [low - margin - at, high + margin - at];
            match step {
                0.0 => (low <= 0.0 && high >= 0.0).then_some(WHOLE),
                _ if step > 0.0 => Some([low / step, high / step]),
                _ => Some([high / step, low / step]),
            }
        };
        let ball = |at: Vector, step: Vector, radius: f64| {
            let (radius, length) = ((radius + margin).max(0.0), step.norm());
            if length <= 1e-14 * radius {
                return (at.norm() <= radius).then_some(WHOLE);
            }
            let nearest = -at.dot(&step) / (length * length);
            let half = (radius * radius - (at + step * nearest).norm_squared()).sqrt() / length;
            (half >= 0.0).then_some([nearest - half, nearest + half])
        };
        let step = end - start;
        match *self {
            Self::Box { low, high } => (0..3).try_fold(WHOLE, |chord, d| {
                common(chord, slab(start[d], step[d], low[d], high[d])?)
            }),
            Self::Sphere { at, radius } => common(WHOLE, ball(start - at, step, radius)?),
            Self::Cylinder { from, to, radius } => {
                let (length, axis, at) =
                    ((to - from).norm(), (to - from).normalize(), start - from);
                let chord = common(WHOLE, slab(at.dot(&axis), step.dot(&axis), 0.0, length)?)?;
                common(chord, ball(at.cross(&axis), step.cross(&axis), radius)?)
            }
            Self::Prism(_) | Self::Formula(_) => None,
        }
    }

    /// Negative inside, zero on the surface and positive outside. Near the surface of any shape but
    /// a formula's, it is the distance.
    pub fn level(&self, point: Point) -> f64 {
        let levels = (0..self.smooth_parts()).map(|part| self.part_level(part, point));
        levels.reduce(f64::max).expect("every shape has a surface")
    }

    /// How many smooth surfaces bound it. It is what lies within all of them.
    pub fn smooth_parts(&self) -> usize {
        match self {
            Self::Box { .. } => 6,
            Self::Cylinder { .. } | Self::Prism(_) => 3,
            Self::Sphere { .. } | Self::Formula(_) => 1,
        }
    }

    /// As [`Self::level`], for one of those surfaces.
    pub fn part_level(&self, part: usize, point: Point) -> f64 {
        match self {
            Self::Box { low, high } => [low - point, point - high][part / 3][part % 3],
            Self::Sphere { at, radius } => (point - at).norm() - radius,
            Self::Cylinder { from, to, radius } => {
                let (length, axis) = ((to - from).norm(), (to - from).normalize());
                let along = (point - from).dot(&axis);
                let across = (point - from - axis * along).norm();
                [across - radius, -along, along - length][part]
            }
            Self::Prism(prism) => prism.part_level(part, point),
            Self::Formula(formula) => formula.eval(point.into(), 0.0),
        }
    }

    /// What it is called on screen.
    #[cfg(feature = "gui")]
    pub fn noun(&self) -> &'static str {
        match self {
            Self::Box { .. } => "box",
            Self::Sphere { .. } => "sphere",
            Self::Cylinder { .. } => "cylinder",
            Self::Prism(_) => "prism",
            Self::Formula(_) => "formula shape",
        }
    }
}
