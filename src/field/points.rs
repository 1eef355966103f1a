//! Tensor grids of points at which fields are read.

use ndarray::Array3;

use crate::geometry::{Axis, Domain, Point};

/// Every combination of the x, y and z coordinates.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Points(pub [Vec<f64>; 3]);

impl Points {
    pub fn single(at: Point) -> Self {
        Self([at.x, at.y, at.z].map(|coordinate| vec![coordinate]))
    }

    pub fn cell_centres(domain: &Domain) -> Self {
        Self(Axis::ALL.map(|axis| domain.centres(axis)))
    }

    pub fn axes(&self) -> [&[f64]; 3] {
        self.0.each_ref().map(Vec::as_slice)
    }

    pub fn shape(&self) -> [usize; 3] {
        self.0.each_ref().map(Vec::len)
    }
}

/// Points with a volume each: the product of one weight along each axis.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WeightedPoints {
    pub points: Points,
    pub weights: [Vec<f64>; 3],
}

impl WeightedPoints {
    pub fn cell_centres(domain: &Domain) -> Self {
        let weights = Axis::ALL.map(|axis| domain.widths(axis));
        Self {
            points: Points::cell_centres(domain),
            weights,
        }
    }

    /// The integral of `integrand(value)` over the box.
    pub fn integrate(&self, values: &Array3<f64>, integrand: impl Fn(f64) -> f64) -> f64 {
        let [along_x, along_y, along_z] = &self.weights;
        let mut total = 0.0;
        for (layer, x_weight) in values.outer_iter().zip(along_x) {
            for (row, y_weight) in layer.outer_iter().zip(along_y) {
                let line: f64 = row
                    .iter()
                    .zip(along_z)
                    .map(|(&v, w)| integrand(v) * w)
                    .sum();
                total += x_weight * y_weight * line;
            }
        }
        total
    }
}
