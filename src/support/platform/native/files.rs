//! The files on disk.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    time::SystemTime,
};

use crate::support::platform::files::Head;

/// Reads at most `max_bytes`, since a pipe or a device may never end.
pub(crate) fn read(path: &Path, max_bytes: u64) -> io::Result<Head> {
    let file = File::open(path)?;
    let stated_length = file.metadata()?.len();
    let mut bytes = Vec::new();
    file.take(max_bytes).read_to_end(&mut bytes)?;
    Ok(Head {
        length: stated_length.max(bytes.len() as u64),
        bytes,
    })
}

pub(crate) fn exists(path: &Path) -> bool {
    path.exists()
}

/// Whether it is a regular file, and not a folder, a pipe or a device.
pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub(crate) fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// Whether two paths lead to one regular file, by any kind of link or spelling.
pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path: &Path| {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|file| (file.dev(), file.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path: &Path| path.canonicalize().ok();
    is_file(first) && identity(first).is_some_and(|it| Some(it) == identity(second))
}

/// Makes the folder and any missing parents.
pub(crate) fn create_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Changes whenever the file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    modified: SystemTime,
    pub length: u64,
}

/// `None` unless it is a regular file.
pub(crate) fn stamp(path: &Path) -> Option<Stamp> {
    let file = path.metadata().ok().filter(fs::Metadata::is_file)?;
    Some(Stamp {
        modified: file.modified().ok()?,
        length: file.len(),
    })
}

/// A file for one window's drafts, which no other process takes until this is dropped.
pub(crate) struct Slot {
    pub path: PathBuf,
    _lock: File,
}

/// All that no open window holds.
pub(crate) fn free_slots(folder: &Path) -> Vec<Slot> {
    const MAX_WINDOWS: usize = 8;
    let lock = |number| {
        let _lock = File::create(folder.join(format!("unsaved-{number}.lock"))).ok()?;
        _lock.try_lock().ok()?;
        let path = folder.join(format!("unsaved-{number}.json"));
        Some(Slot { path, _lock })
    };
    (0..MAX_WINDOWS).filter_map(lock).collect()
}

/// The file that is meant where a file in `folder` gives `path`.
pub(crate) fn named_in(folder: &Path, path: &Path) -> PathBuf {
    folder.join(path)
}

pub(crate) fn absolute(path: PathBuf) -> PathBuf {
    std::path::absolute(&path).unwrap_or(path)
}

/// Empty if the system does not tell.
pub(crate) fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}

/// Where programs keep what they remember between starts.
#[cfg(feature = "gui")]
pub(crate) fn state_folder() -> Option<PathBuf> {
    dirs::state_dir().or_else(dirs::data_local_dir)
}
