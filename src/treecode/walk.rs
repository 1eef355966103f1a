//! The tree traversal for each batch of targets, with the acceptance criterion radius ≤ θ·distance.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use rayon::prelude::*;

use super::{
    expansion::Series,
    tree::{Batch, LANES, Targets, Tree},
};
use crate::support::{error::Result, progress::Progress};

/// A cluster this many decay lengths away is left out.
const OUT_OF_REACH: f64 = 500.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Accuracy {
    pub kappa: f64,
    pub theta: f64,
    pub order: usize,
}

/// For each target of a batch the potential, and if N is 4 its gradient.
pub(crate) type Sums<S, const N: usize> = [f64x8<S>; N];

/// Sums the sources that are too near for a series.
pub(crate) trait Near<const N: usize>: Sync {
    /// `sources` are in the tree's order.
    fn add<S: Simd>(&self, simd: S, batch: &Batch, sources: Range<usize>, sums: &mut Sums<S, N>);
}

impl Batch {
    #[inline(always)]
    pub(super) fn offsets<S: Simd>(&self, simd: S, from: [f64; 3]) -> [f64x8<S>; 3] {
        [
            f64x8::load_array_ref(simd, &self.coordinates[0]) - from[0],
            f64x8::load_array_ref(simd, &self.coordinates[1]) - from[1],
            f64x8::load_array_ref(simd, &self.coordinates[2]) - from[2],
        ]
    }
}

impl Tree {
    /// The sums at the targets, in the caller's order. `charges` are in the tree's.
    pub fn sum<const N: usize>(
        &self,
        accuracy: Accuracy,
        charges: &[f64],
        targets: &Targets,
        near: &impl Near<N>,
        progress: &Progress,
    ) -> Result<Vec<[f64; N]>> {
        let series = Series::<N>::new(accuracy.order);
        let moments = self.clusters.par_iter().map(|cluster| {
            let pays = series.pays_for(cluster);
            pays.then(|| series.moments(self, cluster, charges, accuracy.kappa))
        });
        let walk = Walk {
            tree: self,
            accuracy,
            moments: moments.collect(),
            series: &series,
        };
        let level = Level::new();
        let by_batch = targets.batches.par_iter().map(|batch| {
            progress.check()?;
            Ok(dispatch!(level, simd => walk.run(simd, batch, near)))
        });
        let by_batch = by_batch.collect::<Result<Vec<_>>>()?;
        let mut sums = vec![[0.0; N]; targets.count];
        for (batch, lanes) in targets.batches.iter().zip(by_batch) {
            for (lane, &index) in batch.indices.iter().enumerate() {
                sums[index] = lanes.map(|output| output[lane]);
            }
        }
        Ok(sums)
    }
}

struct Walk<'a, const N: usize> {
    tree: &'a Tree,
    accuracy: Accuracy,
    series: &'a Series<N>,
    /// For each cluster that is worth a series.
    moments: Vec<Option<Vec<[f64; N]>>>,
}

impl<const N: usize> Walk<'_, N> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, batch: &Batch, near: &impl Near<N>) -> [[f64; LANES]; N] {
        let Accuracy { kappa, theta, .. } = self.accuracy;
        let mut sums = [f64x8::splat(simd, 0.0); N];
        let mut scratch = self.series.scratch(simd);
        let mut waiting = Vec::with_capacity(64);
        waiting.extend(0..self.tree.clusters.len().min(1));
        while let Some(index) = waiting.pop() {
            let cluster = &self.tree.clusters[index];
            let d = batch.offsets(simd, cluster.centre);
            let squares = d[0].mul_add(d[0], d[1].mul_add(d[1], d[2] * d[2]));
            let nearest = squares.reduce_min().sqrt();
            if kappa * (nearest - cluster.radius) > OUT_OF_REACH {
                continue;
            }
            match &self.moments[index] {
                Some(moments) if cluster.radius <= theta * nearest => {
                    let scale = 1.0 / cluster.radius;
                    let d = [d[0] * scale, d[1] * scale, d[2] * scale];
                    self.series
                        .add(moments, d, kappa * cluster.radius, &mut scratch, &mut sums);
                }
                _ if cluster.children.is_empty() => {
                    near.add(simd, batch, cluster.sources.clone(), &mut sums);
                }
                _ => waiting.extend(cluster.children.clone()),
            }
        }
        let mut lanes = [[0.0; LANES]; N];
        for (lanes, sum) in lanes.iter_mut().zip(sums) {
            sum.store_array(lanes);
        }
        lanes
    }
}
