//! `moltscope sparams`.

use std::path::PathBuf;

use clap::Args;

use super::{
    arguments,
    outputs::{Output, Overwrite},
    source::Source,
    terminal,
};
use crate::{
    analysis, export, figure,
    support::{error::Result, platform::atomic},
};

#[derive(Args)]
pub(super) struct Sparams {
    #[command(flatten)]
    source: Source,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Write a Touchstone file: .s1p, .s2p and so on, by the number of ports
    #[arg(long, value_name = "FILE", value_parser = arguments::path())]
    out: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
}

impl Sparams {
    pub(super) fn execute(self) -> Result<()> {
        self.source.with_single_run(|scenario| {
            let spec = scenario.spec();
            if let Some(path) = self.out.as_ref().filter(|_| !spec.ports.is_empty()) {
                let output = Output {
                    path: path.clone(),
                    is_foreign: export::is_foreign_to_sparams(path),
                };
                self.overwrite
                    .check(&[output], &self.source.inputs(scenario))?;
                export::check_touchstone_name(path, spec.ports.len())
                    .and_then(|()| atomic::rehearse(path))?;
            }
            let found = terminal::with_bar(|progress| analysis::sparams(scenario, progress))?;
            terminal::warn_all(&found.warnings);
            let table = format!(
                "{}\n{}",
                figure::port_numbers(&found, spec),
                figure::sparams_table(&found, spec)
            );
            let printed =
                terminal::print_study(self.json.then(|| export::sparams_json(&found)), table, &[]);
            self.out
                .iter()
                .try_for_each(|path| export::write_touchstone(&found, scenario, path))
                .and(printed)
        })
    }
}
