//! The curves of the pass before, named by what was different then.

use super::plotter::Pass;
use crate::{
    figure::{Chart, Role, Series, Setting},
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
    let now = present.traces();
    // A run that was refused has no curve to name.
    let ran = previous.traces().into_iter();
    let differences = ran
        .filter(|it| it.record.span().is_some())
        .filter_map(|then| {
            let same_pane = now.iter().find(|it| it.colour == then.colour);
            let settings = Setting::differences(then.spec, same_pane.or(now.first())?.spec)?;
            Some(match then.changed_at() {
                Some(time) => format!("{settings} from t = {}", number(time)),
                None => settings,
            })
        });
    let mut differences: Vec<_> = differences.collect();
    differences.dedup();
    match differences.is_empty() {
        true => "before the change".to_owned(),
        false => format!("before: {}", differences.join("; ")),
    }
}
