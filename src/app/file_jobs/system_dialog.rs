//! The system's file dialog, open on a thread of its own.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use rfd::FileDialog;

use super::path_dialog::Choice;
use crate::{
    app::{
        state::FileTask,
        worker::{Job, Waker},
    },
    support::platform::Instant,
};

pub(super) struct SystemDialog {
    /// Has the window as its parent, so that it cannot open behind it.
    blank: FileDialog,
    open: Option<(FileTask, Job<Choice>)>,
}

impl SystemDialog {
    pub fn new(creation: &eframe::CreationContext<'_>) -> Self {
        Self {
            blank: FileDialog::new().set_parent(creation),
            open: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn open(&mut self, task: FileTask, suggestion: PathBuf, wake: &Waker) {
        // Where the system has no file dialog, the answer looks like Cancel, but comes at once.
        const MIN_HUMAN_RESPONSE: Duration = Duration::from_millis(400);
        let dialog = self.blank.clone().set_title(task.title());
        let choose = move || {
            let clock = Instant::now();
            match ask(dialog, task, &suggestion) {
                Some(path) => Choice::Path(path),
                None if clock.elapsed() > MIN_HUMAN_RESPONSE => Choice::Cancelled,
                None => Choice::Unavailable,
            }
        };
        (self.open).get_or_insert_with(|| (task, Job::spawn(wake, move |_| Ok(choose()))));
    }

    pub fn take_choice(&mut self) -> Option<(FileTask, Choice)> {
        let outcome = self.open.as_ref()?.1.take_outcome()?;
        Some((self.open.take()?.0, outcome.unwrap_or(Choice::Unavailable)))
    }
}

fn ask(mut dialog: FileDialog, task: FileTask, suggestion: &Path) -> Option<PathBuf> {
    if task == FileTask::Results {
        return dialog.set_directory(suggestion.parent()?).pick_folder();
    }
    for (name, endings) in filters(task) {
        dialog = dialog.add_filter(name, &endings);
    }
    match task.reads() {
        true => dialog.set_directory(suggestion).pick_file(),
        false => (dialog.set_directory(suggestion.parent()?))
            .set_file_name(suggestion.file_name()?.to_string_lossy())
            .save_file(),
    }
}

/// Each filter's name and endings. A format to save in is chosen by its filter.
fn filters(task: FileTask) -> Vec<(String, Vec<String>)> {
    // On Linux a filter minds the case.
    let cases = |ending: &str| [ending.to_owned(), ending.to_uppercase()];
    let endings = task.extensions().into_iter();
    if !task.reads() {
        return Vec::from_iter(endings.map(|it| (it.to_uppercase(), cases(it).into())));
    }
    let name = task.extensions().join(", ").to_uppercase();
    let mut filters = vec![(name, endings.flat_map(cases).collect())];
    // macOS merges all filters into one, and has no wildcard.
    if !cfg!(target_os = "macos") {
        filters.push(("All files".to_owned(), vec!["*".to_owned()]));
    }
    filters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_filter_shows_every_table_that_can_be_read() {
        let (_, endings) = &filters(FileTask::Reference)[0];
        for ending in ["csv", "CSV", "tsv", "txt"] {
            assert!(endings.iter().any(|it| it == ending), "{ending}");
        }
    }
}
