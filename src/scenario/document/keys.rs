//! The keys of the file's fixed tables, and help with one that is misspelt or misplaced.

use super::fault;
use crate::{
    geometry::Face,
    scenario::WallKind,
    support::{
        error::Diagnostic,
        spelling::{did_you_mean, quoted, same_word},
    },
};

pub(crate) type Keys = &'static [&'static str];

pub(crate) const TOP: Keys = &[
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
pub(crate) const DOMAIN: Keys = &["size", "cells", "grading"];
pub(crate) const TIME: Keys = &["scheme", "cfl", "dt", "end", "land", "start"];
pub(crate) const WALLS: Keys = &[
    "all", "x", "y", "z", "x_min", "x_max", "y_min", "y_max", "z_min", "z_max",
];
pub(crate) const INITIAL: Keys = &["E", "B"];
pub(crate) const CHARGE: Keys = &["density"];
pub(crate) const EXACT: Keys = &["w", "E", "B"];
pub(crate) const SOLVER: Keys = &[
    "method",
    "formulation",
    "summation",
    "quadrature",
    "theta",
    "order",
];
pub(crate) const VIEW: Keys = &[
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

/// Along each axis, where `domain.cells` is left out.
pub(crate) const DEFAULT_CELLS: usize = 32;
/// Where `[walls]` says nothing about a face.
pub(crate) const DEFAULT_WALL: WallKind = WallKind::Conductor;

/// The keys that hold a list of tables.
pub(crate) const LISTS: Keys = &["current", "object", "patch", "probe", "pane"];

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
pub(crate) fn known(key: &str, keys: &[&'static str]) -> Option<&'static str> {
    keys.iter().copied().find(|known| same_word(known, key))
}

/// The parts of a dotted key, in the manual's spelling as far as they are known.
pub(crate) fn split(key: &str) -> Vec<&str> {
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

/// The keys of `[walls]` that cover a face, the most specific first.
pub(crate) fn of_wall(face: Face) -> [&'static str; 3] {
    [face.name(), face.axis.name(), "all"]
}

/// Whether a dotted key is `table` itself or lies inside it.
pub(crate) fn is_under(key: &str, table: &str) -> bool {
    key.strip_prefix(table)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The fault of a dotted `key` whose part `name` is not one of its table's `keys`.
pub(crate) fn unknown(key: &str, name: &str, keys: &[&'static str]) -> Box<Diagnostic> {
    fault(
        key,
        format!("unknown key {}", quoted(key)),
        help(name, keys),
    )
}

fn help(key: &str, keys: &[&'static str]) -> String {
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
