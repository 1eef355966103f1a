//! `moltscope presets [NAME]`.

use clap::Args;

use super::terminal;
use crate::{scenario::Scenario, support::error::Result};

#[derive(Args)]
pub(super) struct Presets {
    /// The preset to print
    name: Option<String>,
}

impl Presets {
    pub(super) fn execute(self) -> Result<()> {
        terminal::print(&match self.name {
            Some(name) => Scenario::preset(&name)?.to_toml(),
            None => listing()?,
        })
    }
}

fn listing() -> Result<String> {
    let width = Scenario::preset_names().map(str::len).max().unwrap_or(0);
    let line = |name| {
        Ok(format!(
            "{name:width$}  {}\n",
            Scenario::preset(name)?.spec().title
        ))
    };
    Scenario::preset_names().map(line).collect()
}
