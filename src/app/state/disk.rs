//! The open scenario's file, and whether another program has changed it.
//!
//! Contents are compared, not dates, so the answer also holds for a draft from an earlier start.

use std::path::Path;

use crate::{
    scenario::Scenario,
    support::{error::Error, platform::files},
};

pub(super) struct Disk {
    /// What the file held when the window last read or wrote it. Old drafts do not record this.
    pub known: Option<Scenario>,
    stamp: Option<files::Stamp>,
    was_unreadable: bool,
}

/// How the file differs from the version that the document was made from.
pub(in crate::app) enum FileChange {
    Edited(Box<Scenario>),
    Unreadable(Error),
    /// It was unreadable, and holds the known version again.
    Restored,
    /// There is no known version to compare it with.
    Unknown,
}

impl Disk {
    pub fn new(known: Option<Scenario>) -> Self {
        Self {
            known,
            stamp: None,
            was_unreadable: false,
        }
    }

    /// Reads the file. `None` if it is unchanged or gone, so that writing it loses nothing.
    pub fn compare(&self, path: &Path) -> Option<FileChange> {
        files::stamp(path)?;
        match (Scenario::open(path), &self.known) {
            (Err(error), _) => Some(FileChange::Unreadable(error)),
            (Ok(_), None) => Some(FileChange::Unknown),
            (Ok(now), Some(known)) => {
                (now.to_toml() != known.to_toml()).then(|| FileChange::Edited(Box::new(now)))
            }
        }
    }

    /// Like [`Self::compare`], but cheap, and it reports each change once.
    pub fn poll(&mut self, path: &Path) -> Option<FileChange> {
        // An editor that saves in place leaves the file empty for a moment.
        let stamp = files::stamp(path).filter(|stamp| stamp.length > 0)?;
        if self.stamp.replace(stamp) == Some(stamp) {
            return None;
        }
        let change = self.compare(path);
        let is_unreadable = matches!(change, Some(FileChange::Unreadable(_)));
        let was_unreadable = std::mem::replace(&mut self.was_unreadable, is_unreadable);
        change.or(was_unreadable.then_some(FileChange::Restored))
    }
}
