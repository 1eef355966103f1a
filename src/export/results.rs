//! A folder with all the results of a run.

use std::{fs, path::Path};

use super::{
    csv, summary_json,
    volume::{Volume, write_vti},
};
use crate::{
    analysis::Run,
    atomic,
    error::{Error, Result},
    field::Quantity,
    progress::Progress,
};

/// Makes the folder and sees that files can be written in it, so that a long run need not
/// find out at its end.
pub(crate) fn ensure_folder(folder: &Path) -> Result<()> {
    let made = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder.join(".")));
    made.map(drop).map_err(|source| Error::Write {
        path: folder.to_owned(),
        source,
    })
}

/// Writes `scenario.toml`, `summary.json`, `probes.csv`, and the final fields at the cell centres
/// as `fields.vti`, `E.npy` and `B.npy`. Each file is replaced whole or not at all, and the
/// summary last.
pub fn write_results(
    run: &Run,
    folder: impl AsRef<Path>,
    progress: &Progress,
) -> Result<(), Error> {
    let (folder, simulation) = (folder.as_ref(), run.simulation());
    let report = |fraction| progress.report("writing the results", fraction);
    ensure_folder(folder)?;
    report(0.0)?;
    let volumes = [
        Volume::read(simulation, Quantity::E)?,
        Volume::read(simulation, Quantity::B)?,
    ];
    // The last chance to cancel: from here on, stopping would mix the files of two runs.
    report(0.3)?;
    let (domain, time) = (&simulation.spec().domain, simulation.reading().time);
    atomic::write(&folder.join("fields.vti"), |out| {
        write_vti(out, domain, time, &volumes)
    })?;
    report(0.7).ok();
    for volume in &volumes {
        atomic::write(
            &folder.join(format!("{}.npy", volume.quantity.name())),
            |out| volume.write_npy(out),
        )?;
    }
    report(0.9).ok();
    atomic::write(&folder.join("probes.csv"), |out| {
        csv::write_probes(out, run)
    })?;
    simulation.scenario().save(folder.join("scenario.toml"))?;
    atomic::write(&folder.join("summary.json"), |out| {
        writeln!(out, "{}", summary_json(run))
    })
}
