//! The fields from which a run begins, or begins again.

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
    support::error::{Diagnostic, Error, Result},
};

/// B = `b` − curl(`anchor` + w)/ε, and the w that is shown is `shown` + w.
#[derive(Default)]
pub(super) struct Origin {
    /// Given up when the scheme asks for it.
    pub e: Level,
    pub b: Level,
    /// On the cells.
    pub curl_b: Components,
    /// The w of the run before a change of settings on the same mesh. Solving for the sum carries
    /// B over exactly, where taking it as a new B₀ would differentiate w twice.
    pub anchor: Level,
    pub shown: Level,
}

impl Origin {
    pub fn new(setting: &Setting, start: &Start<'_>) -> Result<Self> {
        let take_in = |quantity| setting.take_in(start.fields, quantity, "initial");
        let (mut e, b) = (take_in(Quantity::E)?, take_in(Quantity::B)?);
        e.divergence = setting.charge_at(start.time);
        if !e.divergence.is_finite() {
            return Err(not_finite("charge.density".to_owned()));
        }
        if source::charge_density(&setting.spec).is_some() {
            setting.obey_gauss(&mut e);
        }
        let centres = setting.centres();
        let read = |reader: &Reader, axis: Axis| reader.read_one(&b.cells[axis.index()]);
        let curl_b = match start.fields.vanishes(Quantity::B) {
            true => Components::default(),
            false => Axis::ALL.map(|axis| flat(curl(&centres, axis, read))),
        };
        Ok(Self {
            e,
            b,
            curl_b,
            anchor: Level::default(),
            shown: take_in(Quantity::W)?,
        })
    }

    pub fn levels_mut(&mut self) -> [&mut Level; 4] {
        [&mut self.e, &mut self.b, &mut self.anchor, &mut self.shown]
    }
}

impl Setting {
    /// A quantity that the scenario gives in `table`, or that another run holds.
    pub fn take_in(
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
                return Err(not_finite(format!("{table}.{}", quantity.name())));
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

    /// Takes away the gradient that keeps div E from being ρ. That changes no tangential E on a wall.
    fn obey_gauss(&self, e: &mut Level) {
        let read = |reader: &Reader, axis: Axis| reader.read_one(&e.cells[axis.index()]);
        let excess =
            divergence(&self.centres(), read) - self.mesh.view(Set::Cells, &e.divergence.cells);
        let (potential, mut gradient) = (Potential::new(&self.mesh, excess), Level::default());
        for (d, axis) in Axis::ALL.into_iter().enumerate() {
            let part = self.sample(|points| potential.gradient(axis, points));
            (gradient.cells[d], gradient.walls[d]) = (part.cells, part.walls);
        }
        e.add_scaled(-1.0, &gradient);
    }
}

fn not_finite(key: String) -> Error {
    Diagnostic::new(format!("{key} is not finite on the grid"))
        .with_key(key)
        .with_help("look for a division by zero, or a root or logarithm of a negative number")
        .into()
}
