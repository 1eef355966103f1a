//! The fields at even times, as VTK files and the `.pvd` that lists them.

use std::path::{Path, PathBuf};

use super::{
    earlier::lacks_mark,
    volume::{Volume, write_vtk},
};
use crate::{
    field::Quantity,
    scenario::Spec,
    simulation::Simulation,
    support::{
        error::{Error, Result},
        platform::{atomic, files},
    },
};

const MARK: &str = "<!-- a series of fields from moltscope -->";
const FRAMES: &str = "fields";

/// Each frame goes to the disk as soon as it is read, so only the times stay in memory.
pub(crate) struct FieldSeries {
    folder: PathBuf,
    interval: f64,
    is_graded: bool,
    times: Vec<f64>,
}

impl FieldSeries {
    /// An interval shorter than the step counts as the step.
    pub fn new(spec: &Spec, folder: &Path, interval: f64) -> Self {
        Self {
            folder: folder.to_owned(),
            interval: interval.max(spec.dt()),
            is_graded: spec.domain.is_graded(),
            times: Vec::new(),
        }
    }

    fn name(&self, frame: usize) -> String {
        format!(
            "{FRAMES}/{frame:06}.{}",
            if self.is_graded { "vtr" } else { "vti" }
        )
    }

    fn list(&self) -> PathBuf {
        self.folder.join("fields.pvd")
    }

    /// The files that it would replace, each with whether it holds something other than an earlier series.
    pub fn at_risk(&self, spec: &Spec) -> Vec<(PathBuf, bool)> {
        let count = (spec.stop_time() / self.interval) as usize + 2;
        let frames = (0..count)
            .take_while(|_| files::exists(&self.folder.join(FRAMES)))
            .map(|frame| self.folder.join(self.name(frame)));
        let present = frames
            .chain([self.list()])
            .filter(|path| files::is_file(path));
        present
            .map(|path| (lacks_mark(&path, MARK), path))
            .map(|(is_foreign, path)| (path, is_foreign))
            .collect()
    }

    /// Writes the run's present step, if it is the nearest to the next time.
    pub fn follow(&mut self, run: &Simulation) -> Result<()> {
        let (time, domain) = (run.reading().time, &run.spec().domain);
        if time + 0.5 * run.dt() < self.times.len() as f64 * self.interval {
            return Ok(());
        }
        let frames = self.folder.join(FRAMES);
        files::create_folder(&frames).map_err(|source| Error::Write {
            path: frames,
            source,
        })?;
        let volumes = [
            Volume::read(run, Quantity::E, domain)?,
            Volume::read(run, Quantity::B, domain)?,
        ];
        atomic::write(&self.folder.join(self.name(self.times.len())), |out| {
            write_vtk(out, domain, time, MARK, &volumes)
        })?;
        self.times.push(time);
        Ok(())
    }

    /// Lists the frames so far, and removes those that an earlier, longer series has left.
    pub fn finish(self) -> Result<()> {
        if self.times.is_empty() {
            return Ok(());
        }
        atomic::write(&self.list(), |out| {
            writeln!(
                out,
                "<?xml version=\"1.0\"?>\n{MARK}\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>"
            )?;
            for (frame, time) in self.times.iter().enumerate() {
                writeln!(
                    out,
                    r#"    <DataSet timestep="{time:?}" part="0" file="{}"/>"#,
                    self.name(frame)
                )?;
            }
            writeln!(out, "  </Collection>\n</VTKFile>")
        })?;
        let later = (self.times.len()..).map(|frame| self.folder.join(self.name(frame)));
        for path in later.take_while(|path| files::is_file(path) && !lacks_mark(path, MARK)) {
            files::remove(&path).ok();
        }
        Ok(())
    }
}
