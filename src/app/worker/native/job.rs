//! One piece of long work on a thread of its own: a study, an export, a dialog.

use std::{
    sync::mpsc::{self, Receiver},
    time::Duration,
};

use crate::{
    app::worker::{Waker, task::Task, without_panic},
    support::{error::Result, platform, progress::Progress},
};

/// Dropping it cancels the work.
pub(crate) struct Job<T> {
    progress: Progress,
    outcome: Receiver<Result<T, String>>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(wake: &Waker, task: impl Task<Output = T> + Send + 'static) -> Self {
        Self::spawn(wake, |progress| {
            platform::apart_from_live_runs(|| task.run(progress))
        })
    }

    pub fn spawn(wake: &Waker, work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let (progress, (sender, outcome)) = (Progress::default(), mpsc::channel());
        let (watched, wake) = (progress.clone(), wake.clone());
        platform::spawn(move || {
            let outcome = without_panic(|| work(&watched).map_err(|error| error.to_string()));
            sender.send(outcome.flatten()).ok();
            wake();
        });
        Self { progress, outcome }
    }

    /// Gives up waiting after a few seconds, in case the work is stuck.
    pub fn cancel_and_wait(self) {
        self.progress.cancel();
        self.outcome.recv_timeout(Duration::from_secs(5)).ok();
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The result or the reason for none, once.
    pub fn take_outcome(&self) -> Option<Result<T, String>> {
        self.outcome.try_recv().ok()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}
