//! The questions that come before anything of the user's is overwritten or left behind.

use std::path::{Path, PathBuf};

use egui::Ui;

use crate::{
    app::{
        state::{Action, Command, FileChange, FileTask, action::Destination},
        views::{ViewContext, widgets::plain_words},
    },
    scenario::Scenario,
    support::platform::files::is_same_file,
};

pub(in crate::app) struct Question {
    pub title: &'static str,
    text: String,
    answers: Vec<(&'static str, Action)>,
    /// The answer that does nothing, as Escape does.
    refusal: &'static str,
}

impl Question {
    pub fn save_before_leaving(name: &str, destination: Destination) -> Self {
        Self {
            title: "Save your edits?",
            text: format!("“{name}” has edits that are not saved."),
            answers: vec![
                ("Save", Action::SaveAndLeave(destination.clone())),
                ("Don't save", Action::Discard(destination)),
            ],
            refusal: "Cancel",
        }
    }

    pub fn reload(name: &str, scenario: Scenario) -> Self {
        Self {
            title: "The file has changed on disk",
            text: format!(
                "“{name}” also has edits here that are not saved. After reading it again, Undo brings them back."
            ),
            answers: vec![("Read it again", Action::Reload(scenario))],
            refusal: "Keep my edits",
        }
    }

    pub fn overwrite(name: &str, path: &Path, change: &FileChange) -> Self {
        let text = match change {
            FileChange::Edited(_) | FileChange::Restored => format!(
                "“{name}” has changed on disk since this window read it. Saving over it would lose those changes."
            ),
            FileChange::Unknown => format!(
                "These edits were restored from an earlier start, and “{name}” may have changed since. Saving over it would lose any such changes."
            ),
            FileChange::Unreadable(error) => format!(
                "“{name}” has changed on disk and cannot be read, so it may be halfway through an edit. Saving over it would lose those changes.\n\n{}",
                plain_words(error)
            ),
        };
        Self {
            title: "Save over the changed file?",
            text,
            answers: vec![
                (
                    "Save as…",
                    Action::Command(Command::FileTask(FileTask::SaveAs)),
                ),
                (
                    "Replace the file",
                    Action::RunFileTask(FileTask::SaveAs, path.to_owned()),
                ),
            ],
            refusal: "Cancel",
        }
    }

    /// `open_file` is the scenario that the window has open.
    pub fn replace_results(folder: PathBuf, files: &[PathBuf], open_file: Option<&Path>) -> Self {
        let name = |path: &PathBuf| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let remark = if open_file.is_some_and(|open| is_same_file(open, path)) {
                " (the open scenario)"
            } else {
                ""
            };
            format!("{name}{remark}")
        };
        let names: Vec<String> = files.iter().map(name).collect();
        Self {
            title: "Replace the earlier results?",
            text: format!(
                "In {}, these files would be replaced or removed: {}.",
                folder.display(),
                names.join(", ")
            ),
            answers: vec![
                (
                    "Choose another folder…",
                    Action::Command(Command::FileTask(FileTask::Results)),
                ),
                ("Replace them", Action::ReplaceResults(folder)),
            ],
            refusal: "Cancel",
        }
    }

    pub fn quit_during_export(path: &Path) -> Self {
        Self {
            title: "Quit before the export ends?",
            text: format!("{} has not been written yet.", path.display()),
            answers: vec![("Stop it and quit", Action::StopExportsAndQuit)],
            refusal: "Cancel",
        }
    }

    pub fn quit_with_answers() -> Self {
        Self {
            title: "Save your answers?",
            text: "Your predictions in a lesson have not been saved.".to_owned(),
            answers: vec![
                (
                    "Save my answers…",
                    Action::Command(Command::FileTask(FileTask::Answers)),
                ),
                ("Quit without them", Action::QuitWithoutAnswers),
            ],
            refusal: "Cancel",
        }
    }

    /// Says whether it was answered.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        ui.label(&self.text);
        ui.add_space(6.0);
        let buttons = ui.horizontal_wrapped(|ui| {
            let chosen = self
                .answers
                .extract_if(.., |(label, _)| ui.button(*label).clicked());
            chosen.map(|(_, action)| cx.ask(action)).count()
                + usize::from(ui.button(self.refusal).clicked())
        });
        buttons.inner > 0
    }
}
