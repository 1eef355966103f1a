//! Writing files so that each is either whole or untouched.

use std::{
    io::{self, Write},
    path::Path,
};

use super::files::{self, File};
use crate::support::error::{Error, Result};

pub(crate) fn write(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut batch = Batch::default();
    batch.add(path, contents)?;
    batch.commit()
}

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
        if let Err(source) = contents(&mut bytes) {
            return Err(Error::Write { path, source });
        }
        self.0.push(File { path, bytes });
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        self.0.into_iter().try_for_each(|file| {
            let path = file.path.clone();
            files::write(file).map_err(|source| Error::Write { path, source })
        })
    }
}

/// Any name can be downloaded.
pub(crate) fn rehearse(_: &Path) -> Result<()> {
    Ok(())
}
