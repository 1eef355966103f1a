//! Uploaded files, kept in memory, and the state folder, kept in the browser's storage.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    io,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::host;
use crate::support::platform::files::{Head, has_ending};

const STATE_FOLDER: &str = "/state";

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct File {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

#[derive(Default)]
struct Memory {
    files: BTreeMap<PathBuf, (Stamp, Vec<u8>)>,
    /// Counts the changes.
    version: u64,
    written: Vec<File>,
}

thread_local!(static MEMORY: RefCell<Memory> = RefCell::default());

fn storage_key(path: &Path) -> Option<&str> {
    path.strip_prefix(STATE_FOLDER).ok()?.to_str()
}

/// Makes a file readable.
pub(crate) fn add(File { path, bytes }: File) {
    MEMORY.with_borrow_mut(|memory| {
        memory.version += 1;
        let (version, length) = (memory.version, bytes.len() as u64);
        memory
            .files
            .insert(path, (Stamp { version, length }, bytes));
    });
}

/// What is written outside the state folder waits for [`take_written`]. Scenarios and lessons
/// stay readable too, since they are saved again and added to.
pub(crate) fn write(file: File) -> io::Result<()> {
    if let Some(key) = storage_key(&file.path) {
        let is_stored = host::store(key, Some(&String::from_utf8_lossy(&file.bytes)));
        return (is_stored.then_some(())).ok_or(io::ErrorKind::StorageFull.into());
    }
    if has_ending(&file.path, "toml") && file.path.parent().is_some_and(is_folder) {
        add(file.clone());
    }
    MEMORY.with_borrow_mut(|memory| memory.written.push(file));
    Ok(())
}

pub(crate) fn take_written() -> Vec<File> {
    MEMORY.with_borrow_mut(|memory| std::mem::take(&mut memory.written))
}

/// The files that are newer than `version`, which is brought up to date.
pub(crate) fn newer_than(version: &mut u64) -> Vec<File> {
    MEMORY.with_borrow(|memory| {
        let known = std::mem::replace(version, memory.version);
        let newer = memory
            .files
            .iter()
            .filter(|(_, (it, _))| it.version > known);
        newer
            .map(|(path, (_, bytes))| File {
                path: path.clone(),
                bytes: bytes.clone(),
            })
            .collect()
    })
}

pub(crate) fn read(path: &Path, max_bytes: u64) -> io::Result<Head> {
    let head = |bytes: &[u8]| Head {
        bytes: bytes[..max_bytes.min(bytes.len() as u64) as usize].to_vec(),
        length: bytes.len() as u64,
    };
    let found = match storage_key(path) {
        Some(key) => host::stored(key).map(|text| head(text.as_bytes())),
        None => MEMORY.with_borrow(|memory| Some(head(&memory.files.get(path)?.1))),
    };
    let cause = "it has not been uploaded; choose it in Open together with the file that names it";
    found.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, cause))
}

pub(crate) fn exists(path: &Path) -> bool {
    read(path, 0).is_ok()
}

pub(crate) fn is_file(path: &Path) -> bool {
    exists(path)
}

pub(crate) fn is_folder(path: &Path) -> bool {
    path.as_os_str().is_empty()
}

pub(crate) fn is_same_file(first: &Path, second: &Path) -> bool {
    first == second && exists(first)
}

pub(crate) fn create_folder(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    match storage_key(path) {
        Some(key) => drop(host::store(key, None)),
        None => drop(MEMORY.with_borrow_mut(|memory| memory.files.remove(path))),
    }
    Ok(())
}

/// Changes whenever the file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    version: u64,
    pub length: u64,
}

pub(crate) fn stamp(path: &Path) -> Option<Stamp> {
    MEMORY.with_borrow(|memory| Some(memory.files.get(path)?.0))
}

/// A file for one page's drafts.
pub(crate) struct Slot {
    pub path: PathBuf,
}

/// A new one, and then those of pages that have closed.
pub(crate) fn free_slots(folder: &Path) -> Vec<Slot> {
    let keys = host::claim_slots(storage_key(folder).unwrap_or_default());
    let slot = |key| Slot {
        path: Path::new(STATE_FOLDER).join(key),
    };
    keys.into_iter().map(slot).collect()
}

/// An upload has a name but no folder.
pub(crate) fn named_in(_folder: &Path, path: &Path) -> PathBuf {
    absolute(path.to_owned())
}

pub(crate) fn absolute(path: PathBuf) -> PathBuf {
    path.file_name().map(PathBuf::from).unwrap_or(path)
}

pub(crate) fn working_folder() -> PathBuf {
    PathBuf::new()
}

pub(crate) fn state_folder() -> Option<PathBuf> {
    Some(STATE_FOLDER.into())
}
