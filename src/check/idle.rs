//! Sources, incoming waves and initial fields that have no effect on this grid or in this run.

use super::{
    Finding, Remedy,
    drive::current_name,
    placement,
    samples::{self, SampleGrid},
    signal,
};
use crate::{
    formula::{Formula, Variable, VectorFormula},
    geometry::{Axis, Face, Point, Side, Vector},
    scenario::{Boundary, Current, Spec, WallKind},
    support::numbers::number,
};

/// Only so many currents are sampled in time or space.
const MAX_SAMPLED: usize = 32;
/// A formula is declared zero only after it has been evaluated everywhere, up to this many values.
const MAX_VALUES: usize = 1 << 22;
/// Below this share of the largest value that it takes anywhere, a formula counts as zero.
const NEGLIGIBLE: f64 = 1e-7;

/// Why something does nothing, and the fix.
struct Cause {
    reason: String,
    fix: String,
    remedy: Option<Remedy>,
}

impl Cause {
    fn new(reason: impl Into<String>, fix: impl Into<String>) -> Self {
        Self {
            reason: reason.into(),
            fix: fix.into(),
            remedy: None,
        }
    }

    fn finding(self, key: &str, subject: &str) -> Finding {
        Finding {
            remedy: self.remedy,
            ..Finding::new(key, format!("{subject}: {}", self.reason), self.fix)
        }
    }
}

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> {
    let currents = spec.currents.iter().enumerate();
    let currents = currents.filter_map(|(index, current)| of_current(spec, index, current));
    let walls = Boundary::all(spec).filter_map(|boundary| of_wall(spec, boundary));
    let initial = lost_components(
        spec,
        "initial.E",
        "the initial E",
        &components(&spec.initial.e),
    );
    let has_charge = spec
        .charge
        .as_ref()
        .is_some_and(|density| !density.is_zero());
    let charge = lost_charge(spec).filter(|_| has_charge);
    let charge = charge.map(|cause| cause.finding("charge.density", "charge.density does nothing"));
    currents.chain(walls).chain(initial).chain(charge)
}

fn of_current(spec: &Spec, index: usize, current: &Current) -> Option<Finding> {
    let (key, name, shape) = (
        format!("current.{index}"),
        current_name(index, current),
        &current.shape,
    );
    let is_sampled = index < MAX_SAMPLED;
    let elements = placement::elements(spec, shape);
    let flows_along = |axis: &Axis| {
        (elements.iter()).any(|part| part.along[axis.index()].abs() > 1e-9 * part.along.norm())
    };
    let axes = shape.density().map_or_else(
        || Axis::ALL.into_iter().filter(flows_along).collect(),
        components,
    );
    let cause = if let Some((.., charge)) = shape.moving_charge() {
        (charge == 0.0)
            .then(|| Cause::new("its charge is zero", "Give it a charge, or remove it"))
            .or_else(|| lost_charge(spec))
    } else if axes.is_empty() {
        let what = if shape.density().is_some() {
            "J"
        } else {
            "direction"
        };
        Some(Cause::new(
            format!("its {what} is zero"),
            format!("Give it a {what}, or remove it"),
        ))
    } else if current.signal.is_zero() {
        Some(Cause::new(
            "its signal is zero",
            "Give it a signal, or remove it",
        ))
    } else if is_sampled && is_off(spec, &current.signal) {
        Some(off_during_run(spec))
    } else if let Some(density) = shape.density() {
        let fix = "Move it into the box, or make it at least a cell wide";
        is_sampled
            .then(|| {
                zero_field(
                    spec,
                    density,
                    |axis| SampleGrid::on_edges(spec, axis),
                    "in the box",
                    fix,
                )
            })
            .flatten()
    } else {
        let fix = "Turn it, or take more cells along the one-cell axes";
        cancels_itself(&elements).then(|| {
            Cause::new(
                "along the one-cell periodic axes its opposite sides fall together and cancel",
                fix,
            )
        })
    };
    let finding = match cause {
        Some(cause) => cause.finding(&key, &format!("{name} drives nothing")),
        None => lost_components(spec, &key, &name, &axes)?,
    };
    let at = shape
        .centre(0.0)
        .map(|at| samples::nearest_in_box(spec, at));
    Some(Finding { at, ..finding })
}

