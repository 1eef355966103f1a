//! `[units]`, which is read before any formula.

use super::entry::Entry;
use crate::{
    formula::{
        Formula, Scope,
        units::{self, Dimension},
    },
    scenario::document::Checked,
};

/// The unit of length, in metres.
pub(super) fn length(document: &toml_edit::Table) -> Checked<Option<f64>> {
    let metres = Scope::new(f64::NAN).with_unit_length(Some(1.0));
    let table = Entry::root(document, &metres).member("units");
    let Some(entry) = table.and_then(|table| table.member("length")) else {
        return Ok(None);
    };
    let text = entry.text()?;
    let unit = &text.trim()[text.trim().trim_end_matches(char::is_alphabetic).len()..];
    let is_length = units::named(unit).is_some_and(|(dimension, _)| dimension == Dimension::Length);
    let value = Formula::compile(&text, &metres)
        .ok()
        .and_then(|it| it.as_constant());
    match value.filter(|metres| is_length && (1e-15..=1e15).contains(metres)) {
        Some(metres) => Ok(Some(metres)),
        None => Err(entry.expected(
            "a length with its unit",
            "write it like \"10 mm\", in km, m, cm, mm, um or nm",
        )),
    }
}
