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
    let (spec, time) = (simulation.spec(), simulation.reading().time);
    let exact = exact_slice(spec, field, plane, time, computed.shape)?;
    Ok(difference(&computed, &exact))
}

/// The scenario's exact solution on a plane.
pub(crate) fn exact_slice(
    spec: &Spec,
    field: Field,
    plane: Plane,
    time: f64,
    shape: [usize; 2],
) -> Result<Slice, Error> {
    let exact = FormulaFields::exact(&spec.exact, time);
    Slice::read(&exact, field, &spec.domain, plane, shape)
        .ok_or_else(|| Error::input(format!("[exact] does not give {}", field.label())))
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
