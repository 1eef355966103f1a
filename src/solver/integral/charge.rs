//! The charge, which this solver must know beforehand, and Poisson's equation for its field.
//!
//! The fields lie at the cells' centres and not on Yee's grid, so Poisson's equation is solved by a
//! sine series on those centres.

use std::f64::consts::PI;

use ndarray::{Array2, Array3, Zip};

use super::mesh::{Mesh, Set};
use crate::{
    field::Points,
    formula::{Formula, Variable, VectorFormula},
    geometry::{Axis, Point},
    scenario::Spec,
    solver::yee::source,
};

/// ρ: as given, or else that of the initial E, which stays since the currents leave none.
pub(super) fn density(spec: &Spec) -> Option<Formula> {
    let initial = &spec.initial.e;
    source::charge_density(spec).or_else(|| {
        let [x, y, z] = slopes(initial);
        has_divergence(spec, initial, 0.0).then(|| x + y + z)
    })
}

/// Names a source that leaves charge in the box which the scenario does not give as ρ.
pub(super) fn unstated(spec: &Spec) -> Option<&'static str> {
    let times = scattered(6)
        .map(|share| share * spec.time.end)
        .collect::<Vec<_>>();
    let is_inside = |at: &Point| {
        let margin = |d: usize| 1e-9 * spec.domain.size[d];
        (0..3).all(|d| at[d] > margin(d) && at[d] < spec.domain.size[d] - margin(d))
    };
    // Each end of a wire, with the current that arrives there.
    let mut ends: Vec<(Point, Formula)> = Vec::new();
    for current in spec.currents.iter().filter(|c| !c.signal.is_zero()) {
        if current.shape.dipole().is_some() {
            return Some("a dipole");
        } else if let Some([from, to]) = current.shape.ends() {
            ends.extend([
                (from, -current.signal.clone()),
                (to, current.signal.clone()),
            ]);
        }
    }
    let accumulates = |at: &Point, time: f64| {
        let met = ends
            .iter()
            .filter(|(other, _)| (other - at).norm() < 1e-9 * spec.domain.smallest_spacing());
        !cancel(met.map(|(_, signal)| signal.eval([0.0; 3], time)))
    };
    let is_open = |at: &Point| is_inside(at) && times.iter().any(|&time| accumulates(at, time));
    if ends.iter().any(|(at, _)| is_open(at)) {
        return Some("a wire that ends inside the box");
    }
    let current = source::distributed_current(spec);
    let diverges =
        |&time: &f64| has_divergence(spec, &current, time) || has_jumps(spec, &current, time);
    (source::charge_density(spec).is_none() && times.iter().any(diverges))
        .then_some("a current density with a divergence")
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

/// The φ with a given Δφ that is zero on the walls, as a sine series.
pub(super) struct Potential {
    mesh: Mesh,
    modes: Array3<f64>,
}

impl Potential {
    /// `laplacian` is given on the cells.
    pub fn new(mesh: &Mesh, laplacian: Array3<f64>) -> Self {
        let (centres, mut modes) = (mesh.points(Set::Cells), laplacian);
        for axis in Axis::ALL {
            let mut sines = waves(mesh, axis, &centres, |k, x| (k * x).sin());
            for mut mode in sines.columns_mut() {
                mode /= mode.dot(&mode);
            }
            modes = along(&sines.reversed_axes(), &modes, axis);
        }
        Zip::indexed(&mut modes).for_each(|index, mode| {
            let index: [usize; 3] = index.into();
            let squares = Axis::ALL.map(|axis| wavenumber(mesh, axis, index[axis.index()]).powi(2));
            *mode /= -squares.iter().sum::<f64>();
        });
        Self { mesh: *mesh, modes }
    }

    pub fn gradient(&self, component: Axis, points: &Points) -> Array3<f64> {
        let mut order = Axis::ALL;
        order.sort_by_key(|axis| points.0[axis.index()].len());
        order.into_iter().fold(self.modes.clone(), |values, axis| {
            let wave = |k: f64, x: f64| match axis == component {
                true => k * (k * x).cos(),
                false => (k * x).sin(),
            };
            along(&waves(&self.mesh, axis, points, wave), &values, axis)
        })
    }
}

fn wavenumber(mesh: &Mesh, axis: Axis, mode: usize) -> f64 {
    PI * (mode + 1) as f64 / mesh.size[axis.index()]
}

/// A row for each point and a column for each mode.
fn waves(mesh: &Mesh, axis: Axis, points: &Points, wave: impl Fn(f64, f64) -> f64) -> Array2<f64> {
    let at = &points.0[axis.index()];
    Array2::from_shape_fn([at.len(), mesh.cells[axis.index()]], |(point, mode)| {
        wave(wavenumber(mesh, axis, mode), at[point])
    })
}

/// The matrix applied to every line along an axis.
fn along(matrix: &Array2<f64>, values: &Array3<f64>, axis: Axis) -> Array3<f64> {
    let mut values = values.view();
    values.swap_axes(1, axis.index());
    let (layers, _, columns) = values.dim();
    let mut result = Array3::zeros([layers, matrix.nrows(), columns]);
    for (mut out, layer) in result.outer_iter_mut().zip(values.outer_iter()) {
        out.assign(&matrix.dot(&layer));
    }
    result.swap_axes(1, axis.index());
    result
}
