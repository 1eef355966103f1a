//! Sums in space: over every pair, or by the treecode with the same weights for the near pairs.

use std::{collections::HashMap, ops::Range};

use fearless_simd::{f64x8, prelude::*};
use rayon::prelude::*;

use super::{Link, Plan, distinct, table::Table};
use crate::{
    scenario::Solver,
    solver::integral::{
        kernel::{Kernel, place},
        mesh::Set,
    },
    support::{error::Result, progress::Progress},
    treecode::{Accuracy, Batch, Near, Sums, Targets, Tree},
};

pub(super) struct Pairs {
    kernel: Kernel,
    tables: HashMap<Link, Table>,
    sites: HashMap<Set, Vec<[i32; 3]>>,
    accuracy: Accuracy,
    /// Empty unless the treecode is in use.
    trees: HashMap<Set, (Tree, Targets)>,
}

impl Pairs {
    pub fn new(kernel: Kernel, solver: &Solver) -> Self {
        let mesh = &kernel.mesh;
        let sets = Set::WALLS.into_iter().chain([Set::Cells]);
        Self {
            kernel,
            tables: HashMap::new(),
            trees: HashMap::new(),
            sites: sets.map(|set| (set, mesh.sites(set))).collect(),
            accuracy: Accuracy {
                kappa: kernel.kappa,
                theta: solver.theta,
                order: solver.order,
            },
        }
    }

    pub fn with_trees(mut self) -> Self {
        let mesh = &self.kernel.mesh;
        for (&set, sites) in &self.sites {
            let points: Vec<_> = sites.iter().map(|&site| mesh.position(site)).collect();
            let is_point = set == Set::Cells && !self.kernel.is_corrected;
            let widths = if is_point { [0.0; 3] } else { mesh.widths(set) };
            self.trees
                .insert(set, (Tree::new(&points, widths), Targets::new(&points)));
        }
        self
    }

    pub fn add(&mut self, link: Link, table: Table) {
        self.tables.insert(link, table);
    }

    pub fn run(
        &self,
        plan: &Plan,
        inputs: &[Option<&[f64]>],
        progress: &Progress,
    ) -> Result<Vec<Vec<f64>>> {
        let zeros = |set| vec![0.0; self.kernel.mesh.count(set)];
        let mut results: Vec<_> = plan.outputs.iter().map(|out| zeros(out.set)).collect();
        // One sum serves all the terms between a density and a set of targets.
        for (link, input) in distinct(plan.terms().map(|(link, term)| (link, term.input))) {
            let Some(density) = inputs[input] else {
                continue;
            };
            let needs_gradient = plan.terms().any(|(other, term)| {
                (other, term.input) == (link, input) && term.derivative.is_some()
            });
            let (sums, parts) = if needs_gradient {
                (self.sum::<4>(link, density, progress)?.into_flattened(), 4)
            } else {
                (self.sum::<1>(link, density, progress)?.into_flattened(), 1)
            };
            let outputs = plan.outputs.iter().zip(&mut results);
            for (output, result) in outputs.filter(|(output, _)| output.set == link.target) {
                for term in output.terms.iter().filter(|term| term.input == input) {
                    for (value, sum) in result.iter_mut().zip(sums.chunks_exact(parts)) {
                        *value += term.factor * sum[place(term.derivative)];
                    }
                }
            }
        }
        Ok(results)
    }

    fn sum<const N: usize>(
        &self,
        link: Link,
        density: &[f64],
        progress: &Progress,
    ) -> Result<Vec<[f64; N]>> {
        let table = &self.tables[&link];
        let (sources, targets) = (&self.sites[&link.source], &self.sites[&link.target]);
        let Some((tree, _)) = self.trees.get(&link.source) else {
            let at = |&target| {
                progress
                    .check()
                    .map(|()| table.sum(target, sources, density))
            };
            return targets.par_iter().map(at).collect();
        };
        let near = Tabulated {
            table,
            sources: tree.sorted(sources),
            densities: tree.sorted(density),
            targets,
        };
        let measure = self.kernel.mesh.measure(link.source);
        let charges: Vec<f64> = near.densities.iter().map(|q| q * measure).collect();
        let (_, batches) = &self.trees[&link.target];
        tree.sum(self.accuracy, &charges, batches, &near, progress)
    }
}

struct Tabulated<'a> {
    table: &'a Table,
    /// In the tree's order, as are their densities.
    sources: Vec<[i32; 3]>,
    densities: Vec<f64>,
    targets: &'a [[i32; 3]],
}

impl<const N: usize> Near<N> for Tabulated<'_> {
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, batch: &Batch, range: Range<usize>, sums: &mut Sums<S, N>) {
        let (sources, densities) = (&self.sources[range.clone()], &self.densities[range]);
        let at = |target: usize| {
            self.table
                .sum::<N>(self.targets[target], sources, densities)
        };
        let lanes = batch.indices.map(at);
        for (part, sum) in sums.iter_mut().enumerate() {
            *sum += f64x8::load_array(simd, lanes.map(|lane| lane[part]));
        }
    }
}
