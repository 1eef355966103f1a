//! Sums in space, from weights that are worked out once: by the treecode, or for every pair.
//!
//! The densities on one set are summed three at a time, at the cells or at all walls together.

use std::collections::HashMap;

use super::{Link, Output, Plan, distinct, table::Table, terms};
use crate::{
    scenario::Solver,
    solver::integral::{
        kernel::{Kernel, Weight, interactions, place},
        mesh::{Element, Mesh, Set},
    },
    support::{error::Result, progress::Progress},
    treecode::{Elements, Interactions, Parts, Piece},
};

/// A set of sources, and whether its targets are the cells or the walls.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Route {
    source: Set,
    to_cells: bool,
}

impl Route {
    fn of(link: Link) -> Self {
        Self {
            source: link.source,
            to_cells: link.target == Set::Cells,
        }
    }

    fn targets(self) -> &'static [Set] {
        match self.to_cells {
            true => &[Set::Cells],
            false => &Set::WALLS,
        }
    }
}

pub(super) struct Stored {
    mesh: Mesh,
    sums: HashMap<Route, Interactions>,
}

impl Stored {
    pub fn new(
        kernel: &Kernel,
        solver: &Solver,
        plans: &[&Plan],
        progress: &Progress,
    ) -> Result<Self> {
        let routes = distinct(terms(plans).map(|(link, _)| Route::of(link)));
        let mut sums = HashMap::new();
        for (done, &route) in routes.iter().enumerate() {
            progress.report(
                "integrating the Green's function",
                done as f64 / routes.len() as f64,
            )?;
            let mut own = terms(plans).filter(|(link, _)| Route::of(*link) == route);
            let parts = match own.any(|(_, term)| term.derivative.is_some()) {
                true => Parts::WithGradient,
                false => Parts::Value,
            };
            let sources = Sources::new(kernel, route, progress)?;
            let prepared = interactions(
                &sources,
                &sources.targets,
                kernel.kappa,
                solver,
                parts,
                progress,
            );
            sums.insert(route, prepared?);
        }
        Ok(Self {
            mesh: kernel.mesh.clone(),
            sums,
        })
    }

    pub fn run(
        &self,
        plan: &Plan,
        inputs: &[Option<&[f64]>],
        progress: &Progress,
    ) -> Result<Vec<Vec<f64>>> {
        let zeros = |output: &Output| vec![0.0; self.mesh.count(output.set)];
        let mut results: Vec<_> = plan.outputs.iter().map(zeros).collect();
        for route in distinct(plan.terms().map(|(link, _)| Route::of(link))) {
            let on_source =
                |&input: &usize| plan.inputs[input] == route.source && inputs[input].is_some();
            let own: Vec<usize> = (0..plan.inputs.len()).filter(on_source).collect();
            for batch in own.chunks(3) {
                let densities =
                    [0, 1, 2].map(|lane| batch.get(lane).and_then(|&it| inputs[it]).unwrap_or(&[]));
                let sums = self.sums[&route].sum(densities, progress)?;
                for (output, result) in plan.outputs.iter().zip(&mut results) {
                    let sums = match (output.set, route.to_cells) {
                        (Set::Cells, true) => &sums[..],
                        (Set::Walls(normal), false) => &sums[self.mesh.pair(normal)],
                        (Set::Cells, false) | (Set::Walls(_), true) => continue,
                    };
                    for term in &output.terms {
                        let Some(lane) = batch.iter().position(|&input| input == term.input) else {
                            continue;
                        };
                        for (value, sum) in result.iter_mut().zip(sums) {
                            *value += term.factor * sum[place(term.derivative)][lane];
                        }
                    }
                }
            }
        }
        Ok(results)
    }
}

struct Sources<'a> {
    kernel: &'a Kernel,
    /// The published quadrature takes its cells for points.
    are_points: bool,
    elements: Vec<Element>,
    targets: Vec<[f64; 3]>,
    lookup: Option<Lookup>,
}

/// The weights on equal cells. Places are in half cells.
struct Lookup {
    tables: Vec<Table>,
    sources: Vec<[i32; 3]>,
    /// Each with the index of its table.
    targets: Vec<(usize, [i32; 3])>,
}

impl<'a> Sources<'a> {
    fn new(kernel: &'a Kernel, route: Route, progress: &Progress) -> Result<Self> {
        let (mesh, source, sets) = (&kernel.mesh, route.source, route.targets().iter());
        let lookup = || -> Result<Lookup> {
            let table = |&target| Table::new(kernel, Link { source, target }, progress);
            let sites = |(table, &set)| mesh.sites(set).into_iter().map(move |site| (table, site));
            Ok(Lookup {
                tables: sets.clone().map(table).collect::<Result<_>>()?,
                sources: mesh.sites(source),
                targets: sets.clone().enumerate().flat_map(sites).collect(),
            })
        };
        Ok(Self {
            kernel,
            are_points: source == Set::Cells && !kernel.is_corrected,
            elements: mesh.elements(source).collect(),
            lookup: (!mesh.is_graded()).then(lookup).transpose()?,
            targets: sets
                .flat_map(|&set| mesh.elements(set))
                .map(|it| it.centre)
                .collect(),
        })
    }
}

impl Elements for Sources<'_> {
    fn count(&self) -> usize {
        self.elements.len()
    }

    fn pieces(&self, source: usize) -> impl Iterator<Item = Piece> {
        let element = &self.elements[source];
        std::iter::once(Piece {
            centre: element.centre,
            half_widths: element
                .widths
                .map(|width| if self.are_points { 0.0 } else { 0.5 * width }),
            measure: element.measure(),
        })
    }

    fn clearance(&self, source: usize) -> f64 {
        0.5 * self.elements[source].widths.into_iter().fold(0.0, f64::max)
    }

    fn weight(&self, source: usize, target: usize) -> Weight {
        let Some(Lookup {
            tables,
            sources,
            targets,
        }) = &self.lookup
        else {
            let element = &self.elements[source];
            return (self.kernel).weight(element.widths, element.offset(self.targets[target]));
        };
        let (table, site) = targets[target];
        tables[table].at([0, 1, 2].map(|d| site[d] - sources[source][d]))
    }

    fn is_tabulated(&self) -> bool {
        self.lookup.is_some()
    }
}
