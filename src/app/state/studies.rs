//! The studies that take several runs of their own, each on a thread.

use std::collections::HashMap;

use crate::{
    analysis::{SParameters, usual_cells},
    app::worker::{Job, Plot, StudyTask, Waker},
    figure::{PaneSetup, PlotFigure, StudyKind, StudyResult},
    scenario::{PlotKind, Scenario, Spec},
};

/// The latest study of each kind.
#[derive(Default)]
pub(in crate::app) struct Studies(HashMap<StudyKind, Study>);

pub(in crate::app) struct Study {
    pub kind: StudyKind,
    /// What it was started on.
    scenario: Scenario,
    pub cells: Vec<usize>,
    pub job: Option<Job<StudyResult>>,
    result: Option<StudyResult>,
    pub failure: Option<String>,
    pub figure: Option<PlotFigure>,
    pub drawn: Vec<Plot>,
    /// How the settings have changed since it was started, as a sentence.
    pub outdated: Option<String>,
    /// The scenario's settings when the charts were last brought up to date.
    seen: Option<Spec>,
}

impl Studies {
    /// `None` for a plot of the live runs, or a study that has not been started.
    pub fn of(&self, plot: PlotKind) -> Option<&Study> {
        self.0.get(&plot.traits().study?)
    }

    pub fn start(
        &mut self,
        plot: PlotKind,
        scenario: Scenario,
        panes: Vec<PaneSetup>,
        cells: Option<Vec<usize>>,
        wake: &Waker,
    ) {
        let Some(kind) = plot.traits().study else {
            return;
        };
        let cells = cells.unwrap_or_else(|| usual_cells(scenario.spec()));
        let study = Study {
            kind,
            scenario: scenario.clone(),
            cells: cells.clone(),
            job: Some(Job::start(
                wake,
                StudyTask {
                    kind,
                    scenario,
                    panes,
                    cells,
                },
            )),
            result: None,
            failure: None,
            figure: None,
            drawn: Vec::new(),
            outdated: None,
            seen: None,
        };
        self.0.insert(kind, study);
    }

    /// With the scenario that gave them.
    pub fn sparams(&self) -> Option<(&SParameters, &Scenario)> {
        let study = self.0.get(&StudyKind::Sparams)?;
        Some((study.result.as_ref()?.sparams()?, &study.scenario))
    }

    pub fn cancel(&mut self) {
        for study in self.0.values_mut() {
            if study.job.take().is_some() {
                study.failure = Some("the study was cancelled".to_owned());
            }
        }
    }

    pub fn poll(&mut self, present: &Scenario) {
        (self.0.values_mut()).for_each(|study| study.poll(present.spec()));
    }
}

impl Study {
    fn poll(&mut self, present: &Spec) {
        if let Some(outcome) = self.job.as_ref().and_then(Job::take_outcome) {
            (self.job, self.seen) = (None, None);
            match outcome {
                Ok(result) => self.result = Some(result),
                Err(reason) => self.failure = Some(reason),
            }
        }
        if self.seen.as_ref() == Some(present) {
            return;
        }
        self.seen = Some(present.clone());
        self.outdated = self.kind.outdated(&self.scenario, present);
        if let Some(result) = &self.result {
            self.figure = Some(PlotFigure {
                outdated: self.outdated.clone(),
                ..result.figure(present.epsilon, false)
            });
            let brief = result.figure(present.epsilon, true).charts;
            self.drawn = brief.into_iter().map(Plot::new).collect();
            super::words::plots_in_words(present, &mut self.drawn);
        }
    }
}
