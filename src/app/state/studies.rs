//! The studies that take several runs of their own: convergence, and the Darwin limit.

use crate::{
    analysis::{self, Convergence, LimitRow, USUAL_EPSILONS, usual_cells},
    app::worker::{Job, Plot, Waker},
    figure::{self, Chart},
    scenario::{PlotKind, Scenario, Spec},
    simulation::Change,
};

#[derive(Default)]
pub(in crate::app) struct Studies {
    convergence: Study,
    limit: Study,
}

#[derive(Default)]
pub(in crate::app) struct Study {
    /// What it was last started on.
    scenario: Option<Scenario>,
    pub cells: Vec<usize>,
    pub job: Option<Job<Outcome>>,
    outcome: Option<Outcome>,
    pub failure: Option<String>,
    pub charts: Vec<Chart>,
    pub drawn: Vec<Plot>,
    /// Whether the settings have changed since it was started.
    pub is_outdated: bool,
    /// The scenario's settings when the charts were last brought up to date.
    seen: Option<Spec>,
}

pub(in crate::app) enum Outcome {
    Convergence(Convergence),
    Limit(Vec<LimitRow>),
}

#[derive(Clone, Copy)]
enum StudyKind {
    Convergence,
    Limit,
}

impl StudyKind {
    fn behind(plot: PlotKind) -> Option<Self> {
        use PlotKind::*;
        match plot {
            Convergence => Some(Self::Convergence),
            Limit => Some(Self::Limit),
            Probes | Energy | Spectrum | Dispersion | Error | Walls => None,
        }
    }
}

impl Studies {
    /// `None` for a plot of the live runs.
    pub fn of(&self, plot: PlotKind) -> Option<&Study> {
        StudyKind::behind(plot).map(|kind| match kind {
            StudyKind::Convergence => &self.convergence,
            StudyKind::Limit => &self.limit,
        })
    }

    pub fn start(
        &mut self,
        plot: PlotKind,
        scenario: Scenario,
        cells: Option<Vec<usize>>,
        wake: &Waker,
    ) {
        let Some(kind) = StudyKind::behind(plot) else {
            return;
        };
        let cells = cells.unwrap_or_else(|| usual_cells(scenario.spec()));
        let study = match kind {
            StudyKind::Convergence => &mut self.convergence,
            StudyKind::Limit => &mut self.limit,
        };
        *study = Study {
            scenario: Some(scenario.clone()),
            cells: cells.clone(),
            ..Study::default()
        };
        study.job = Some(Job::spawn(wake, move |progress| match kind {
            StudyKind::Convergence => {
                analysis::converge(&scenario, &cells, progress).map(Outcome::Convergence)
            }
            StudyKind::Limit => {
                analysis::limit(&scenario, &USUAL_EPSILONS, progress).map(Outcome::Limit)
            }
        }));
    }

    pub fn cancel(&mut self) {
        for study in [&mut self.convergence, &mut self.limit] {
            if study.job.take().is_some() {
                study.failure = Some("the study was cancelled".to_owned());
            }
        }
    }

    pub fn poll(&mut self, present: &Scenario) {
        self.convergence.poll(present, false);
        self.limit.poll(present, true);
    }
}

impl Study {
    pub fn is_unstarted(&self) -> bool {
        self.scenario.is_none()
    }

    fn poll(&mut self, present: &Scenario, varies_epsilon: bool) {
        let Some(started_on) = &self.scenario else {
            return;
        };
        if let Some(outcome) = self.job.as_ref().and_then(Job::take_outcome) {
            (self.job, self.seen) = (None, None);
            match outcome {
                Ok(outcome) => self.outcome = Some(outcome),
                Err(reason) => self.failure = Some(reason),
            }
        }
        let spec = present.spec();
        if self.seen.as_ref() == Some(spec) {
            return;
        }
        let mut studied = started_on.clone();
        if varies_epsilon {
            studied
                .edit(&[crate::app::state::edits::set("epsilon", spec.epsilon)])
                .ok();
        }
        self.is_outdated = Change::between(studied.spec(), spec) > Change::Probes;
        self.charts = match &self.outcome {
            Some(Outcome::Convergence(study)) => vec![figure::convergence_chart(study)],
            Some(Outcome::Limit(rows)) => figure::limit_charts(rows, spec.epsilon).into(),
            None => Vec::new(),
        };
        self.drawn = match &self.outcome {
            Some(Outcome::Convergence(study)) => vec![Plot::new(figure::convergence_chart(
                &study.worst_components(),
            ))],
            _ => self.charts.iter().cloned().map(Plot::new).collect(),
        };
        self.seen = Some(spec.clone());
    }
}
