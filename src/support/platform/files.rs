//! Reading files, and asking about them. [`atomic`](super::atomic) writes them.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
    time::SystemTime,
};

/// The first bytes of a file.
pub(crate) struct Head {
    pub bytes: Vec<u8>,
    /// The whole file's length, or as much as was read of a pipe or a device.
    pub length: u64,
}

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

/// A path as it is typed or pasted: perhaps in quotes, as a `file://` address, or from `~`.
pub(crate) fn typed_path(text: &str) -> PathBuf {
    let text = text.trim();
    let unquoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let text = unquoted('"').or_else(|| unquoted('\'')).unwrap_or(text);
    expand_home(Path::new(text.trim_start_matches("file://")))
}

/// Replaces a leading `~` by the home folder.
pub(crate) fn expand_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), home_folder()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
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

/// An exclusive lock between processes, held until it is dropped.
pub(crate) struct Lock {
    _file: File,
}

/// `None` if another process holds it.
pub(crate) fn lock(path: &Path) -> Option<Lock> {
    let file = File::create(path).ok()?;
    file.try_lock().ok()?;
    Some(Lock { _file: file })
}

/// Empty if the system does not tell.
pub(crate) fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}

pub(crate) fn home_folder() -> Option<PathBuf> {
    std::env::home_dir()
}

/// Where programs keep what they remember between starts.
#[cfg(feature = "gui")]
pub(crate) fn state_folder() -> Option<PathBuf> {
    dirs::state_dir().or_else(dirs::data_local_dir)
}
