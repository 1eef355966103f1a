//! An experiment: the TOML document that the user wrote, and the validated data read from it.
//!
//! Every change edits the document and reads it again, so comments and formulas survive a save,
//! and a file, `--set` and a control in the window all meet the same checks.

mod boundary;
mod edit;
mod entry;
mod fields;
mod incoming;
mod keys;
mod metal;
mod node;
mod origin;
mod panes;
mod presets;
mod read;
mod spec;
#[cfg(test)]
mod tests;
mod words;

use std::{path::Path, sync::Arc};

use toml_edit::DocumentMut;

pub(crate) use boundary::{Boundary, cross_normal_signs, in_space};
pub(crate) use edit::Edit;
pub(crate) use fields::FormulaFields;
pub(crate) use incoming::{Incoming, ModeFamily, Tone, WaveShape, cut_off};
pub(crate) use metal::{Object, Patch, Shape};
use node::Node;
use origin::Origin;
pub use spec::Scheme;
pub(crate) use spec::*;
pub(crate) use words::Word;

use crate::support::{
    error::{Diagnostic, Error, Result},
    platform::atomic,
    text,
};

const MAX_MEGABYTES: u64 = 1;

/// A fault that names its key, but not yet its place in a file.
type Checked<T> = Result<T, Box<Diagnostic>>;

/// A whole experiment. It is always valid: an edit that would spoil it fails and changes nothing.
#[derive(Clone, Debug)]
pub struct Scenario {
    document: Arc<DocumentMut>,
    spec: Arc<Spec>,
    origin: Arc<Origin>,
}

impl Scenario {
    /// Reads a scenario from TOML text.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::parse("scenario", text)
    }

    /// Reads a scenario file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let help = "a scenario is TOML text; `moltscope presets cavity` prints one";
        Self::parse(
            &path.display().to_string(),
            &text::read(path, MAX_MEGABYTES, help)?,
        )
    }

    /// One of the built-in scenarios.
    pub fn preset(name: &str) -> Result<Self, Error> {
        let (name, text) = presets::find(name)?;
        Self::parse(name, text)
    }

    /// The names of the built-in scenarios.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        presets::names()
    }

    /// Sets a dotted key to a TOML value, where a bare word is a string, as `--set` does.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_all([(key, value)])
    }

    /// Like [`set`](Self::set), for keys that are only valid together, such as two periodic walls.
    pub fn set_all<'a>(
        &mut self,
        settings: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<(), Error> {
        let edits = settings
            .into_iter()
            .map(|(key, value)| Edit::parse(key, value));
        self.edit(&edits.collect::<Vec<_>>())
    }

    /// The scenario as TOML, with its comments and formulas as they were written.
    pub fn to_toml(&self) -> String {
        self.document.to_string()
    }

    /// Writes the scenario, atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        atomic::write(path.as_ref(), |out| {
            out.write_all(self.to_toml().as_bytes())
        })
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Makes all the edits, then validates once.
    pub(crate) fn edit(&mut self, edits: &[Edit]) -> Result<()> {
        let mut document = DocumentMut::clone(&self.document);
        for edit in edits {
            edit.apply(&mut document).map_err(Error::Input)?;
        }
        *self = Self::validate(document, Arc::clone(&self.origin))?;
        Ok(())
    }

    /// The value of a dotted key as it is written, for a text box: a formula without its quotes.
    pub(crate) fn text_at(&self, key: &str) -> Option<String> {
        let node = Node::root(&self.document).find(key)?;
        let node = node.find("value").unwrap_or(node);
        Some(node.as_str().map_or_else(|| node.written(), str::to_owned))
    }

    /// In the order of the file, those that vary in space or time too.
    pub(crate) fn constant_names(&self) -> impl Iterator<Item = &str> {
        let table = Node::root(&self.document).find("constants");
        table
            .and_then(Node::members)
            .into_iter()
            .flatten()
            .map(|(name, _)| name)
    }

    /// Whether the scenario would change or fail without the constant `name`.
    pub(crate) fn needs_constant(&self, name: &str) -> bool {
        let mut without = self.clone();
        let removed = without.edit(&[Edit::Remove(format!("constants.{name}"))]);
        let rest = |spec: &Spec| Spec {
            constants: Vec::new(),
            ..spec.clone()
        };
        removed.is_err() || rest(without.spec()) != rest(self.spec())
    }

    /// The edit that makes a pane override a dotted key, or with `None` stop overriding it.
    pub(crate) fn pane_edit(pane: usize, key: &str, value: Option<toml_edit::Value>) -> Edit {
        let key = format!("pane.{pane}.set.{key}");
        match value {
            Some(value) => Edit::Set(key, value),
            None => Edit::Remove(key),
        }
    }

    /// The scenario that a pane runs: this one with the pane's overrides, and no panes.
    pub(crate) fn for_pane(&self, pane: usize) -> Result<Self> {
        let document = panes::document(&self.document, pane).map_err(Error::Input)?;
        Self::validate(document, Arc::clone(&self.origin))
    }

    /// Adds the file and line of the key that a later check has found at fault.
    pub(crate) fn locate(&self, diagnostic: Diagnostic) -> Error {
        self.origin.locate(diagnostic, &self.document)
    }

    fn parse(name: &str, text: &str) -> Result<Self> {
        let mut origin = Origin::new(name, text)?;
        let document = match origin.parse() {
            Ok(document) => document.into_mut(),
            Err(_) => {
                origin = origin.tidied();
                origin.parse()?.into_mut()
            }
        };
        Self::validate(document, Arc::new(origin))
    }

    fn validate(document: DocumentMut, origin: Arc<Origin>) -> Result<Self> {
        let spec = read::spec(&document).and_then(|spec| {
            panes::check(&document, &spec)?;
            Ok(spec)
        });
        match spec {
            Ok(spec) => Ok(Self {
                document: Arc::new(document),
                spec: Arc::new(spec),
                origin,
            }),
            Err(fault) => Err(origin.locate(*fault, &document)),
        }
    }
}
