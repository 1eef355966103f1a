//! Fields given by formulas: a scenario's initial fields and its exact solution.

use ndarray::Array3;

use crate::{
    field::{CellValues, FieldSource, Points, Quantity},
    formula::VectorFormula,
    geometry::Axis,
};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Initial {
    pub e: VectorFormula,
    pub b: VectorFormula,
    /// The files of E and of B. The formulas of a field that has one are zero.
    pub files: [Option<FieldFile>; 2],
}

impl Initial {
    pub const QUANTITIES: [Quantity; 2] = [Quantity::E, Quantity::B];

    pub fn has_file(&self) -> bool {
        self.files.iter().any(Option::is_some)
    }

    pub fn is_zero(&self) -> bool {
        !self.has_file() && self.e.iter().chain(&self.b).all(|part| part.is_zero())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FieldFile {
    /// As the scenario has it.
    pub path: String,
    /// The reader leaves it to the [`Scenario`](crate::Scenario), which knows its own folder.
    pub values: Option<CellValues>,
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
    files: &'a [Option<FieldFile>],
    time: f64,
}

impl<'a> FormulaFields<'a> {
    pub fn initial(initial: &'a Initial) -> Self {
        Self {
            w: None,
            e: Some(&initial.e),
            b: Some(&initial.b),
            files: &initial.files,
            time: 0.0,
        }
    }

    pub fn exact(exact: &'a Exact, time: f64) -> Self {
        Self {
            w: exact.w.as_ref(),
            e: exact.e.as_ref(),
            b: exact.b.as_ref(),
            files: &[],
            time,
        }
    }

    fn file(&self, quantity: Quantity) -> Option<&'a CellValues> {
        let index = Initial::QUANTITIES.iter().position(|&it| it == quantity)?;
        self.files.get(index)?.as_ref()?.values.as_ref()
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
        self.file(quantity).is_none()
            && self
                .formulas(quantity)
                .is_none_or(|parts| parts.iter().all(|part| part.is_zero()))
    }

    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        if let Some(values) = self.file(quantity) {
            return Some(values.at(component, points));
        }
        Some(self.formulas(quantity)?[component.index()].sample(points.axes(), self.time))
    }
}
