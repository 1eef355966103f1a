//! The fields from which a run starts, at t = 0 or after a change of settings.

use ndarray::Array3;

use super::{
    Setting,
    charge::Potential,
    level::{Level, Scalar},
    mesh::{Components, Set, flat},
    polynomial::{Reader, curl, divergence},
};
use crate::{
    field::{FieldSource, Points, Quantity, Start},
    geometry::Axis,
    solver::yee::source,
    support::error::{Diagnostic, Result},
};

/// B = `b` − curl(`carried_w` + w)/ε and E = `coulomb` + ∂ₜw. The w that is read is
/// `w_offset` + (t − `time`)·`coulomb` + w.
#[derive(Default)]
pub(super) struct StartFields {
    pub time: f64,
    /// The field of the charge at the start. It is kept out of the solves: its w would grow with t,
    /// and the error in the curl of that w would become a false B.
    pub coulomb: Level,
    /// It moves into a slot when the scheme starts.
    pub e: Level,
    pub b: Level,
    /// On the cells.
    pub curl_b: Components,
    /// The w of the run before a change of settings on the same mesh. Solving for the sum carries
    /// B over exactly, where taking it as a new B₀ would differentiate w twice.
    pub carried_w: Level,
    pub w_offset: Level,
}

impl StartFields {
    pub fn new(setting: &Setting, start: &Start<'_>) -> Result<Self> {
        let sample_level = |quantity| setting.sample_level(start.fields, quantity, "initial");
        let (mut e, b) = (sample_level(Quantity::E)?, sample_level(Quantity::B)?);
        e.divergence = setting.charge_at(start.time);
        if !e.divergence.is_finite() {
            return Err(Diagnostic::not_finite("charge.density".to_owned()).into());
        }
        if source::charge_density(&setting.spec).is_some() {
            setting.enforce_gauss(&mut e);
        }
        let mut coulomb = Level::default();
        if e.divergence.cells.iter().any(|&charge| charge != 0.0) {
            coulomb = setting.gradient_with(
                setting
                    .mesh
                    .view(Set::Cells, &e.divergence.cells)
                    .to_owned(),
            );
            coulomb.divergence = e.divergence.clone();
            e.add_scaled(-1.0, &coulomb);
        }
        let centres = setting.centres();
        let read = |reader: &Reader, axis: Axis| reader.read_one(&b.cells[axis.index()]);
        let curl_b = match start.fields.vanishes(Quantity::B) {
            true => Components::default(),
            false => Axis::ALL.map(|axis| flat(curl(&centres, axis, read))),
        };
        Ok(Self {
            time: start.time,
            coulomb,
            e,
            b,
            curl_b,
            carried_w: Level::default(),
            w_offset: sample_level(Quantity::W)?,
        })
    }

    pub fn levels_mut(&mut self) -> [&mut Level; 5] {
        [
            &mut self.coulomb,
            &mut self.e,
            &mut self.b,
            &mut self.carried_w,
            &mut self.w_offset,
        ]
    }
}

impl Setting {
    /// A quantity that the scenario gives in `table`, or that another run holds.
    pub fn sample_level(
        &self,
        fields: &dyn FieldSource,
        quantity: Quantity,
        table: &str,
    ) -> Result<Level> {
        let mut level = Level::default();
        if fields.vanishes(quantity) {
            return Ok(level);
        }
        for axis in Axis::ALL {
            self.progress.check()?;
            let values = self.sample(|points| {
                (fields.component(quantity, axis, points))
                    .unwrap_or_else(|| Array3::zeros(points.shape()))
            });
            if !values.is_finite() {
                return Err(Diagnostic::not_finite(format!("{table}.{}", quantity.name())).into());
            }
            (level.cells[axis.index()], level.walls[axis.index()]) = (values.cells, values.walls);
        }
        Ok(level)
    }

    /// One component of a field. A closed box has no use for its values on the walls.
    fn sample(&self, values: impl Fn(&Points) -> Array3<f64>) -> Scalar {
        if self.boundary.is_open() {
            return Scalar::sample(&self.mesh, values);
        }
        Scalar {
            cells: flat(values(&self.mesh.points(Set::Cells))),
            walls: Vec::new(),
        }
    }

    /// Subtracts a gradient from E so that div E = ρ. The tangential E on the walls stays.
    fn enforce_gauss(&self, e: &mut Level) {
        let read = |reader: &Reader, axis: Axis| reader.read_one(&e.cells[axis.index()]);
        let excess =
            divergence(&self.centres(), read) - self.mesh.view(Set::Cells, &e.divergence.cells);
        e.add_scaled(-1.0, &self.gradient_with(excess));
    }

    /// The gradient with this divergence whose potential is zero on the walls.
    fn gradient_with(&self, divergence: Array3<f64>) -> Level {
        let (potential, mut gradient) = (Potential::new(&self.mesh, divergence), Level::default());
        for (d, axis) in Axis::ALL.into_iter().enumerate() {
            let part = self.sample(|points| potential.gradient(axis, points));
            (gradient.cells[d], gradient.walls[d]) = (part.cells, part.walls);
        }
        gradient
    }
}
