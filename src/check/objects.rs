//! Objects and patches that the grid cannot hold.

use super::{
    Finding, finite, place,
    samples::{self, SampleGrid},
};
use crate::{
    formula::Formula,
    geometry::{Axis, Point, Vector},
    scenario::{Object, Patch, Shape, Spec},
    support::numbers::number,
};

/// A formula's shape has to be searched for, so only so many are.
const MAX_FORMULAS: usize = 8;
const LINE_POINTS: usize = 2048;

/// A shape's extent along one axis, through the point `at`.
struct Thickness {
    size: f64,
    along: Axis,
    at: Point,
}

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> {
    let mut formulas = 0..MAX_FORMULAS;
    let objects = spec.objects.iter().enumerate();
    let objects = objects.filter_map(move |(index, object)| {
        let level = match &object.shape {
            Shape::Formula(level) => formulas.next().map(|_| Some(level))?,
            Shape::Box { .. } | Shape::Sphere { .. } | Shape::Cylinder { .. } => None,
        };
        let key = format!("object.{index}");
        let undefined =
            level.and_then(|level| finite::shape_finding(&SampleGrid::of_box(spec), &key, level));
        if undefined.is_some() {
            return undefined;
        }
        match thicknesses(spec, object) {
            Some(thicknesses) => thinnest(spec, key, thicknesses).map(|mut finding| {
                finding.fix += ", or make it a sheet: a box of no thickness";
                finding
            }),
            None => Some(absent(key, level.is_some(), object.outside)),
        }
    });
    let patches = spec.patches.iter().enumerate();
    objects.chain(patches.filter_map(|(index, patch)| {
        let finding = thinnest(
            spec,
            format!("patch.{index}"),
            patch_thicknesses(spec, patch),
        )?;
        Some(finding.on(Some(patch.face)))
    }))
}

fn absent(key: String, is_formula: bool, is_hollow: bool) -> Finding {
    let (fault, fix) = match (is_formula, is_hollow) {
        (true, false) => (
            "has no metal: no point was found at which its formula is negative",
            "Make the formula negative inside the metal",
        ),
        (false, false) => ("lies outside the box, and does nothing", "Move it inside"),
        (_, true) => (
            "fills the whole box with metal: its hollow lies outside",
            "Move it inside, or set outside = false",
        ),
    };
    Finding::new(&key, format!("{key} {fault}"), fix)
}

fn thinnest(spec: &Spec, key: String, thicknesses: Vec<Thickness>) -> Option<Finding> {
    let width = |thickness: &Thickness| {
        samples::cell_width(spec, thickness.along, thickness.at[thickness.along.index()])
    };
    let cells = |thickness: &Thickness| thickness.size / width(thickness);
    let thickness = (thicknesses.iter())
        .filter(|thickness| thickness.size > 0.0 && spec.domain.cells[thickness.along.index()] > 1)
        .min_by(|a, b| cells(a).total_cmp(&cells(b)))
        .filter(|thickness| cells(thickness) < 0.99)?;
    let (axis, at) = (thickness.along, samples::nearest_in_box(spec, thickness.at));
    let message = format!(
        "{key} is thinner than a cell: {} along {axis} at {}, where a cell is {}. The grid may \
         lose it, or change its size",
        number(thickness.size),
        place(at),
        number(width(thickness))
    );
    let needed = (spec.domain.cells[axis.index()] as f64 / cells(thickness) - 1e-6).ceil();
    let fix = format!("Make it thicker, or take {needed} cells along {axis}");
    Some(Finding::new(key, message, fix).at(at))
}

fn patch_thicknesses(spec: &Spec, patch: &Patch) -> Vec<Thickness> {
    let mut at = Point::from([spec.domain.position(patch.face); 3]);
    let axes = patch.face.axis.others();
    for (d, axis) in axes.into_iter().enumerate() {
        at[axis.index()] = 0.5 * (patch.low[d] + patch.high[d]);
    }
    let thickness = |d: usize| Thickness {
        size: patch.high[d] - patch.low[d],
        along: axes[d],
        at,
    };
    vec![thickness(0), thickness(1)]
}

/// `None` if the shape misses the box.
fn thicknesses(spec: &Spec, object: &Object) -> Option<Vec<Thickness>> {
    // The shape lies within `margin` of the segment, and is a round rod of this radius if it has one.
    let (from, to, margin, radius) = match object.shape {
        Shape::Box { low, high } => (low, high, Vector::zeros(), f64::INFINITY),
        Shape::Sphere { at, radius } => (at, at, Vector::repeat(radius), radius),
        Shape::Cylinder { from, to, radius } => {
            let across = |along: f64| radius * (1.0 - along * along).max(0.0).sqrt();
            (from, to, (to - from).normalize().map(across), radius)
        }
        Shape::Formula(ref level) => return formula_thicknesses(spec, level),
    };
    let (low, high) = (from.inf(&to) - margin, from.sup(&to) + margin);
    let at = nalgebra::center(&low, &high);
    if (0..3).any(|axis| high[axis] < 0.0 || low[axis] > spec.domain.size[axis]) {
        return None;
    }
    let thickness = |along: Axis| {
        let extent = (high - low)[along.index()];
        let is_across = margin[along.index()] > 0.5 * radius;
        let size = if is_across {
            extent.min(2.0 * radius)
        } else {
            extent
        };
        Thickness { size, along, at }
    };
    Some(Axis::ALL.map(thickness).into())
}

/// Walks downhill along the axes to the shape's deepest point, and measures it through there.
fn formula_thicknesses(spec: &Spec, level: &Formula) -> Option<Vec<Thickness>> {
    let lowest = |points: &SampleGrid| {
        let values = points.sample(level, 0.0);
        let (index, _) = values.indexed_iter().min_by(|a, b| a.1.total_cmp(b.1))?;
        Some(points.point(index))
    };
    let line = |through: Point, axis: Axis| {
        let mut line = SampleGrid([0, 1, 2].map(|d| vec![through[d]]));
        line.0[axis.index()] = samples::spread([0.0, spec.domain.size[axis.index()]], LINE_POINTS);
        line
    };
    let mut at = lowest(&SampleGrid::of_box(spec))?;
    for axis in spec.domain.resolved_axes() {
        let lower = lowest(&line(at, axis))?;
        if level.eval(lower.into(), 0.0) < level.eval(at.into(), 0.0) {
            at = lower;
        }
    }
    let thickness = |along: Axis| {
        let (line, length) = (line(at, along), spec.domain.size[along.index()]);
        let middle = line.0[along.index()].partition_point(|&x| x < at[along.index()]);
        let values: Vec<f64> = line.sample(level, 0.0).into_iter().collect();
        let (before, after) = values.split_at(middle);
        let inside = |value: &&f64| **value < 0.0;
        let below = before.iter().rev().take_while(inside).count();
        let above = after.iter().take_while(inside).count();
        // A wall may cut a thick shape short, and the line cannot judge cells finer than itself.
        let is_whole = below < before.len() && above < after.len() && below + above > 0;
        let size = f64::from(is_whole) * length * (below + above + 1) as f64 / LINE_POINTS as f64;
        Thickness { size, along, at }
    };
    (level.eval(at.into(), 0.0) < 0.0).then(|| spec.domain.resolved_axes().map(thickness).collect())
}
