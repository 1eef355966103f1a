//! The fields from which a run starts, at t = 0 or after a change of settings.

use ndarray::Array3;

use super::{
    Setting, charge,
    level::Level,
    mesh::{Components, Set, flat},
};
use crate::{
    field::{FieldSource, Points, Quantity, Start},
    geometry::Axis,
    scenario::FormulaFields,
    support::error::{Diagnostic, Result},
};

/// B = `b` − curl(`carried_w` + w)/ε, and the w that is read is `w_offset` + w.
#[derive(Default)]
pub(super) struct StartFields {
    /// It moves into a slot when the scheme starts.
    pub e: Level,
    pub b: Level,
    /// On the cells.
    pub curl_b: Components,
    /// The w of the run before a change of settings on the same mesh, without its gradient part.
    /// Solving for the sum carries B over exactly, where taking it as a new B₀ would differentiate
    /// w twice.
    pub carried_w: Level,
    pub w_offset: Level,
}

impl StartFields {
    pub fn new(setting: &Setting, start: &Start<'_>) -> Result<Self> {
        let (spec, fields) = (&setting.spec, start.fields);
        let sample_level = |quantity| setting.sample_level(fields, quantity, "initial");
        // Another run's field may hold any charge.
        let has_charge = start.time > 0.0
            || spec.initial.has_file()
            || charge::diverges(spec, &spec.initial.e, 0.0);
        let mut e = setting.split_level(fields, Quantity::E, "initial", has_charge)?;
        setting.enforce_gauss(&mut e, start.time)?;
        let b = sample_level(Quantity::B)?;
        Ok(Self {
            e,
            curl_b: Axis::ALL.map(|axis| setting.cells.curl(&b.cells, axis)),
            b,
            carried_w: Level::default(),
            w_offset: sample_level(Quantity::W)?,
        })
    }

    pub fn levels_mut(&mut self) -> [&mut Level; 4] {
        [
            &mut self.e,
            &mut self.b,
            &mut self.carried_w,
            &mut self.w_offset,
        ]
    }
}

impl Setting {
    /// The scenario's exact w.
    pub fn exact_level(&self, time: f64) -> Result<Level> {
        let exact = &self.spec.exact;
        let has_charge = (exact.w.as_ref()).is_some_and(|w| charge::diverges(&self.spec, w, time));
        self.split_level(
            &FormulaFields::exact(exact, time),
            Quantity::W,
            "exact",
            has_charge,
        )
    }

    /// As [`Self::sample_level`], with the gradient part in the level's potential.
    fn split_level(
        &self,
        fields: &dyn FieldSource,
        quantity: Quantity,
        table: &str,
        has_charge: bool,
    ) -> Result<Level> {
        let mut level = self.sample_level(fields, quantity, table)?;
        if !fields.vanishes(quantity) {
            let field = |axis, points: &Points| component(fields, quantity, axis, points);
            self.split(&mut level, &field, has_charge)?;
        }
        finite(level, quantity, table)
    }

    /// A quantity that the scenario gives in `table`, or that another run holds.
    fn sample_level(
        &self,
        fields: &dyn FieldSource,
        quantity: Quantity,
        table: &str,
    ) -> Result<Level> {
        let mut level = Level::default();
        for axis in Axis::ALL.into_iter().filter(|_| !fields.vanishes(quantity)) {
            self.progress.check()?;
            let values = |points: &Points| component(fields, quantity, axis, points);
            level.cells[axis.index()] = self.cells.sample(values);
            // A closed box has no use for the values on its walls.
            if self.boundary.is_open() {
                let on = |set| flat(values(&self.mesh.points(set)));
                level.walls[axis.index()] = Set::WALLS.map(on).concat();
            }
        }
        finite(level, quantity, table)
    }
}

fn component(
    fields: &dyn FieldSource,
    quantity: Quantity,
    axis: Axis,
    points: &Points,
) -> Array3<f64> {
    (fields.component(quantity, axis, points)).unwrap_or_else(|| Array3::zeros(points.shape()))
}

fn finite(level: Level, quantity: Quantity, table: &str) -> Result<Level> {
    let mut values = level.cells.iter().chain(&level.walls).flatten();
    match values.all(|value| value.is_finite()) {
        true => Ok(level),
        false => Err(Diagnostic::not_finite(format!("{table}.{}", quantity.name())).into()),
    }
}
