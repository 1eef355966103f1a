//! A run as the charts see it.

use super::{Chart, VerticalMark};
use crate::{analysis::Record, scenario::Spec};

/// One run on a chart.
#[derive(Clone, Copy)]
pub(crate) struct Trace<'a> {
    /// Its name in a legend. It is left out when the chart has only one run.
    pub label: &'a str,
    /// The index of its pane, which is also the index of its [`series_colour`](super::series_colour).
    pub colour: usize,
    pub spec: &'a Spec,
    pub record: &'a Record,
}

impl Trace<'_> {
    /// When the settings that it now runs under took effect, unless that was at its start.
    pub fn changed_at(&self) -> Option<f64> {
        let [_, now] = self.record.span()?;
        let mut times = self.record.marks().iter().map(|mark| mark.time);
        times.rfind(|&time| time < now)
    }

    /// A curve's name: the run's label among several, then `detail` if there is one.
    pub(super) fn name(&self, among: &[Self], detail: &str) -> String {
        match (among.len(), detail) {
            (_, "") => self.label.to_owned(),
            (1, _) => detail.to_owned(),
            _ => format!("{}: {detail}", self.label),
        }
    }
}

/// Marks the moments at which settings changed.
pub(super) fn mark_changes(chart: &mut Chart, traces: &[Trace<'_>]) {
    let longest_step = traces
        .iter()
        .map(|trace| trace.spec.dt())
        .fold(0.0, f64::max);
    for mark in traces.iter().flat_map(|trace| trace.record.marks()) {
        if !chart
            .marks
            .iter()
            .any(|old| old.label == mark.label && (old.x - mark.time).abs() <= longest_step)
        {
            chart.marks.push(VerticalMark {
                x: mark.time,
                label: mark.label.clone(),
            });
        }
    }
}
