//! Sums over every pair of equal cells and panels, straight from the tables, as a check.

use std::collections::HashMap;

use rayon::prelude::*;

use super::{Link, Output, Plan, table::Table};
use crate::{
    solver::integral::{kernel::place, mesh::Mesh},
    support::{error::Result, progress::Progress},
};

pub(super) struct Pairs {
    pub mesh: Mesh,
    pub tables: HashMap<Link, Table>,
}

impl Pairs {
    pub fn run(
        &self,
        plan: &Plan,
        inputs: &[Option<&[f64]>],
        progress: &Progress,
    ) -> Result<Vec<Vec<f64>>> {
        let sum = |output: &Output| {
            let targets = self.mesh.sites(output.set);
            let mut values = vec![0.0; targets.len()];
            for term in &output.terms {
                let (link, part) = (plan.link(output, term), place(term.derivative));
                let Some(densities) = inputs[term.input] else {
                    continue;
                };
                let (table, sources) = (&self.tables[&link], self.mesh.sites(link.source));
                values
                    .par_iter_mut()
                    .zip(&targets)
                    .try_for_each(|(value, target)| {
                        let weight = |source: &[i32; 3]| {
                            table.at([0, 1, 2].map(|d| target[d] - source[d]))[part]
                        };
                        let terms = sources
                            .iter()
                            .zip(densities)
                            .map(|(source, density)| weight(source) * density);
                        *value += term.factor * terms.sum::<f64>();
                        progress.check()
                    })?;
            }
            Ok(values)
        };
        plan.outputs.iter().map(sum).collect()
    }
}
