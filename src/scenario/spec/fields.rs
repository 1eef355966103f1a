//! Fields given by formulas: a scenario's initial fields and its exact solution.

use ndarray::Array3;

use crate::{
    field::{FieldSource, Points, Quantity},
    formula::VectorFormula,
    geometry::Axis,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Initial {
    pub e: VectorFormula,
    pub b: VectorFormula,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Exact {
    pub w: Option<VectorFormula>,
    pub e: Option<VectorFormula>,
    pub b: Option<VectorFormula>,
}

impl Exact {
    pub fn is_given(&self) -> bool {
        self.w.is_some() || self.e.is_some() || self.b.is_some()
    }
}

/// Either of the two at one time, to be read like a solver's fields.
pub(crate) struct FormulaFields<'a> {
    w: Option<&'a VectorFormula>,
    e: Option<&'a VectorFormula>,
    b: Option<&'a VectorFormula>,
    time: f64,
}

impl<'a> FormulaFields<'a> {
    pub fn initial(initial: &'a Initial) -> Self {
        Self {
            w: None,
            e: Some(&initial.e),
            b: Some(&initial.b),
            time: 0.0,
        }
    }

    pub fn exact(exact: &'a Exact, time: f64) -> Self {
        Self {
            w: exact.w.as_ref(),
            e: exact.e.as_ref(),
            b: exact.b.as_ref(),
            time,
        }
    }

    pub fn formulas(&self, quantity: Quantity) -> Option<&'a VectorFormula> {
        match quantity {
            Quantity::W => self.w,
            Quantity::E => self.e,
            Quantity::B => self.b,
            _ => None,
        }
    }
}

impl FieldSource for FormulaFields<'_> {
    fn vanishes(&self, quantity: Quantity) -> bool {
        self.formulas(quantity)
            .is_none_or(|parts| parts.iter().all(|part| part.is_zero()))
    }

    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        Some(self.formulas(quantity)?[component.index()].sample(points.axes(), self.time))
    }
}
