//! What each wall and patch does, measured from the fields of any solver.
//!
//! The normal n points out of the box. A wall's two axes are `face.axis.others()`. Power is energy
//! per unit time, so it is the flux of E × B divided by ε.

mod angle;
mod flow;
mod meter;
mod picture;
mod separation;
mod taps;
#[cfg(test)]
mod tests;

use ndarray::Array2;

pub(crate) use flow::WallFlow;
pub(crate) use meter::{Reflection, Unread};
pub(crate) use picture::{Residual, WallFields, WallPictures};

use crate::{
    field::{FieldSource, Points, Quantity},
    geometry::{Axis, Face},
    scenario::{Boundary, Model, Spec},
    simulation::Simulation,
};

/// What one step shows of the walls that energy can cross. It is as large as those walls, so a
/// record digests it and keeps only a few numbers.
#[derive(Clone, Debug)]
pub(super) struct WallSample {
    sheets: flow::Sheets,
    taps: Vec<taps::Taps>,
}

impl WallSample {
    pub fn take(simulation: &Simulation) -> Self {
        Self {
            sheets: flow::Sheets::read(simulation),
            taps: (Face::ALL.into_iter())
                .flat_map(|face| taps::Taps::read(simulation, face).unwrap_or_default())
                .collect(),
        }
    }
}

/// What a record needs of the steps before. Its size is bounded.
#[derive(Clone, Debug, Default)]
pub(super) struct WallHistory {
    ledger: flow::Ledger,
    meters: Vec<meter::Meter>,
}

impl WallHistory {
    pub fn digest(&mut self, sample: WallSample) -> Vec<WallFlow> {
        let mut old = std::mem::take(&mut self.meters);
        for taps in sample.taps {
            let known = old.iter().position(|meter| meter.continues_with(&taps));
            let mut meter = known.map_or_else(|| meter::Meter::new(&taps), |at| old.remove(at));
            meter.push(taps);
            self.meters.push(meter);
        }
        self.ledger.advance(sample.sheets)
    }

    /// What was seen under other settings says nothing of the present ones.
    pub fn reset_meters(&mut self) {
        self.meters.clear();
    }

    pub fn reflection(
        &self,
        spec: &Spec,
        boundary: Boundary,
        peak_energy: f64,
    ) -> Result<Reflection, Unread> {
        match self
            .meters
            .iter()
            .find(|meter| meter.boundary() == boundary)
        {
            _ if !boundary.absorbs(spec) => Err(Unread::NotAbsorbing),
            _ if spec.model == Model::Darwin => Err(Unread::NotTravelling),
            Some(meter) => meter.reading(spec, peak_energy),
            None if taps::depths(spec, boundary.face(spec)).is_none() => Err(Unread::NoRoom),
            None => Err(Unread::NoWave),
        }
    }
}

/// A tensor grid of points on a plane parallel to a wall.
struct Sheet(Points, Axis);

impl Sheet {
    fn new(spec: &Spec, face: Face, depth: f64, along: [Vec<f64>; 2]) -> Self {
        let level = spec.domain.position(face) - face.outward() * depth;
        let mut points = Points(Axis::ALL.map(|_| vec![level]));
        for (axis, coordinates) in face.axis.others().into_iter().zip(along) {
            points.0[axis.index()] = coordinates;
        }
        Self(points, face.axis)
    }

    /// Through the middle of each cell.
    fn centres(spec: &Spec, face: Face, depth: f64) -> Self {
        let along = face.axis.others().map(|axis| spec.domain.centres(axis));
        Self::new(spec, face, depth, along)
    }

    fn along(&self) -> [&[f64]; 2] {
        self.1.others().map(|axis| self.0.axes()[axis.index()])
    }

    fn flattened(&self, values: ndarray::Array3<f64>) -> Array2<f64> {
        values.index_axis_move(ndarray::Axis(self.1.index()), 0)
    }

    /// The component along the sheet's first or second axis.
    fn read(&self, source: &Simulation, quantity: Quantity, d: usize) -> Option<Array2<f64>> {
        let values = source.component(quantity, self.1.others()[d], &self.0)?;
        Some(self.flattened(values))
    }

    fn tangential(&self, source: &Simulation, quantity: Quantity) -> Option<[Array2<f64>; 2]> {
        Some([
            self.read(source, quantity, 0)?,
            self.read(source, quantity, 1)?,
        ])
    }

    /// The wall or the patch that each point lies on, or in front of.
    fn owners(&self, spec: &Spec, face: Face) -> Array2<Boundary> {
        let [first, second] = self.along();
        Array2::from_shape_fn([first.len(), second.len()], |(i, j)| {
            Boundary::at(spec, face, [first[i], second[j]])
        })
    }

    /// One component of g, each point's from its owner.
    fn incoming(&self, spec: &Spec, owners: &Array2<Boundary>, d: usize, time: f64) -> Array2<f64> {
        let mut data = Array2::zeros(owners.dim());
        let Some(face) = owners.first().map(|owner| owner.face(spec)) else {
            return data;
        };
        for boundary in Boundary::on(spec, face).filter(|part| part.is_driven(spec)) {
            let formula = &boundary.condition(spec).incoming[self.1.others()[d].index()];
            let values = self.flattened(formula.sample(self.0.axes(), time));
            ndarray::azip!((g in &mut data, &owner in owners, &value in &values) {
                if owner == boundary {
                    *g = value;
                }
            });
        }
        data
    }
}
