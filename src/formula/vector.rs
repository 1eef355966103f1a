//! Vector calculus on formulas.

use super::{Formula, Variable};
use crate::geometry::Axis;

pub(crate) type VectorFormula = [Formula; 3];

/// The partial derivative along an axis.
pub(crate) fn slope(scalar: &Formula, along: Axis) -> Formula {
    scalar.derivative(Variable::SPACE[along.index()])
}

/// The time derivative.
pub(crate) fn rate(field: &VectorFormula) -> VectorFormula {
    field.each_ref().map(|part| part.derivative(Variable::T))
}

pub(crate) fn scaled(factor: f64, field: &VectorFormula) -> VectorFormula {
    field.clone().map(|part| part * factor)
}

pub(crate) fn difference(left: &VectorFormula, right: &VectorFormula) -> VectorFormula {
    std::array::from_fn(|axis| left[axis].clone() - right[axis].clone())
}

pub(crate) fn curl(field: &VectorFormula) -> VectorFormula {
    Axis::ALL.map(|axis| {
        let [first, second] = axis.cyclic();
        slope(&field[second.index()], first) - slope(&field[first.index()], second)
    })
}

pub(crate) fn divergence(field: &VectorFormula) -> Formula {
    let [x, y, z] = Axis::ALL.map(|axis| slope(&field[axis.index()], axis));
    x + y + z
}
