//! `moltscope [SCENARIO]`: the window.

use std::{path::PathBuf, process::ExitCode};

use clap::Args;

use super::{RUN_FAILED, arguments, source::Settings, terminal};
use crate::support::{error::Result, platform::files};

#[derive(Args)]
pub(super) struct Window {
    /// A scenario file, the name of a preset, or a link
    #[arg(value_parser = arguments::path())]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
    /// Start a lesson: a file, or a built-in one such as dissipation
    #[arg(long, value_name = "LESSON", value_parser = arguments::path(), conflicts_with_all = ["scenario", "settings"])]
    lesson: Option<PathBuf>,
}

impl Window {
    pub(super) fn open(self) -> Result<ExitCode> {
        let outcome = self.launch();
        #[cfg(feature = "gui")]
        match &outcome {
            Ok(Ok(())) => {}
            Ok(Err(reason)) => crate::app::alert_unless_in_terminal(reason),
            Err(error) => crate::app::alert_unless_in_terminal(&error.to_string()),
        }
        Ok(match outcome? {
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
            app::{DocumentSource, Startup, launch, lesson::Lesson},
            scenario::{Scenario, link::Link},
        };

        let link = self.scenario.as_deref().filter(|name| !is_file(name));
        if let Some(link) = link
            .and_then(|it| it.to_str())
            .filter(|it| Link::is_one(it))
        {
            return Ok(launch(Startup::of_link(link, |it| {
                self.settings.apply(it)
            })?));
        }
        let lesson = self.lesson.as_ref().or(self
            .scenario
            .as_ref()
            .filter(|name| files::is_file(name) && Lesson::is_in(name)));
        if let Some(name) = lesson {
            let lesson = if is_file(name) {
                Lesson::open(name)
            } else {
                Lesson::built_in(&name.to_string_lossy())
            };
            return Ok(launch(Startup::Lesson(lesson?)));
        }
        let name = self
            .scenario
            .clone()
            .unwrap_or_else(|| Scenario::preset_names().next().unwrap_or_default().into());
        let original = load(&name)?;
        let scenario = self.settings.apply(original.clone())?;
        if is_file(&name) {
            let path = files::absolute(name);
            return Ok(launch(Startup::File {
                path,
                file: original,
                scenario,
            }));
        }
        let source = DocumentSource::Preset(name.to_string_lossy().into_owned());
        let is_usual = self.scenario.is_none() && scenario.spec() == original.spec();
        Ok(launch(if is_usual {
            Startup::Usual(scenario, source)
        } else {
            Startup::Scenario(scenario, source)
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
