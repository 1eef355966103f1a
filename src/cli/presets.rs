//! `moltscope presets [NAME]`.

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
};

use clap::Args;

use super::{
    arguments,
    outputs::{Output, Overwrite},
    terminal,
};
use crate::{
    scenario::Scenario,
    support::{error::Result, platform::files, text},
};

#[derive(Args)]
pub(super) struct Presets {
    /// The preset to print
    name: Option<String>,
    /// Write it into this file instead, as UTF-8
    #[arg(long, value_name = "FILE", value_parser = arguments::path(), requires = "name")]
    out: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
}

impl Presets {
    pub(super) fn execute(self) -> Result<()> {
        if let Some((name, path)) = self.name.as_ref().zip(self.out) {
            let preset = Scenario::preset(name)?;
            let is_same = || Scenario::open(&path).is_ok_and(|it| it.to_toml() == preset.to_toml());
            let is_foreign = files::is_file(&path)
                && files::stamp(&path).is_some_and(|it| it.length > 0)
                && !is_same();
            self.overwrite.check(
                &[Output {
                    path: path.clone(),
                    is_foreign,
                }],
                &[],
            )?;
            return preset.save(path);
        }
        terminal::print(&match self.name {
            // PowerShell decodes what it redirects by a code page.
            Some(name) if cfg!(windows) && !io::stdout().is_terminal() => {
                text::escaped(&Scenario::preset(&name)?.to_toml())
            }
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
