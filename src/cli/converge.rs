//! `moltscope converge`.

use clap::Args;

use super::{
    arguments::{self, List},
    source::Source,
    terminal,
};
use crate::{analysis, export, figure, support::error::Result};

#[derive(Args)]
pub(super) struct Converge {
    #[command(flatten)]
    source: Source,
    /// Cells along the axis that has most; the others and the step go in proportion
    /// [default: four grids near the scenario's own]
    #[arg(long, value_name = "N,N,...", value_parser = arguments::counts)]
    cells: Vec<List<usize>>,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

impl Converge {
    pub(super) fn execute(self) -> Result<()> {
        let study = self.source.with_single_run(|scenario| {
            let cells =
                List::joined(&self.cells).unwrap_or_else(|| analysis::usual_cells(scenario.spec()));
            terminal::with_bar(|progress| analysis::converge(scenario, &cells, progress))
        })?;
        terminal::warn_all(&study.warnings);
        let caption = if study.against_exact {
            "Largest L1 error over the steps, against the exact solution"
        } else {
            "L1 distance from the grid before, at the end time"
        };
        let json = self.json.then(|| export::convergence_json(&study));
        let table = format!("{caption}\n{}", figure::convergence_table(&study));
        terminal::print_study(json, table, &study.notes())
    }
}
