//! The plots that need a series of runs of their own.

use super::{PlotFigure, Setting, SettingKind, convergence_chart, limit_charts};
use crate::{
    analysis::{self, Convergence, LimitStudy, USUAL_EPSILONS},
    scenario::{Edit, Scenario, Spec},
    simulation::Change,
    support::{error::Result, numbers::number, progress::Progress},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum StudyKind {
    Convergence,
    /// From Maxwell's model to Darwin's, as ε falls.
    Limit,
}

/// A study's numbers, with the scenario that gave them.
pub(crate) struct StudyResult {
    kind: StudyKind,
    scenario: Scenario,
    outcome: Outcome,
}

enum Outcome {
    Convergence(Convergence),
    Limit(LimitStudy),
}

impl StudyKind {
    /// The settings that differ from run to run.
    fn varied(self) -> &'static [SettingKind] {
        use SettingKind::*;
        match self {
            Self::Convergence => &[Cells],
            Self::Limit => &[Model, Epsilon, Courant],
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
        if end.is_none()
            && then.exact == present.exact
            && Change::between(then, present) <= Change::Probes
        {
            return None;
        }
        let details = Setting::differences(then, present).or(end);
        let details = details.map_or(String::new(), |details| format!(": {details}"));
        Some(format!("This is for earlier settings{details}."))
    }

    /// `cells` are the grids of a study that varies them.
    pub fn run(
        self,
        scenario: &Scenario,
        cells: &[usize],
        progress: &Progress,
    ) -> Result<StudyResult> {
        let outcome = match self {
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
            Outcome::Limit(study) => limit_charts(study, epsilon).into(),
        };
        let spec = self.scenario.spec();
        let mut figure = PlotFigure::new(charts, &[spec], self.kind.varied());
        (figure.settings).push(format!("to t = {}", number(spec.time.end)));
        figure
    }

    /// Those of the runs, then the notes on orders that cannot be trusted.
    pub fn warnings(&self) -> Vec<String> {
        match &self.outcome {
            Outcome::Convergence(study) => [study.warnings.clone(), study.notes()].concat(),
            Outcome::Limit(study) => [study.warnings.clone(), study.notes()].concat(),
        }
    }
}
