//! Opening, saving and following the scenario's own file.

use std::path::PathBuf;

use crate::{
    app::{
        App,
        lesson::Lesson,
        state::{DocumentSource, FileChange, FileTask, action::Destination},
        views::dialogs::Question,
    },
    scenario::Scenario,
    support::platform::Watch,
};

impl App {
    pub(in crate::app) fn save(&mut self, then: Option<Destination>) {
        self.file_jobs.after_saving = then;
        let document = &self.state.document;
        match (document.path(), document.save_conflict()) {
            (Some(path), Some(change)) => {
                self.ask(Question::overwrite(&document.name(), path, &change))
            }
            (Some(path), None) => self.run_file_task(FileTask::SaveAs, path.to_owned()),
            (None, _) => self.ask_for_path(FileTask::SaveAs),
        }
    }

    pub(super) fn open_file(&mut self, path: PathBuf) {
        let destination = if Lesson::is_in(&path) {
            Lesson::open(&path).map(|lesson| Destination::Lesson(lesson, 0))
        } else {
            Scenario::open(&path)
                .map(|scenario| Destination::Scenario(scenario, DocumentSource::File(path.clone())))
        };
        if destination.is_ok() {
            self.state.preferences.remember(&path);
        }
        self.try_leave(destination);
    }

    pub(super) fn save_as(&mut self, path: PathBuf) {
        if let Err(error) = self.state.document.save_as(&path) {
            return self.state.show_error(error);
        }
        self.state.preferences.remember(&path);
        self.state.show_info(format!("saved {}", path.display()));
        if let Some(destination) = self.file_jobs.after_saving.take() {
            self.leave(destination);
        }
    }

    /// Reads the open file again if it has changed on disk.
    pub(in crate::app) fn follow_file(&mut self) {
        let (watch, path) = (&mut self.file_jobs.watch, self.state.document.path());
        watch.take_if(|watch| Some(&*watch.path) != path);
        let Some(path) = path else { return };
        let wake = self.state.wake.clone();
        let watch = watch.get_or_insert_with(|| Watch::new(path.to_owned(), move || wake()));
        if self.dialog.is_some() || !watch.has_changed() {
            return;
        }
        match self.state.document.poll_file() {
            None | Some(FileChange::Unknown) => {}
            Some(FileChange::Edited(scenario)) if self.state.document.has_unsaved_work() => {
                self.ask(Question::reload(&self.state.document.name(), *scenario))
            }
            Some(FileChange::Edited(scenario)) => self.state.reload(*scenario),
            Some(FileChange::Restored) => self.state.show_info("the file can be read again"),
            Some(FileChange::Unreadable(error)) => self.state.show_error(format!(
                "the file has changed but cannot be used, so the run is as it was: {error}"
            )),
        }
    }
}
