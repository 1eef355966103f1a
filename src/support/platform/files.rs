//! Reading files, and asking about them. [`atomic`](super::atomic) writes them.

use std::path::{Path, PathBuf};

pub(crate) use super::system::files::*;

/// The first bytes of a file.
pub(crate) struct Head {
    pub bytes: Vec<u8>,
    /// The whole file's length, or as much as was read of a pipe or a device.
    pub length: u64,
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
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

/// In upper or lower case.
pub(crate) fn has_ending(path: &Path, ending: &str) -> bool {
    (path.extension()).is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// The file's name without this ending. Another dot is part of the name, as in `eps0.01`.
pub(crate) fn name_without(path: &Path, ending: &str) -> String {
    let name = match has_ending(path, ending) {
        true => path.file_stem(),
        false => path.file_name(),
    };
    name.unwrap_or_default().to_string_lossy().into_owned()
}

/// Where to offer a new file. An app that the Finder has started works in the root.
pub(crate) fn folder_for_new_files() -> PathBuf {
    let folder = working_folder();
    let home = std::env::home_dir().filter(|_| folder == Path::new("/"));
    home.unwrap_or(folder)
}
