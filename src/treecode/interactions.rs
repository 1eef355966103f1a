//! Sums over extended sources at fixed targets, prepared once and taken for many densities.
//!
//! The near weights and the sources' moments are stored as `f32`, which halves the memory that each
//! sum must read. All arithmetic is in `f64`, so a sum is linear in the densities to round-off.

use std::{array, ops::Range};

use fearless_simd::{dispatch, f32x8, f64x8, prelude::*};
use rayon::prelude::*;

use super::{
    Accuracy, Parts,
    expansion::Lanes,
    passes::{Leaves, Passes, Sum, add_part, add_products},
    quadrature::Quadrature,
    traversal::{List, Traversal},
    tree::{BATCH, Cluster, Extent, Tree, coordinates, difference, distance},
};
use crate::support::{error::Result, progress::Progress};

/// A box of even density. Zero widths make it a panel or a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub centre: [f64; 3],
    pub half_widths: [f64; 3],
    /// Its volume, its area or its quadrature weight.
    pub measure: f64,
}

/// Cells or panels, each with one value of a density.
pub(crate) trait Elements: Sync {
    fn count(&self) -> usize;

    fn pieces(&self, source: usize) -> impl Iterator<Item = Piece>;

    /// A target nearer than this to the element's centroid must use [`Elements::weight`]. Beyond
    /// it, the weight equals the integral over the pieces.
    fn clearance(&self, source: usize) -> f64;

    /// The integral of G over the element, then its gradient at the target.
    fn weight(&self, source: usize, target: usize) -> [f64; 4];

    /// Whether [`Elements::weight`] is quicker than a Gauss rule, and so serves all near targets.
    fn is_tabulated(&self) -> bool {
        false
    }
}

/// A matrix in strips of [`BATCH`] rows. Each strip holds its columns one after another.
type Strips = Vec<[f32; BATCH]>;

pub(crate) struct Interactions {
    sources: Tree,
    targets: Tree,
    passes: Passes,
    /// For each leaf of the sources, from its densities to its moments.
    moments: Vec<Strips>,
    /// For each leaf of the targets, from the near densities to each part at each batch.
    near: Vec<Strips>,
    units: Units,
}

/// What the stored numbers are divided by, to keep them in the range of `f32` at any scale.
#[derive(Clone, Copy)]
struct Units {
    measure: f64,
    length: f64,
}

impl Units {
    fn of_part(self, part: usize) -> f64 {
        self.measure / self.length.powi(if part == 0 { 1 } else { 2 })
    }
}

impl Interactions {
    pub fn new(
        sources: &impl Elements,
        targets: &[[f64; 3]],
        accuracy: Accuracy,
        parts: Parts,
        progress: &Progress,
    ) -> Result<Self> {
        let (shapes, targets) = (Shapes::new(sources), Tree::of_points(targets));
        let traversal = Traversal {
            sources: &shapes.tree,
            targets: &targets,
            accuracy,
            tolerance: 0.5 * accuracy.truncation(),
            pair_cost: 3.0 * parts.count() as f64,
            nearest: &[],
            progress,
        };
        let passes = Passes::new(accuracy.kappa, parts, &shapes.tree, traversal.lists()?);
        let tolerance = (0.003 * accuracy.truncation()).clamp(1e-8, 1e-3);
        let quadrature =
            (!sources.is_tabulated()).then(|| Quadrature::new(accuracy.kappa, tolerance));
        Self::store(sources, shapes, targets, passes, quadrature, progress)
    }

    /// Stores the weight of every pair and uses no series, as a check.
    pub fn pairwise(
        sources: &impl Elements,
        targets: &[[f64; 3]],
        parts: Parts,
        progress: &Progress,
    ) -> Result<Self> {
        let (shapes, targets) = (Shapes::new(sources), Tree::of_points(targets));
        let list = |cluster: &Cluster| List {
            far: Vec::new(),
            near: Vec::from_iter(cluster.children.is_none().then_some(0..sources.count())),
        };
        let lists = targets.clusters.iter().map(list).collect();
        let passes = Passes::new(0.0, parts, &shapes.tree, lists);
        Self::store(sources, shapes, targets, passes, None, progress)
    }

    fn store(
        elements: &impl Elements,
        shapes: Shapes,
        targets: Tree,
        passes: Passes,
        quadrature: Option<Quadrature>,
        progress: &Progress,
    ) -> Result<Self> {
        let weights = Weights {
            shapes: &shapes,
            targets: &targets,
            passes: &passes,
            quadrature,
            exact: &|source, target| elements.weight(source, target),
            units: shapes.units(),
            progress,
        };
        let near = (targets.clusters.par_iter().zip(&passes.lists))
            .map(|(cluster, list)| weights.near(cluster, &list.near));
        let near = near.collect::<Result<_>>()?;
        let moments = shapes
            .tree
            .clusters
            .par_iter()
            .map(|cluster| weights.moments(cluster));
        let (moments, units) = (moments.collect::<Result<_>>()?, weights.units);
        Ok(Self {
            sources: shapes.tree,
            targets,
            passes,
            moments,
            near,
            units,
        })
    }

