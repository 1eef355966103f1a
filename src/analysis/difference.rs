//! The error as a field, and the difference of two runs.

use crate::{
    field::{Field, Plane, Slice},
    scenario::{FormulaFields, Spec},
    simulation::Simulation,
    support::error::Error,
};

/// The run's field minus the exact one, on a plane, now.
pub fn error_slice(simulation: &Simulation, field: Field, plane: Plane) -> Result<Slice, Error> {
    let computed = simulation.slice(field, plane)?;
    let exact = exact_slice(simulation.spec(), field, plane, simulation.reading().time);
    let exact =
        exact.ok_or_else(|| Error::input(format!("[exact] does not give {}", field.label())))?;
    Ok(difference(&computed, &exact))
}

/// The scenario's exact solution on a plane, if it gives the field.
pub(crate) fn exact_slice(spec: &Spec, field: Field, plane: Plane, time: f64) -> Option<Slice> {
    let shape = Slice::natural_shape(&spec.domain, plane.axis);
    Slice::read(
        &FormulaFields::exact(&spec.exact, time),
        field,
        &spec.domain,
        plane,
        shape,
    )
}

/// One slice minus another, at the points of the first.
pub(crate) fn difference(minuend: &Slice, subtrahend: &Slice) -> Slice {
    let [columns, rows] = minuend.shape;
    let other = |index: usize| {
        if subtrahend.shape == minuend.shape {
            return subtrahend.values[index];
        }
        let share = [
            (index % columns) as f64 / (columns - 1) as f64,
            (index / columns) as f64 / (rows - 1) as f64,
        ];
        subtrahend.value_at([0, 1].map(|d| share[d] * minuend.extent[d]))
    };
    let values = minuend
        .values
        .iter()
        .enumerate()
        .map(|(index, value)| value - other(index))
        .collect();
    Slice { values, ..*minuend }
}
