//! The sources that fill a volume, as formulas: densities and moving charges.

use std::f64::consts::TAU;

use crate::{
    formula::{Formula, Variable, VectorFormula},
    geometry::Axis,
    scenario::{Current, Spec},
};

/// Beyond this many widths a Gaussian is below round-off.
const TAIL: f64 = 8.5;

/// The ρ that Gauss's law is held to, if the scenario gives one.
pub(crate) fn charge_density(spec: &Spec) -> Option<Formula> {
    let charges = spec
        .currents
        .iter()
        .filter_map(|it| it.shape.moving_charge());
    let gaussians = charges.map(|(path, width, charge)| gaussian(spec, path, width, charge));
    spec.charge
        .clone()
        .into_iter()
        .chain(gaussians)
        .reduce(|sum, density| sum + density)
}

/// The part of J that is not on a line or at a point.
pub(crate) fn distributed_current(spec: &Spec) -> VectorFormula {
    std::array::from_fn(|axis| {
        let densities = spec
            .currents
            .iter()
            .filter_map(|Current { shape, signal, .. }| {
                if let Some(density) = shape.density() {
                    return Some(density[axis].clone() * signal.clone());
                }
                // ε ∂ₜρ + div J = 0 holds for J = ε ρ v.
                let (path, width, charge) = shape.moving_charge()?;
                let velocity = path[axis].derivative(Variable::T);
                Some(gaussian(spec, path, width, spec.epsilon * charge) * velocity)
            });
        densities.fold(Formula::default(), |sum, density| sum + density)
    })
}

/// A Gaussian of total `charge`, with its images along each periodic axis. Along a one-cell axis it
/// is uniform: a rod, or a layer.
fn gaussian(spec: &Spec, path: &VectorFormula, width: f64, charge: f64) -> Formula {
    let bell = |offset: Formula| {
        let offset = offset * (1.0 / width);
        (offset.clone() * offset * -0.5).exp()
    };
    Axis::ALL
        .into_iter()
        .fold(Formula::constant(charge), |product, axis| {
            let (d, period) = (axis.index(), spec.period(axis));
            // The images of so wide a Gaussian add up to a constant, but for round-off.
            if spec.domain.cells[d] == 1 || period.is_some_and(|period| width > 1.5 * period) {
                return product * (1.0 / spec.domain.size[d]);
            }
            let offset = Formula::variable(Variable::SPACE[d]) - path[d].clone();
            let profile = match period {
                None => bell(offset),
                Some(period) => {
                    let nearest = offset.clone() - (offset * (1.0 / period)).round() * period;
                    let reach = (TAIL * width / period - 0.5).ceil() as i32;
                    let image =
                        |n: i32| bell(nearest.clone() + Formula::constant(f64::from(n) * period));
                    (-reach..=reach)
                        .map(image)
                        .fold(Formula::default(), |sum, image| sum + image)
                }
            };
            product * profile * (1.0 / (width * TAU.sqrt()))
        })
}
