//! The angle at which a scenario's wave meets the walls, where its formulas fix one.

use std::f64::consts::TAU;

use super::guide::whole_wall;
use crate::{
    analysis::Wave,
    check::{guide_modes, steady_omega},
    formula::{Formula, Variable},
    geometry::{Axis, Face, Vector},
    scenario::{Boundary, Spec},
};

/// The cosine of the angle at which the wave meets `wall`. It is known in a 1D run, and in an empty
/// box in which one plane wave or one mode of a guide travels.
pub(super) fn known_cosine(spec: &Spec, wall: Face) -> Option<f64> {
    if spec.domain.resolved_axes().eq([wall.axis]) {
        return Some(1.0);
    } else if !(spec.objects.is_empty() && spec.currents.is_empty()) || spec.is_fed_from_outside() {
        return None;
    }
    let walls = Face::ALL.into_iter().map(|face| whole_wall(spec, face));
    let walls: Vec<Boundary> = walls.collect::<Option<_>>()?;
    let is_open_side = |side: &&Boundary| side.face(spec).axis != wall.axis && side.absorbs(spec);
    let mut open_sides = walls.iter().filter(is_open_side);
    let is_guide = open_sides.clone().next().is_none();
    // An open side diffracts the wave, unless it is given the wave's own data.
    open_sides.all(|side| side.is_driven(spec)).then_some(())?;
    let driven = walls.iter().filter(|wall| wall.is_driven(spec));
    let square = |&entry: &Boundary| match is_guide {
        true => guided_square(spec, entry),
        false => plane_squares(spec, entry).map(|squares| squares[wall.axis.index()]),
    };
    let squares: Vec<f64> = driven.map(square).collect::<Option<_>>()?;
    let square = match squares.first() {
        Some(&first) => squares
            .iter()
            .all(|it| (it - first).abs() < 1e-3)
            .then_some(first),
        None => initial_square(spec, wall.axis),
    }?;
    (square > 0.0).then(|| square.min(1.0).sqrt())
}

/// cos²θ of the mode that a wall sends down its guide, if of those it excites just one travels.
fn guided_square(spec: &Spec, entry: Boundary) -> Option<f64> {
    /// A mode with 1% of the amplitude does not move a reading's third digit.
    const NEGLIGIBLE: f64 = 1e-4;
    let mut modes = guide_modes(spec, entry)?;
    // A pulse has every frequency, and so one angle only in a mode without a cut-off.
    let free = steady_omega(spec, entry).map(|omega| omega * spec.epsilon);
    modes.retain(|mode| free.is_none_or(|free| mode.wavenumber < free));
    let total: f64 = modes.iter().map(|mode| mode.share).sum();
    modes.retain(|mode| mode.share > NEGLIGIBLE * total);
    let [mode] = modes[..] else {
        return None;
    };
    match mode.wavenumber {
        0.0 => Some(1.0),
        cut_off => Some(1.0 - (cut_off / free?).powi(2)),
    }
}

/// cos²θ of the initial wave, if it meets the conditions on the sides and so is a mode of the guide.
fn initial_square(spec: &Spec, normal: Axis) -> Option<f64> {
    let wavenumbers = Wave::initial(spec)?.wavenumbers;
    let inside = (spec.domain.size).map(|size| vec![0.137 * size, 0.523 * size, 0.811 * size]);
    let size = |formula: &Formula, points: &[Vec<f64>; 3]| {
        formula
            .sample(points.each_ref().map(Vec::as_slice), 0.0)
            .abs()
            .sum()
    };
    let all = spec.initial.e.iter().chain(&spec.initial.b);
    let scale: f64 = all.map(|formula| size(formula, &inside)).sum();
    let fits = |side: Face| {
        let (Some(kind), index) = (spec.wall_kind(side), side.axis.index()) else {
            return false;
        };
        let waves = wavenumbers[index] * spec.domain.size[index] / TAU;
        let mut points = inside.clone();
        points[index] = vec![spec.domain.position(side)];
        let vanishes = |field: &[Formula; 3]| {
            (side.axis.others().iter())
                .all(|axis| size(&field[axis.index()], &points) < 1e-6 * scale)
        };
        kind.is_periodic() && (waves - waves.round()).abs() < 1e-3
            || kind.fixes_tangential_e() && vanishes(&spec.initial.e)
            || kind.fixes_tangential_b() && vanishes(&spec.initial.b)
    };
    let mut sides = Face::ALL.into_iter().filter(|face| face.axis != normal);
    sides
        .all(fits)
        .then(|| wavenumbers.normalize()[normal.index()].powi(2))
}

/// The squares of the direction cosines of the wave that a wall sends in. Along the wall each is
/// the ratio of g's second derivatives in space and in time, if that is the same everywhere.
fn plane_squares(spec: &Spec, entry: Boundary) -> Option<Vector> {
    let face = entry.face(spec);
    let twice = |g: &Formula, variable| g.derivative(variable).derivative(variable);
    let mut points = (spec.domain.size).map(|size| vec![0.137 * size, 0.523 * size, 0.811 * size]);
    points[face.axis.index()] = vec![spec.domain.position(face)];
    // A ramped wave is sampled after its ramp, late in the run. A pulse needs the whole run.
    let ratio = |axis: Axis, earliest: f64| {
        let (mut cross, mut in_time, mut in_space) = (0.0, 0.0, 0.0);
        for component in face.axis.others() {
            let g = &entry.condition(spec).incoming[component.index()];
            let second_derivatives =
                [Variable::T, Variable::SPACE[axis.index()]].map(|v| twice(g, v));
            for n in 1..=32 {
                let share = earliest + (1.0 - earliest) * (f64::from(n) * 0.618_034).fract();
                let [a, b] = second_derivatives.each_ref().map(|derivative| {
                    derivative.sample(points.each_ref().map(Vec::as_slice), share * spec.time.end)
                });
                cross += (&a * &b).sum();
                in_time += (&a * &a).sum();
                in_space += (&b * &b).sum();
            }
        }
        let is_constant = cross * cross >= (1.0 - 1e-6) * in_time * in_space;
        (is_constant && in_time.is_normal()).then(|| cross / in_time / spec.epsilon.powi(2))
    };
    let mut squares = Vector::zeros();
    for axis in face.axis.others() {
        squares[axis.index()] = ratio(axis, 0.7).or_else(|| ratio(axis, 0.0))?;
    }
    squares[face.axis.index()] = 1.0 - squares.sum();
    squares
        .iter()
        .all(|&square| square > -1e-6)
        .then_some(squares)
}
