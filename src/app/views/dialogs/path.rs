//! Asking for a path by typing.

use std::path::Path;

use egui::{Key, TextEdit, Ui};

use super::buttons;
use crate::{
    app::{
        state::{Action, FileTask},
        views::ViewContext,
    },
    support::platform::files::{self, typed_path},
};

pub(in crate::app) struct PathForm {
    pub task: FileTask,
    text: String,
    has_opened: bool,
}

impl PathForm {
    pub fn new(task: FileTask, suggestion: &Path) -> Self {
        Self {
            task,
            text: suggestion.display().to_string(),
            has_opened: false,
        }
    }

    /// Says whether it is done.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        ui.label(if cfg!(browser) {
            "Name the download:"
        } else if self.task == FileTask::Results {
            "Type the folder's path:"
        } else {
            "Type the file's path:"
        });
        let field = ui
            .add(
                TextEdit::singleline(&mut self.text)
                    .desired_width(f32::INFINITY)
                    .cursor_at_end(true),
            )
            .accessible_name("Path");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if !std::mem::replace(&mut self.has_opened, true) || is_entered {
            field.request_focus();
        }
        let path = self.task.completed(typed_path(&self.text));
        let (obstacle, replaces) = (
            self.obstacle(&path),
            // A results folder is asked about afterwards, with the files at stake.
            !cfg!(browser)
                && !self.task.reads()
                && files::exists(&path)
                && !files::is_folder(&path),
        );
        match &obstacle {
            Some(why) => ui.weak(why),
            None if cfg!(browser) => ui.weak(download_note(self.task)),
            None if replaces => ui.colored_label(
                ui.visuals().warn_fg_color,
                "It exists already, and would be replaced.",
            ),
            None => ui.weak(if self.task.reads() {
                "The file is there."
            } else if files::is_folder(&path) {
                "The folder is there."
            } else {
                "It will be made."
            }),
        };
        let verb = match (self.task.reads(), replaces) {
            (true, _) => "Open",
            (false, true) => "Replace",
            (false, false) => "Save",
        };
        let [is_confirmed, is_cancelled] = buttons(ui, verb, obstacle.is_none());
        let goes_ahead = is_confirmed || (is_entered && obstacle.is_none() && !replaces);
        if goes_ahead {
            cx.ask(Action::RunFileTask(self.task, path));
        }
        goes_ahead || is_cancelled
    }

    fn obstacle(&self, path: &Path) -> Option<String> {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        if self.text.trim().is_empty()
            || (self.task != FileTask::Results && files::is_folder(&typed_path(&self.text)))
        {
            Some("Add the file's name.".to_owned())
        } else if cfg!(browser) && self.text.contains(['/', '\\']) {
            Some("The browser chooses the folder, so leave out the slashes.".to_owned())
        } else if self.task.reads() && !files::exists(path) {
            Some("There is no such file.".to_owned())
        } else {
            folder
                .filter(|folder| !files::is_folder(folder) && self.task != FileTask::Results)
                .map(|folder| format!("There is no folder {}.", folder.display()))
        }
    }
}

fn download_note(task: FileTask) -> String {
    match &task.extensions()[..] {
        [""] => "The files come as one zip archive.".to_owned(),
        [_] => "It goes among the browser's downloads.".to_owned(),
        several => format!("Its ending chooses the format: {}.", several.join(", ")),
    }
}
