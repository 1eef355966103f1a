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
#[derive(Clone, Copy)]
struct Thickness {
    size: f64,
    along: Axis,
    at: Point,
}

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> {
    let mut formulas = 0..MAX_FORMULAS;
    let objects = (spec.objects.iter().enumerate())
        .filter(move |(_, object)| object.shape.formula().is_none() || formulas.next().is_some())
        .filter_map(|(index, object)| of_object(spec, &format!("object.{index}"), object));
    let patches = spec.patches.iter().enumerate();
    objects.chain(
        patches.filter_map(|(index, patch)| of_patch(spec, &format!("patch.{index}"), patch)),
    )
}

fn of_object(spec: &Spec, key: &str, object: &Object) -> Option<Finding> {
    let formula = object.shape.formula();
    if let Some(undefined) =
        formula.and_then(|level| finite::shape_finding(&SampleGrid::of_box(spec), key, level))
    {
        return Some(undefined);
    }
    let crosses_middle = |axis: Axis, middle: f64| {
        let reaches =
            |[low, high]: [Point; 2]| (low[axis.index()]..=high[axis.index()]).contains(&middle);
        object
            .images
            .iter()
            .any(|image| image.bounds().is_none_or(reaches))
    };
    let Some(thicknesses) = thicknesses(spec, object) else {
        return Some(absent(key, object));
    };
    let is_sheet = |it: &&Thickness| it.size == 0.0 && formula.is_none() && !spec.is_flat(it.along);
    if let Some(flat) = thicknesses
        .iter()
        .find(is_sheet)
        .filter(|_| !object.is_conductor())
    {
        let message = format!(
            "{key} has no thickness along {}, so it holds no matter",
            flat.along
        );
        let fix = "Give it a thickness, which may be under a cell";
        return Some(Finding::new(key, message, fix).at(samples::nearest_in_box(spec, flat.at)));
    }
    if let Some(finding) = off_flat_axis(spec, key, crosses_middle) {
        return Some(finding);
    }
    // Thin matter is averaged over its cells, and so keeps its effect.
    let (thinnest, cells) = thinnest(spec, thicknesses).filter(|_| object.is_conductor())?;
    let (effect, wanted) = if object.outside {
        ("The grid may close this hollow, or change its size", 1.0)
    } else if !is_plate(spec, object, &thinnest) {
        (
            "On the grid its size is set by the cells, and not by its own",
            1.0,
        )
    } else if formula.is_some() && cells < Object::MIN_FORMULA_THICKNESS {
        (
            "Under a sixteenth of a cell, a formula's metal may be missed and leak",
            Object::MIN_FORMULA_THICKNESS,
        )
    } else {
        return None;
    };
    Some(thinnest.finding(spec, key, effect, wanted))
}

fn of_patch(spec: &Spec, key: &str, patch: &Patch) -> Option<Finding> {
    let crosses_middle = |axis: Axis, middle: f64| {
        let side = patch
            .face
            .axis
            .others()
            .into_iter()
            .position(|other| other == axis);
        side.is_none_or(|d| (patch.low[d]..=patch.high[d]).contains(&middle))
    };
    let finding = off_flat_axis(spec, key, crosses_middle).or_else(|| {
        let (thinnest, _) = thinnest(spec, patch_thicknesses(spec, patch))?;
        Some(thinnest.finding(spec, key, "The grid may lose it, or change its size", 1.0))
    })?;
    Some(finding.on(Some(patch.face)))
}

fn absent(key: &str, object: &Object) -> Finding {
    let stuff = if object.is_conductor() {
        "metal"
    } else {
        "matter"
    };
    let (fault, fix) = match (object.shape.formula(), object.outside) {
        (Some(_), false) => (
            format!("has no {stuff}: no point was found at which its formula is negative"),
            format!("Make the formula negative inside the {stuff}"),
        ),
        (None, false) => (
            "lies outside the box, and does nothing".into(),
            "Move it inside".into(),
        ),
        (_, true) => (
            format!("fills the whole box with {stuff}: its hollow lies outside"),
            "Move it inside, or set outside = false".into(),
        ),
    };
    Finding::new(key, format!("{key} {fault}"), fix)
}

/// A flat axis is read only at its middle, so the grid does not see what misses that.
fn off_flat_axis(spec: &Spec, key: &str, crosses: impl Fn(Axis, f64) -> bool) -> Option<Finding> {
    let mut middles =
        (Axis::ALL.into_iter()).filter_map(|axis| Some((axis, spec.flat_place(axis)?)));
    let (axis, middle) = middles.find(|&(axis, middle)| !crosses(axis, middle))?;
    let middle = number(middle);
    let message = format!(
        "{key} is not seen: a periodic axis with one cell is read at its middle, and it does not reach \
         {axis} = {middle}"
    );
    Some(Finding::new(
        key,
        message,
        format!("Move or stretch it to cross {axis} = {middle}"),
    ))
}

