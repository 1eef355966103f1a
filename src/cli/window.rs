//! `moltscope [SCENARIO]`: the window.

use std::{path::PathBuf, process::ExitCode};

use clap::Args;

use super::{RUN_FAILED, source::Settings, terminal};
use crate::error::Result;

#[derive(Args)]
pub(super) struct Window {
    /// A scenario file, or the name of a preset
    scenario: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Start a lesson: a file, or dissipation, implicit, darwin, walls or one-step
    #[arg(long, value_name = "LESSON", conflicts_with_all = ["scenario", "settings"])]
    lesson: Option<PathBuf>,
}

impl Window {
    pub(super) fn open(self) -> Result<ExitCode> {
        Ok(match self.launch()? {
            Ok(()) => ExitCode::SUCCESS,
            Err(reason) => {
                terminal::say("error", reason);
                ExitCode::from(RUN_FAILED)
            }
        })
    }

    /// The outer error is bad input, and the inner one the reason that there is no window.
    #[cfg(feature = "gui")]
    fn launch(self) -> Result<Result<(), String>> {
        use super::source::{is_file, load};
        use crate::{
            app::{Opening, Origin, launch},
            lesson::Lesson,
            scenario::Scenario,
        };

        let lesson = self.lesson.as_ref().or(self
            .scenario
            .as_ref()
            .filter(|name| name.is_file() && Lesson::is_in(name)));
        if let Some(name) = lesson {
            let lesson = if is_file(name) {
                Lesson::open(name)
            } else {
                Lesson::built_in(&name.to_string_lossy())
            };
            return Ok(launch(Opening::Lesson(lesson?)));
        }
        let name = self
            .scenario
            .clone()
            .unwrap_or_else(|| Scenario::preset_names().next().unwrap_or_default().into());
        let original = load(&name)?;
        let scenario = self.settings.apply(original.clone())?;
        let origin = match is_file(&name) {
            true => Origin::File(std::path::absolute(&name).unwrap_or(name)),
            false => Origin::Preset(name.to_string_lossy().into_owned()),
        };
        let is_usual = self.scenario.is_none() && scenario.spec() == original.spec();
        Ok(launch(if is_usual {
            Opening::Usual(scenario, origin)
        } else {
            Opening::Scenario(scenario, origin)
        }))
    }

    #[cfg(not(feature = "gui"))]
    fn launch(self) -> Result<Result<(), String>> {
        if let Some(name) = &self.scenario {
            self.settings.apply(super::source::load(name)?)?;
        }
        Ok(Err(
            "this build has no window: it was made without the feature \"gui\"\n\
                help: `moltscope run SCENARIO` and `moltscope render` need none"
                .to_owned(),
        ))
    }
}
