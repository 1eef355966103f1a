//! `[[object]]`: a shape, and what it is made of.
//!
//! Conductors add up. Matter covers whatever came before it, metal included.

use ndarray::Array3;

use super::{Material, Matter, Shape, Spec, Surfaces};
use crate::geometry::{Axis, Domain, Point, Vector};

/// A named shape wraps at a periodic wall, and is cut off at any other.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Object {
    /// May be empty.
    pub name: String,
    pub shape: Shape,
    pub material: Material,
    /// The material is everything outside the shape.
    pub outside: bool,
    /// The periodic copies of `shape` that meet the box. `outside` applies to their union.
    pub images: Vec<Shape>,
    /// For each flat axis, the coordinate at which the shape is read.
    pub flat_places: [Option<f64>; 3],
    /// Of a conductor: the later matter that may take the place of some of it.
    pub covers: Vec<Object>,
}

impl Object {
    /// A gap to another conductor or to a wire's end is a contact below this share of a cell.
    pub const CONTACT_GAP: f64 = 1.0 / 32.0;
    /// The share of a cell from which the grid is sure to see the metal of a formula.
    pub const MIN_FORMULA_THICKNESS: f64 = 1.0 / 16.0;

    /// A conductor in a box without periodic walls.
    pub fn new(shape: Shape, outside: bool) -> Self {
        Self {
            name: String::new(),
            images: vec![shape.clone()],
            shape,
            material: Material::Conductor,
            outside,
            flat_places: [None; 3],
            covers: Vec::new(),
        }
    }

    pub fn matter(&self) -> Option<&Matter> {
        match &self.material {
            Material::Conductor => None,
            Material::Matter(matter) => Some(matter),
        }
    }

    pub fn is_conductor(&self) -> bool {
        self.matter().is_none()
    }

    /// Whether it is a whole box, which can be moved onto the grid.
    pub fn is_box(&self) -> bool {
        self.shape.is_box() && self.covers.is_empty()
    }

    /// Whether a formula bounds it, so that its level is no distance and it has to be sampled.
    pub fn is_sampled(&self) -> bool {
        self.shape.formula().is_some() || self.covers.iter().any(Self::is_sampled)
    }

    /// The corners of a box that holds all of it, if its shape gives one.
    pub fn bounds(&self) -> Option<[Point; 2]> {
        let bounds = self.images.iter().filter_map(Shape::bounds);
        let union = bounds.reduce(|[a, b], [low, high]| [a.inf(&low), b.sup(&high)]);
        union.filter(|_| !self.outside)
    }

    /// The corners of the part of the box that it can reach.
    pub fn bounds_in(&self, domain: &Domain) -> [Point; 2] {
        let whole = [Point::origin(), domain.size.into()];
        (self.bounds().unwrap_or(whole)).map(|corner| corner.sup(&whole[0]).inf(&whole[1]))
    }

    /// As [`Shape::level`] for a point in the box, but wrapped, and negative in the material.
    pub fn level(&self, point: Point) -> f64 {
        (self.covers.iter()).fold(self.own_level(point), |level, cover| {
            level.max(-cover.level(point))
        })
    }

    fn own_level(&self, point: Point) -> f64 {
        let levels = (self.images.iter()).map(|image| image.level(self.flattened(point)));
        let level = levels.reduce(f64::min).unwrap_or(f64::INFINITY);
        if self.outside { -level } else { level }
    }

