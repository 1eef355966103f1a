//! One piece of long work in a Web Worker of its own.

use std::{cell::Cell, marker::PhantomData, rc::Rc};

use serde::de::DeserializeOwned;

use super::{Outcome, Request, channel::Channel, decode};
use crate::{
    app::worker::{ExportTask, StudyTask, Waker, task::Task},
    support::{platform::files, progress::Progress},
};

/// A task as a worker is sent it.
pub(crate) struct Order(Request);

impl From<StudyTask> for Order {
    fn from(task: StudyTask) -> Self {
        Self(Request::Study(task))
    }
}

impl From<ExportTask> for Order {
    fn from(task: ExportTask) -> Self {
        Self(Request::Export(task))
    }
}

/// The encoded outcome, or why the worker has stopped.
type Answer = Cell<Option<Result<Vec<u8>, String>>>;

/// Dropping it cancels the work.
pub(crate) struct Job<T> {
    _channel: Channel,
    progress: Progress,
    answer: Rc<Answer>,
    output: PhantomData<T>,
}

impl<T: DeserializeOwned> Job<T> {
    pub fn start(wake: &Waker, task: impl Task<Output = T> + Into<Order>) -> Self {
        let (progress, answer) = (Progress::default(), Rc::<Answer>::default());
        let (slot, wake) = (Rc::clone(&answer), wake.clone());
        let finish = move |it| {
            slot.set(Some(it));
            wake();
        };
        let fail = finish.clone();
        let mut channel = Channel::open(
            progress.clone(),
            move |_, bytes| finish(Ok(bytes)),
            move |fault| fail(Err(fault)),
        );
        channel.send(&task.into().0);
        Self {
            _channel: channel,
            progress,
            answer,
            output: PhantomData,
        }
    }

    /// A worker leaves nothing behind to wait for.
    pub fn cancel_and_wait(self) {}

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The result or the reason for none, once. What the worker wrote is now written here.
    pub fn take_outcome(&self) -> Option<Result<T, String>> {
        let arrive = |bytes: Vec<u8>| {
            let Outcome { result, written } = decode(&bytes)?;
            let copied = written.into_iter().try_for_each(files::write);
            copied.map_err(|error| error.to_string()).and(result)
        };
        Some(self.answer.take()?.and_then(arrive))
    }
}
