//! Which fields have a divergence, and which sources leave charge, judged from their formulas.

use ndarray::Array3;

use crate::{
    field::Points,
    formula::{Formula, Variable, VectorFormula},
    geometry::Point,
    scenario::Spec,
};

/// Whether there is a dipole, or a wire that ends inside the box.
pub(super) fn has_loose_ends(spec: &Spec) -> bool {
    let is_inside = |at: &Point| {
        let margin = |d: usize| 1e-9 * spec.domain.size[d];
        (0..3).all(|d| at[d] > margin(d) && at[d] < spec.domain.size[d] - margin(d))
    };
    spec.currents.iter().any(|current| {
        let mut ends = current.shape.ends().into_iter().flatten();
        current.shape.dipole().is_some() || ends.any(|end| is_inside(&end))
    })
}

/// Whether the sources that fill a volume have a divergence.
pub(super) fn density_leaves_charge(spec: &Spec) -> bool {
    // Shapes are judged without their signals, which may vanish at any few times that are tried.
    let leaves_charge = |signal: &Formula| {
        let sharing = spec.currents.iter().filter(|it| it.signal == *signal);
        let shapes = sharing.filter_map(|it| it.shape.density()).cloned();
        let add =
            |a: VectorFormula, b: VectorFormula| [0, 1, 2].map(|d| a[d].clone() + b[d].clone());
        shapes.reduce(add).is_some_and(|shape| {
            scattered(6).any(|share| diverges(spec, &shape, share * spec.time.end))
        })
    };
    (spec.currents.iter()).any(|it| it.shape.brings_charge() || leaves_charge(&it.signal))
}

pub(super) fn diverges(spec: &Spec, field: &VectorFormula, time: f64) -> bool {
    has_divergence(spec, field, time) || has_jumps(spec, field, time)
}

fn slopes(field: &VectorFormula) -> VectorFormula {
    [0, 1, 2].map(|d| field[d].derivative(Variable::SPACE[d]))
}

/// Fractions between 0 and 1, offset by the golden section to miss a formula's symmetries.
fn scattered(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| (index as f64 + 0.381_966) / count as f64)
}

fn samples(spec: &Spec, formula: &Formula, time: f64) -> Array3<f64> {
    let along = |size: f64| scattered(13).map(|share| share * size).collect();
    formula.sample(Points(spec.domain.size.map(along)).axes(), time)
}

fn cancel(terms: impl Iterator<Item = f64> + Clone) -> bool {
    let (net, gross) = (terms.clone().sum::<f64>(), terms.map(f64::abs).sum::<f64>());
    !gross.is_finite() || net.abs() <= 1e-6 * gross
}

fn has_divergence(spec: &Spec, field: &VectorFormula, time: f64) -> bool {
    let [x, y, z] = slopes(field).map(|slope| samples(spec, &slope, time));
    let largest = |values: Array3<f64>| values.fold(0.0, |max, value| value.abs().max(max));
    let net = largest(&x + &y + &z);
    net > 1e-6 * largest(x).max(largest(y)).max(largest(z))
}

/// Whether a component jumps along its own axis. The symbolic divergence misses such jumps.
fn has_jumps(spec: &Spec, field: &VectorFormula, time: f64) -> bool {
    slopes(field).iter().enumerate().any(|(d, slope)| {
        let values = samples(spec, &field[d], time);
        let mut lines = values.lanes(ndarray::Axis(d)).into_iter();
        lines.any(|line| {
            line.iter()
                .any(|&value| !cancel([value, -line[0]].into_iter()))
        }) && samples(spec, slope, time).iter().all(|&slope| slope == 0.0)
    })
}