fn of_wall(spec: &Spec, boundary: Boundary) -> Option<Finding> {
    let (key, face) = (boundary.key(), boundary.face(spec));
    let normal_part = &boundary.condition(spec).incoming[face.axis.index()];
    (boundary.is_driven(spec) || !normal_part.is_zero()).then_some(())?;
    let (data, points) = (
        boundary.tangential_incoming(spec),
        SampleGrid::on_boundary(spec, boundary),
    );
    let on_wall = |axis| SampleGrid::on_edges(spec, axis).within(spec, boundary);
    let is_covered = |at: Point| {
        let inside = at
            - Vector::ith(
                face.axis.index(),
                face.outward() * 1e-6 * spec.domain.smallest_spacing(),
            );
        samples::boundary_at(spec, face, at) != boundary
            || samples::clearance(spec, at).min(samples::clearance(spec, inside)) <= 0.0
    };
    let cause = if !boundary.is_driven(spec) {
        let [first, second] = face.axis.others();
        Some(Cause::new(
            format!(
                "its incoming data has only its {} component, which is normal to the wall and does not count",
                face.axis
            ),
            format!(
                "Give the wave's E, which is across its direction, in the {first} or the {second} component"
            ),
        ))
    } else if points.points().all(is_covered)
        && face
            .axis
            .others()
            .into_iter()
            .all(|axis| on_wall(axis).points().all(is_covered))
    {
        Some(Cause::new(
            "patches or objects cover all of it",
            "Uncover it, or give the data to the patch on top",
        ))
    } else if spec.exact.is_given() {
        // The exact solution's data is rightly zero on a wall that its wave only leaves through.
        None
    } else {
        zero_field(
            spec,
            &data,
            on_wall,
            "on the wall",
            "Check the formula at the wall's own coordinates",
        )
    };
    let finding = match cause {
        Some(cause) => cause.finding(&key, &format!("nothing enters through {key}")),
        None => lost_components(
            spec,
            &key,
            &format!("the incoming wave of {key}"),
            &components(&data),
        )?,
    };
    let [low, high] = boundary.extent(spec).map(Point::from);
    Some(finding.at(nalgebra::center(&low, &high)).on(Some(face)))
}

fn components(field: &VectorFormula) -> Vec<Axis> {
    (Axis::ALL
        .into_iter()
        .filter(|axis| !field[axis.index()].is_zero()))
    .collect()
}

/// The axes with one cell between two conductors. Every edge across such an axis lies in a conductor.
fn shorted_axes(spec: &Spec) -> impl Iterator<Item = Axis> + Clone {
    Axis::ALL.into_iter().filter(|&axis| {
        let conducts = |side| {
            spec.wall_kind(Face { axis, side })
                .is_some_and(WallKind::fixes_tangential_e)
        };
        spec.domain.cells[axis.index()] == 1
            && !spec.solver.method.is_integral()
            && Side::BOTH.into_iter().all(conducts)
    })
}

fn one_cell_between_conductors(axis: Axis, consequence: &str) -> Cause {
    let cause = Cause::new(
        format!("the box is one cell thick along {axis}, between two conductors, so {consequence}"),
        format!(
            "For a 2D or 1D run set walls.{axis} to periodic; otherwise take more cells along {axis}"
        ),
    );
    Cause {
        remedy: Some(Remedy::new(format!("walls.{axis}"), "periodic")),
        ..cause
    }
}

fn lost_charge(spec: &Spec) -> Option<Cause> {
    let axis = shorted_axes(spec).next()?;
    Some(one_cell_between_conductors(axis, "all charge lies on them"))
}

