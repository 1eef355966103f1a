//! The angle at which a scenario's wave meets the walls, where its formulas fix one.

use crate::{
    analysis::Wave,
    formula::{Formula, Variable},
    geometry::{Axis, Face, Vector},
    scenario::{Boundary, Spec},
};

/// The cosine of the angle between the wave and `normal`. It is known in a 1D run, and in an empty
/// box that holds one plane wave or one mode of a guide.
pub(super) fn known_cosine(spec: &Spec, normal: Axis) -> Option<f64> {
    if spec.domain.resolved_axes().eq([normal]) {
        return Some(1.0);
    } else if !(spec.objects.is_empty() && spec.patches.is_empty() && spec.currents.is_empty()) {
        return None;
    }
    let driven = Face::ALL
        .into_iter()
        .filter(|&face| Boundary::Wall(face).is_driven(spec));
    let directions: Vec<Vector> = driven
        .map(|face| squared_direction(spec, face))
        .collect::<Option<_>>()?;
    let squares = match directions.first() {
        Some(&first) => {
            Some(first).filter(|_| directions.iter().all(|d| (d - first).amax() < 1e-3))
        }
        None => Wave::initial(spec).map(|wave| wave.wavenumbers.normalize().map(|k| k * k)),
    }?;
    squares
        .iter()
        .all(|&square| square > -1e-6)
        .then(|| squares[normal.index()].min(1.0).sqrt())
        .filter(|&cosine| cosine > 0.0)
}

/// The squares of the direction cosines of the wave that a wall sends in. Along the wall each is
/// the ratio of g's second derivatives in space and in time, if that is the same everywhere.
fn squared_direction(spec: &Spec, face: Face) -> Option<Vector> {
    let twice = |g: &Formula, variable| g.derivative(variable).derivative(variable);
    let mut points = (spec.domain.size).map(|size| vec![0.137 * size, 0.523 * size, 0.811 * size]);
    points[face.axis.index()] = vec![spec.domain.position(face)];
    // A ramped wave is sampled after its ramp, late in the run. A pulse needs the whole run.
    let ratio = |axis: Axis, earliest: f64| {
        let (mut cross, mut in_time, mut in_space) = (0.0, 0.0, 0.0);
        for component in face.axis.others() {
            let g = &spec.walls[face].incoming[component.index()];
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
    Some(squares)
}
