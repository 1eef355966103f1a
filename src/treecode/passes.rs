//! The two passes of the fast multipole method: moments go up the tree of sources, and local series
//! go down the tree of targets.

use std::sync::OnceLock;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};

use super::{
    Parts,
    expansion::{Lanes, Series},
    translation::Translation,
    traversal::List,
    tree::{BATCH, Cluster, Tree, coordinates},
};
use crate::support::{error::Result, progress::Progress};

/// At one target: the value, ∂x, ∂y and ∂z, each for three densities.
pub(super) type Sum = [[f64; 3]; 4];

/// What a sum needs from the densities at the leaves of the two trees.
pub(super) trait Leaves: Sync {
    /// Whether all densities but the first are zero.
    fn is_scalar(&self) -> bool;

    /// Writes the moments of a leaf of the sources.
    fn moments(&self, leaf: usize, moments: &mut [Lanes]);

    /// Adds the sources that act one by one on a leaf of the targets.
    fn add_near(&self, leaf: usize, sums: &mut [Sum]);
}

/// All that depends on the geometry and κ alone, but for the weights at the leaves.
pub(super) struct Passes {
    pub kappa: f64,
    pub parts: Parts,
    pub series: Series,
    translation: Translation,
    /// For each cluster of targets.
    pub lists: Vec<List>,
    /// For each cluster of sources, whether its series is in any list.
    is_listed: Vec<bool>,
    pub level: Level,
}

impl Passes {
    pub fn new(kappa: f64, parts: Parts, sources: &Tree, lists: Vec<List>) -> Self {
        let (mut is_listed, mut degree) = (vec![false; sources.clusters.len()], 0);
        for group in lists.iter().flat_map(|list| &list.far) {
            group.sources().for_each(|source| is_listed[source] = true);
            degree = degree.max(group.degree());
        }
        Self {
            kappa,
            parts,
            series: Series::new(degree),
            translation: Translation::new(degree),
            lists,
            is_listed,
            level: Level::new(),
        }
    }

    pub fn uses_series(&self) -> bool {
        self.is_listed.contains(&true)
    }

    /// The sum at each target, in the tree's order.
    pub fn sum(
        &self,
        sources: &Tree,
        targets: &Tree,
        leaves: &dyn Leaves,
        progress: &Progress,
    ) -> Result<Vec<Sum>> {
        let upward = Upward {
            passes: self,
            sources: &sources.clusters,
            folded: sources.clusters.iter().map(|_| OnceLock::new()).collect(),
            leaves,
            progress,
        };
        if self.uses_series() {
            upward.visit(0, false)?;
        }
        let folded = upward.folded.into_iter();
        let downward = Downward {
            passes: self,
            sources: &sources.clusters,
            targets,
            folded: folded
                .map(|moments| moments.into_inner().unwrap_or_default())
                .collect(),
            leaves,
            progress,
        };
        let mut sums = vec![Sum::default(); targets.points.len()];
        if !sums.is_empty() {
            downward.visit(0, Vec::new(), &mut sums)?;
        }
        Ok(sums)
    }
}

struct Upward<'a> {
    passes: &'a Passes,
    sources: &'a [Cluster],
    folded: Vec<OnceLock<Vec<f64>>>,
    leaves: &'a dyn Leaves,
    progress: &'a Progress,
}

impl Upward<'_> {
    /// Folds the moments of every listed cluster from this one down. It returns this one's if it
    /// is listed, or if `is_wanted` says that a cluster above it is.
    fn visit(&self, index: usize, is_wanted: bool) -> Result<Vec<Lanes>> {
        self.progress.check()?;
        let Passes {
            series,
            level,
            kappa,
            ..
        } = self.passes;
        let (cluster, is_listed) = (&self.sources[index], self.passes.is_listed[index]);
        let is_wanted = is_wanted || is_listed;
        let mut moments = if is_wanted {
            series.zeros()
        } else {
            Vec::new()
        };
        if let Some([low, high]) = cluster.children {
            let both = rayon::join(
                || self.visit(low, is_wanted),
                || self.visit(high, is_wanted),
            );
            for (child, mut own) in [(low, both.0?), (high, both.1?)] {
                if is_wanted {
                    let clusters = [&self.sources[child], cluster];
                    dispatch!(*level, simd => series.shift_moments(simd, clusters, &mut own, &mut moments));
                }
            }
        } else if is_wanted {
            self.leaves.moments(index, &mut moments);
        }
        if is_listed {
            let (kappa, width) = (
                kappa * cluster.radius,
                if self.leaves.is_scalar() { 1 } else { 3 },
            );
            self.folded[index].get_or_init(
                || dispatch!(*level, simd => series.fold(simd, kappa, &moments, width)),
            );
        }
        Ok(moments)
    }
}

