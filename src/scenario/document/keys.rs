//! The keys of the file's fixed tables, and help with one that is misspelt or misplaced.

use super::{fault, hints};
use crate::{
    geometry::Face,
    scenario::WallKind,
    support::{
        error::Diagnostic,
        spelling::{quoted, same_word},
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
    "wave",
    "port",
    "flux",
    "line",
    "spectrum",
    "units",
    "exact",
    "solver",
    "view",
    "pane",
];
/// The keys of [`TOP`] that hold one value, and so must stand above every table.
pub(super) const TOP_VALUES: Keys = TOP.split_at(6).0;
pub(crate) const DOMAIN: Keys = &["size", "cells", "grading"];
pub(crate) const TIME: Keys = &["scheme", "cfl", "dt", "end", "land", "overshoot", "start"];
pub(crate) const WALLS: Keys = &[
    "all", "x", "y", "z", "x_min", "x_max", "y_min", "y_max", "z_min", "z_max",
];
pub(crate) const INITIAL: Keys = &["E", "B"];
pub(crate) const SPECTRUM: Keys = &["from", "to", "points"];
pub(crate) const UNITS: Keys = &["length"];
pub(crate) const WAVEFORM: Keys = &["waveform", "frequency", "amplitude", "phase", "bandwidth"];
pub(crate) const CHARGE: Keys = &["density"];
pub(crate) const EXACT: Keys = &["w", "E", "B"];
pub(crate) const SOLVER: Keys = &[
    "method",
    "formulation",
    "summation",
    "quadrature",
    "theta",
    "order",
    "tolerance",
    "difference",
    "surfaces",
];
pub(crate) const MATERIAL: Keys = &[
    "permittivity",
    "permeability",
    "conductivity",
    "plasma_frequency",
    "collisions",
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
    "colours",
    "arrows",
    "flow",
    "field_lines",
    "surface",
    "drawer",
    "contours",
    "particles",
    "clusters",
    "plot",
    "epsilon_range",
    "cfl_range",
    "wall",
    "volume",
    "error",
    "show",
    "sweep",
    "controls",
];

/// Along each axis, where `domain.cells` is left out.
pub(crate) const DEFAULT_CELLS: usize = 32;
/// Where `[walls]` says nothing about a face.
pub(crate) const DEFAULT_WALL: WallKind = WallKind::Conductor;

/// The keys that hold a list of tables.
pub(crate) const LISTS: Keys = &[
    "current", "object", "patch", "probe", "wave", "port", "flux", "line", "pane",
];

pub(super) const TABLES: [(&str, Keys); 10] = [
    ("spectrum", SPECTRUM),
    ("units", UNITS),
    ("domain", DOMAIN),
    ("time", TIME),
    ("solver", SOLVER),
    ("initial", INITIAL),
    ("exact", EXACT),
    ("charge", CHARGE),
    ("walls", WALLS),
    ("view", VIEW),
];

/// Other spellings of a key, such as a table's plural.
const OTHER_SPELLINGS: [(&str, &str); 14] = [
    ("colors", "colours"),
    ("waves", "wave"),
    ("ports", "port"),
    ("fluxes", "flux"),
    ("lines", "line"),
    ("unit", "units"),
    ("polarization", "polarisation"),
    ("currents", "current"),
    ("objects", "object"),
    ("patches", "patch"),
    ("patchs", "patch"),
    ("probes", "probe"),
    ("panes", "pane"),
    ("wall", "walls"),
];

/// The keys that hold a list of plain values, in whichever table they stand.
pub(super) const VALUE_LISTS: Keys = &[
    "size",
    "cells",
    "at",
    "from",
    "to",
    "direction",
    "normal",
    "J",
    "path",
    "w",
    "E",
    "B",
    "incoming",
    "range",
    "epsilon_range",
    "cfl_range",
    "controls",
    "difference",
    "between",
    "polarisation",
    "focus",
];

/// The manual's spelling of `key`, if it is one of `keys`.
pub(crate) fn known(key: &str, keys: &[&'static str]) -> Option<&'static str> {
    let find = |key| keys.iter().copied().find(|known| same_word(known, key));
    find(key).or_else(|| {
        find(
            OTHER_SPELLINGS
                .iter()
                .find(|(other, _)| same_word(other, key))?
                .1,
        )
    })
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
        hints::key(name, keys),
    )
}
