//! `moltscope completions`.

use clap::{Args, Command, builder::PossibleValuesParser};
use clap_complete::Shell;

use super::terminal;
use crate::{scenario::Scenario, support::error::Result};

#[derive(Args)]
pub(super) struct Completions {
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(self, parser: Command) -> Result<()> {
        let names = PossibleValuesParser::new(Scenario::preset_names());
        let mut parser = parser.mut_subcommand("presets", |presets| {
            presets.mut_arg("name", |name| name.value_parser(names))
        });
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut parser, "moltscope", &mut script);
        terminal::print(&String::from_utf8_lossy(&script))
    }
}
