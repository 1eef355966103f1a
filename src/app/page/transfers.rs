//! Uploads and downloads.

use std::{
    collections::BTreeMap,
    io::{Cursor, Write},
    path::{Path, PathBuf},
};

use zip::{ZipWriter, result::ZipResult, write::SimpleFileOptions};

use crate::{
    app::lesson::Lesson,
    support::{
        error::{Error, Result},
        platform::{
            files::{self, File},
            host,
        },
    },
};

/// A lesson may come with its scenarios, and a scenario with its fields.
pub(super) fn main_file(names: &[String]) -> Result<PathBuf> {
    let mut paths = Vec::from_iter(names.iter().map(Path::new));
    let is_toml = |path: &Path| files::has_ending(path, "toml");
    for is_main in [is_toml, Lesson::is_in] {
        if paths.iter().any(|path| is_main(path)) {
            paths.retain(|path| is_main(path));
        }
    }
    match paths[..] {
        [only] => Ok(only.to_owned()),
        _ => Err(Error::input(
            "choose one scenario or one lesson, with the files that it names",
        )),
    }
}

/// Hands over all that has been written. A folder becomes a zip archive.
pub(super) fn download_written() -> ZipResult<()> {
    let mut folders = BTreeMap::<PathBuf, Vec<File>>::new();
    for file in files::take_written() {
        match file.path.parent().filter(|it| !it.as_os_str().is_empty()) {
            Some(folder) => folders.entry(folder.to_owned()).or_default().push(file),
            None => host::download(&file.path.to_string_lossy(), &file.bytes),
        }
    }
    for (folder, contents) in folders {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for File { path, bytes } in contents {
            archive.start_file(path.to_string_lossy(), SimpleFileOptions::default())?;
            archive.write_all(&bytes)?;
        }
        let name = files::name_without(&folder, "zip") + ".zip";
        host::download(&name, archive.finish()?.get_ref());
    }
    Ok(())
}
