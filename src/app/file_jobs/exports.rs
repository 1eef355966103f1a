//! Writing pictures, plots and results, each on a thread of its own.

use crate::scenario::Word;
use std::path::{Path, PathBuf};

use crate::{
    analysis,
    app::{App, state::Export, worker::Job},
    export::{self, Picture},
    support::{error::Result, progress::Progress},
};

impl App {
    /// Reports the exports that have ended.
    pub(super) fn poll_exports(&mut self) {
        self.file_jobs.exports.retain(|export| {
            match export.job.take_outcome() {
                None => return true,
                Some(Ok(mut lines)) => {
                    lines.insert(0, format!("saved {}", export.path.display()));
                    self.state.show_info(lines.join("; "));
                }
                Some(Err(reason)) => self.state.show_error(reason),
            }
            false
        });
    }

    /// Runs the scenario again from t = 0.
    pub(super) fn export_render(&mut self, path: PathBuf, picture: Picture) {
        let (mut scenario, size) = (self.state.document.with_view(), self.state.plot.size);
        scenario
            .set("view.colours", self.state.display().slice.colours.word())
            .ok();
        self.export(path, move |path, progress| {
            export::render(&scenario, &picture, size, path, progress)
        });
    }

    pub(super) fn export_montage(&mut self, path: PathBuf) {
        let spec = self.state.document.spec();
        let count: u32 = if spec.panes.len() > 1 { 3 } else { 6 };
        let step = |k: u32| (spec.steps() as f64 * f64::from(k) / f64::from(count)).round();
        let times = (1..=count).map(|k| step(k) * spec.dt()).collect();
        self.export_render(path, Picture::Montage(times));
    }

    pub(super) fn export_frame(&mut self, path: PathBuf) {
        let size = self.state.plot.size;
        match self.state.live.frame().cloned() {
            Some(frame) => self.export(path, move |path, _| {
                export::save_slices(&frame.figure(), size, path).map(|()| frame.warnings(|_| true))
            }),
            None => self.state.show_error("there is no picture yet"),
        }
    }

    pub(in crate::app) fn write_results(&mut self, folder: PathBuf) {
        let scenario = self.state.selected_run().scenario.clone();
        let measure = analysis::Measure {
            walls: true,
            ..Default::default()
        };
        self.export(folder, move |folder, progress| {
            export::ensure_folder(folder)?;
            let run = analysis::run_measuring(&scenario, &measure, progress)?;
            export::write_results(&run, folder, progress).map(|()| run.warnings().to_vec())
        });
    }

    pub(super) fn export_plot(&mut self, path: PathBuf) {
        // A study has its own runs, whose warnings are in its chart.
        let is_live = self
            .state
            .studies
            .of(self.state.document.spec().view.plot)
            .is_none();
        let frame = self.state.live.frame().filter(|_| is_live);
        let mut warnings = frame.map_or_else(Vec::new, |frame| frame.warnings(|_| true));
        let size = self.state.plot.size;
        match self.state.plot_figure().cloned() {
            Some(figure) => self.export(path, move |path, _| {
                warnings.extend(figure.outdated.clone());
                export::save_plot(&figure, size, path).map(|()| warnings)
            }),
            None => self.state.show_error("there is no plot yet"),
        }
    }

    /// It is written at once, so that the sheet counts as saved only if it is.
    pub(super) fn export_answers(&mut self, path: PathBuf) {
        self.state.record_step();
        let Some(sheet) = self.state.answer_sheets.last_mut() else {
            return self.state.show_error("no lesson has been opened yet");
        };
        match export::save_answers(&sheet.lesson.title, &sheet.steps(), &path) {
            Ok(()) => {
                sheet.is_unsaved = false;
                self.state.show_info(format!("saved {}", path.display()));
            }
            Err(error) => self.state.show_error(error),
        }
    }

    pub(super) fn export_touchstone(&mut self, path: PathBuf) {
        let Some((found, scenario)) = self
            .state
            .studies
            .sparams()
            .map(|(found, it)| (found.clone(), it.clone()))
        else {
            return self.state.show_error("there are no S-parameters yet");
        };
        let outdated = self
            .state
            .studies
            .of(crate::scenario::PlotKind::Sparams)
            .and_then(|it| it.outdated.clone());
        self.export(path, move |path, _| {
            export::write_touchstone(&found, &scenario, path)
                .map(|()| found.warnings.into_iter().chain(outdated).collect())
        });
    }

    fn export(
        &mut self,
        path: PathBuf,
        work: impl FnOnce(&Path, &Progress) -> Result<Vec<String>> + Send + 'static,
    ) {
        let target = path.clone();
        let job = Job::spawn(&self.state.wake, move |progress| work(&target, progress));
        self.file_jobs.exports.push(Export { path, job });
    }
}
