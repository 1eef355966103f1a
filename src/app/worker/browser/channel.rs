//! The page's end of one Web Worker.

use std::{cell::RefCell, collections::HashSet};

use wasm_bindgen::closure::Closure;

use super::{Reply, Request, decode, encode};
use crate::{
    app::worker::own_fault,
    support::{
        platform::{files, host::WebWorker},
        progress::Progress,
    },
};

/// Dropping it ends the worker.
pub(super) struct Channel {
    worker: WebWorker,
    /// How far the worker knows the uploads.
    files_version: u64,
    _on_reply: Closure<dyn FnMut(u8, Vec<u8>)>,
    _on_fault: Closure<dyn FnMut(String)>,
}

impl Channel {
    /// `progress` follows the worker's. After a fault the worker answers no more.
    pub fn open(
        progress: Progress,
        mut on_reply: impl FnMut(Reply, Vec<u8>) + 'static,
        mut on_fault: impl FnMut(String) + 'static,
    ) -> Self {
        let _on_reply =
            Closure::new(
                move |kind: u8, bytes: Vec<u8>| match Reply::ALL[usize::from(kind)] {
                    Reply::Stage => {
                        if let Ok((label, fraction)) = decode::<(String, f64)>(&bytes) {
                            progress.report(interned(label), fraction).ok();
                        }
                    }
                    reply => on_reply(reply, bytes),
                },
            );
        let _on_fault = Closure::new(move |cause: String| on_fault(own_fault(&cause)));
        Self {
            worker: WebWorker::new(&_on_reply, &_on_fault),
            files_version: 0,
            _on_reply,
            _on_fault,
        }
    }

    pub fn send(&mut self, request: &Request) {
        let files = files::newer_than(&mut self.files_version);
        if !files.is_empty() {
            self.worker.post(&encode(&Request::Files(files)));
        }
        self.worker.post(&encode(request));
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

/// The labels are the program's own few constants, so each is kept for good.
fn interned(label: String) -> &'static str {
    thread_local!(static LABELS: RefCell<HashSet<&'static str>> = RefCell::default());
    LABELS.with_borrow_mut(|labels| {
        let label = labels.get(&*label).copied().unwrap_or_else(|| label.leak());
        labels.insert(label);
        label
    })
}
