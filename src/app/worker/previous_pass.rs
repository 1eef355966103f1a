//! The curves of the pass before, named by what was different then.

use super::plotter::Pass;
use crate::{
    figure::{Chart, Role, Series, settings},
    support::numbers::number,
};

/// The runs' curves in a chart of the earlier pass.
pub(super) fn curves(chart: Chart, previous: &Pass, present: &Pass) -> Vec<Series> {
    let name = name(previous, present);
    let runs = chart
        .series
        .into_iter()
        .filter(|series| series.role == Role::Run);
    runs.map(|series| Series {
        name: name.clone(),
        markers: false,
        ..series
    })
    .collect()
}

fn name(previous: &Pass, present: &Pass) -> String {
    if previous.repeats(present) {
        return "last pass".to_owned();
    }
    let words = |pass: &Pass| -> Vec<String> {
        let specs = pass.traces().into_iter().map(|trace| trace.spec);
        let constants = pass
            .pane_runs
            .spec()
            .constants
            .iter()
            .filter(|constant| constant.range.is_some());
        let constants =
            constants.map(|constant| format!("{} = {}", constant.name, number(constant.value)));
        specs.flat_map(settings).chain(constants).collect()
    };
    let now = words(present);
    match words(previous)
        .into_iter()
        .find(|setting| !now.contains(setting))
    {
        Some(setting) => format!("before: {setting}"),
        None => "before the change".to_owned(),
    }
}
