//! The scenario that a command works on: a file or a preset, and the `--set` changes to it.

use std::path::{Path, PathBuf};

use clap::Args;

use super::{arguments, terminal};
use crate::{
    scenario::{PaneContent, Scenario, lessons, link::Link},
    simulation::setup_warnings,
    support::{
        error::{Diagnostic, Error, Result},
        platform::files,
        spelling::{did_you_mean, quoted, same_word},
    },
};

#[derive(Args)]
pub(super) struct Source {
    /// A scenario file, the name of a preset, or a link
    #[arg(value_parser = arguments::path())]
    scenario: PathBuf,
    #[command(flatten)]
    settings: Settings,
    /// Of a comparison, take only this pane, counting from 0
    #[arg(long, value_name = "N")]
    pane: Option<usize>,
}

#[derive(Args)]
pub(super) struct Settings {
    /// Change a key, as in time.scheme=dispersive or domain.cells=[64,64,1]; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE", value_parser = Setting::parse)]
    settings: Vec<Setting>,
}

#[derive(Clone)]
struct Setting {
    key: String,
    value: String,
}

impl Source {
    /// Every file that the scenario is read from.
    pub(super) fn inputs(&self, scenario: &Scenario) -> Vec<PathBuf> {
        self.file()
            .map(Path::to_owned)
            .into_iter()
            .chain(scenario.field_files().map(|it| it.1))
            .collect()
    }

    /// The scenario's file, unless it is a preset.
    pub(super) fn file(&self) -> Option<&Path> {
        is_file(&self.scenario).then_some(&self.scenario)
    }

    /// Calls `work` with the scenario. A fault that it finds in a key gets the key's line.
    pub(super) fn with_scenario<T>(&self, work: impl FnOnce(&Scenario) -> Result<T>) -> Result<T> {
        let mut scenario = self.settings.apply(load(&self.scenario)?)?;
        if scenario.to_toml().trim().is_empty() {
            terminal::say(
                "warning",
                "the scenario is empty, so every key has its default",
            );
        }
        if let Some(pane) = self.pane {
            scenario = select(&scenario, pane)?;
        }
        work(&scenario).map_err(|error| match error {
            Error::Input(fault) if fault.place.is_none() => scenario.locate(*fault),
            Error::BlewUp(ref cause) | Error::NotConverged(ref cause) => {
                // The run is gone with its warnings, and they may name the cause.
                let mut warnings = setup_warnings(scenario.spec());
                warnings.retain(|warning| !cause.contains(warning));
                terminal::warn_all(&warnings);
                error
            }
            other => other,
        })
    }

    /// As [`Self::with_scenario`], for a command that makes one run at a time.
    pub(super) fn with_single_run<T>(
        &self,
        work: impl FnOnce(&Scenario) -> Result<T>,
    ) -> Result<T> {
        self.with_scenario(|scenario| {
            if !scenario.spec().panes.is_empty() {
                let note = format!(
                    "this runs the scenario without its panes' overrides; {}",
                    pane_choices(scenario)
                );
                terminal::say("note", note);
            }
            work(scenario)
        })
    }
}

impl Settings {
    pub(super) fn apply(&self, mut scenario: Scenario) -> Result<Scenario> {
        let is_new_constant = |key: &&str| {
            key.to_lowercase().starts_with("constants.") && scenario.text_at(key).is_none()
        };
        let keys = self.settings.iter().map(|setting| setting.key.as_str());
        let added: Vec<&str> = keys
            .filter(is_new_constant)
            .filter_map(|key| key.split('.').nth(1))
            .collect();
        scenario.set_all(
            self.settings
                .iter()
                .map(|setting| (setting.key.as_str(), setting.value.as_str())),
        )?;
        for name in added
            .into_iter()
            .filter(|name| !scenario.needs_constant(name))
        {
            let others = scenario
                .spec()
                .constants
                .iter()
                .map(|constant| constant.name.as_str());
            let help = did_you_mean(name, others.filter(|&other| other != name));
            let help = help.map_or(String::new(), |help| format!("; {help}"));
            terminal::say(
                "warning",
                format!("no formula uses the new constant {}{help}", quoted(name)),
            );
        }
        Ok(scenario)
    }
}

