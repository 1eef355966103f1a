//! One sum over point charges. Nothing is stored for it, and every number is an `f64`.

use fearless_simd::{dispatch, f64x8, prelude::*};
use rayon::prelude::*;

use super::{
    Accuracy, Parts,
    expansion::Lanes,
    pairs::{add_charge, offsets},
    passes::{Leaves, Passes, Sum},
    traversal::Traversal,
    tree::{BATCH, Cluster, Tree, coordinates},
};
use crate::support::{error::Result, progress::Progress};

/// The potential and its gradient at each target.
pub(super) fn sum(
    sources: &Tree,
    charges: &[f64],
    targets: &[[f64; 3]],
    accuracy: Accuracy,
    parts: Parts,
) -> Result<Vec<[f64; 4]>> {
    let (targets, progress) = (Tree::of_points(targets), Progress::default());
    let traversal = Traversal {
        sources,
        targets: &targets,
        accuracy,
        // Charges of both signs can cancel, which leaves the errors larger beside their sum.
        tolerance: 0.1 * accuracy.truncation(),
        pair_cost: 25.0,
        nearest: &nearest(sources, &targets),
        progress: &progress,
    };
    let particles = Particles {
        sources,
        targets: &targets,
        passes: Passes::new(accuracy.kappa, parts, sources, traversal.lists()?),
        charges: sources.sorted(charges),
    };
    let sums = (particles.passes).sum(sources, &targets, &particles, &progress)?;
    Ok(targets.unsorted(sums.into_iter().map(|sum| sum.map(|[first, ..]| first))))
}

/// For each cluster, the farthest that any of its targets lies from the nearest source. Errors are
/// measured against the kernel there, so a target far from all sources keeps its relative accuracy.
fn nearest(sources: &Tree, targets: &Tree) -> Vec<f64> {
    let of_leaf = |cluster: &Cluster| match cluster.children {
        Some(_) => 0.0,
        None => {
            let points = targets.points[cluster.members.clone()].iter();
            points
                .map(|&point| sources.nearest(point))
                .fold(0.0, f64::max)
        }
    };
    let mut nearest: Vec<f64> = targets.clusters.par_iter().map(of_leaf).collect();
    for (index, cluster) in targets.clusters.iter().enumerate().rev() {
        if let Some([low, high]) = cluster.children {
            nearest[index] = nearest[low].max(nearest[high]);
        }
    }
    nearest
}

struct Particles<'a> {
    sources: &'a Tree,
    targets: &'a Tree,
    passes: Passes,
    /// In the tree's order.
    charges: Vec<f64>,
}

impl Leaves for Particles<'_> {
    fn is_scalar(&self) -> bool {
        true
    }

    fn moments(&self, leaf: usize, moments: &mut [Lanes]) {
        let leaf = &self.sources.clusters[leaf];
        let batches = self.sources.points[leaf.members.clone()].chunks(BATCH);
        dispatch!(self.passes.level, simd => {
            let mut monomials = vec![f64x8::splat(simd, 0.0); moments.len()];
            for (batch, charges) in batches.zip(self.charges[leaf.members.clone()].chunks(BATCH)) {
                let mut padded = [0.0; BATCH];
                padded[..charges.len()].copy_from_slice(charges);
                let charges = f64x8::load_array(simd, padded);
                self.passes.series.monomials(simd, leaf, &coordinates(batch), &mut monomials);
                for (moment, &monomial) in moments.iter_mut().zip(&monomials) {
                    moment.0[0] += (monomial * charges).reduce_sum();
                }
            }
        });
    }

    fn add_near(&self, leaf: usize, sums: &mut [Sum]) {
        let level = self.passes.level;
        match self.passes.parts {
            Parts::Value => dispatch!(level, simd => self.add_charges::<_, 1>(simd, leaf, sums)),
            Parts::WithGradient => {
                dispatch!(level, simd => self.add_charges::<_, 4>(simd, leaf, sums))
            }
        }
    }
}

impl Particles<'_> {
    #[inline(always)]
    fn add_charges<S: Simd, const N: usize>(&self, simd: S, leaf: usize, sums: &mut [Sum]) {
        let points = &self.targets.points[self.targets.clusters[leaf].members.clone()];
        for (batch, sums) in points.chunks(BATCH).zip(sums.chunks_mut(BATCH)) {
            let (batch, mut totals) = (coordinates(batch), [f64x8::splat(simd, 0.0); N]);
            for range in &self.passes.lists[leaf].near {
                let charges = &self.charges[range.clone()];
                for (&point, &charge) in self.sources.points[range.clone()].iter().zip(charges) {
                    add_charge(
                        self.passes.kappa,
                        charge,
                        offsets(simd, point, &batch),
                        &mut totals,
                    );
                }
            }
            for (part, total) in totals.into_iter().enumerate() {
                for (lane, sum) in sums.iter_mut().enumerate() {
                    sum[part][0] += total[lane];
                }
            }
        }
    }
}
