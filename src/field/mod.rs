//! Reading fields, whatever computed them.

mod cells;
mod mode;
mod name;
mod points;
mod section;
mod slice;
mod volume;

pub(crate) use cells::CellValues;
pub(crate) use mode::{GuideMode, ModeKind, ModePoint, Propagation};
pub use name::{Field, Quantity};
use ndarray::{Array3, Zip};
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
    /// never asked for: [`FieldSource::field`] forms them from E, D, B and H.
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

    /// Whether D or H may differ from E or B. If not, they are never asked for either.
    fn has_matter(&self) -> bool {
        false
    }

    /// Any field that can be shown.
    fn field(&self, field: Field, points: &Points) -> Option<Array3<f64>> {
        let read = |quantity: Quantity, axis| match self.has_matter() {
            true => self.component(quantity, axis, points),
            false => self.component(quantity.in_vacuum(), axis, points),
        };
        let component = |quantity, axis: Axis| {
            if quantity != Quantity::Poynting {
                return read(quantity, axis);
            }
            let [first, second] = axis.cyclic();
            let product = |e, h| Some(read(Quantity::E, e)? * read(Quantity::H, h)?);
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
            (Quantity::EnergyDensity, _) if self.has_matter() => {
                let pairs = [[Quantity::E, Quantity::D], [Quantity::B, Quantity::H]];
                let mut parts = pairs.iter().flat_map(|pair| Axis::ALL.map(|it| (pair, it)));
                parts.try_fold(Array3::zeros(points.shape()), |sum, (pair, axis)| {
                    Some(sum + read(pair[0], axis)? * read(pair[1], axis)? * 0.5)
                })
            }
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
    /// After t = 0 its E is the other run's D, which is what holds the charges.
    pub fields: &'a dyn FieldSource,
}

/// The fields at a probe.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProbeReading {
    /// The time integral of E.
    pub w: [f64; 3],
    /// The electric field.
    pub e: [f64; 3],
    /// The magnetic field.
    pub b: [f64; 3],
    pub(crate) permittivity: f64,
    pub(crate) permeability: f64,
}

impl Default for ProbeReading {
    fn default() -> Self {
        Self::in_vacuum([0.0; 3], [0.0; 3], [0.0; 3])
    }
}

impl ProbeReading {
    pub(crate) fn in_vacuum(w: [f64; 3], e: [f64; 3], b: [f64; 3]) -> Self {
        Self {
            w,
            e,
            b,
            permittivity: 1.0,
            permeability: 1.0,
        }
    }

    /// The field's value, if it follows from w, E and B at the point.
    pub fn get(&self, field: Field) -> Option<f64> {
        let [w, e, b] = [self.w, self.e, self.b].map(crate::geometry::Vector::from);
        let (d, h) = (e * self.permittivity, b / self.permeability);
        let vector = match field.quantity() {
            Quantity::W => w,
            Quantity::E => e,
            Quantity::B => b,
            Quantity::D => d,
            Quantity::H => h,
            Quantity::Poynting => e.cross(&h),
            Quantity::EnergyDensity => return Some(0.5 * (e.dot(&d) + b.dot(&h))),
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
            | Quantity::WallTerm
            | Quantity::Permittivity
            | Quantity::Permeability
            | Quantity::Conductivity
            | Quantity::PlasmaFrequency
            | Quantity::ScatteredE
            | Quantity::ScatteredB => return None,
        };
        Some(
            field
                .component()
                .map_or_else(|| vector.norm(), |axis| vector[axis.index()]),
        )
    }
}
