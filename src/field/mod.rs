//! Reading fields, whatever computed them.

mod name;
mod points;
mod section;
mod slice;
mod volume;

use ndarray::{Array3, Zip};

pub use name::{Field, Quantity};
pub(crate) use points::{Points, WeightedPoints};
pub(crate) use section::{ClusterSection, MeshSection, PanelSection};
pub(crate) use slice::projected;
pub use slice::{Plane, Slice};
pub use volume::Volume;

use crate::geometry::Axis;

/// Fields at one instant that can be read anywhere in the box, walls included.
pub(crate) trait FieldSource {
    /// One component on a tensor grid, indexed `[x, y, z]`, or `None` if the source lacks the
    /// quantity. A scalar ignores `component`. The Poynting vector and the energy density are
    /// never asked for: [`FieldSource::field`] forms them from E and B.
    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>>;

    /// Whether a quantity is known to be absent or zero, which saves sampling it.
    fn vanishes(&self, _quantity: Quantity) -> bool {
        false
    }

    /// Any field that can be shown.
    fn field(&self, field: Field, points: &Points) -> Option<Array3<f64>> {
        let component = |quantity, axis: Axis| {
            if quantity != Quantity::Poynting {
                return self.component(quantity, axis, points);
            }
            let [first, second] = axis.cyclic();
            let product = |e, b| {
                Some(
                    self.component(Quantity::E, e, points)?
                        * self.component(Quantity::B, b, points)?,
                )
            };
            Some(product(first, second)? - product(second, first)?)
        };
        let squared = |quantity| {
            Axis::ALL
                .into_iter()
                .try_fold(Array3::zeros(points.shape()), |mut sum, axis| {
                    Zip::from(&mut sum)
                        .and(&component(quantity, axis)?)
                        .for_each(|s, v| *s += v * v);
                    Some(sum)
                })
        };
        match (field.quantity(), field.component()) {
            (Quantity::EnergyDensity, _) => {
                Some((squared(Quantity::E)? + squared(Quantity::B)?) * 0.5)
            }
            (quantity, Some(axis)) => component(quantity, axis),
            (quantity, None) if quantity.is_vector() => {
                Some(squared(quantity)?.mapv_into(f64::sqrt))
            }
            (quantity, None) => component(quantity, Axis::X),
        }
    }
}

/// Where a solver begins: at t = 0 from the scenario's formulas, or later from another run.
pub(crate) struct Start<'a> {
    pub time: f64,
    /// Gives E₀ and B₀. If it has a w, that is added to the solver's own for display only.
    pub fields: &'a dyn FieldSource,
}

/// The fields at a probe.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ProbeReading {
    /// The time integral of E.
    pub w: [f64; 3],
    /// The electric field.
    pub e: [f64; 3],
    /// The magnetic field.
    pub b: [f64; 3],
}

impl ProbeReading {
    /// The field's value, if it follows from w, E and B at the point.
    pub fn get(&self, field: Field) -> Option<f64> {
        let [w, e, b] = [self.w, self.e, self.b].map(crate::geometry::Vector::from);
        let vector = match field.quantity() {
            Quantity::W => w,
            Quantity::E => e,
            Quantity::B => b,
            Quantity::Poynting => e.cross(&b),
            Quantity::EnergyDensity => return Some(0.5 * (e.norm_squared() + b.norm_squared())),
            Quantity::J
            | Quantity::Charge
            | Quantity::GaussResidual
            | Quantity::DivB
            | Quantity::IrrotationalE
            | Quantity::SolenoidalE
            | Quantity::Psi
            | Quantity::A
            | Quantity::GaugeResidual
            | Quantity::History
            | Quantity::Green
            | Quantity::VolumeTerm
            | Quantity::WallTerm => return None,
        };
        Some(
            field
                .component()
                .map_or_else(|| vector.norm(), |axis| vector[axis.index()]),
        )
    }
}
