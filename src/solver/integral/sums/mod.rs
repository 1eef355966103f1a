//! Sums of the kernel's weights over whole sets of cells and panels, by FFT, by the treecode or
//! pair by pair.

mod fft;
mod pairs;
mod stored;
mod table;
mod transform;

use super::{kernel::Kernel, mesh::Set};
use crate::{
    geometry::Axis,
    scenario::{Solver, Summation},
    support::{error::Result, progress::Progress},
};

/// Several sums that are done together, so that they share their transforms.
pub(super) struct Plan {
    /// Where each density lives.
    pub inputs: Vec<Set>,
    pub outputs: Vec<Output>,
}

pub(super) struct Output {
    pub set: Set,
    pub terms: Vec<Term>,
}

/// A multiple of one density's potential, or of its derivative. On the density's own wall that is
/// the principal value.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub input: usize,
    pub derivative: Option<Axis>,
    pub factor: f64,
}

/// The sets between which a term acts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Link {
    source: Set,
    target: Set,
}

impl Plan {
    fn link(&self, output: &Output, term: &Term) -> Link {
        Link {
            source: self.inputs[term.input],
            target: output.set,
        }
    }

    fn terms(&self) -> impl Iterator<Item = (Link, &Term)> {
        self.outputs.iter().flat_map(move |output| {
            let terms = output.terms.iter();
            terms.map(move |term| (self.link(output, term), term))
        })
    }
}

pub(super) struct Sums {
    backend: Backend,
    progress: Progress,
}

enum Backend {
    Fft(Box<fft::Spectra>),
    Pairs(pairs::Pairs),
    Stored(stored::Stored),
}

impl Sums {
    /// Works out all the weights that these plans need.
    pub fn new(
        kernel: &Kernel,
        solver: &Solver,
        plans: &[&Plan],
        progress: &Progress,
    ) -> Result<Self> {
        let mesh = kernel.mesh.clone();
        let links = distinct(terms(plans).map(|(link, _)| link));
        let tables = links.iter().enumerate().map(|(done, &link)| {
            progress.report(
                "integrating the Green's function",
                done as f64 / links.len() as f64,
            )?;
            Ok((link, table::Table::new(kernel, link, progress)?))
        });
        let backend = match (solver.summation, mesh.is_graded()) {
            (Summation::Treecode, _) | (_, true) => {
                Backend::Stored(stored::Stored::new(kernel, solver, plans, progress)?)
            }
            (Summation::Pairwise, false) => Backend::Pairs(pairs::Pairs {
                mesh,
                tables: tables.collect::<Result<_>>()?,
            }),
            (Summation::Fft, false) => {
                let mut spectra = fft::Spectra::new(mesh);
                for table in tables {
                    let (link, table) = table?;
                    let wanted = terms(plans).filter(|(other, _)| *other == link);
                    for derivative in distinct(wanted.map(|(_, term)| term.derivative)) {
                        spectra.add(link, derivative, &table);
                    }
                }
                Backend::Fft(Box::new(spectra))
            }
        };
        Ok(Self {
            backend,
            progress: progress.clone(),
        })
    }

    /// The plan's outputs. An empty input stands for zeros, and costs nothing.
    pub fn run(&self, plan: &Plan, inputs: &[&[f64]]) -> Result<Vec<Vec<f64>>> {
        self.progress.check()?;
        let is_zero = |values: &[f64]| values.iter().all(|&value| value == 0.0);
        let inputs: Vec<_> = inputs
            .iter()
            .map(|&values| (!is_zero(values)).then_some(values))
            .collect();
        match &self.backend {
            Backend::Fft(spectra) => Ok(spectra.run(plan, &inputs)),
            Backend::Pairs(pairs) => pairs.run(plan, &inputs, &self.progress),
            Backend::Stored(stored) => stored.run(plan, &inputs, &self.progress),
        }
    }
}

fn terms<'a>(plans: &'a [&'a Plan]) -> impl Iterator<Item = (Link, &'a Term)> {
    plans.iter().flat_map(|plan| plan.terms())
}

/// Each item once, in the order in which they first come.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
