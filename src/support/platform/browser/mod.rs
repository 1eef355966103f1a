//! A web page or one of its workers. Each has one thread, and files only in its memory.

pub(super) mod atomic;
pub(super) mod files;
pub(crate) mod host;

use std::path::PathBuf;

pub(crate) use web_time::Instant;

/// WebAssembly can address 4 GB, but tablets end a page well before that.
const MAX_MEMORY: u64 = 1_500_000_000;

pub(crate) fn free_memory() -> Option<u64> {
    Some(MAX_MEMORY)
}

/// No trial is made, since WebAssembly never gives memory back.
pub(crate) fn can_reserve(bytes: u64) -> bool {
    bytes <= MAX_MEMORY
}

/// The result of work that is already done.
pub(crate) struct JoinHandle<T>(T);

/// There is no other thread, so this is for short work only.
pub(crate) fn spawn<T>(work: impl FnOnce() -> T) -> JoinHandle<T> {
    JoinHandle(work())
}

impl<T> JoinHandle<T> {
    pub fn is_finished(&self) -> bool {
        true
    }

    pub fn join(self) -> Result<T, ()> {
        Ok(self.0)
    }
}

/// Only the page itself changes its files, and looking at one costs nothing.
pub(crate) struct Watch {
    pub path: PathBuf,
}

impl Watch {
    pub fn new(path: PathBuf, _wake: impl Fn()) -> Self {
        Self { path }
    }

    pub fn has_changed(&self) -> bool {
        true
    }
}
