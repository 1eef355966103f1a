//! Asking for a path, in the system's file dialog or by typing.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use crate::{
    app::{App, state::FileTask, views::dialogs::Dialog, worker::Job},
    scenario::Word,
    support::{
        platform::{Instant, files},
        progress::Progress,
    },
};

/// The system's dialog, open on a thread of its own.
pub(super) struct SystemDialog {
    task: FileTask,
    /// Gives the chosen path, and how long the answer took.
    job: Job<(Option<PathBuf>, Duration)>,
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
        let choose = move |_: &Progress| {
            let (clock, path) = (Instant::now(), system_dialog(task, &suggestion));
            Ok((path, clock.elapsed()))
        };
        self.file_jobs
            .system_dialog
            .get_or_insert_with(|| SystemDialog {
                task,
                job: Job::spawn(&self.state.wake, choose),
            });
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
        let folder = folder.map_or_else(files::working_folder, Path::to_owned);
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
        // Where the system has no file dialog, the answer looks like Cancel, but comes at once.
        const MIN_HUMAN_RESPONSE: Duration = Duration::from_millis(400);
        if let Some((task, outcome)) = self
            .file_jobs
            .system_dialog
            .as_ref()
            .and_then(|dialog| Some((dialog.task, dialog.job.take_outcome()?)))
        {
            self.file_jobs.system_dialog = None;
            match outcome {
                // The system asked about replacing the name as typed, not the completed one.
                Ok((Some(path), _)) if task.completed(path.clone()) != path => {
                    self.dialog = Some(Dialog::path(task, &task.completed(path)))
                }
                Ok((Some(path), _)) => self.run_file_task(task, path),
                Ok((None, time)) if time > MIN_HUMAN_RESPONSE => {}
                _ => self.ask_for_typed_path(task),
            }
        }
    }
}

fn system_dialog(task: FileTask, suggestion: &Path) -> Option<PathBuf> {
    let dialog = rfd::FileDialog::new().set_title(task.title());
    let filtered = |dialog: rfd::FileDialog| {
        task.extensions()
            .into_iter()
            .fold(dialog, |dialog, ending| {
                dialog.add_filter(ending.to_uppercase(), &[ending])
            })
    };
    if task.reads() {
        return filtered(dialog.set_directory(suggestion)).pick_file();
    }
    let dialog = dialog.set_directory(suggestion.parent()?);
    match task {
        FileTask::Results => dialog.pick_folder(),
        _ => filtered(dialog)
            .set_file_name(suggestion.file_name()?.to_string_lossy())
            .save_file(),
    }
}
