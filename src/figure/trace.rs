//! A run as the charts see it, and its settings in words.

use super::{Chart, VerticalMark};
use crate::support::numbers::number;
use crate::{
    analysis::Record,
    scenario::{Formulation, Method, Model, Spec},
};

/// One run on a chart.
#[derive(Clone, Copy)]
pub(crate) struct Trace<'a> {
    /// Its name in a legend. It is left out when the chart has only one run.
    pub label: &'a str,
    /// An index for [`series_colour`](super::series_colour): that of its pane.
    pub colour: usize,
    pub spec: &'a Spec,
    pub record: &'a Record,
}

impl Trace<'_> {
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

/// A message as a sentence: with a capital and a full stop.
pub(crate) fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .chain(['.'])
        .collect()
}

/// The settings that decide a result, each in a few words.
pub(crate) fn settings(spec: &Spec) -> Vec<String> {
    let counts = match spec.domain.cells {
        [x, y, z] if x == y && y == z => format!("{x}³"),
        [x, y, z] => format!("{x}×{y}×{z}"),
    };
    let grading = if spec.domain.is_graded() {
        "graded "
    } else {
        ""
    };
    let cells = format!("{counts} {grading}cells");
    let solver = match (spec.solver.method, spec.solver.formulation) {
        (Method::Lattice, Formulation::W) => None,
        (Method::Lattice, Formulation::Lorenz) => Some("Lorenz gauge"),
        (Method::Lattice, Formulation::Coulomb) => Some("Coulomb gauge"),
        (Method::Direct, _) => Some("direct integral solver"),
        (Method::Indirect, _) => Some("indirect integral solver"),
        (Method::Vector, _) => Some("vector integral solver"),
    };
    let model = (spec.model == Model::Darwin).then_some("Darwin model");
    let numbers = [
        format!("{} scheme", spec.time.scheme.name()),
        cells,
        format!("ε = v/c = {}", number(spec.epsilon)),
        format!("CFL {}", number(spec.cfl())),
        format!("c·δt/h = {}", number(spec.courant())),
    ];
    model
        .into_iter()
        .chain(solver)
        .map(str::to_owned)
        .chain(numbers)
        .collect()
}
