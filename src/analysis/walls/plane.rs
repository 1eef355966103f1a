//! Reading tangential fields on a wall, or on a plane in front of it.

use ndarray::Array2;

use crate::{
    field::{FieldSource, Points, Quantity},
    geometry::{Axis, Face},
    scenario::{Boundary, Medium, Spec, in_space},
    simulation::Simulation,
};

/// A tensor grid of points on a plane parallel to a wall.
pub(super) struct WallPlane {
    points: Points,
    face: Face,
}

impl WallPlane {
    /// The medium at each point.
    pub fn media(&self, spec: &Spec) -> Array2<Medium> {
        let [us, vs] = self.along();
        Array2::from_shape_fn([us.len(), vs.len()], |(i, j)| match spec.has_matter() {
            true => spec.medium_at(in_space(self.face.axis, [us[i], vs[j]], self.level()).into()),
            false => Medium::VACUUM,
        })
    }

    /// `depth` is its distance from the wall, and `along` its coordinates along the wall's axes.
    pub fn new(spec: &Spec, face: Face, depth: f64, along: [Vec<f64>; 2]) -> Self {
        let level = spec.domain.position(face) - face.outward() * depth;
        let mut points = Points(Axis::ALL.map(|_| vec![level]));
        for (axis, coordinates) in face.axis.others().into_iter().zip(along) {
            points.0[axis.index()] = coordinates;
        }
        Self { points, face }
    }

    /// Through the middle of each cell.
    pub fn centres(spec: &Spec, face: Face, depth: f64) -> Self {
        let along = face.axis.others().map(|axis| spec.domain.centres(axis));
        Self::new(spec, face, depth, along)
    }

    /// Its coordinate along the wall's normal.
    pub fn level(&self) -> f64 {
        self.points.axes()[self.face.axis.index()][0]
    }

    pub fn along(&self) -> [&[f64]; 2] {
        self.face
            .axis
            .others()
            .map(|axis| self.points.axes()[axis.index()])
    }

    fn flattened(&self, values: ndarray::Array3<f64>) -> Array2<f64> {
        values.index_axis_move(ndarray::Axis(self.face.axis.index()), 0)
    }

    /// The component along the plane's first or second axis.
    pub fn read(&self, source: &Simulation, quantity: Quantity, d: usize) -> Option<Array2<f64>> {
        let values = source.component(quantity, self.face.axis.others()[d], &self.points)?;
        Some(self.flattened(values))
    }

    /// As [`WallPlane::read`], of the E that the energy ledger takes.
    pub fn read_ledger_e(&self, source: &Simulation, d: usize) -> Option<Array2<f64>> {
        let values = source.ledger_e(self.face.axis.others()[d], &self.points)?;
        Some(self.flattened(values))
    }

    pub fn tangential(&self, source: &Simulation, quantity: Quantity) -> Option<[Array2<f64>; 2]> {
        Some([
            self.read(source, quantity, 0)?,
            self.read(source, quantity, 1)?,
        ])
    }

    /// The wall or the patch that each point lies on, or in front of.
    pub fn owners(&self, spec: &Spec) -> Array2<Boundary> {
        let [first, second] = self.along();
        Array2::from_shape_fn([first.len(), second.len()], |(i, j)| {
            Boundary::at(spec, self.face, [first[i], second[j]])
        })
    }

    /// One component of the incoming data g. Each point takes that of its own wall or patch.
    pub fn incoming(
        &self,
        spec: &Spec,
        owners: &Array2<Boundary>,
        d: usize,
        time: f64,
    ) -> Array2<f64> {
        let mut data = Array2::zeros(owners.dim());
        for boundary in Boundary::on(spec, self.face).filter(|part| part.is_driven(spec)) {
            let formula = &boundary.condition(spec).incoming[self.face.axis.others()[d].index()];
            let values = self.flattened(formula.sample(self.points.axes(), time));
            ndarray::azip!((g in &mut data, &owner in owners, &value in &values) {
                if owner == boundary {
                    *g = value;
                }
            });
        }
        data
    }
}
