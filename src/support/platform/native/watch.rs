//! Noticing that a file has changed, while the window sleeps.

use std::{
    path::PathBuf,
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    thread,
    time::Duration,
};

use super::files;

/// It stops when it is dropped.
pub(crate) struct Watch {
    pub path: PathBuf,
    changes: Receiver<()>,
    _alive: Sender<()>,
}

impl Watch {
    const INTERVAL: Duration = Duration::from_millis(300);

    pub fn new(path: PathBuf, wake: impl Fn() + Send + 'static) -> Self {
        let ((_alive, is_alive), (changed, changes)) = (mpsc::channel(), mpsc::channel());
        let (watched, mut stamp) = (path.clone(), files::stamp(&path));
        changed.send(()).ok();
        thread::spawn(move || {
            while is_alive.recv_timeout(Self::INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if std::mem::replace(&mut stamp, files::stamp(&watched)) != stamp {
                    changed.send(()).ok();
                    wake();
                }
            }
        });
        Self {
            path,
            changes,
            _alive,
        }
    }

    /// Since the last call. The first one says yes.
    pub fn has_changed(&self) -> bool {
        self.changes.try_iter().count() > 0
    }
}
