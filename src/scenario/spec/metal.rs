//! What is built into the box: conducting objects, and patches on the walls.

use super::{Boundary, Spec, Wall, WallKind};
use crate::{
    formula::Formula,
    geometry::{Face, Point, Vector},
};

/// A perfect conductor. A named shape wraps at a periodic wall, and is cut off at any other.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Object {
    pub shape: Shape,
    /// The metal is everything outside the shape.
    pub outside: bool,
    /// The periodic copies of `shape` that meet the box. `outside` applies to their union.
    pub images: Vec<Shape>,
    /// For each flat axis, the coordinate at which the shape is read.
    pub flat_places: [Option<f64>; 3],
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

    /// Whether its faces are all normal to the axes, so that it can be moved onto the grid whole.
    pub fn is_box(&self) -> bool {
        match self {
            Self::Box { .. } => true,
            Self::Sphere { .. } | Self::Cylinder { .. } | Self::Formula(_) => false,
        }
    }

    /// The line or the point that a round shape shrinks to, and its radius.
    pub fn core(&self) -> Option<([Point; 2], f64)> {
        match *self {
            Self::Sphere { at, radius } => Some(([at; 2], radius)),
            Self::Cylinder { from, to, radius } => Some(([from, to], radius)),
            Self::Box { .. } | Self::Formula(_) => None,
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
            Self::Formula(_) => {}
        }
        moved
    }

    /// The shares of a segment between which it lies in a named shape that is grown by `margin`.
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
            Self::Formula(_) => None,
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
            Self::Cylinder { .. } => 3,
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
    /// A gap to another conductor or to a wire's end is a contact below this share of a cell.
    pub const CONTACT_GAP: f64 = 1.0 / 32.0;
    /// The share of a cell from which the grid is sure to see the metal of a formula.
    pub const MIN_FORMULA_THICKNESS: f64 = 1.0 / 16.0;

    /// An object in a box without periodic walls.
    pub fn new(shape: Shape, outside: bool) -> Self {
        Self {
            images: vec![shape.clone()],
            shape,
            outside,
            flat_places: [None; 3],
        }
    }

    /// As [`Shape::level`] for a point in the box, but wrapped, and negative in the metal.
    pub fn level(&self, point: Point) -> f64 {
        let levels = self
            .images
            .iter()
            .map(|image| image.level(self.flattened(point)));
        let level = levels.reduce(f64::min).unwrap_or(f64::INFINITY);
        if self.outside { -level } else { level }
    }

    /// The shares of a segment in the box that lie in the metal, or within `slack` of it. They are
    /// exact for a named shape. A formula is read at `samples` points.
    pub fn spans(&self, segment: [Point; 2], slack: f64, samples: usize) -> Vec<[f64; 2]> {
        let [from, to] = segment.map(|end| self.flattened(end));
        if let Some(formula) = self.shape.formula() {
            // Looking to both sides closes the seam between two parts that only just meet.
            let aside = Vector::new(0.9, 0.7, 0.4) * slack;
            let is_metal = |at: Point| (formula.eval(at.into(), 0.0) < 0.0) != self.outside;
            let parts = (0..samples).map(|n| [n, n + 1].map(|end| end as f64 / samples as f64));
            let middle = |part: &[f64; 2]| from + (to - from) * 0.5 * (part[0] + part[1]);
            return parts
                .filter(|part| is_metal(middle(part) + aside) || is_metal(middle(part) - aside))
                .collect();
        }
        let margin = if self.outside { -slack } else { slack };
        let chords = self
            .images
            .iter()
            .filter_map(|image| image.chord([from, to], margin));
        let mut chords: Vec<[f64; 2]> = chords.collect();
        if !self.outside {
            return chords;
        }
        chords.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let (mut gaps, mut reached) = (Vec::new(), 0.0);
        for [first, last] in chords.into_iter().chain([[1.0; 2]]) {
            gaps.extend((first > reached).then_some([reached, first]));
            reached = last.max(reached);
        }
        gaps
    }

    fn flattened(&self, point: Point) -> Point {
        Point::from([0, 1, 2].map(|d| self.flat_places[d].unwrap_or(point[d])))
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
    /// Whether a point of its wall lies on it. The border counts, whatever the round-off.
    pub(super) fn covers(&self, at: [f64; 2]) -> bool {
        (0..2).all(|d| {
            let slack = 1e-12 * self.high[d];
            (self.low[d] - slack..=self.high[d] + slack).contains(&at[d])
        })
    }
}

impl Boundary {
    /// Those of a wall and its patches that later patches do not hide altogether.
    pub fn visible(spec: &Spec, face: Face) -> Vec<Self> {
        let [us, vs] = [0, 1].map(|d| {
            let corners = Self::on(spec, face).flat_map(|part| part.corners(spec));
            let mut borders: Vec<f64> = corners.map(|corner| corner[d]).collect();
            borders.sort_by(f64::total_cmp);
            let slack = 1e-9 * spec.domain.size[face.axis.others()[d].index()];
            let strips = borders.windows(2).filter(|pair| pair[1] - pair[0] > slack);
            strips
                .map(|pair| 0.5 * (pair[0] + pair[1]))
                .collect::<Vec<_>>()
        });
        let points = us.iter().flat_map(|&u| vs.iter().map(move |&v| [u, v]));
        let seen: Vec<Self> = points.map(|at| Self::at(spec, face, at)).collect();
        Self::on(spec, face)
            .filter(|part| seen.contains(part))
            .collect()
    }
}

impl Spec {
    /// The one kind that a wall has with its patches, or `None` if it has several.
    pub fn wall_kind(&self, face: Face) -> Option<WallKind> {
        let parts = Boundary::visible(self, face);
        let mut kinds = parts.iter().map(|part| part.condition(self).kind);
        kinds
            .next()
            .filter(|&first| kinds.all(|kind| kind == first))
    }

    /// The part of a segment that lies in the box, or within `slack` of it.
    pub fn clip(&self, [from, to]: [Point; 2], slack: f64) -> Option<[Point; 2]> {
        let (low, high) = (Point::origin(), Point::from(self.domain.size));
        let chord = Shape::Box { low, high }.chord([from, to], slack)?;
        Some(chord.map(|share| match share {
            0.0 => from,
            1.0 => to,
            _ => (from + (to - from) * share).sup(&low).inf(&high),
        }))
    }
}
