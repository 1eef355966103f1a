//! A vector field that is given at the centres of a box's cells.

use std::{fmt, sync::Arc};

use ndarray::{Array3, Array4};

use super::Points;
use crate::geometry::{Axis, Domain};

#[derive(Clone)]
pub(crate) struct CellValues {
    /// Indexed by x, y, z and the component.
    pub values: Arc<Array4<f64>>,
    pub domain: Domain,
    pub is_periodic: [bool; 3],
}

/// The values alone count, and they are seldom compared one by one.
impl PartialEq for CellValues {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.values, &other.values) || self.values == other.values
    }
}

impl fmt::Debug for CellValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "CellValues{:?}", self.values.shape())
    }
}

impl CellValues {
    /// Interpolates with cubics, which go on to the walls.
    pub fn at(&self, component: Axis, points: &Points) -> Array3<f64> {
        let own = self.values.index_axis(ndarray::Axis(3), component.index());
        Axis::ALL.into_iter().fold(own.to_owned(), |values, axis| {
            let (d, centres) = (axis.index(), self.domain.centres(axis));
            let mut shape: [usize; 3] = values.dim().into();
            shape[d] = points.0[d].len();
            let mut result = Array3::zeros(shape);
            for (mut plane, &at) in result.axis_iter_mut(ndarray::Axis(d)).zip(&points.0[d]) {
                for (cell, weight) in self.taps(d, &centres, at) {
                    plane.scaled_add(weight, &values.index_axis(ndarray::Axis(d), cell));
                }
            }
            result
        })
    }

    /// Lagrange's weights for the nearest four cells along the axis with index `d`.
    fn taps(&self, d: usize, centres: &[f64], at: f64) -> Vec<(usize, f64)> {
        let (count, below) = (
            centres.len() as isize,
            centres.partition_point(|&it| it < at) as isize - 2,
        );
        let cells = match self.is_periodic[d] {
            true if count > 1 => below..below + 4,
            _ => below.min(count - 4).max(0)..(below.max(0) + 4).min(count),
        };
        let place = |cell: isize| {
            centres[cell.rem_euclid(count) as usize]
                + cell.div_euclid(count) as f64 * self.domain.size[d]
        };
        let tap = |cell: isize| {
            let others = cells.clone().filter(|&other| other != cell).map(place);
            (
                cell.rem_euclid(count) as usize,
                others.map(|it| (at - it) / (place(cell) - it)).product(),
            )
        };
        cells.clone().map(tap).collect()
    }
}
