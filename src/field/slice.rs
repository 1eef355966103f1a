//! A field on a plane through the box.

use super::{Field, FieldSource, Points};
use crate::geometry::{Axis, Domain, Point};

/// The plane on which one coordinate is constant.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub struct Plane {
    /// The axis normal to the plane.
    pub axis: Axis,
    /// The coordinate along that axis.
    pub at: f64,
}

/// Values on an even grid that spans a plane from wall to wall.
///
/// Its horizontal and vertical axes are `plane.axis.others()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Slice {
    /// The box's horizontal and vertical size.
    pub extent: [f64; 2],
    /// The number of columns and of rows, each at least two.
    pub shape: [usize; 2],
    /// Row after row, from the origin.
    pub values: Vec<f64>,
}

impl Slice {
    /// Up to this many cells, a slice takes every node and every cell centre.
    const HALF_CELLS_UP_TO: usize = 256;

    /// The shape that shows all that the domain's grid holds.
    pub(crate) fn natural_shape(domain: &Domain, normal: Axis) -> [usize; 2] {
        normal
            .others()
            .map(|axis| match domain.cells[axis.index()] {
                cells @ ..=Self::HALF_CELLS_UP_TO => 2 * cells + 1,
                cells => cells + 1,
            })
    }

    pub(crate) fn read(
        source: &dyn FieldSource,
        field: Field,
        domain: &Domain,
        plane: Plane,
        shape: [usize; 2],
    ) -> Option<Self> {
        let extent = plane.axis.others().map(|axis| domain.size[axis.index()]);
        let mut points = Points(Axis::ALL.map(|_| vec![plane.at]));
        for ((axis, count), length) in plane.axis.others().into_iter().zip(shape).zip(extent) {
            let coordinate = |index| length * (index as f64 / (count - 1) as f64);
            points.0[axis.index()] = (0..count).map(coordinate).collect();
        }
        let layer = source
            .field(field, &points)?
            .index_axis_move(ndarray::Axis(plane.axis.index()), 0);
        Some(Self {
            extent,
            shape,
            values: layer.t().iter().copied().collect(),
        })
    }

    /// The value at horizontal and vertical coordinates, by bilinear interpolation.
    pub fn value_at(&self, at: [f64; 2]) -> f64 {
        let [(column, right), (row, up)] = [0, 1].map(|d| {
            let last = self.shape[d] - 1;
            let position = (at[d] / self.extent[d]).clamp(0.0, 1.0) * last as f64;
            let before = (position as usize).min(last - 1);
            (before, position - before as f64)
        });
        let along_row = |row: usize| {
            let first = row * self.shape[0] + column;
            (1.0 - right) * self.values[first] + right * self.values[first + 1]
        };
        (1.0 - up) * along_row(row) + up * along_row(row + 1)
    }
}

/// A point of the box as seen along a plane's normal.
pub(crate) fn projected(point: &Point, plane: Plane) -> [f64; 2] {
    plane.axis.others().map(|axis| point[axis.index()])
}
