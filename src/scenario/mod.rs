//! An experiment: the TOML document that the user wrote, and the validated data read from it.

mod spec;

use std::{path::Path, sync::Arc};

pub use spec::Scheme;
pub(crate) use spec::*;

use crate::error::{Error, Result};

/// A whole experiment. It is always valid: an edit that would spoil it fails and changes nothing.
#[derive(Clone, Debug)]
pub struct Scenario {
    spec: Arc<Spec>,
}

/// A change to one dotted key. Items of arrays go by index from 0: `probe.0.at`, `initial.E.2`.
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Set(String, toml_edit::Value),
    Remove(String),
    /// Appends an entry to `current`, `probe` or `pane`.
    Push(String, toml_edit::Table),
}

#[allow(unused_variables)]
impl Scenario {
    /// Reads a scenario from TOML text.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        todo!()
    }

    /// Reads a scenario file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        todo!()
    }

    /// One of the built-in scenarios.
    pub fn preset(name: &str) -> Result<Self, Error> {
        todo!()
    }

    /// The names of the built-in scenarios.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        std::iter::empty()
    }

    /// Sets a dotted key to a TOML value, where a bare word is a string, as `--set` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        todo!()
    }

    /// The scenario as TOML, with its comments and formulas as they were written.
    pub fn to_toml(&self) -> String {
        todo!()
    }

    /// Writes the scenario, atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        todo!()
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Makes all the edits, then validates once.
    pub(crate) fn edit(&mut self, edits: &[Edit]) -> Result<()> {
        todo!()
    }

    /// The value of a dotted key as it is written, for a text box: a formula without its quotes.
    pub(crate) fn text_at(&self, key: &str) -> Option<String> {
        todo!()
    }

    /// The edit that makes a pane override a dotted key, or with `None` stop overriding it.
    pub(crate) fn pane_edit(pane: usize, key: &str, value: Option<toml_edit::Value>) -> Edit {
        todo!()
    }

    /// The scenario that a pane runs: this one with the pane's overrides, and no panes.
    pub(crate) fn for_pane(&self, pane: usize) -> Result<Self> {
        todo!()
    }
}
