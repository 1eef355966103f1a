//! Long work as plain data, so that a thread or a Web Worker can be given it.

use std::path::PathBuf;

use super::Frame;
use crate::{
    analysis::{self, Measure, SParameters},
    export::{self, Picture, Size},
    figure::{PaneSetup, PlotFigure, StudyKind, StudyResult},
    scenario::Scenario,
    support::{error::Result, progress::Progress},
};

pub(crate) trait Task {
    type Output;

    fn run(self, progress: &Progress) -> Result<Self::Output>;
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct StudyTask {
    pub kind: StudyKind,
    pub scenario: Scenario,
    pub panes: Vec<PaneSetup>,
    pub cells: Vec<usize>,
}

impl Task for StudyTask {
    type Output = StudyResult;

    fn run(self, progress: &Progress) -> Result<StudyResult> {
        self.kind
            .run(&self.scenario, &self.panes, &self.cells, progress)
    }
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct ExportTask {
    pub path: PathBuf,
    pub size: Size,
    pub content: ExportContent,
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum ExportContent {
    /// From a run of its own.
    Render(Scenario, Picture),
    Frame(Box<Frame>),
    Results(Scenario),
    Plot(PlotFigure),
    Touchstone(SParameters, Scenario),
}

impl Task for ExportTask {
    /// The warnings.
    type Output = Vec<String>;

    fn run(self, progress: &Progress) -> Result<Vec<String>> {
        let (path, size) = (&self.path, self.size);
        match self.content {
            ExportContent::Render(scenario, picture) => {
                export::render(&scenario, &picture, size, path, progress)
            }
            ExportContent::Frame(frame) => {
                export::save_slices(&frame.figure(), size, path).map(|()| frame.warnings(|_| true))
            }
            ExportContent::Results(scenario) => {
                let measure = Measure {
                    walls: true,
                    ..Measure::default()
                };
                export::ensure_folder(path)?;
                let run = analysis::run_measuring(&scenario, &measure, progress)?;
                export::write_results(&run, path, progress).map(|()| run.warnings().to_vec())
            }
            ExportContent::Plot(figure) => {
                export::save_plot(&figure, size, path).map(|()| Vec::from_iter(figure.outdated))
            }
            ExportContent::Touchstone(found, scenario) => {
                export::write_touchstone(&found, &scenario, path).map(|()| found.warnings)
            }
        }
    }
}
