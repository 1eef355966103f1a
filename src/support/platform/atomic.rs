//! Writing a file so that it is either whole or untouched.

use std::{
    io::{self, Write},
    path::Path,
};

pub(crate) use super::system::atomic::*;
use crate::support::error::{Error, Result};

/// Replaces the file at `path` by what `contents` writes. An existing file keeps its permissions,
/// and a link stays a link.
pub(crate) fn write(
    path: &Path,
    contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut batch = Batch::default();
    batch.add(path, contents)?;
    batch.commit()
}

pub(super) fn failure(path: &Path, source: io::Error) -> Error {
    Error::Write {
        path: path.to_owned(),
        source,
    }
}
