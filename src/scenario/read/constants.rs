//! `[constants]`: `name = formula`, or `name = { value = formula, range = [low, high] }`.

use super::entry::Entry;
use crate::{
    formula::Scope,
    scenario::{
        Constant,
        document::{Checked, keys::Keys},
    },
};

const KEYS: Keys = &["value", "range"];
const MAX_CONSTANTS: usize = 1000;

/// The names that the document's formulas may use.
pub(in crate::scenario) fn scope(document: &toml_edit::Table, epsilon: f64) -> Checked<Scope> {
    let plain = Scope::new(epsilon).with_unit_length(super::units::length(document)?);
    let Some(table) = Entry::root(document, &plain).member("constants") else {
        return Ok(plain);
    };
    let members = table.members()?;
    if members.len() > MAX_CONSTANTS {
        let message = format!(
            "there are {} constants, and the limit is {MAX_CONSTANTS}",
            members.len()
        );
        return Err(table.fault(message, "remove some"));
    }
    let values = members
        .iter()
        .map(|(_, entry)| value(entry))
        .collect::<Checked<Vec<_>>>()?;
    let texts = values
        .iter()
        .map(Entry::formula_text)
        .collect::<Checked<Vec<_>>>()?;
    let definitions: Vec<_> = members
        .iter()
        .zip(&texts)
        .map(|(&(name, _), text)| (name, text.as_str()))
        .collect();
    plain
        .clone()
        .with_constants(&definitions)
        .map_err(|(index, error)| values[index].bad_formula(error))
}

/// The constants that are plain numbers, and so can have a control.
pub(super) fn controls(table: &Entry, scope: &Scope) -> Checked<Vec<Constant>> {
    let mut constants = Vec::new();
    for (name, entry) in table.members()? {
        let formula = scope.value(name).unwrap_or_default();
        value(&entry)?.check_finite(&formula)?;
        let range = entry.member("range");
        match (formula.as_constant(), range) {
            (Some(value), range) => {
                let range = range.map(|range| range.range(-1e300..=1e300)).transpose()?;
                constants.push(Constant {
                    name: name.to_owned(),
                    value,
                    range,
                });
            }
            (None, Some(range)) => {
                let message = format!(
                    "{} varies in space or time, so it cannot have a slider",
                    entry.key
                );
                return Err(range.fault(message, "remove the range"));
            }
            (None, None) => {}
        }
    }
    Ok(constants)
}

fn value<'a>(constant: &Entry<'a>) -> Checked<Entry<'a>> {
    if constant.is_table() {
        constant.section(KEYS)?.require("value").cloned()
    } else {
        Ok(constant.clone())
    }
}
