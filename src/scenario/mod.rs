//! An experiment: the TOML document that the user wrote, and the validated data read from it.
//!
//! `document` holds the TOML, `spec` the data, and `read` turns one into the other. Every change
//! edits the document and reads it again, so comments and formulas survive a save, and a file,
//! `--set` and a control in the window all meet the same checks.

mod document;
mod get;
mod incoming;
pub(crate) mod lessons;
mod presets;
mod read;
mod spec;
#[cfg(test)]
mod tests;

use std::{path::Path, sync::Arc};

use toml_edit::DocumentMut;

pub(crate) use document::{Edit, keys::is_under};
use document::{MAX_MEGABYTES, Node, SourceText, panes};
pub(crate) use incoming::{Incoming, ModeFamily, Tone, WaveShape, cut_off};
pub use spec::Scheme;
pub(crate) use spec::*;

use crate::support::{
    error::{Diagnostic, Error, Result},
    platform::atomic,
    text,
};

/// A whole experiment. It is always valid: an edit that would spoil it fails and changes nothing.
#[derive(Clone, Debug)]
pub struct Scenario {
    document: Arc<DocumentMut>,
    spec: Arc<Spec>,
    source: Arc<SourceText>,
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
        *self = Self::validate(document, Arc::clone(&self.source))?;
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
        Self::validate(document, Arc::clone(&self.source))
    }

    /// Adds the file and line of the key that a later check has found at fault.
    pub(crate) fn locate(&self, diagnostic: Diagnostic) -> Error {
        self.source.locate(diagnostic, &self.document)
    }

    fn parse(name: &str, text: &str) -> Result<Self> {
        let mut source = SourceText::new(name, text)?;
        let document = match source.parse() {
            Ok(document) => document.into_mut(),
            Err(_) => {
                source = source.tidied();
                source.parse()?.into_mut()
            }
        };
        Self::validate(document, Arc::new(source))
    }

    fn validate(document: DocumentMut, source: Arc<SourceText>) -> Result<Self> {
        match read::spec(&document) {
            Ok(spec) => Ok(Self {
                document: Arc::new(document),
                spec: Arc::new(spec),
                source,
            }),
            Err(fault) => Err(source.locate(*fault, &document)),
        }
    }
}
