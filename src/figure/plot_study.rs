//! The plots that need a series of runs of their own.

use super::{
    PaneSetup, PlotFigure, Setting, SettingKind, Subject, SweepRow, compared_convergence_chart,
    convergence_chart, limit_charts, sparams_charts, sweep_charts, sweep_warnings,
};
use crate::{
    analysis::{self, Convergence, LimitStudy, Measure, SParameters, USUAL_EPSILONS},
    scenario::{Edit, Scenario, Spec, Sweep},
    simulation::Change,
    support::{error::Result, numbers::number, progress::Progress},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum StudyKind {
    Convergence,
    /// From Maxwell's model to Darwin's, as ε falls.
    Limit,
    Sparams,
    Sweep,
}

/// A study's numbers, with the scenario that gave them.
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct StudyResult {
    kind: StudyKind,
    scenario: Scenario,
    outcome: Outcome,
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
enum Outcome {
    Convergence(Convergence),
    /// That of each run of a comparison.
    Compared(Vec<PaneConvergence>),
    Limit(LimitStudy),
    Sparams(SParameters),
    Sweep(Sweep, Vec<SweepRow>),
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PaneConvergence {
    pub pane: usize,
    pub setup: PaneSetup,
    pub study: Convergence,
}

impl StudyKind {
    /// The settings that differ from run to run.
    fn varied(self) -> &'static [SettingKind] {
        use SettingKind::*;
        match self {
            Self::Convergence => &[Cells],
            Self::Limit => &[Model, Epsilon, Courant],
            Self::Sparams | Self::Sweep => &[],
        }
    }

    pub fn varies(self, setting: SettingKind) -> bool {
        self.varied().contains(&setting)
    }

    /// A sentence on how the scenario of a study differs from the present one, if that would change
    /// the study's result.
    pub fn outdated(self, studied: &Scenario, present: &Spec) -> Option<String> {
        let mut studied = studied.clone();
        if self.varies(SettingKind::Epsilon) {
            (studied.edit(&[Edit::Set("epsilon".to_owned(), present.epsilon.into())])).ok();
        }
        let then = studied.spec();
        // A running simulation can take a new end or exact solution, but a study depends on them.
        let end = (then.time.end != present.time.end)
            .then(|| format!("to t = {}", number(then.time.end)));
        let is_same = match self {
            Self::Sparams => {
                (then.spectrum, then.unit_length, &then.ports)
                    == (present.spectrum, present.unit_length, &present.ports)
            }
            Self::Sweep => (&then.probes, &then.fluxes) == (&present.probes, &present.fluxes),
            Self::Convergence | Self::Limit => true,
        };
        if is_same
            && end.is_none()
            && then.exact == present.exact
            && Change::between(then, present) <= Change::Probes
        {
            return None;
        }
        let details = Setting::differences(then, present).or(end);
        let details = details.map_or(String::new(), |details| format!(": {details}"));
        Some(format!("This is for earlier settings{details}."))
    }

    /// `cells` are the grids of a study that varies them. That one takes every run among `panes`.
    pub fn run(
        self,
        scenario: &Scenario,
        panes: &[PaneSetup],
        cells: &[usize],
        progress: &Progress,
    ) -> Result<StudyResult> {
        let runs = Vec::from_iter(panes.iter().enumerate().filter(|it| it.1.is_run()));
        let outcome = match self {
            Self::Convergence if runs.len() > 1 => {
                let study = |(pane, setup): (usize, &PaneSetup)| {
                    let study = analysis::converge(&setup.scenario, cells, progress)?;
                    Ok(PaneConvergence {
                        pane,
                        setup: PaneSetup::clone(setup),
                        study,
                    })
                };
                Outcome::Compared(runs.into_iter().map(study).collect::<Result<_>>()?)
            }
            Self::Sparams => Outcome::Sparams(analysis::sparams(scenario, progress)?),
            Self::Sweep => {
                let (spec, sweep) = (scenario.spec(), Sweep::of(scenario.spec()));
                let field = Subject::of(spec).field;
                let measure = Measure {
                    fields: vec![field],
                    ..Measure::default()
                };
                let rows = analysis::sweep(
                    scenario,
                    &sweep.key,
                    &sweep.values,
                    &measure,
                    progress,
                    |run| SweepRow::new(&run, field),
                )?;
                Outcome::Sweep(sweep, rows)
            }
            Self::Convergence => {
                Outcome::Convergence(analysis::converge(scenario, cells, progress)?)
            }
            Self::Limit => {
                Outcome::Limit(analysis::limit_study(scenario, &USUAL_EPSILONS, progress)?)
            }
        };
        Ok(StudyResult {
            kind: self,
            scenario: scenario.clone(),
            outcome,
        })
    }
}

impl StudyResult {
    /// `epsilon` is marked, where it is on an axis. A `brief` figure, for a small panel, keeps only
    /// the worst component of each field.
    pub fn figure(&self, epsilon: f64, brief: bool) -> PlotFigure {
        let charts = match &self.outcome {
            Outcome::Convergence(all) if brief => vec![convergence_chart(&all.worst_components())],
            Outcome::Convergence(all) => vec![convergence_chart(all)],
            Outcome::Compared(panes) => vec![compared_convergence_chart(panes)],
            Outcome::Limit(study) => limit_charts(study, epsilon).into(),
            Outcome::Sparams(found) => sparams_charts(found, self.scenario.spec()).into(),
            Outcome::Sweep(sweep, rows) => sweep_charts(sweep, rows),
        };
        let spec = self.scenario.spec();
        // A setting is stated only if all the runs share it.
        let runs = match &self.outcome {
            Outcome::Compared(panes) => panes.iter().map(|it| it.setup.spec()).collect(),
            Outcome::Sweep(_, rows) => rows.iter().map(|it| it.scenario.spec()).collect(),
            _ => vec![spec],
        };
        let mut figure = PlotFigure::new(charts, &runs, self.kind.varied());
        if self.kind != StudyKind::Sparams && runs.iter().all(|it| it.time.end == spec.time.end) {
            (figure.settings).push(format!("to t = {}", number(spec.time.end)));
        }
        figure
    }

    #[cfg(feature = "gui")]
    pub fn sparams(&self) -> Option<&SParameters> {
        match &self.outcome {
            Outcome::Sparams(found) => Some(found),
            _ => None,
        }
    }

    /// Those of the runs, then the notes on orders that cannot be trusted.
    pub fn warnings(&self) -> Vec<String> {
        match &self.outcome {
            Outcome::Convergence(study) => [study.warnings.clone(), study.notes()].concat(),
            Outcome::Compared(panes) => panes.iter().flat_map(PaneConvergence::warnings).collect(),
            Outcome::Sparams(found) => found.warnings.clone(),
            Outcome::Sweep(sweep, rows) => sweep_warnings(sweep, rows),
            Outcome::Limit(study) => [study.warnings.clone(), study.notes()].concat(),
        }
    }
}

impl PaneConvergence {
    pub fn warnings(&self) -> Vec<String> {
        let all = self
            .study
            .warnings
            .iter()
            .cloned()
            .chain(self.study.notes());
        all.map(|warning| format!("{}: {warning}", self.setup.label))
            .collect()
    }
}
