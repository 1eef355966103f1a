//! The weights from one set to another. On equal cells they depend on the offset alone.

use std::array;

use rayon::prelude::*;

use super::Link;
use crate::{
    geometry::Axis,
    solver::integral::{
        kernel::{Kernel, Weight},
        mesh::Mesh,
    },
    support::{error::Result, progress::Progress},
};

/// Holds the offsets with no negative part; the others follow by symmetry.
pub(super) struct Table {
    shape: [usize; 3],
    weights: Vec<Weight>,
}

impl Table {
    pub fn new(kernel: &Kernel, link: Link, progress: &Progress) -> Result<Self> {
        let mesh = &kernel.mesh;
        let distances = Axis::ALL.map(|axis| Self::distances(mesh, link, axis));
        let shape = distances.each_ref().map(Vec::len);
        let widths = mesh.even_widths(link.source);
        let mut weights = vec![[0.0; 4]; shape.iter().product()];
        let rows = weights.par_chunks_mut(shape[2]).enumerate();
        rows.try_for_each(|(row, weights)| {
            let (x, y) = (distances[0][row / shape[1]], distances[1][row % shape[1]]);
            for (weight, &z) in weights.iter_mut().zip(&distances[2]) {
                *weight = kernel.weight(widths, mesh.position([x, y, z]));
            }
            progress.check()
        })?;
        Ok(Self { shape, weights })
    }

    /// The distances along an axis between a source and a target, in half cells.
    pub fn distances(mesh: &Mesh, link: Link, axis: Axis) -> Vec<i32> {
        let cells = mesh.cells[axis.index()] as i32;
        match (link.source.spans(axis), link.target.spans(axis)) {
            (false, false) => vec![0, 2 * cells],
            (source, target) => (0..cells)
                .map(|cell| 2 * cell + i32::from(source != target))
                .collect(),
        }
    }

    /// The place of an offset among the `count` distances along its axis.
    #[inline(always)]
    pub fn rank(offset: i32, count: usize) -> usize {
        (offset.unsigned_abs() as usize / 2).min(count - 1)
    }

    /// The weight at a target `offset` half cells from the source.
    #[inline(always)]
    pub fn at(&self, offset: [i32; 3]) -> Weight {
        let rank = |d: usize| Self::rank(offset[d], self.shape[d]);
        let weight = &self.weights[(rank(0) * self.shape[1] + rank(1)) * self.shape[2] + rank(2)];
        array::from_fn(|part| match part {
            0 => weight[0],
            _ => weight[part] * f64::from(offset[part - 1].signum()),
        })
    }
}
