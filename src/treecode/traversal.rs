//! The dual tree traversal, which settles how each pair of clusters interacts: through a series of
//! some degree, source by source, or not at all because the kernel has decayed.

use std::ops::Range;

use super::{
    Accuracy,
    translation::{Group, PAIRS, products},
    tree::{Cluster, Tree, distance},
};
use crate::support::{error::Result, progress::Progress};

/// What acts on one cluster of targets.
#[derive(Default)]
pub(super) struct List {
    /// The clusters that act through their series, by falling degree.
    pub far: Vec<Group>,
    /// The sources that act one by one, in the tree's order. Only a leaf has any.
    pub near: Vec<Range<usize>>,
}

pub(super) struct Traversal<'a> {
    pub sources: &'a Tree,
    pub targets: &'a Tree,
    pub accuracy: Accuracy,
    /// The estimated error that one pair of clusters may have, as a share of its unscreened sum.
    pub tolerance: f64,
    /// The time that one source takes at one target, in products of a translation.
    pub pair_cost: f64,
    /// For each cluster of targets, the distance up to which the kernel's decay is not counted as
    /// a gain in accuracy. An empty list stands for zeros.
    pub nearest: &'a [f64],
    pub progress: &'a Progress,
}

enum Interaction {
    Negligible,
    Series { degree: usize },
    TooClose,
}

impl Traversal<'_> {
    /// One list for each cluster of targets.
    pub fn lists(&self) -> Result<Vec<List>> {
        if self.targets.clusters.is_empty() {
            return Ok(Vec::new());
        }
        let root = Vec::from_iter(0..self.sources.clusters.len().min(1));
        let mut lists = self.visit(0, root)?;
        lists.sort_unstable_by_key(|&(target, _)| target);
        Ok(lists.into_iter().map(|(_, list)| list).collect())
    }

    /// The lists of a cluster and of all below it, given the sources that its parent left open.
    fn visit(&self, index: usize, mut waiting: Vec<usize>) -> Result<Vec<(usize, List)>> {
        self.progress.check()?;
        let target = &self.targets.clusters[index];
        let nearest = self.nearest.get(index).copied().unwrap_or(0.0);
        let (mut far, mut open) = (Vec::new(), Vec::new());
        while let Some(candidate) = waiting.pop() {
            let source = &self.sources.clusters[candidate];
            let pairs = (source.members.len() * target.members.len()) as f64;
            match self.judge(source, target, nearest) {
                Interaction::Negligible => {}
                Interaction::Series { degree }
                    if pairs * self.pair_cost > products(degree) as f64 =>
                {
                    far.push((degree, candidate));
                }
                Interaction::Series { .. } | Interaction::TooClose => match source.children {
                    Some(children)
                        if target.children.is_none() || source.radius > target.radius =>
                    {
                        waiting.extend(children);
                    }
                    _ => open.push(candidate),
                },
            }
        }
        far.sort_unstable_by(|a, b| b.cmp(a));
        let mut list = List {
            far: far.chunks(PAIRS).map(Group::new).collect(),
            near: Vec::new(),
        };
        let mut lists = Vec::new();
        if let Some([low, high]) = target.children {
            let copy = open.clone();
            let both = rayon::join(|| self.visit(low, copy), || self.visit(high, open));
            lists = both.0?;
            lists.extend(both.1?);
        } else {
            let members = |&source: &usize| self.sources.clusters[source].members.clone();
            list.near = joined(open.iter().map(members).collect());
        }
        lists.push((index, list));
        Ok(lists)
    }

    /// Estimates the error from the Taylor series of exp(−κ(R − t))/(R − t) at t = the sum of the
    /// two spreads, as a share of 1/R.
    fn judge(&self, source: &Cluster, target: &Cluster, nearest: f64) -> Interaction {
        let Accuracy { kappa, theta, .. } = self.accuracy;
        let apart = distance(source.centre, target.centre);
        let gap = apart - source.radius - target.radius;
        if gap <= 0.0 || apart < source.clearance + target.radius {
            return Interaction::TooClose;
        }
        // Only the sources within 1/κ of a target add to its sum in full, so a wider cluster has
        // more weight against that sum.
        let tolerance = self.tolerance / (kappa * source.spread).max(1.0).powi(2);
        let spread = source.spread + target.spread;
        if (-kappa * (gap - nearest)).exp() < tolerance * (gap / apart) {
            return Interaction::Negligible;
        }
        if source.radius.max(target.radius) > theta * apart {
            return Interaction::TooClose;
        }
        let ratio = spread / apart;
        let mut screened = (-kappa * (apart - nearest)).exp();
        if !screened.is_normal() {
            return Interaction::TooClose;
        }
        let mut term = screened * (ratio + kappa * spread);
        screened *= kappa * spread;
        for degree in 0..=self.accuracy.degree() {
            screened *= kappa * spread / (degree + 2) as f64;
            let next = term * ratio + screened;
            // The terms fall ever faster, so a geometric series bounds those that are left out.
            if term * term <= tolerance * (term - next) {
                // A gradient needs the first degree.
                return Interaction::Series {
                    degree: degree.max(1),
                };
            }
            term = next;
        }
        Interaction::TooClose
    }
}

/// The same indices in rising order, in as few ranges as possible.
fn joined(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let touches = last.end == next.start;
        if touches {
            last.end = next.end;
        }
        touches
    });
    ranges.shrink_to_fit();
    ranges
}
