//! The plots that need a series of runs of their own.

use super::{PlotFigure, SettingKind, convergence_chart, limit_charts};
use crate::{
    analysis::{self, Convergence, LimitRow, USUAL_EPSILONS},
    scenario::Scenario,
    support::{error::Result, progress::Progress},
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
    Limit(Vec<LimitRow>),
}

impl StudyKind {
    /// The settings that differ from run to run.
    fn varied(self) -> &'static [SettingKind] {
        use SettingKind::*;
        match self {
            Self::Convergence => &[Cells],
            Self::Limit => &[Epsilon, Courant],
        }
    }

    pub fn varies(self, setting: SettingKind) -> bool {
        self.varied().contains(&setting)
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
            Self::Limit => Outcome::Limit(analysis::limit(scenario, &USUAL_EPSILONS, progress)?),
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
            Outcome::Limit(rows) => limit_charts(rows, epsilon).into(),
        };
        PlotFigure::new(charts, &[self.scenario.spec()], self.kind.varied())
    }

    pub fn warnings(&self) -> Vec<String> {
        match &self.outcome {
            Outcome::Convergence(study) => study.warnings.clone(),
            Outcome::Limit(_) => Vec::new(),
        }
    }
}
