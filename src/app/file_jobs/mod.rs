//! Everything that needs a path: asking for it, and then reading or writing.

mod documents;
mod exports;
mod path_dialog;
#[cfg_attr(browser, path = "upload_dialog.rs")]
mod system_dialog;

use std::path::{Path, PathBuf};

use system_dialog::SystemDialog;

use crate::{
    app::{
        App,
        state::{Export, FileTask, action::Destination},
        views::dialogs::Question,
    },
    export::{self, Picture},
    support::platform::{Watch, files},
};

pub(super) struct FileJobs {
    system_dialog: SystemDialog,
    pub watch: Option<Watch>,
    pub exports: Vec<Export>,
    /// Where to go once the scenario is saved.
    after_saving: Option<Destination>,
    /// The folder of the last file that was read or written.
    pub folder: Option<PathBuf>,
}

impl FileJobs {
    pub fn new(creation: &eframe::CreationContext<'_>) -> Self {
        Self {
            system_dialog: SystemDialog::new(creation),
            watch: None,
            exports: Vec::new(),
            after_saving: None,
            folder: None,
        }
    }

    /// Waits until each export has removed its temporary files.
    pub fn stop_exports(&mut self) {
        self.exports
            .drain(..)
            .for_each(|export| export.job.cancel_and_wait());
    }

    pub fn cancel(&mut self, index: usize) {
        if index < self.exports.len() {
            self.exports.remove(index);
        }
    }
}

impl App {
    pub(super) fn poll_file_jobs(&mut self) {
        self.poll_path_dialog();
        if !self.file_jobs.system_dialog.is_open() && self.dialog.is_none() {
            self.file_jobs.after_saving = None;
        }
        self.poll_exports();
    }

    pub(super) fn open_dropped(&mut self, path: PathBuf) {
        self.run_file_task(FileTask::of_dropped(&path), path);
    }

    pub(super) fn run_file_task(&mut self, task: FileTask, path: PathBuf) {
        let path = files::absolute(path);
        self.file_jobs.folder = path
            .parent()
            .filter(|folder| files::is_folder(folder))
            .map(Path::to_owned);
        // The file is not there yet, so no dialog has asked about replacing it.
        if self
            .file_jobs
            .exports
            .iter()
            .any(|export| export.path == path)
        {
            return self.state.show_error(format!(
                "{} is still being written; choose another name, or cancel that export",
                path.display()
            ));
        }
        match task {
            FileTask::Open => self.open_file(path),
            FileTask::SaveAs => self.save_as(path),
            FileTask::Reference => self.state.overlay_reference(&path),
            FileTask::Animation => self.export_render(path, Picture::Slice),
            FileTask::Montage => self.export_montage(path),
            FileTask::Picture => self.export_frame(path),
            FileTask::AnimationWithPlot => {
                self.export_render(path, Picture::Plot(self.state.document.spec().view.plot))
            }
            FileTask::Answers => self.export_answers(path),
            FileTask::Touchstone => self.export_touchstone(path),
            FileTask::PlotPicture | FileTask::PlotTable => self.export_plot(path),
            FileTask::Results => match &export::files_replaced_by_results(&path)[..] {
                [] => self.write_results(path),
                files => self.ask(Question::replace_results(
                    path,
                    files,
                    self.state.document.path(),
                )),
            },
        }
    }
}
