//! Writing pictures, plots and results, each in a job of its own.

use std::path::PathBuf;

use crate::{
    app::{
        App,
        state::Export,
        worker::{ExportContent, ExportTask, Job},
    },
    export::{self, Picture},
    scenario::{PlotKind, Word},
};

impl App {
    /// Reports the exports that have ended.
    pub(super) fn poll_exports(&mut self) {
        self.file_jobs.exports.retain(|export| {
            match export.job.take_outcome() {
                None => return true,
                Some(Ok(warnings)) => {
                    let saved = match export.path.extension() {
                        None if cfg!(browser) => format!("saved {}.zip", export.path.display()),
                        _ => format!("saved {}", export.path.display()),
                    };
                    let lines = [&[saved][..], &warnings, &export.warnings].concat();
                    self.state.show_info(lines.join("; "));
                }
                Some(Err(reason)) => self.state.show_error(reason),
            }
            false
        });
    }

    /// Runs the scenario again from t = 0.
    pub(super) fn export_render(&mut self, path: PathBuf, picture: Picture) {
        let mut scenario = self.state.document.with_view();
        scenario
            .set("view.colours", self.state.display().slice.colours.word())
            .ok();
        self.export(path, ExportContent::Render(scenario, picture), Vec::new());
    }

    pub(super) fn export_montage(&mut self, path: PathBuf) {
        let spec = self.state.document.spec();
        let count: u32 = if spec.panes.len() > 1 { 3 } else { 6 };
        let step = |k: u32| (spec.steps() as f64 * f64::from(k) / f64::from(count)).round();
        let times = (1..=count).map(|k| step(k) * spec.dt()).collect();
        self.export_render(path, Picture::Montage(times));
    }

    pub(super) fn export_frame(&mut self, path: PathBuf) {
        match self.state.live.frame().cloned() {
            Some(frame) => self.export(path, ExportContent::Frame(frame.into()), Vec::new()),
            None => self.state.show_error("there is no picture yet"),
        }
    }

    pub(in crate::app) fn write_results(&mut self, folder: PathBuf) {
        let scenario = self.state.selected_run().scenario.clone();
        self.export(folder, ExportContent::Results(scenario), Vec::new());
    }

    pub(super) fn export_plot(&mut self, path: PathBuf) {
        // A study has its own runs, whose warnings are in its chart.
        let is_live = self
            .state
            .studies
            .of(self.state.document.spec().view.plot)
            .is_none();
        let frame = self.state.live.frame().filter(|_| is_live);
        let warnings = frame.map_or_else(Vec::new, |frame| frame.warnings(|_| true));
        match self.state.plot_figure().cloned() {
            Some(figure) => self.export(path, ExportContent::Plot(figure), warnings),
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
            .of(PlotKind::Sparams)
            .and_then(|it| it.outdated.clone());
        let content = ExportContent::Touchstone(found, scenario);
        self.export(path, content, Vec::from_iter(outdated));
    }

    /// The `warnings` are shown with the export's own, once it is done.
    fn export(&mut self, path: PathBuf, content: ExportContent, warnings: Vec<String>) {
        let task = ExportTask {
            path: path.clone(),
            size: self.state.plot.size,
            content,
        };
        let job = Job::start(&self.state.wake, task);
        self.file_jobs.exports.push(Export {
            path,
            warnings,
            job,
        });
    }
}
