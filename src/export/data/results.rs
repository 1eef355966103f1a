//! A folder with all the results of a run.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::{
    csv,
    earlier::{ResultFile, scenario_comment},
    summary_json,
    volume::{Volume, write_vtk},
};
use crate::{
    analysis::Run,
    field::Quantity,
    geometry::Domain,
    scenario::Scenario,
    support::{
        error::{Error, Result},
        platform::{
            atomic::{self, Batch},
            files,
        },
        progress::Progress,
    },
};

/// Makes the folder and sees that files can be written in it, so that a long run need not
/// find out at its end.
pub(crate) fn ensure_folder(folder: &Path) -> Result<()> {
    files::create_folder(folder).map_err(|source| Error::Write {
        path: folder.to_owned(),
        source,
    })?;
    atomic::rehearse(&ResultFile::Summary.path(folder))
}

/// The files in `folder` that [`write_results`] may replace or delete, whoever wrote them.
pub(crate) fn files_replaced_by_results(folder: &Path) -> Vec<PathBuf> {
    let paths = ResultFile::ALL.iter().map(|file| file.path(folder));
    paths.filter(|path| files::is_file(path)).collect()
}

/// The files that the results of this scenario would replace or delete, each with whether it holds
/// something other than an earlier result.
pub(crate) fn results_at_risk(scenario: &Scenario, folder: &Path) -> Vec<(PathBuf, bool)> {
    let at_risk = |file: ResultFile| {
        let (path, is_ours) = (file.path(folder), file.is_earlier_result(folder));
        // A shell's `>` makes an empty file before the program starts.
        let is_foreign = !is_ours && files::stamp(&path)?.length > 0;
        let is_spared = match file {
            ResultFile::Scenario => is_saved(scenario, folder),
            ResultFile::GradedFields => !is_ours && !scenario.spec().domain.is_graded(),
            _ => false,
        };
        (!is_spared).then_some((path, is_foreign))
    };
    ResultFile::ALL.into_iter().filter_map(at_risk).collect()
}

/// Whether the folder's `scenario.toml` already holds this scenario.
fn is_saved(scenario: &Scenario, folder: &Path) -> bool {
    let path = ResultFile::Scenario.path(folder);
    files::is_file(&path)
        && Scenario::open(path)
            .is_ok_and(|it| it.to_toml() == scenario.seen_from(Some(folder)).to_toml())
}

/// Writes `scenario.toml`, `summary.json`, `probes.csv`, the final fields on the walls as
/// `walls.csv`, and those at the cell centres as `fields.vti`, `E.npy` and `B.npy`.
///
/// A `.vti` has even cells, so a graded run is interpolated for it, and adds `fields.vtr` with its
/// own cells. Files of these names are replaced without a question, but none until all have been
/// written. A `scenario.toml` that already holds the scenario is left as it is.
pub fn write_results(
    run: &Run,
    folder: impl AsRef<Path>,
    progress: &Progress,
) -> Result<(), Error> {
    let (folder, simulation) = (folder.as_ref(), run.simulation());
    let (domain, time) = (&simulation.spec().domain, simulation.reading().time);
    ensure_folder(folder)?;
    let scenario = &simulation.scenario().seen_from(Some(folder));
    let is_saved = is_saved(scenario, folder);
    let is_users = is_saved && !ResultFile::Scenario.is_earlier_result(folder);
    let comment = scenario_comment((!is_users).then_some(scenario));
    let is_stale = !domain.is_graded() && ResultFile::GradedFields.is_earlier_result(folder);
    let (mut batch, mut count) = (Batch::default(), 0.0);
    let mut add = |file: ResultFile, contents: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        progress.report("writing the results", count / ResultFile::ALL.len() as f64)?;
        count += 1.0;
        batch.add(&file.path(folder), contents)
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
    add(ResultFile::EvenFields, &|out| {
        write_vtk(out, &even, time, &comment, &volumes)
    })?;
    if domain.is_graded() {
        drop(volumes);
        volumes = read(domain)?;
        add(ResultFile::GradedFields, &|out| {
            write_vtk(out, domain, time, &comment, &volumes)
        })?;
    }
    for (file, volume) in [ResultFile::E, ResultFile::B].into_iter().zip(volumes) {
        add(file, &|out| volume.write_npy(out))?;
    }
    add(ResultFile::Probes, &|out| csv::write_probes(out, run))?;
    add(ResultFile::Walls, &|out| csv::write_walls(out, simulation))?;
    if !is_saved {
        add(ResultFile::Scenario, &|out| {
            out.write_all(scenario.to_toml().as_bytes())
        })?;
    }
    add(ResultFile::Summary, &|out| {
        writeln!(out, "{}", summary_json(run))
    })?;
    progress.check()?;
    batch.commit()?;
    if is_stale {
        // It would pass for this run's.
        files::remove(&ResultFile::GradedFields.path(folder)).ok();
    }
    Ok(())
}
