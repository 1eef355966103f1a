//! `moltscope limit`.

use clap::Args;

use super::{
    arguments::{self, List},
    source::Source,
    terminal,
};
use crate::{analysis, export, figure, support::error::Result};

#[derive(Args)]
pub(super) struct Limit {
    #[command(flatten)]
    source: Source,
    /// The values of ε = v/c [default: seven, from 1 down to 1e-4]
    #[arg(long, value_name = "E,E,...", value_parser = arguments::numbers)]
    #[arg(allow_hyphen_values = true)]
    epsilons: Vec<List<f64>>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl Limit {
    pub(super) fn execute(self) -> Result<()> {
        let epsilons = List::joined(&self.epsilons).unwrap_or(analysis::USUAL_EPSILONS.into());
        let study = self.source.with_scenario(|scenario| {
            terminal::with_bar(|progress| analysis::limit_study(scenario, &epsilons, progress))
        })?;
        terminal::warn_all(&study.warnings);
        let caption = "Largest L2 distance from Maxwell's fields to Darwin's, relative to Darwin's";
        let json = self.json.then(|| export::limit_json(&study));
        let table = format!("{caption}\n{}", figure::limit_table(&study.rows));
        terminal::print_study(json, table, &study.notes())
    }
}
