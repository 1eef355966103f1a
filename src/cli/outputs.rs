//! Refusing to write over a command's inputs, or over files that the user made.

use std::path::PathBuf;

use clap::Args;

use crate::support::{
    error::{Diagnostic, Result},
    platform::files,
};

#[derive(Args)]
pub(super) struct Overwrite {
    /// Let --out replace files that this program did not write; it never replaces an input
    #[arg(long, requires = "out")]
    force: bool,
}

/// A file that a command would replace or delete.
pub(super) struct Output {
    pub path: PathBuf,
    /// Whether it holds something other than this program's earlier output.
    pub is_foreign: bool,
}

impl Overwrite {
    pub(super) fn check(&self, outputs: &[Output], inputs: &[PathBuf]) -> Result<()> {
        for Output { path, .. } in outputs {
            if let Some(input) = inputs.iter().find(|input| files::is_same_file(input, path)) {
                let alias = match input == path {
                    true => String::new(),
                    false => format!(": it is the same file as {}", input.display()),
                };
                let message = format!(
                    "--out would overwrite {}, which is an input of this command{alias}",
                    path.display()
                );
                return Err(Diagnostic::new(message)
                    .with_help("give --out another place")
                    .into());
            }
        }
        let foreign = outputs.iter().filter(|output| output.is_foreign);
        let names: Vec<String> = foreign.map(|it| it.path.display().to_string()).collect();
        if self.force || names.is_empty() {
            return Ok(());
        }
        let message = format!(
            "--out would overwrite {}, which moltscope did not write, or which changed since",
            names.join(", ")
        );
        let help = "give --out another place, or add --force to overwrite";
        Err(Diagnostic::new(message).with_help(help).into())
    }
}
