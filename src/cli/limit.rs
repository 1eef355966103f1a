//! `moltscope limit`.

use clap::Args;

use super::{list_item, source::Source, terminal};
use crate::{analysis, export, figure, support::error::Result};

#[derive(Args)]
pub(super) struct Limit {
    #[command(flatten)]
    source: Source,
    /// The values of ε = v/c
    #[arg(long, value_name = "E,E,...", value_delimiter = ',', value_parser = list_item::<f64>)]
    #[arg(allow_hyphen_values = true, default_values_t = analysis::USUAL_EPSILONS)]
    epsilons: Vec<f64>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl Limit {
    pub(super) fn execute(self) -> Result<()> {
        let rows = self.source.with_scenario(|scenario| {
            terminal::with_bar(|progress| analysis::limit(scenario, &self.epsilons, progress))
        })?;
        if self.json {
            return terminal::print(&export::limit_json(&rows));
        }
        let caption = "Largest L2 distance from Maxwell's fields to Darwin's, relative to Darwin's";
        terminal::print(&format!("{caption}\n{}", figure::limit_table(&rows)))
    }
}
