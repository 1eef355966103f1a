//! The scenario that a command works on: a file or a preset, and the `--set` changes to it.

use std::path::{Path, PathBuf};

use clap::Args;

use super::terminal;
use crate::{
    scenario::{PaneContent, Scenario},
    support::{
        error::{Diagnostic, Error, Result},
        platform::files,
        spelling::{did_you_mean, quoted},
    },
};

#[derive(Args)]
pub(super) struct Source {
    /// A scenario file, or the name of a preset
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
        return Scenario::open(name);
    }
    let text = name.to_string_lossy();
    Scenario::preset(&text).map_err(|_| {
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
