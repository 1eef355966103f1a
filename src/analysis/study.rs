//! What the studies of several runs share: varying a scenario, and saying which run a message is about.

use super::{OrderDoubt, ensure_recordable};
use crate::{
    scenario::{Edit, Scenario},
    simulation::preflight,
    support::{
        error::{Error, Result},
        spelling::joined,
    },
};

/// The quantity that a study varies.
#[derive(Clone, Copy)]
pub(super) enum Parameter {
    Cells,
    Epsilon,
}

impl Parameter {
    /// As in "with 20 and 30 cells".
    fn phrase(self, values: &[String]) -> String {
        match self {
            Self::Cells => format!("with {} cells", joined(values, "and")),
            Self::Epsilon => format!("at ε = {}", joined(values, "and")),
        }
    }

    /// Says in the error which run it comes from.
    pub fn locate(self, value: impl ToString, error: Error) -> Error {
        located(&self.phrase(&[value.to_string()]), error)
    }

    /// Each distinct warning once. One that only some rows have names their values.
    pub fn merge_warnings(self, rows: &[(String, &[String])]) -> Vec<String> {
        let pairs = rows.iter().flat_map(|(value, warnings)| {
            (warnings.iter()).map(move |warning| (warning, value.clone()))
        });
        let merged = |(warning, values): (&String, Vec<String>)| match values.len() < rows.len() {
            true => format!("{}: {warning}", self.phrase(&values)),
            false => warning.clone(),
        };
        grouped(pairs).into_iter().map(merged).collect()
    }

    /// One sentence for each reason, with the rows and the fields that it concerns.
    pub fn notes(self, marks: impl Iterator<Item = Mark>) -> Vec<String> {
        let note = |(doubt, marks): (OrderDoubt, Vec<Mark>)| {
            let values = distinct(marks.iter().map(|mark| mark.value.clone()));
            let fields = distinct(marks.into_iter().map(|mark| mark.field));
            let (fields, rows) = (joined(&fields, "and"), self.phrase(&values));
            format!("the order of {fields} {rows} cannot be trusted: {doubt}")
        };
        let by_reason = grouped(marks.map(|mark| (mark.doubt, mark)));
        by_reason.into_iter().map(note).collect()
    }
}

/// A doubt about one field's order, in the row that has this value of the parameter.
#[derive(PartialEq)]
pub(super) struct Mark {
    pub value: String,
    pub field: String,
    pub doubt: OrderDoubt,
}

pub(super) fn located(phrase: &str, mut error: Error) -> Error {
    let message = match &mut error {
        Error::Input(fault) => &mut fault.message,
        Error::Unsupported(text) | Error::BlewUp(text) | Error::NotConverged(text) => text,
        Error::Interrupted | Error::Write { .. } => return error,
    };
    *message = format!("{phrase}: {message}");
    error
}

/// A copy of the scenario with these edits, and without the panes that they might not suit.
pub(super) fn varied(scenario: &Scenario, mut edits: Vec<Edit>) -> Result<Scenario> {
    if !scenario.spec().panes.is_empty() {
        edits.push(Edit::Remove("pane".into()));
    }
    let mut copy = scenario.clone();
    copy.edit(&edits)?;
    Ok(copy)
}

/// Fails as the run would if it is refused, or does not fit in memory with its record.
pub(super) fn admit(scenario: &Scenario) -> Result<()> {
    preflight(&[scenario])?;
    ensure_recordable(scenario.spec(), scenario.spec().steps() as f64)
}

/// In the order of first appearance.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let groups = grouped(items.into_iter().map(|item| (item, ())));
    groups.into_iter().map(|(item, _)| item).collect()
}

fn grouped<K: PartialEq, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in pairs {
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, values)) => values.push(value),
            None => groups.push((key, vec![value])),
        }
    }
    groups
}
