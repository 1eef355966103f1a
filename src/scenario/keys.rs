//! The keys of the file's fixed tables, and help with one that is misspelt or misplaced.

use crate::support::spelling::{did_you_mean, same_word};

pub(super) type Keys = &'static [&'static str];

pub(super) const TOP: Keys = &[
    "format",
    "title",
    "description",
    "topic",
    "epsilon",
    "model",
    "constants",
    "domain",
    "time",
    "walls",
    "initial",
    "current",
    "charge",
    "object",
    "patch",
    "probe",
    "exact",
    "solver",
    "view",
    "pane",
];
pub(super) const DOMAIN: Keys = &["size", "cells", "grading"];
pub(super) const TIME: Keys = &["scheme", "cfl", "dt", "end", "land", "start"];
pub(super) const WALLS: Keys = &[
    "all", "x", "y", "z", "x_min", "x_max", "y_min", "y_max", "z_min", "z_max",
];
pub(super) const INITIAL: Keys = &["E", "B"];
pub(super) const CHARGE: Keys = &["density"];
pub(super) const EXACT: Keys = &["w", "E", "B"];
pub(super) const SOLVER: Keys = &[
    "method",
    "formulation",
    "summation",
    "quadrature",
    "theta",
    "order",
];
pub(super) const VIEW: Keys = &[
    "field",
    "slice",
    "at",
    "at_end",
    "on_change",
    "period",
    "speed",
    "scale",
    "arrows",
    "contours",
    "plot",
    "epsilon_range",
    "cfl_range",
    "wall",
    "volume",
    "error",
    "controls",
];

/// The keys that hold a list of tables.
pub(super) const LISTS: Keys = &["current", "object", "patch", "probe", "pane"];

const TABLES: [(&str, Keys); 8] = [
    ("domain", DOMAIN),
    ("time", TIME),
    ("solver", SOLVER),
    ("initial", INITIAL),
    ("exact", EXACT),
    ("charge", CHARGE),
    ("walls", WALLS),
    ("view", VIEW),
];

/// The manual's spelling of `key`, if it is one of `keys`.
pub(super) fn known(key: &str, keys: Keys) -> Option<&'static str> {
    keys.iter().copied().find(|known| same_word(known, key))
}

/// The parts of a dotted key, in the manual's spelling as far as they are known.
pub(super) fn split(key: &str) -> Vec<&str> {
    let mut parts: Vec<&str> = key
        .split('.')
        .map(|part| part.trim().trim_matches(['"', '\'']))
        .collect();
    let mut keys = TOP;
    for part in &mut parts {
        *part = known(part, keys).unwrap_or(part);
        keys = match *part {
            "set" => TOP,
            name => TABLES
                .iter()
                .find(|(table, _)| *table == name)
                .map_or(&["set"], |(_, keys)| keys),
        };
    }
    parts
}

/// What to do about a `key` that is not one of its table's `keys`.
pub(super) fn help(key: &str, keys: Keys) -> String {
    let misplaced = || {
        if let Some(key) = known(key, &TOP[..6]) {
            return Some(format!(
                "{key} belongs at the top of the file, above the first [table]"
            ));
        }
        let (table, key) = TABLES
            .iter()
            .find_map(|&(table, keys)| Some((table, known(key, keys)?)))?;
        Some(format!(
            "did you mean \"{table}.{key}\"? That key belongs under [{table}]"
        ))
    };
    let key = if matches!(key, "ε" | "ϵ") {
        "epsilon"
    } else {
        key
    };
    let is_fixed_table = keys == TOP || TABLES.iter().any(|&(_, table)| table == keys);
    let misplaced = misplaced()
        .filter(|_| known(key, keys).is_none() && (is_fixed_table || known(key, TOP).is_some()));
    misplaced
        .or_else(|| did_you_mean(key, keys.iter().copied()))
        .unwrap_or_else(|| format!("the keys here are {}", keys.join(", ")))
}
