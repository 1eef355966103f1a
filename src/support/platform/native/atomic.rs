//! Writing into temporary files, which then take the place of the old ones.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    sync::{Mutex, MutexGuard, PoisonError},
};

use tempfile::TempPath;

use crate::support::{error::Result, platform::atomic::failure};

/// As many links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// The temporary files that exist now. The lock is held while one is made or put in place.
static PENDING: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn pending() -> MutexGuard<'static, Vec<PathBuf>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every temporary file, for a process that is about to end without unwinding. A batch
/// that is being put in place is finished first, and any later write waits for ever.
pub(crate) fn abandon() {
    let pending = pending();
    for path in pending.iter() {
        fs::remove_file(path).ok();
    }
    std::mem::forget(pending);
}

/// An entry in [`PENDING`].
struct Registration(PathBuf);

impl Drop for Registration {
    fn drop(&mut self) {
        pending().retain(|path| *path != self.0);
    }
}

/// Files that belong together. None is replaced before all are written, and dropping the batch
/// leaves nothing behind.
#[derive(Default)]
pub(crate) struct Batch(Vec<Staged>);

struct Staged {
    temporary: TempPath,
    target: PathBuf,
    /// Dropped after the file is gone.
    registration: Registration,
}

impl Batch {
    pub fn add(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let staged = stage(path, contents).map_err(|source| failure(path, source))?;
        self.0.extend(staged);
        Ok(())
    }

    /// Puts the files in place, in the order in which they were added.
    pub fn commit(self) -> Result<()> {
        let split = |it: Staged| ((it.temporary, it.target), it.registration);
        let (files, _registrations): (Vec<_>, Vec<_>) = self.0.into_iter().map(split).unzip();
        let _no_signal_between_files = pending();
        files.into_iter().try_for_each(|(temporary, target)| {
            (temporary.persist(&target)).map_err(|refusal| failure(&target, refusal.error))
        })
    }
}

/// Sees that a file could be written at `path`, so that long work need not find out at its end.
pub(crate) fn rehearse(path: &Path) -> Result<()> {
    // Opening a pipe would wait for its reader, and closing it would end the reader's input.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file() && !existing.is_dir()) {
        return Ok(());
    }
    Batch::default().add(path, |_| Ok(()))
}

/// `None` for a pipe or a device, which is written at once.
fn stage(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<Option<Staged>> {
    let existing = fs::metadata(path).ok();
    if let Some(existing) = &existing {
        // A rename would succeed even on a read-only file, and would destroy a pipe or a device.
        let file = File::options().write(true).open(path)?;
        if !existing.is_file() {
            return fill(&file, contents).map(|()| None);
        }
    }
    let target = follow_links(path)?;
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let create = |path: &Path| File::create_new(path);
    let mut pending = pending();
    let (file, temporary) = tempfile::Builder::new()
        .make_in(folder.unwrap_or(Path::new(".")), create)?
        .into_parts();
    pending.push(temporary.to_path_buf());
    drop(pending);
    let staged = Staged {
        registration: Registration(temporary.to_path_buf()),
        temporary,
        target,
    };
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    fill(&file, contents)?;
    file.sync_all()?;
    Ok(Some(staged))
}

fn fill(file: &File, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    contents(&mut out)?;
    out.flush()
}

/// Where `path` leads, even if nothing is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            return Ok(path);
        };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its links form a circle"))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;
    use crate::support::platform::atomic::write;

    #[test]
    fn a_write_keeps_links_and_permissions_and_a_failed_one_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("file", &link).unwrap();

        write(&link, |out| out.write_all(b"new")).unwrap();
        assert!(
            write(&link, |out| out
                .write_all(b"half")
                .and(Err(io::Error::other("full"))))
            .is_err()
        );

        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&file).unwrap(), "new");
        assert_eq!(
            fs::metadata(&file).unwrap().permissions().mode() & 0o777,
            0o640
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
