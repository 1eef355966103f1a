//! A field's intensity, amplitude and phase at the drive's frequency.

use super::transform::{NO_DRIVE, Transform, Tuning};
use crate::{
    field::{Field, Plane, Quantity, Slice},
    geometry::Axis,
    scenario::Show,
    simulation::Simulation,
};

/// Of a field at the points that `Place` stands for. It must see every step of its run.
#[derive(Clone, Debug)]
pub(crate) struct Average<Place>(Option<(Field, Place, Transform)>);

pub(crate) type SliceAverage = Average<(Plane, [usize; 2])>;

/// A value at each point, and why they are in doubt.
pub(crate) struct Averaged {
    pub values: Vec<f64>,
    pub doubt: Option<String>,
}

impl<Place> Default for Average<Place> {
    fn default() -> Self {
        Self(None)
    }
}

/// The components that a field is the length of.
pub(super) fn components(field: Field) -> Vec<Field> {
    match field.component() {
        None if field.quantity().is_vector() => Axis::ALL
            .map(|axis| Field::new(field.quantity(), Some(axis)))
            .into(),
        _ => vec![field],
    }
}

impl<Place: PartialEq> Average<Place> {
    /// Takes in one step's [`components`], one after the other. It starts again if the field, the
    /// place or the drive has changed.
    pub(super) fn add(
        &mut self,
        field: Field,
        place: Place,
        tuning: Option<Tuning>,
        time: f64,
        values: &[f64],
    ) {
        self.0.take_if(|old| {
            (old.0, &old.1, Some(&old.2.tuning)) != (field, &place, tuning.as_ref())
        });
        if let Some(tuning) = tuning {
            let new = || (field, place, Transform::new(tuning, values.len()));
            self.0.get_or_insert_with(new).2.add(time, values);
        }
    }

    /// An error says why there are none.
    pub fn values(&self, show: Show) -> Result<Averaged, String> {
        let (field, _, transform) = self.0.as_ref().ok_or(NO_DRIVE)?;
        let parts = components(*field).len();
        if matches!(
            field.quantity(),
            Quantity::EnergyDensity | Quantity::Poynting
        ) {
            return Err(format!(
                "{} is a product of fields: show E or B",
                field.label()
            ));
        } else if show == Show::Phase && parts > 1 {
            return Err("a magnitude has none: show a component".to_owned());
        }
        let phasors = transform.phasors()?;
        let values = phasors.values[0]
            .as_ref()
            .ok_or("the drive has not begun")?;
        let (count, peak) = (
            values.len() / parts,
            values.iter().fold(0.0, |peak, it| it.norm().max(peak)),
        );
        let square = |point: usize| {
            values[point..]
                .iter()
                .step_by(count)
                .map(|it| it.norm_sqr())
                .sum::<f64>()
                * phasors.amplitude.powi(2)
        };
        let value = |point: usize| match show {
            // Round-off has no phase.
            Show::Phase if values[point].norm() <= 1e-9 * peak => 0.0,
            Show::Phase => values[point].arg().to_degrees(),
            Show::Intensity => 0.5 * square(point),
            Show::Amplitude | Show::Instant => square(point).sqrt(),
        };
        Ok(Averaged {
            values: (0..count).map(value).collect(),
            doubt: phasors.doubts.first().cloned(),
        })
    }
}

impl SliceAverage {
    /// Takes in the run's present step.
    pub fn follow(&mut self, run: &Simulation, field: Field, plane: Plane, shape: [usize; 2]) {
        let is_seen = |old: &(Field, _, Transform)| {
            (old.0, old.1) == (field, (plane, shape)) && old.2.has_seen(run.reading().time)
        };
        if self.0.as_ref().is_some_and(is_seen) {
            return;
        }
        let read = |part| Some(Slice::read(run, part, &run.spec().domain, plane, shape)?.values);
        if let Some(parts) = components(field)
            .into_iter()
            .map(read)
            .collect::<Option<Vec<_>>>()
        {
            self.add(
                field,
                (plane, shape),
                Tuning::at_the_drive(run),
                run.reading().time,
                &parts.concat(),
            );
        }
    }
}
