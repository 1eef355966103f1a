//! Objects and patches that the grid cannot hold.

use super::{
    Finding, place,
    survey::{self, Survey},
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

/// A measure of a shape, and the direction in which it is taken.
struct Girth {
    size: f64,
    along: Axis,
    at: Point,
}

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> {
    let mut formulas = 0..MAX_FORMULAS;
    let objects = spec.objects.iter().enumerate();
    let objects = objects.filter_map(move |(index, object)| {
        if matches!(object.shape, Shape::Formula(_)) {
            formulas.next()?;
        }
        let key = format!("object.{index}");
        match girths(spec, object) {
            Some(girths) => thinnest(spec, key, girths).map(|mut finding| {
                finding.fix += ", or make it a sheet: a box of no thickness";
                finding
            }),
            None => Some(absent(key, object)),
        }
    });
    let patches = spec.patches.iter().enumerate();
    objects.chain(patches.filter_map(|(index, patch)| {
        let finding = thinnest(spec, format!("patch.{index}"), patch_girths(spec, patch))?;
        Some(finding.on(Some(patch.face)))
    }))
}

fn absent(key: String, object: &Object) -> Finding {
    let (fault, fix) = match (&object.shape, object.outside) {
        (Shape::Formula(_), false) => (
            "has no metal: no point was found at which its formula is negative",
            "Make the formula negative inside the metal",
        ),
        (_, false) => ("lies outside the box, and does nothing", "Move it inside"),
        (_, true) => (
            "fills the whole box with metal: its hollow lies outside",
            "Move it inside, or set outside = false",
        ),
    };
    Finding::new(&key, format!("{key} {fault}"), fix)
}

fn thinnest(spec: &Spec, key: String, girths: Vec<Girth>) -> Option<Finding> {
    let width =
        |girth: &Girth| survey::cell_width(spec, girth.along, girth.at[girth.along.index()]);
    let cells = |girth: &Girth| girth.size / width(girth);
    let girth = (girths.iter())
        .filter(|girth| girth.size > 0.0 && spec.domain.cells[girth.along.index()] > 1)
        .min_by(|a, b| cells(a).total_cmp(&cells(b)))
        .filter(|girth| cells(girth) < 0.99)?;
    let (axis, at) = (girth.along, survey::nearest_in_box(spec, girth.at));
    let message = format!(
        "{key} is thinner than a cell: {} along {axis} at {}, where a cell is {}. The grid may \
         lose it, or change its size",
        number(girth.size),
        place(at),
        number(width(girth))
    );
    let needed = (spec.domain.cells[axis.index()] as f64 / cells(girth) - 1e-6).ceil();
    let fix = format!("Make it thicker, or take {needed} cells along {axis}");
    Some(Finding::new(key, message, fix).at(at))
}

fn patch_girths(spec: &Spec, patch: &Patch) -> Vec<Girth> {
    let mut at = Point::from([spec.domain.position(patch.face); 3]);
    let axes = patch.face.axis.others();
    for (d, axis) in axes.into_iter().enumerate() {
        at[axis.index()] = 0.5 * (patch.low[d] + patch.high[d]);
    }
    let girth = |d: usize| Girth {
        size: patch.high[d] - patch.low[d],
        along: axes[d],
        at,
    };
    vec![girth(0), girth(1)]
}

/// `None` if the shape misses the box.
fn girths(spec: &Spec, object: &Object) -> Option<Vec<Girth>> {
    let (from, to, margin) = match object.shape {
        Shape::Box { low, high } => (low, high, Vector::zeros()),
        Shape::Sphere { at, radius } => (at, at, Vector::repeat(radius)),
        Shape::Cylinder { from, to, radius } => {
            let across = |along: f64| radius * (1.0 - along * along).max(0.0).sqrt();
            (from, to, (to - from).normalize().map(across))
        }
        Shape::Formula(ref level) => return formula_girths(spec, level),
    };
    let (low, high) = (from.inf(&to) - margin, from.sup(&to) + margin);
    let at = nalgebra::center(&low, &high);
    if (0..3).any(|axis| high[axis] < 0.0 || low[axis] > spec.domain.size[axis]) {
        return None;
    }
    let girth = |along: Axis| {
        let extent = (high - low)[along.index()];
        let size = match object.shape {
            Shape::Cylinder { radius, .. } if margin[along.index()] > 0.5 * radius => {
                extent.min(2.0 * radius)
            }
            _ => extent,
        };
        Girth { size, along, at }
    };
    Some(Axis::ALL.map(girth).into())
}

/// Walks downhill along the axes to the shape's deepest point, and measures it through there.
fn formula_girths(spec: &Spec, level: &Formula) -> Option<Vec<Girth>> {
    let lowest = |survey: &Survey| {
        let values = survey.sample(level, 0.0);
        let (index, _) = values.indexed_iter().min_by(|a, b| a.1.total_cmp(b.1))?;
        Some(survey.point(index))
    };
    let line = |through: Point, axis: Axis| {
        let mut line = Survey([0, 1, 2].map(|d| vec![through[d]]));
        line.0[axis.index()] = survey::spread([0.0, spec.domain.size[axis.index()]], LINE_POINTS);
        line
    };
    let mut at = lowest(&Survey::of_box(spec))?;
    for axis in spec.domain.resolved_axes() {
        let lower = lowest(&line(at, axis))?;
        if level.eval(lower.into(), 0.0) < level.eval(at.into(), 0.0) {
            at = lower;
        }
    }
    let girth = |along: Axis| {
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
        Girth { size, along, at }
    };
    (level.eval(at.into(), 0.0) < 0.0).then(|| spec.domain.resolved_axes().map(girth).collect())
}