    /// For each target the value, ∂x, ∂y and ∂z, each for the three densities. An empty density
    /// stands for zeros.
    pub fn sum(&self, densities: [&[f64]; 3], progress: &Progress) -> Result<Vec<[[f64; 3]; 4]>> {
        let of_source = |&source: &usize| {
            let [a, b, c] = densities.map(|density| {
                if density.is_empty() {
                    0.0
                } else {
                    density[source]
                }
            });
            Lanes([a, b, c, 0.0])
        };
        let leaves = StoredLeaves {
            stored: self,
            densities: self.sources.indices.iter().map(of_source).collect(),
            is_scalar: densities[1].is_empty() && densities[2].is_empty(),
        };
        let sums = self
            .passes
            .sum(&self.sources, &self.targets, &leaves, progress)?;
        Ok(self.targets.unsorted(sums))
    }
}

/// The sources' geometry, in the tree's order.
struct Shapes {
    tree: Tree,
    pieces: Vec<Vec<Piece>>,
    clearances: Vec<f64>,
}

impl Shapes {
    fn new(elements: &impl Elements) -> Self {
        let all = 0..elements.count();
        let mut pieces: Vec<Vec<_>> = all
            .map(|source| elements.pieces(source).collect())
            .collect();
        let centroids: Vec<_> = pieces.iter().map(|pieces| centroid(pieces)).collect();
        let extent = |source: usize| Extent {
            half_widths: array::from_fn(|d| {
                let reach = |piece: &Piece| {
                    (piece.centre[d] - centroids[source][d]).abs() + piece.half_widths[d]
                };
                pieces[source].iter().map(reach).fold(0.0, f64::max)
            }),
            clearance: elements.clearance(source),
        };
        let extents: Vec<_> = (0..pieces.len()).map(extent).collect();
        let tree = Tree::new(&centroids, |source| extents[source]);
        let sorted = tree.indices.iter();
        Self {
            pieces: sorted
                .clone()
                .map(|&source| std::mem::take(&mut pieces[source]))
                .collect(),
            clearances: sorted.map(|&source| extents[source].clearance).collect(),
            tree,
        }
    }

    fn units(&self) -> Units {
        let measures = self
            .pieces
            .iter()
            .flatten()
            .map(|piece| piece.measure.abs());
        let measure = measures.fold(0.0, f64::max);
        let root = self.tree.clusters.first();
        let length = root.map_or(0.0, |root| root.spread.max(root.clearance));
        let or_one = |unit: f64| {
            if unit > 0.0 && unit.is_finite() {
                unit
            } else {
                1.0
            }
        };
        Units {
            measure: or_one(measure),
            length: or_one(length),
        }
    }
}

/// It is taken from the first piece's centre, so that pieces in one plane give a point exactly in it.
fn centroid(pieces: &[Piece]) -> [f64; 3] {
    let origin = pieces.first().map_or([0.0; 3], |piece| piece.centre);
    let measure: f64 = pieces.iter().map(|piece| piece.measure).sum();
    if measure == 0.0 {
        return origin;
    }
    array::from_fn(|d| {
        let moment = |piece: &Piece| piece.measure * difference(piece.centre, origin)[d];
        origin[d] + pieces.iter().map(moment).sum::<f64>() / measure
    })
}

/// Works out the stored matrices.
struct Weights<'a> {
    shapes: &'a Shapes,
    targets: &'a Tree,
    passes: &'a Passes,
    /// `None` if every weight comes from `exact`.
    quadrature: Option<Quadrature>,
    exact: &'a (dyn Fn(usize, usize) -> [f64; 4] + Sync),
    units: Units,
    progress: &'a Progress,
}

