//! Settings in a message. Each frame carries them, so those that were read lately are kept.

use std::{cell::RefCell, collections::VecDeque, sync::Arc};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{app::worker::PaneRuns, scenario::message::ScenarioText};

const MAX_KEPT: usize = 16;

thread_local!(static KEPT: RefCell<VecDeque<Arc<PaneRuns>>> = RefCell::default());

fn kept(revision: u64) -> Option<Arc<PaneRuns>> {
    KEPT.with_borrow(|kept| kept.iter().find(|it| it.revision == revision).cloned())
}

fn keep(pane_runs: &Arc<PaneRuns>) {
    if kept(pane_runs.revision).is_none() {
        KEPT.with_borrow_mut(|kept| {
            kept.truncate(MAX_KEPT);
            kept.push_front(Arc::clone(pane_runs));
        });
    }
}

pub fn serialize<S: Serializer>(
    pane_runs: &Arc<PaneRuns>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    keep(pane_runs);
    (pane_runs.revision, ScenarioText::of(&pane_runs.scenario)).serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<PaneRuns>, D::Error> {
    let (revision, text) = <(u64, ScenarioText)>::deserialize(deserializer)?;
    let pane_runs = match kept(revision) {
        Some(known) => known,
        None => Arc::new(PaneRuns::of_revision(revision, text.read()?)),
    };
    keep(&pane_runs);
    Ok(pane_runs)
}
