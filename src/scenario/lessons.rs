//! The built-in lessons' texts, and telling a lesson's file from a scenario's.
//!
//! Only the window reads a lesson, but every build must know one when it is given in place of a scenario.

use std::path::Path;

use crate::support::text;

/// The limit on the size of a lesson's file.
pub(crate) const MAX_MEGABYTES: u64 = 4;

macro_rules! lessons {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../assets/lessons/", $name, ".toml")))),*]
    };
}

/// Names and texts, in the order in which they build on each other.
pub(crate) const BUILT_IN: &[(&str, &str)] = lessons![
    "dissipation",
    "implicit",
    "darwin",
    "walls",
    "one-step",
    "refraction",
    "guides",
    "antennas",
    "open-boundaries"
];

/// Whether a file holds a lesson, and not a scenario.
pub(crate) fn is_lesson(path: &Path) -> bool {
    let opens_steps = |line: &str| {
        let line = line.replace([' ', '\t'], "").to_lowercase();
        line.starts_with("[[step]]") || line.starts_with("step=[")
    };
    text::read(path, MAX_MEGABYTES, "")
        .is_ok_and(|text| text::plain_lines(&text).lines().any(opens_steps))
}