impl Weights<'_> {
    fn moments(&self, cluster: &Cluster) -> Result<Strips> {
        self.progress.check()?;
        if cluster.children.is_some() || !self.passes.uses_series() {
            return Ok(Vec::new());
        }
        let (series, columns) = (&self.passes.series, cluster.members.len());
        let mut moments = vec![[0.0; BATCH]; series.len().div_ceil(BATCH)];
        let mut strips = vec![[0.0; BATCH]; moments.len() * columns];
        for (column, pieces) in self.shapes.pieces[cluster.members.clone()]
            .iter()
            .enumerate()
        {
            moments.fill([0.0; BATCH]);
            for piece in pieces {
                series.add_piece(cluster, piece, moments.as_flattened_mut());
            }
            for (strip, moments) in strips.chunks_exact_mut(columns).zip(&moments) {
                strip[column] = moments.map(|moment| (moment / self.units.measure) as f32);
            }
        }
        Ok(strips)
    }

    fn near(&self, leaf: &Cluster, sources: &[Range<usize>]) -> Result<Strips> {
        let columns: usize = sources.iter().map(Range::len).sum();
        let (parts, level) = (self.passes.parts, self.passes.level);
        let mut strips =
            vec![[0.0; BATCH]; leaf.members.len().div_ceil(BATCH) * parts.count() * columns];
        let batches = strips.chunks_exact_mut((parts.count() * columns).max(1));
        for (first, strips) in leaf.members.clone().step_by(BATCH).zip(batches) {
            self.progress.check()?;
            let batch = first..leaf.members.end.min(first + BATCH);
            match parts {
                Parts::Value => {
                    dispatch!(level, simd => self.fill::<_, 1>(simd, batch, sources, strips))
                }
                Parts::WithGradient => {
                    dispatch!(level, simd => self.fill::<_, 4>(simd, batch, sources, strips))
                }
            }
        }
        Ok(strips)
    }

    /// Fills the strips of the N parts at one batch of targets.
    #[inline(always)]
    fn fill<S: Simd, const N: usize>(
        &self,
        simd: S,
        batch: Range<usize>,
        sources: &[Range<usize>],
        strips: &mut [[f32; BATCH]],
    ) {
        let Shapes {
            tree,
            pieces,
            clearances,
        } = self.shapes;
        let (points, targets) = (
            &self.targets.points[batch.clone()],
            &self.targets.indices[batch],
        );
        let (batch, columns) = (coordinates(points), strips.len() / N);
        let scales: [f64; N] = array::from_fn(|part| 1.0 / self.units.of_part(part));
        for (column, source) in sources.iter().cloned().flatten().enumerate() {
            let (mut weights, mut is_left) = ([[0.0; BATCH]; N], [true; BATCH]);
            if let Some(quadrature) = &self.quadrature {
                for (is_left, &point) in is_left.iter_mut().zip(points) {
                    // The margin covers the round-off in the centroid.
                    *is_left =
                        distance(point, tree.points[source]) < 1.000_001 * clearances[source];
                }
                let sums =
                    quadrature.integrate::<S, N>(simd, &pieces[source], &batch, &mut is_left);
                for (sum, weights) in sums.into_iter().zip(&mut weights) {
                    sum.store_array(weights);
                }
            }
            for (lane, &target) in targets
                .iter()
                .enumerate()
                .filter(|&(lane, _)| is_left[lane])
            {
                let exact = (self.exact)(tree.indices[source], target);
                (0..N).for_each(|part| weights[part][lane] = exact[part]);
            }
            for part in 0..N {
                strips[part * columns + column] =
                    weights[part].map(|weight| (weight * scales[part]) as f32);
            }
        }
    }
}

struct StoredLeaves<'a> {
    stored: &'a Interactions,
    /// In the tree's order.
    densities: Vec<Lanes>,
    is_scalar: bool,
}

impl Leaves for StoredLeaves<'_> {
    fn is_scalar(&self) -> bool {
        self.is_scalar
    }

    fn moments(&self, leaf: usize, moments: &mut [Lanes]) {
        let Interactions {
            sources,
            passes,
            units,
            ..
        } = self.stored;
        let densities = &self.densities[sources.clusters[leaf].members.clone()];
        let strips = self.stored.moments[leaf].chunks_exact(densities.len());
        dispatch!(passes.level, simd => {
            for (strip, moments) in strips.zip(moments.chunks_mut(BATCH)) {
                let mut totals = [f64x8::splat(simd, 0.0); 3];
                add_strip(strip, densities, &mut totals);
                for (density, total) in totals.into_iter().enumerate() {
                    let mut lanes = [0.0; BATCH];
                    (total * units.measure).store_array(&mut lanes);
                    for (moment, lane) in moments.iter_mut().zip(lanes) {
                        moment.0[density] = lane;
                    }
                }
            }
        });
    }

    fn add_near(&self, leaf: usize, sums: &mut [Sum]) {
        let Interactions { passes, units, .. } = self.stored;
        let (sources, mut strips) = (&passes.lists[leaf].near, &self.stored.near[leaf][..]);
        dispatch!(passes.level, simd => {
            for sums in sums.chunks_mut(BATCH) {
                for part in 0..passes.parts.count() {
                    let mut totals = [f64x8::splat(simd, 0.0); 3];
                    for range in sources {
                        let (columns, rest) = strips.split_at(range.len());
                        add_strip(columns, &self.densities[range.clone()], &mut totals);
                        strips = rest;
                    }
                    for total in &mut totals {
                        *total *= units.of_part(part);
                    }
                    add_part(part, totals, sums);
                }
            }
        });
    }
}

#[inline(always)]
fn add_strip<S: Simd>(columns: &[[f32; BATCH]], densities: &[Lanes], totals: &mut [f64x8<S>; 3]) {
    let simd = totals[0].simd;
    for (column, densities) in columns.iter().zip(densities) {
        let (low, high) = simd.widen_f32x8(f32x8::load_array_ref(simd, column));
        add_products(simd.combine_f64x4(low, high), densities, totals);
    }
}
