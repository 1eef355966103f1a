//! A scenario, and the scenario that each of its panes runs.

use std::sync::atomic::{AtomicU64, Ordering};

use crate::{
    figure::PaneSetup,
    scenario::{PaneContent, Scenario, Spec},
    simulation::Change,
};

pub(crate) struct PaneRuns {
    /// Rises with each one made, so that a result can be told from one for older settings.
    pub revision: u64,
    pub scenario: Scenario,
    /// At least one: a scenario that is no comparison is its own only pane.
    pub panes: Vec<PaneSetup>,
}

impl PaneRuns {
    pub fn new(scenario: Scenario) -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(1);
        Self::of_revision(REVISIONS.fetch_add(1, Ordering::Relaxed), scenario)
    }

    pub(super) fn of_revision(revision: u64, scenario: Scenario) -> Self {
        Self {
            revision,
            panes: PaneSetup::all(&scenario),
            scenario,
        }
    }

    pub fn spec(&self) -> &Spec {
        self.scenario.spec()
    }

    pub fn is_comparison(&self) -> bool {
        !self.spec().panes.is_empty()
    }

    /// The run behind a pane: itself, what it subtracts from, or else the first.
    pub fn run_behind(&self, pane: usize) -> usize {
        let operands = match self.panes.get(pane).map(|pane| &pane.content) {
            Some(&PaneContent::Difference {
                minuend,
                subtrahend,
            }) => vec![minuend, subtrahend],
            _ => vec![pane],
        };
        let is_run = |&index: &usize| self.panes.get(index).is_some_and(PaneSetup::is_run);
        operands
            .into_iter()
            .chain(0..self.panes.len())
            .find(is_run)
            .unwrap_or(0)
    }

    /// The largest change from `old` in any run.
    pub(super) fn change_from(&self, old: &Self) -> Change {
        let runs = |pane_runs: &Self| -> Vec<usize> {
            (0..pane_runs.panes.len())
                .filter(|&pane| pane_runs.panes[pane].is_run())
                .collect()
        };
        if runs(self) != runs(old) {
            return Change::Beginning;
        }
        let changes = runs(self)
            .into_iter()
            .map(|pane| Change::between(old.panes[pane].spec(), self.panes[pane].spec()));
        changes.max().unwrap_or(Change::Cosmetic)
    }
}
