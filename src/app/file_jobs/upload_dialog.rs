//! The browser's file dialog. What is chosen arrives later, as an upload.

use std::path::PathBuf;

use super::path_dialog::Choice;
use crate::{
    app::{state::FileTask, worker::Waker},
    support::platform::host,
};

pub(super) struct SystemDialog {
    /// A task that needs a name for its download.
    unnamed: Option<FileTask>,
}

impl SystemDialog {
    pub fn new(_: &eframe::CreationContext<'_>) -> Self {
        Self { unnamed: None }
    }

    pub fn is_open(&self) -> bool {
        false
    }

    pub fn open(&mut self, task: FileTask, _suggestion: PathBuf, _: &Waker) {
        match task.reads() {
            true => host::choose_files(task == FileTask::Reference),
            false => self.unnamed = Some(task),
        }
    }

    pub fn take_choice(&mut self) -> Option<(FileTask, Choice)> {
        Some((self.unnamed.take()?, Choice::Unavailable))
    }
}
