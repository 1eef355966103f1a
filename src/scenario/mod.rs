//! An experiment: the TOML document that the user wrote, and the validated data read from it.
//!
//! `document` holds the TOML, `spec` the data, and `read` turns one into the other. Every change
//! edits the document and reads it again, so comments and formulas survive a save, and a file,
//! `--set` and a control in the window all meet the same checks.

mod document;
mod files;
mod get;
mod incoming;
pub(crate) mod lessons;
pub(crate) mod link;
#[cfg(browser)]
pub(crate) mod message;
mod npy;
mod presets;
mod read;
mod spec;
#[cfg(test)]
mod tests;

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) use document::{Edit, keys::is_under};
use document::{MAX_MEGABYTES, Node, SourceText, panes};
use files::FieldFiles;
pub(crate) use incoming::{Incoming, ModeFamily, Tone, WaveShape, cut_off};
pub use spec::Scheme;
pub(crate) use spec::*;
use toml_edit::DocumentMut;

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
    files: Arc<FieldFiles>,
}

impl Scenario {
    /// Reads a scenario from TOML text. The paths in it start from the working folder.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::parse("scenario", text, FieldFiles::in_folder(Path::new("")))
    }

    /// Reads a scenario file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let help = "a scenario is TOML text; `moltscope presets cavity` prints one";
        Self::parse(
            &path.display().to_string(),
            &text::read(path, MAX_MEGABYTES, help)?,
            FieldFiles::in_folder(path.parent().unwrap_or(path)),
        )
    }

    /// One of the built-in scenarios.
    pub fn preset(name: &str) -> Result<Self, Error> {
        let (name, text) = presets::find(name)?;
        Self::parse(name, text, FieldFiles::in_folder(Path::new("")))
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

    /// Writes the scenario, atomically. In another folder than its own, its paths become absolute.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let text = self.seen_from(path.as_ref().parent()).to_toml();
        atomic::write(path.as_ref(), |out| out.write_all(text.as_bytes()))
    }

    /// The files that it reads, by their keys.
    pub(crate) fn field_files(&self) -> impl Iterator<Item = (String, PathBuf)> + '_ {
        (self.spec.initial.files.iter().zip(Initial::QUANTITIES)).filter_map(|(file, quantity)| {
            Some((
                format!("initial.{}.file", quantity.name()),
                self.files.resolved(&file.as_ref()?.path),
            ))
        })
    }

    /// The same scenario, written so that it finds its files from `folder`, or with `None` from anywhere.
    pub(crate) fn seen_from(&self, folder: Option<&Path>) -> Self {
        let (mut moved, there) = (self.clone(), folder.map(FieldFiles::in_folder));
        let written = self.spec.initial.files.iter().flatten();
        let lost = (self.field_files().zip(written)).filter(|((_, path), file)| {
            there
                .as_ref()
                .is_none_or(|there| there.resolved(&file.path) != *path)
        });
        let edits = Vec::from_iter(
            lost.map(|((key, path), _)| Edit::Set(key, path.display().to_string().into())),
        );
        if !edits.is_empty() {
            moved.edit(&edits).ok();
        }
        moved
    }

    /// The value of a constant formula, which may use the scenario's constants and units.
    pub(crate) fn number(&self, text: &str) -> Option<f64> {
        let scope = read::scope(&self.document, self.spec.epsilon).ok()?;
        crate::formula::Formula::compile(text, &scope)
            .ok()?
            .as_constant()
    }

    /// The scenario with other settings than its text has, for the runs of a measurement.
    pub(crate) fn with_spec(&self, spec: Spec) -> Self {
        Self {
            spec: Arc::new(spec),
            ..self.clone()
        }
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
        *self = Self::validate(document, Arc::clone(&self.source), Arc::clone(&self.files))?;
        Ok(())
    }

    /// The value of a dotted key as it is written, for a text box: a formula without its quotes.
    pub(crate) fn text_at(&self, key: &str) -> Option<String> {
        let node = Node::root(&self.document).find(key)?;
        let node = node.find("value").unwrap_or(node);
        Some(node.as_str().map_or_else(|| node.written(), str::to_owned))
    }

    /// A copy of an entry of a list of tables, such as `current.0`.
    pub(crate) fn table_at(&self, key: &str) -> Option<toml_edit::Table> {
        let members = Node::root(&self.document).find(key)?.members()?;
        Some(
            members
                .map(|(name, node)| (name, node.to_value()))
                .collect(),
        )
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
        Self::validate(document, Arc::clone(&self.source), Arc::clone(&self.files))
    }

    /// Adds the file and line of the key that a later check has found at fault.
    pub(crate) fn locate(&self, diagnostic: Diagnostic) -> Error {
        self.source.locate(diagnostic, &self.document)
    }

    fn parse(name: &str, text: &str, files: FieldFiles) -> Result<Self> {
        let mut source = SourceText::new(name, text)?;
        let document = match source.parse() {
            Ok(document) => document.into_mut(),
            Err(_) => {
                source = source.tidied();
                source.parse()?.into_mut()
            }
        };
        Self::validate(document, Arc::new(source), Arc::new(files))
    }

    fn validate(
        document: DocumentMut,
        source: Arc<SourceText>,
        files: Arc<FieldFiles>,
    ) -> Result<Self> {
        match read::spec(&document).and_then(|mut spec| files.load(&mut spec).map(|()| spec)) {
            Ok(spec) => Ok(Self {
                document: Arc::new(document),
                spec: Arc::new(spec),
                source,
                files,
            }),
            Err(fault) => Err(source.locate(*fault, &document)),
        }
    }
}
