//! Asking for a path, in the system's file dialog or by typing.

use std::path::{Path, PathBuf};

use crate::{
    app::{App, state::FileTask, views::dialogs::Dialog},
    scenario::Word,
    support::platform::files,
};

/// How the system's dialog has ended.
pub(super) enum Choice {
    Path(PathBuf),
    Cancelled,
    /// The system has no dialog for the task.
    Unavailable,
}

impl App {
    pub(in crate::app) fn ask_for_path(&mut self, task: FileTask) {
        if task == FileTask::Picture && self.state.live.worker.is_playing() {
            self.state.live.play(false);
        }
        if self.state.preferences.typed_paths {
            return self.ask_for_typed_path(task);
        }
        let suggestion = self.suggestion(task);
        self.file_jobs
            .system_dialog
            .open(task, suggestion, &self.state.wake);
        self.poll_path_dialog();
    }

    pub(in crate::app) fn ask_for_typed_path(&mut self, task: FileTask) {
        self.dialog = Some(Dialog::path(task, &self.suggestion(task)));
    }

    fn suggestion(&self, task: FileTask) -> PathBuf {
        let document = &self.state.document;
        let folder = self
            .file_jobs
            .folder
            .as_deref()
            .or(document.path().and_then(Path::parent));
        let folder = folder.map_or_else(files::folder_for_new_files, Path::to_owned);
        let suffix = match task {
            FileTask::Open | FileTask::Reference => return folder.join(""),
            FileTask::Montage => "-times".to_owned(),
            FileTask::Answers => return folder.join("my-answers.pdf"),
            FileTask::Results => "-results".to_owned(),
            FileTask::PlotPicture | FileTask::PlotTable => {
                format!("-{}", document.spec().view.plot.word())
            }
            FileTask::SaveAs
            | FileTask::Picture
            | FileTask::Animation
            | FileTask::AnimationWithPlot
            | FileTask::Touchstone => String::new(),
        };
        folder
            .join(document.stem() + &suffix)
            .with_added_extension(task.extension())
    }

    pub(super) fn poll_path_dialog(&mut self) {
        match self.file_jobs.system_dialog.take_choice() {
            // The system asked about replacing the name as typed, not the completed one.
            Some((task, Choice::Path(path))) if task.completed(path.clone()) != path => {
                self.dialog = Some(Dialog::path(task, &task.completed(path)))
            }
            Some((task, Choice::Path(path))) => self.run_file_task(task, path),
            Some((task, Choice::Unavailable)) => self.ask_for_typed_path(task),
            Some((_, Choice::Cancelled)) | None => {}
        }
    }
}
