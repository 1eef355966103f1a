//! The sources that fill a volume, as formulas: densities and moving charges.

use std::f64::consts::TAU;

use crate::{
    formula::{Formula, Variable, VectorFormula},
    scenario::{CurrentShape, Spec},
};

/// The ρ that Gauss's law is held to, if the scenario gives one.
pub(crate) fn charge_density(spec: &Spec) -> Option<Formula> {
    let blobs = spec
        .currents
        .iter()
        .filter_map(|current| match &current.shape {
            CurrentShape::MovingCharge {
                path,
                width,
                charge,
            } => Some(blob(spec, path, *width, *charge)),
            _ => None,
        });
    spec.charge
        .clone()
        .into_iter()
        .chain(blobs)
        .reduce(|sum, density| sum + density)
}

/// The part of J that is not on a line or at a point.
pub(crate) fn distributed_current(spec: &Spec) -> VectorFormula {
    std::array::from_fn(|axis| {
        let densities = spec
            .currents
            .iter()
            .filter_map(|current| match &current.shape {
                CurrentShape::Density(shape) => Some(shape[axis].clone() * current.signal.clone()),
                // ε ∂ₜρ + div J = 0 holds for J = ε ρ v.
                CurrentShape::MovingCharge {
                    path,
                    width,
                    charge,
                } => {
                    let velocity = path[axis].derivative(Variable::T);
                    Some(blob(spec, path, *width, spec.epsilon * charge) * velocity)
                }
                _ => None,
            });
        densities.fold(Formula::default(), |sum, density| sum + density)
    })
}

/// A Gaussian of total `charge`. Along a one-cell axis it is uniform: a rod, or a plane.
fn blob(spec: &Spec, path: &VectorFormula, width: f64, charge: f64) -> Formula {
    (0..3).fold(Formula::constant(charge), |product, axis| {
        if spec.domain.cells[axis] == 1 {
            return product * (1.0 / spec.domain.size[axis]);
        }
        let offset =
            (Formula::variable(Variable::SPACE[axis]) - path[axis].clone()) * (1.0 / width);
        product * (offset.clone() * offset * -0.5).exp() * (1.0 / (width * TAU.sqrt()))
    })
}
