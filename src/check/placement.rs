//! Sources that lie outside the box, or in a conductor, and so do nothing.

use super::{
    Finding,
    drive::current_name,
    percent, place,
    samples::{self, SampleGrid},
};
use crate::{
    formula::VectorFormula,
    geometry::{Face, Point, Vector},
    scenario::{CurrentShape, Spec},
    support::numbers::number,
};

const FILAMENT_POINTS: usize = 64;
/// Densities cost a formula at each point, so only so many are looked at.
const MAX_FORMULAS: usize = 16;

/// A point of a source, and the direction of its current there.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub at: Point,
    pub along: Vector,
}

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> {
    let mut formulas = 0..MAX_FORMULAS;
    let currents = spec.currents.iter().enumerate();
    currents.filter_map(move |(index, current)| {
        let key = format!("current.{index}");
        if current.signal.is_zero() {
            return None;
        }
        let elements = match current.shape.density() {
            Some(density) => formulas.next().map(|_| support(spec, density))?,
            None => elements(spec, &current.shape),
        };
        let name = current_name(index, current);
        outside(spec, &key, &name, &elements).or_else(|| shorted(spec, &key, &name, &elements))
    })
}

/// A dipole itself, or points spread evenly along a line current, wrapped at periodic walls.
pub(super) fn elements(spec: &Spec, shape: &CurrentShape) -> Vec<Element> {
    let corners = shape.filament(FILAMENT_POINTS).unwrap_or_default();
    let each = FILAMENT_POINTS.div_ceil(corners.len().max(2) - 1);
    let on_line = corners.array_windows().flat_map(|&[from, to]| {
        (0..each).map(move |n| Element {
            at: from + (to - from) * ((n as f64 + 0.5) / each as f64),
            along: to - from,
        })
    });
    let dipole = shape.dipole().map(|(at, along)| Element { at, along });
    let wrapped = |element: Element| Element {
        at: spec.wrap(element.at),
        ..element
    };
    on_line.chain(dipole).map(wrapped).collect()
}

/// Some of the points at which a density is strong.
fn support(spec: &Spec, density: &VectorFormula) -> Vec<Element> {
    let points = SampleGrid::with_points(spec, 1000);
    let sizes = points.lengths(density, 0.37 * spec.time.end);
    let threshold = 0.01 * points.peak(&sizes).size;
    let strong = sizes.indexed_iter().filter(|(_, size)| **size > threshold);
    let element = |(index, _)| Element {
        at: points.point(index),
        along: Vector::zeros(),
    };
    let all: Vec<Element> = strong.map(element).collect();
    let stride = all.len() / FILAMENT_POINTS + 1;
    all.into_iter().step_by(stride).collect()
}

/// The wall that a point lies furthest beyond, and how far. Nothing lies beyond a periodic wall.
pub(super) fn beyond(spec: &Spec, point: Point) -> Option<(Face, f64)> {
    let point = spec.wrap(point);
    let gap = |face: Face| face.outward() * (point[face.axis.index()] - spec.domain.position(face));
    let gaps = Face::ALL.into_iter().map(|face| (face, gap(face)));
    gaps.filter(|(face, gap)| *gap > 1e-9 * spec.domain.size[face.axis.index()])
        .max_by(|a, b| a.1.total_cmp(&b.1))
}

fn outside(spec: &Spec, key: &str, name: &str, elements: &[Element]) -> Option<Finding> {
    let outliers = || (elements.iter()).filter_map(|part| Some((part.at, beyond(spec, part.at)?)));
    let (at, (face, gap)) = outliers().max_by(|a, b| a.1.1.total_cmp(&b.1.1))?;
    let share = outliers().count() as f64 / elements.len() as f64;
    let whereabouts = format!("{} beyond the {} wall", number(gap), face.name());
    let message = if share < 1.0 {
        let part = percent(share);
        format!("{part} of {name} lies outside the box, up to {whereabouts}, and is left out")
    } else {
        let at = place(at);
        format!("{name} lies outside the box and does nothing: {at} is {whereabouts}")
    };
    let finding = Finding::new(key, message, "Move it inside, or raise domain.size");
    Some(finding.at(samples::nearest_in_box(spec, at)).on(Some(face)))
}

#[derive(Clone, Copy)]
enum Conductor {
    Wall(Face),
    Object(usize),
}

/// A source that lies wholly in metal. One that only ends there feeds the metal, which is sound.
fn shorted(spec: &Spec, key: &str, name: &str, elements: &[Element]) -> Option<Finding> {
    let conductor = |element: &Element| {
        let is_along = |face: Face| element.along[face.axis.index()] == 0.0;
        let wall = samples::walls_at(spec, element.at)
            .find(|&(face, kind)| kind.fixes_tangential_e() && is_along(face));
        wall.map(|(face, _)| Conductor::Wall(face))
            .or_else(|| object_around(spec, element).map(Conductor::Object))
    };
    let middle = elements.get(elements.len() / 2)?;
    let (metal, wall) = match conductor(middle)? {
        Conductor::Wall(face) => (format!("the conducting wall {}", face.name()), Some(face)),
        Conductor::Object(index) => (format!("the conductor object.{index}"), None),
    };
    let mut some = elements.iter().step_by(4);
    some.all(|element| conductor(element).is_some()).then(|| {
        let at = place(middle.at);
        let message = format!("{name} lies in {metal} at {at}, which shorts it");
        let fix = "Move it at least a cell away from the metal";
        Finding::new(key, message, fix).at(middle.at).on(wall)
    })
}

/// A current that stands on a surface, pointing out of it, is not in the metal.
fn object_around(spec: &Spec, element: &Element) -> Option<usize> {
    let nudge = 1e-6 * spec.domain.smallest_spacing();
    let step = element.along.try_normalize(0.0).unwrap_or_default() * nudge;
    let object_at = |point| samples::object_at(spec, point, 1e-3 * nudge);
    object_at(element.at + step).and_then(|_| object_at(element.at - step))
}
