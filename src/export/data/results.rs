//! A folder with all the results of a run.

use std::{
    io::{self, Write},
    path::Path,
};

use super::{
    csv, summary_json,
    volume::{Volume, write_vtk},
};
use crate::{
    analysis::Run,
    field::Quantity,
    geometry::Domain,
    support::{
        error::{Error, Result},
        platform::{
            atomic::{self, Batch},
            files,
        },
        progress::Progress,
    },
};

const GRADED_FIELDS: &str = "fields.vtr";
const MAX_FILES: f64 = 8.0;

/// Makes the folder and sees that files can be written in it, so that a long run need not
/// find out at its end.
pub(crate) fn ensure_folder(folder: &Path) -> Result<()> {
    files::create_folder(folder).map_err(|source| Error::Write {
        path: folder.to_owned(),
        source,
    })?;
    atomic::rehearse(&folder.join("summary.json"))
}

/// Writes `scenario.toml`, `summary.json`, `probes.csv`, the final fields on the walls as
/// `walls.csv`, and those at the cell centres as `fields.vti`, `E.npy` and `B.npy`.
///
/// A `.vti` has even cells, so a graded run is interpolated for it, and adds `fields.vtr` with its
/// own cells. No file is replaced until all have been written.
pub fn write_results(
    run: &Run,
    folder: impl AsRef<Path>,
    progress: &Progress,
) -> Result<(), Error> {
    let (folder, simulation) = (folder.as_ref(), run.simulation());
    let (domain, time) = (&simulation.spec().domain, simulation.reading().time);
    ensure_folder(folder)?;
    let (mut batch, mut count) = (Batch::default(), 0.0);
    let mut add = |name: &str, contents: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        progress.report("writing the results", count / MAX_FILES)?;
        count += 1.0;
        batch.add(&folder.join(name), contents)
    };
    let read = |domain| -> Result<[Volume; 2]> {
        let volume = |quantity| Volume::read(simulation, quantity, domain);
        Ok([volume(Quantity::E)?, volume(Quantity::B)?])
    };
    let even = Domain {
        grading: Default::default(),
        ..domain.clone()
    };
    let mut volumes = read(&even)?;
    add("fields.vti", &|out| write_vtk(out, &even, time, &volumes))?;
    if domain.is_graded() {
        drop(volumes);
        volumes = read(domain)?;
        add(GRADED_FIELDS, &|out| write_vtk(out, domain, time, &volumes))?;
    }
    for volume in volumes {
        let name = format!("{}.npy", volume.quantity.name());
        add(&name, &|out| volume.write_npy(out))?;
    }
    add("probes.csv", &|out| csv::write_probes(out, run))?;
    add("walls.csv", &|out| csv::write_walls(out, simulation))?;
    let scenario = simulation.scenario().to_toml();
    add("scenario.toml", &|out| out.write_all(scenario.as_bytes()))?;
    add("summary.json", &|out| {
        writeln!(out, "{}", summary_json(run))
    })?;
    progress.check()?;
    batch.commit()?;
    if !domain.is_graded() {
        // One left by an earlier run would pass for this run's. Usually there is none.
        files::remove(&folder.join(GRADED_FIELDS)).ok();
    }
    Ok(())
}