/// The smallest thickness and its size in cells, if that is under one. A sheet has none.
fn thinnest(spec: &Spec, thicknesses: Vec<Thickness>) -> Option<(Thickness, f64)> {
    (thicknesses.into_iter())
        .filter(|thickness| thickness.size > 0.0 && spec.domain.cells[thickness.along.index()] > 1)
        .map(|thickness| {
            (
                thickness,
                thickness.size / thickness.cell(spec, thickness.along),
            )
        })
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .filter(|&(_, cells)| cells < 0.99)
}

/// Whether a thin shape goes on sideways along every other axis. The grid then makes it a sheet,
/// which is as good; a thin rod or ball has a size that matters.
fn is_plate(spec: &Spec, object: &Object, thin: &Thickness) -> bool {
    let step = |axis: Axis| Vector::ith(axis.index(), thin.cell(spec, axis));
    let sideways = spec
        .domain
        .resolved_axes()
        .filter(|&axis| axis != thin.along);
    sideways.into_iter().all(|axis| {
        [-1.5, 1.5].into_iter().any(|cells| {
            let middle = thin.at + step(axis) * cells;
            let reach = step(thin.along).normalize()
                * 3.0
                * thin.cell(spec, axis).max(thin.cell(spec, thin.along));
            let pieces = spec.wrap_segment([middle - reach, middle + reach]);
            pieces
                .into_iter()
                .any(|piece| !object.spans(piece, 0.0, LINE_POINTS).is_empty())
        })
    })
}

impl Thickness {
    fn cell(&self, spec: &Spec, axis: Axis) -> f64 {
        samples::cell_width(spec, axis, self.at[axis.index()])
    }

    /// The fix asks for the count at which it is `wanted` cells thick.
    fn finding(&self, spec: &Spec, key: &str, effect: &str, wanted: f64) -> Finding {
        let (axis, at) = (self.along, samples::nearest_in_box(spec, self.at));
        let cell = self.cell(spec, axis);
        let message = format!(
            "{key} is thinner than a cell: {} along {axis} at {}, where a cell is {}. {effect}",
            number(self.size),
            place(at),
            number(cell)
        );
        let needed =
            (spec.domain.cells[axis.index()] as f64 * wanted * cell / self.size - 1e-6).ceil();
        let fix = format!("Make it thicker, or take {needed} cells along {axis}");
        Finding::new(key, message, fix).at(at)
    }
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
        Shape::Prism(ref prism) => {
            let [low, high] = prism.bounds();
            (low, high, Vector::zeros(), f64::INFINITY)
        }
        Shape::Formula(ref level) => return formula_thicknesses(spec, level),
    };
    let (low, high) = (from.inf(&to) - margin, from.sup(&to) + margin);
    let at = spec.wrap(nalgebra::center(&low, &high));
    let mut walled = (0..3).filter(|&axis| !spec.walls.is_periodic(Axis::ALL[axis]));
    if walled.any(|axis| high[axis] < 0.0 || low[axis] > spec.domain.size[axis]) {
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
    // The part of the line through a point that is within `reach` of it, and in the box.
    let line = |through: Point, axis: Axis, reach: f64| {
        let (at, length) = (through[axis.index()], spec.domain.size[axis.index()]);
        let span = [(at - reach).max(0.0), (at + reach).min(length)];
        let mut line = SampleGrid([0, 1, 2].map(|d| vec![through[d]]));
        line.0[axis.index()] = samples::spread(span, LINE_POINTS);
        (line, (span[1] - span[0]) / LINE_POINTS as f64)
    };
    let two_cells = |at: Point, axis: Axis| 2.0 * samples::cell_width(spec, axis, at[axis.index()]);
    let mut at = lowest(&SampleGrid::of_box(spec))?;
    for is_close in [false, true] {
        for axis in spec.domain.resolved_axes() {
            let reach = if is_close {
                two_cells(at, axis)
            } else {
                f64::INFINITY
            };
            let lower = lowest(&line(at, axis, reach).0)?;
            if level.eval(lower.into(), 0.0) < level.eval(at.into(), 0.0) {
                at = lower;
            }
        }
    }
    let thickness = |along: Axis| {
        let (line, spacing) = line(at, along, two_cells(at, along));
        let middle = line.0[along.index()].partition_point(|&x| x < at[along.index()]);
        let values: Vec<f64> = line.sample(level, 0.0).into_iter().collect();
        let (before, after) = values.split_at(middle);
        let inside = |value: &&f64| **value < 0.0;
        let below = before.iter().rev().take_while(inside).count();
        let above = after.iter().take_while(inside).count();
        // A shape that reaches an end of the line is thick, or is cut short by a wall.
        let is_whole = below < before.len() && above < after.len();
        let size = f64::from(is_whole) * spacing * (below + above).max(1) as f64;
        Thickness { size, along, at }
    };
    (level.eval(at.into(), 0.0) < 0.0).then(|| spec.domain.resolved_axes().map(thickness).collect())
}
