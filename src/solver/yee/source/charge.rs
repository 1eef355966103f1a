//! The sources that fill a volume, as formulas: densities and moving charges.

use std::f64::consts::TAU;

use crate::{
    formula::{Formula, Variable, VectorFormula},
    scenario::{Current, Spec},
};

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
            .filter_map(|Current { shape, signal }| {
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

/// A Gaussian of total `charge`. Along a one-cell axis it is uniform: a rod, or a plane.
fn gaussian(spec: &Spec, path: &VectorFormula, width: f64, charge: f64) -> Formula {
    (0..3).fold(Formula::constant(charge), |product, axis| {
        if spec.domain.cells[axis] == 1 {
            return product * (1.0 / spec.domain.size[axis]);
        }
        let offset =
            (Formula::variable(Variable::SPACE[axis]) - path[axis].clone()) * (1.0 / width);
        product * (offset.clone() * offset * -0.5).exp() * (1.0 / (width * TAU.sqrt()))
    })
}
