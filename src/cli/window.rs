//! `moltscope [SCENARIO]`: the window.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::Args;

use super::{
    RUN_FAILED,
    source::{self, Settings},
    terminal,
};
use crate::{error::Result, scenario::Scenario};

#[derive(Args)]
pub(super) struct Window {
    /// A scenario file, or the name of a preset
    scenario: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

impl Window {
    pub(super) fn open(self) -> Result<ExitCode> {
        let opening = Path::new(Scenario::preset_names().next().unwrap_or_default());
        let name = self.scenario.as_deref().unwrap_or(opening);
        let scenario = self.settings.apply(source::load(name)?)?;
        let path = source::is_file(name).then(|| name.to_owned());
        Ok(match open(scenario, path) {
            Ok(()) => ExitCode::SUCCESS,
            Err(reason) => {
                terminal::say("error", reason);
                ExitCode::from(RUN_FAILED)
            }
        })
    }
}

fn open(_: Scenario, _: Option<PathBuf>) -> Result<(), String> {
    Err(
        "this build has no window: it was made without the feature \"gui\"\n\
         help: `moltscope run SCENARIO` and `moltscope render` need none"
            .to_owned(),
    )
}