fn lost_components(spec: &Spec, key: &str, name: &str, components: &[Axis]) -> Option<Finding> {
    let shorting = |component: Axis| shorted_axes(spec).find(|&axis| axis != component);
    let axis = components
        .iter()
        .find_map(|&component| shorting(component))?;
    let subject = match components
        .iter()
        .all(|&component| shorting(component).is_some())
    {
        true => format!("{name} drives nothing"),
        false => format!("part of {name} drives nothing"),
    };
    let [first, second] = axis.others();
    let consequence = format!("E{first} and E{second} are zero everywhere");
    Some(one_cell_between_conductors(axis, &consequence).finding(key, &subject))
}

/// Whether a line current adds up to nothing once it is wrapped into the box.
fn cancels_itself(elements: &[placement::Element]) -> bool {
    elements.iter().all(|element| {
        let tolerance = 1e-6 * element.along.norm();
        let together =
            (elements.iter()).filter(|other| (other.at - element.at).norm() <= tolerance);
        together.map(|other| other.along).sum::<Vector>().norm() <= tolerance
    })
}

fn off_during_run(spec: &Spec) -> Cause {
    Cause::new(
        format!(
            "it is zero, or nearly, until the run ends at t = {}",
            number(spec.time.end)
        ),
        "Start it sooner, or raise time.end",
    )
}

/// What counts as zero for a formula, if its largest value is known.
fn threshold(formula: &Formula) -> f64 {
    formula
        .magnitude_bound()
        .map_or(0.0, |bound| NEGLIGIBLE * bound)
}

/// Whether a function of time stays zero for the whole run, or far below a peak that comes later.
fn is_off(spec: &Spec, signal: &Formula) -> bool {
    let end = spec.dt() * spec.steps() as f64;
    let values = |span, count| signal::values(signal, &samples::spread(span, count));
    let later = values([end, 32.0 * end], 1024);
    let (later_peak, tail) = (signal::peak(&later), signal::peak(&later[1000..]));
    let dies_down = tail < 0.5 * later_peak;
    let threshold = threshold(signal).max(if dies_down {
        NEGLIGIBLE * later_peak
    } else {
        0.0
    });
    let is_low = |count| {
        values([0.0, end], count)
            .iter()
            .all(|value| value.abs() <= threshold)
    };
    let thorough = (8 * spec.steps() as usize).max(1024);
    is_low(64) && thorough <= MAX_VALUES && is_low(thorough)
}

/// Why a field is zero at every step on the points at which its components are read, if it is.
fn zero_field(
    spec: &Spec,
    field: &VectorFormula,
    points: impl Fn(Axis) -> SampleGrid,
    place: &str,
    fix: &str,
) -> Option<Cause> {
    let mut is_late = false;
    for axis in components(field) {
        let (part, points) = (&field[axis.index()], points(axis));
        let Some(terms) = part.separate_time() else {
            is_zero_on(spec, part, &points).then_some(())?;
            continue;
        };
        for term in terms
            .iter()
            .filter(|term| !is_zero_on(spec, &term.shape, &points))
        {
            is_off(spec, &term.signal).then_some(())?;
            is_late = true;
        }
    }
    Some(match is_late {
        true => off_during_run(spec),
        false => Cause::new(
            format!("it is zero, or nearly, at every point of the grid {place}"),
            fix,
        ),
    })
}

fn is_zero_on(spec: &Spec, formula: &Formula, points: &SampleGrid) -> bool {
    let threshold = threshold(formula);
    let count = if formula.uses(Variable::T) {
        2 * spec.steps() as usize
    } else {
        1
    };
    let is_low = |points: &SampleGrid, count| {
        samples::spread([0.0, spec.time.end], count)
            .into_iter()
            .all(|time| {
                let values = formula.sample(points.0.each_ref().map(Vec::as_slice), time);
                values.iter().all(|value| value.abs() <= threshold)
            })
    };
    is_low(&points.thinned(4096), count.min(4))
        && points.len().saturating_mul(count) <= MAX_VALUES
        && is_low(points, count)
}