struct Downward<'a> {
    passes: &'a Passes,
    sources: &'a [Cluster],
    targets: &'a Tree,
    folded: Vec<Vec<f64>>,
    leaves: &'a dyn Leaves,
    progress: &'a Progress,
}

impl Downward<'_> {
    /// `local` is the series that the cluster inherits. An empty one stands for zeros.
    fn visit(&self, index: usize, mut local: Vec<Lanes>, sums: &mut [Sum]) -> Result<()> {
        self.progress.check()?;
        let Passes {
            series,
            level,
            kappa,
            lists,
            ..
        } = self.passes;
        let cluster = &self.targets.clusters[index];
        if !lists[index].far.is_empty() {
            let folded = match self.leaves.is_scalar() {
                true => self.translate::<1>(index),
                false => self.translate::<3>(index),
            };
            local.resize(series.len(), Lanes::default());
            dispatch!(*level, simd => series.add_unfolded(simd, kappa * cluster.radius, &folded, &mut local));
        }
        let Some([low, high]) = cluster.children else {
            if !local.is_empty() {
                dispatch!(*level, simd => self.evaluate(simd, cluster, local, sums));
            }
            self.leaves.add_near(index, sums);
            return Ok(());
        };
        let descend = |child: usize, sums: &mut [Sum]| {
            let (mut local, clusters) = (local.clone(), [&self.targets.clusters[child], cluster]);
            if !local.is_empty() {
                dispatch!(*level, simd => series.shift_local(simd, clusters, &mut local));
            }
            self.visit(child, local, sums)
        };
        let (below, above) = sums.split_at_mut(self.targets.clusters[low].members.len());
        let both = rayon::join(|| descend(low, below), || descend(high, above));
        both.0.and(both.1)
    }

    fn translate<const N: usize>(&self, index: usize) -> Vec<Lanes> {
        let Passes {
            translation,
            level,
            kappa,
            lists,
            ..
        } = self.passes;
        let (target, groups) = (&self.targets.clusters[index], &lists[index].far);
        dispatch!(*level, simd => translation.sum::<_, N>(simd, *kappa, target, groups, self.sources, &self.folded))
    }

    /// Adds a leaf's local series at its targets.
    #[inline(always)]
    fn evaluate<S: Simd>(&self, simd: S, leaf: &Cluster, local: Vec<Lanes>, sums: &mut [Sum]) {
        let series = &self.passes.series;
        let mut parts = vec![local];
        for axis in 0..self.passes.parts.count() - 1 {
            parts.push(series.differentiate(simd, leaf.radius, axis, &parts[0]));
        }
        let zero = f64x8::splat(simd, 0.0);
        let mut monomials = vec![zero; series.len()];
        let batches = self.targets.points[leaf.members.clone()].chunks(BATCH);
        for (batch, sums) in batches.zip(sums.chunks_mut(BATCH)) {
            series.monomials(simd, leaf, &coordinates(batch), &mut monomials);
            for (part, coefficients) in parts.iter().enumerate() {
                let mut totals = [zero; 3];
                for (monomial, coefficient) in monomials.iter().zip(coefficients) {
                    add_products(*monomial, coefficient, &mut totals);
                }
                add_part(part, totals, sums);
            }
        }
    }
}

/// Adds `weights` times each of the three densities.
#[inline(always)]
pub(super) fn add_products<S: Simd>(
    weights: f64x8<S>,
    densities: &Lanes,
    totals: &mut [f64x8<S>; 3],
) {
    for (total, &density) in totals.iter_mut().zip(&densities.0) {
        *total = weights.mul_add(density, *total);
    }
}

/// Adds each density's totals to one part of the sums at a batch of targets.
#[inline(always)]
pub(super) fn add_part<S: Simd>(part: usize, totals: [f64x8<S>; 3], sums: &mut [Sum]) {
    for (density, total) in totals.into_iter().enumerate() {
        let mut lanes = [0.0; BATCH];
        total.store_array(&mut lanes);
        for (sum, lane) in sums.iter_mut().zip(lanes) {
            sum[part][density] += lane;
        }
    }
}