    /// Whether a point lies in the material, once that is grown by `margin`.
    pub fn holds(&self, point: Point, margin: f64) -> bool {
        let is_own = match self.shape.formula() {
            None => self.own_level(point) <= margin,
            Some(formula) => {
                // Looking to both sides closes the seam between two parts that only just meet.
                let read = |signs: [f64; 3]| {
                    let aside =
                        Vector::new(0.9, 0.7, 0.4).component_mul(&Vector::from(signs)) * margin;
                    [point + aside, point - aside].map(|at| formula.eval(at.into(), 0.0))
                };
                let decides = |value: f64| ((value < 0.0) != self.outside) == (margin >= 0.0);
                let [ahead, behind] = read([1.0; 3]);
                // At a corner of the shape, both can miss it.
                let is_close = ahead.abs() < 1e3 * (ahead - behind).abs();
                let others = [[-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [1.0, 1.0, -1.0]];
                let others = others.into_iter().filter(|_| is_close).flat_map(read);
                [ahead, behind].into_iter().chain(others).any(decides) == (margin >= 0.0)
            }
        };
        is_own && !(self.covers.iter()).any(|cover| cover.holds(point, -2.0 * margin))
    }

    /// Whether each point of a tensor grid lies in the material.
    pub fn sample(&self, axes: [&[f64]; 3]) -> Array3<bool> {
        let mut inside = match self.shape.formula() {
            Some(formula) => {
                (formula.sample(axes, 0.0)).mapv(|level| (level < 0.0) != self.outside)
            }
            None => Array3::from_shape_fn(axes.map(<[f64]>::len), |(i, j, k)| {
                self.own_level(Point::new(axes[0][i], axes[1][j], axes[2][k])) < 0.0
            }),
        };
        for cover in &self.covers {
            inside.zip_mut_with(&cover.sample(axes), |inside, covered| *inside &= !covered);
        }
        inside
    }

    /// The shares of a segment in the box that lie in the material, or within `slack` of it. They
    /// are exact for named shapes. Where a formula counts, they are read at `samples` points.
    pub fn spans(&self, segment: [Point; 2], slack: f64, samples: usize) -> Vec<[f64; 2]> {
        let [from, to] = segment.map(|end| self.flattened(end));
        if self.is_sampled() {
            let parts = (0..samples).map(|n| [n, n + 1].map(|end| end as f64 / samples as f64));
            let middle = |part: &[f64; 2]| from + (to - from) * 0.5 * (part[0] + part[1]);
            return parts
                .filter(|part| self.holds(middle(part), slack))
                .collect();
        }
        let margin = if self.outside { -slack } else { slack };
        let chords = (self.images.iter()).flat_map(|image| image.chords([from, to], margin));
        let own = match self.outside {
            true => without(vec![[0.0, 1.0]], chords),
            false => chords.collect(),
        };
        let covered = (self.covers.iter()).flat_map(|it| it.spans(segment, -2.0 * slack, samples));
        without(own, covered)
    }

    /// Adds the shares of a segment at which it may enter or leave the material, in no order.
    /// A formula is searched in `parts` equal parts.
    pub fn crossings(&self, segment: [Point; 2], slack: f64, parts: usize, found: &mut Vec<f64>) {
        const BISECTIONS: usize = 8;
        let [from, to] = segment.map(|end| self.flattened(end));
        if let Some(formula) = self.shape.formula() {
            let read = |share: f64| {
                (
                    share,
                    formula.eval((from + (to - from) * share).into(), 0.0),
                )
            };
            let mut before = read(0.0);
            for part in 1..=parts {
                let after = read(part as f64 / parts as f64);
                let mut ends = [std::mem::replace(&mut before, after), after];
                if (ends[0].1 < 0.0) != (ends[1].1 < 0.0) {
                    for _ in 0..BISECTIONS {
                        let middle = read(0.5 * (ends[0].0 + ends[1].0));
                        ends[usize::from((middle.1 < 0.0) == (ends[1].1 < 0.0))] = middle;
                    }
                    let [(low, first), (high, second)] = ends;
                    let share = Some(first / (first - second)).filter(|it| !it.is_nan());
                    found.push(low + (high - low) * share.unwrap_or(0.0).clamp(0.0, 1.0));
                }
            }
        } else {
            let margin = if self.outside { -slack } else { slack };
            found.extend(
                (self.images.iter())
                    .flat_map(|it| it.chords([from, to], margin))
                    .flatten(),
            );
        }
        for cover in &self.covers {
            cover.crossings(segment, -2.0 * slack, parts, found);
        }
    }

    fn flattened(&self, point: Point) -> Point {
        Point::from([0, 1, 2].map(|d| self.flat_places[d].unwrap_or(point[d])))
    }
}

/// What is left of some spans once others are taken out.
fn without(mut spans: Vec<[f64; 2]>, holes: impl Iterator<Item = [f64; 2]>) -> Vec<[f64; 2]> {
    for [first, last] in holes {
        let rest = |&[low, high]: &[f64; 2]| {
            let below = (low < first).then_some([low, high.min(first)]);
            below
                .into_iter()
                .chain((high > last).then_some([low.max(last), high]))
        };
        spans = spans.iter().flat_map(rest).collect();
    }
    spans
}

impl Spec {
    pub fn conductors(&self) -> impl Iterator<Item = &Object> + Clone {
        self.objects.iter().filter(|object| object.is_conductor())
    }

    /// `object.2`, followed by its name if it has one.
    pub fn object_label(&self, index: usize) -> String {
        match self.objects[index].name.as_str() {
            "" => format!("object.{index}"),
            name => format!("object.{index} ({name:?})"),
        }
    }

    /// Whether the grid takes a conductor's surface where it is, and not in steps. A box that lies
    /// on the grid needs no cutting, and one that is thinner than a cell is moved onto the grid.
    pub fn is_cut(&self, object: &Object) -> bool {
        if self.solver.surfaces == Surfaces::Steps || !object.is_conductor() {
            return false;
        }
        let Some([low, high]) = object
            .images
            .first()
            .and_then(Shape::bounds)
            .filter(|_| object.is_box())
        else {
            return true;
        };
        let (mut is_thick, mut is_aligned) = (true, true);
        for axis in Axis::ALL {
            let (d, bounds) = (axis.index(), self.domain.bounds(axis));
            let (ends, size) = ([low, high], self.domain.size[d]);
            if self.is_flat(axis) {
                is_thick &= low[d] < high[d];
                continue;
            }
            let (slack, wraps) = (
                1e-6 * self.domain.spacing(axis),
                self.walls.is_periodic(axis),
            );
            let is_endless = wraps && high[d] - low[d] >= size;
            let meets = |cell: &&[f64]| wraps || (cell[0] <= high[d] && cell[1] >= low[d]);
            is_thick &= (bounds.windows(2).filter(meets))
                .all(|cell| high[d] - low[d] + slack >= cell[1] - cell[0]);
            is_aligned &= is_endless
                || ends
                    .map(|end| self.wrap(end)[d].clamp(0.0, size))
                    .iter()
                    .all(|end| bounds.iter().any(|bound| (bound - end).abs() <= slack));
        }
        is_thick && !is_aligned
    }

    /// The last step of reading: tells each conductor of the later matter that overlaps it.
    pub(in crate::scenario) fn settle_covers(&mut self) {
        for index in 0..self.objects.len() {
            let (earlier, later) = self.objects.split_at_mut(index + 1);
            let metal = &mut earlier[index];
            let overlaps = |cover: &&Object| match (metal.bounds(), cover.bounds()) {
                _ if cover.is_conductor() || !metal.is_conductor() => false,
                (Some([low, high]), Some([from, to])) => {
                    (0..3).all(|d| from[d] < high[d] && low[d] < to[d])
                }
                _ => true,
            };
            metal.covers = later.iter().filter(overlaps).cloned().collect();
        }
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
