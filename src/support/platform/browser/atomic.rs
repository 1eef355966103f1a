//! Writing into memory, and handing the files over once they are whole.

use std::{
    io::{self, Write},
    path::Path,
};

use super::files::{self, File};
use crate::support::{error::Result, platform::atomic::failure};

/// Files that belong together. None appears before all are written.
#[derive(Default)]
pub(crate) struct Batch(Vec<File>);

impl Batch {
    pub fn add(
        &mut self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let (path, mut bytes) = (path.to_owned(), Vec::new());
        contents(&mut bytes).map_err(|source| failure(&path, source))?;
        self.0.push(File { path, bytes });
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        self.0.into_iter().try_for_each(|file| {
            let path = file.path.clone();
            files::write(file).map_err(|source| failure(&path, source))
        })
    }
}

/// Any name can be downloaded.
pub(crate) fn rehearse(_: &Path) -> Result<()> {
    Ok(())
}
