//! A polygon that is drawn out along an axis.

use nalgebra::Vector2;

use super::in_space;
use crate::geometry::{Axis, Point, Vector};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Prism {
    pub axis: Axis,
    /// The corners, along `axis.others()`. The polygon need not be convex.
    pub points: Vec<[f64; 2]>,
    /// Its low and its high end along `axis`.
    pub between: [f64; 2],
}

type Side = [Vector2<f64>; 2];

impl Prism {
    fn sides(&self) -> impl Iterator<Item = Side> + Clone + '_ {
        let corner = |index: usize| Vector2::from(self.points[index % self.points.len()]);
        (0..self.points.len()).map(move |index| [corner(index), corner(index + 1)])
    }

    fn projected(&self, point: Point) -> Vector2<f64> {
        self.axis.others().map(|axis| point[axis.index()]).into()
    }

    pub fn bounds(&self) -> [Point; 2] {
        let corner = |pick: fn(f64, f64) -> f64, end: usize| {
            let along = |d: usize| self.points.iter().map(|point| point[d]).reduce(pick);
            let corner = [0, 1].map(|d| along(d).unwrap_or_default());
            Point::from(in_space(self.axis, corner, self.between[end]))
        };
        [corner(f64::min, 0), corner(f64::max, 1)]
    }

    pub(super) fn shift(&mut self, by: Vector) {
        let [u, v] = self.axis.others().map(|axis| by[axis.index()]);
        self.points
            .iter_mut()
            .for_each(|point| *point = [point[0] + u, point[1] + v]);
        self.between = self.between.map(|end| end + by[self.axis.index()]);
    }

    pub fn area(&self) -> f64 {
        0.5 * self.sides().map(|[a, b]| a.perp(&b)).sum::<f64>().abs()
    }

    /// The signed distance from its mantle, its low end or its high end.
    pub(super) fn part_level(&self, part: usize, point: Point) -> f64 {
        let along = point[self.axis.index()];
        match part {
            0 => self.distance(self.projected(point)),
            1 => self.between[0] - along,
            _ => along - self.between[1],
        }
    }

    /// From the polygon's outline, and negative within it.
    pub fn distance(&self, at: Vector2<f64>) -> f64 {
        let (mut square, mut sign) = (f64::INFINITY, 1.0);
        for [a, b] in self.sides() {
            let (side, offset) = (b - a, at - a);
            let share =
                (offset.dot(&side) / side.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            square = square.min((offset - side * share).norm_squared());
            if (a.y > at.y) != (b.y > at.y) && offset.x < side.x * offset.y / side.y {
                sign = -sign;
            }
        }
        sign * square.sqrt()
    }

    /// As [`Shape::chords`](super::Shape::chords).
    pub(super) fn chords(&self, [from, to]: [Point; 2], margin: f64) -> Vec<[f64; 2]> {
        let (d, line) = (self.axis.index(), [from, to].map(|end| self.projected(end)));
        let ends = [self.between[0] - margin, self.between[1] + margin];
        let mut cuts = Vec::from_iter(
            (self.sides().filter_map(|side| meeting(line, side)))
                .chain(ends.map(|end| (end - from[d]) / (to[d] - from[d])))
                .filter(|cut| (0.0..=1.0).contains(cut))
                .chain([0.0, 1.0]),
        );
        cuts.sort_by(f64::total_cmp);
        let is_inside = |chord: &[f64; 2]| {
            let middle = from + (to - from) * 0.5 * (chord[0] + chord[1]);
            (0..3).all(|part| self.part_level(part, middle) <= margin + 1e-6 * margin.abs())
        };
        cuts.array_windows().copied().filter(is_inside).collect()
    }

    /// A point at which two sides that are not neighbours meet, if there is one.
    pub fn self_crossing(&self) -> Option<[f64; 2]> {
        let last = self.points.len() - 1;
        self.sides().enumerate().find_map(|(index, side)| {
            let mut others = self
                .sides()
                .take(last + usize::from(index > 0))
                .skip(index + 2);
            let share = others.find_map(|other| meeting(side, other))?;
            Some(side[0].lerp(&side[1], share).into())
        })
    }
}

/// The share of a segment at which it meets another, unless they are parallel.
fn meeting([from, to]: Side, [a, b]: Side) -> Option<f64> {
    let (step, side, offset) = (to - from, b - a, a - from);
    let shares = [offset.perp(&side), offset.perp(&step)].map(|area| area / step.perp(&side));
    (shares
        .iter()
        .all(|share| (-1e-12..=1.0 + 1e-12).contains(share)))
    .then_some(shares[0])
}