impl Setting {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let (key, value) = text
            .split_once('=')
            .ok_or("write KEY=VALUE, as in time.cfl=2")?;
        Ok(Self {
            key: key.trim().to_owned(),
            value: value.to_owned(),
        })
    }
}

/// Whether `name` is to be read as a file. A folder of results may well bear a preset's name.
pub(super) fn is_file(name: &Path) -> bool {
    files::exists(name) && !files::is_folder(name)
}

pub(super) fn load(name: &Path) -> Result<Scenario> {
    if is_file(name) {
        return Scenario::open(name).map_err(|fault| other_kind_of_file(name).unwrap_or(fault));
    }
    let text = name.to_string_lossy();
    if Link::is_one(&text) {
        return Scenario::from_link(&text);
    }
    Scenario::preset(&text).map_err(|_| {
        let mut lessons = lessons::BUILT_IN.iter();
        if !files::exists(name) && lessons.any(|(lesson, _)| same_word(lesson, &text)) {
            return lesson_error(name);
        }
        let nearby = [
            name.join("scenario.toml"),
            name.with_added_extension("toml"),
        ];
        let help = (nearby.iter().find(|path| files::is_file(path)))
            .map(|path| format!("did you mean \"{}\"?", path.display()))
            .or_else(|| did_you_mean(text.trim_end_matches(".toml"), Scenario::preset_names()))
            .unwrap_or_else(|| {
                "`moltscope presets` lists the presets, and `moltscope --help` the commands"
                    .to_owned()
            });
        let fault = if files::is_folder(name) {
            "is a folder, not a scenario file"
        } else {
            "is neither a file nor a preset"
        };
        Diagnostic::new(format!("\"{text}\" {fault}"))
            .with_help(help)
            .into()
    })
}

/// The name's extension, if it is that of a file of results.
pub(super) fn data_ending(name: &Path) -> Option<&'static str> {
    let endings = ["json", "csv", "npy", "vti", "vtr", "png", "gif"];
    let given = name.extension()?;
    endings
        .into_iter()
        .find(|it| given.eq_ignore_ascii_case(it))
}

/// The error for a file that did not open because it is no scenario at all.
fn other_kind_of_file(name: &Path) -> Option<Error> {
    if files::is_file(name) && lessons::is_lesson(name) {
        return Some(lesson_error(name));
    }
    let ending = data_ending(name)?;
    let beside = name.with_file_name("scenario.toml");
    let help = match files::is_file(&beside) {
        true => format!("did you mean \"{}\"?", beside.display()),
        false => "a scenario is TOML text; `moltscope presets cavity` prints one".to_owned(),
    };
    let message = format!("\"{}\" is a .{ending} file, not a scenario", name.display());
    Some(Diagnostic::new(message).with_help(help).into())
}

fn lesson_error(lesson: &Path) -> Error {
    let name = lesson.display();
    let build = if cfg!(feature = "gui") {
        ""
    } else {
        ", in a build with the feature \"gui\""
    };
    let help = format!(
        "`moltscope --lesson {name}` opens it in the window{build}; this command takes a scenario file or a preset"
    );
    Diagnostic::new(format!("\"{name}\" is a lesson, not a scenario"))
        .with_help(help)
        .into()
}

fn select(scenario: &Scenario, pane: usize) -> Result<Scenario> {
    let panes = &scenario.spec().panes;
    let (message, help) = match panes.get(pane).map(|pane| &pane.content) {
        Some(PaneContent::Run { .. }) => return scenario.for_pane(pane),
        _ if panes.is_empty() => (
            "the scenario has no panes".to_owned(),
            "leave --pane out".to_owned(),
        ),
        Some(_) => (
            format!("pane {pane} is not a run of its own"),
            pane_choices(scenario),
        ),
        None => (
            format!("the scenario has no pane {pane}"),
            pane_choices(scenario),
        ),
    };
    Err(Diagnostic::new(message).with_help(help).into())
}

fn pane_choices(scenario: &Scenario) -> String {
    let panes = scenario.spec().panes.iter().enumerate();
    let runs = panes.filter(|(_, pane)| matches!(pane.content, PaneContent::Run { .. }));
    let choices: Vec<String> = runs
        .map(|(index, pane)| format!("{index} ({})", pane.label))
        .collect();
    format!(
        "--pane takes {}",
        if choices.is_empty() {
            "none of them".to_owned()
        } else {
            choices.join(", ")
        }
    )
}
