//! A field throughout the box.

use super::{Field, FieldSource, Points};
use crate::geometry::Domain;

/// Values at the centres of the box's cells.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Volume {
    /// The centres' x, y and z coordinates. They are uneven along a graded axis.
    pub coordinates: [Vec<f64>; 3],
    /// In C order: z varies fastest, and x slowest.
    pub values: Vec<f64>,
}

impl Volume {
    pub(crate) fn read(source: &dyn FieldSource, field: Field, domain: &Domain) -> Option<Self> {
        let points = Points::cell_centres(domain);
        Some(Self {
            values: source.field(field, &points)?.iter().copied().collect(),
            coordinates: points.0,
        })
    }

    /// The number of cells along x, y and z.
    pub fn shape(&self) -> [usize; 3] {
        self.coordinates.each_ref().map(Vec::len)
    }
}

/// The value in the cell `[i, j, k]`. It panics if there is no such cell.
impl std::ops::Index<[usize; 3]> for Volume {
    type Output = f64;

    fn index(&self, [i, j, k]: [usize; 3]) -> &f64 {
        let [_, rows, columns] = self.shape();
        &self.values[i * rows * columns..][..rows * columns][j * columns..][..columns][k]
    }
}
