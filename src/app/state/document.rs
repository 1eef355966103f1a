//! The open scenario: its edits, their undoing, and its file.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
    sync::Arc,
};

use serde::{Deserialize, Serialize};

use super::disk::{Disk, FileChange};
use crate::{
    app::{state::edits::set, worker::PaneRuns},
    check::Finding,
    field::Plane,
    figure::Subject,
    scenario::{Edit, Scenario, Spec, View, Word},
    support::{error::Result, platform::files},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum DocumentSource {
    Preset(String),
    File(PathBuf),
    Unnamed,
}

/// What an edit changes, in rising order of the effort that losing it would cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::app) enum EditKind {
    /// The view. It is saved, but it cannot be undone and raises no question.
    View,
    /// A main control. Leaving it unsaved raises a question only in the user's own file.
    Setting,
    /// Anything that the user has drawn or written.
    Work,
}

/// Edits that are made, and undone, together.
pub(in crate::app) struct EditBatch {
    pub kind: EditKind,
    /// For the mark on the plots.
    pub label: String,
    pub edits: Vec<Edit>,
}

impl EditBatch {
    pub fn view(edits: impl IntoIterator<Item = Edit>) -> Self {
        Self {
            kind: EditKind::View,
            label: String::new(),
            edits: edits.into_iter().collect(),
        }
    }
}

#[derive(Clone)]
struct Version {
    pane_runs: Arc<PaneRuns>,
    /// The highest kind of edit since the last save.
    unsaved: EditKind,
}

pub(in crate::app) struct Document {
    present: Version,
    undone: Vec<Version>,
    past: Vec<Version>,
    /// The field and the plane. An automatic choice is kept here, so that edits do not change it.
    subject: Subject,
    source: DocumentSource,
    /// Whether the next edit joins the last in one step of undo.
    in_gesture: bool,
    disk: Disk,
    /// Whether the user chose to leave it without saving.
    is_discarded: bool,
    /// The keys of the findings that a preset or a lesson's step had before any edit.
    intended: HashSet<String>,
}

impl Document {
    const MAX_UNDO: usize = 200;

    pub fn new(scenario: Scenario, source: DocumentSource) -> Self {
        Self {
            subject: Subject::of(scenario.spec()),
            disk: Disk::new(Some(scenario.clone())),
            is_discarded: false,
            intended: HashSet::new(),
            present: Version {
                pane_runs: Arc::new(PaneRuns::new(scenario)),
                unsaved: EditKind::View,
            },
            undone: Vec::new(),
            past: Vec::new(),
            source,
            in_gesture: false,
        }
    }

    /// Work that was never saved. `file` is what its file held when the work began.
    pub fn recovered(scenario: Scenario, source: DocumentSource, file: Option<Scenario>) -> Self {
        let mut document = Self::new(scenario, source).with_file_contents(file);
        document.present.unsaved = EditKind::Work;
        document
    }

    /// For a scenario that already differs from its file.
    pub fn with_file_contents(self, file: Option<Scenario>) -> Self {
        Self {
            disk: Disk::new(file),
            ..self
        }
    }

    /// What its file held when the window last read or wrote it.
    pub fn file_contents(&self) -> Option<&Scenario> {
        self.path().and(self.disk.known.as_ref())
    }

    pub fn pane_runs(&self) -> &Arc<PaneRuns> {
        &self.present.pane_runs
    }

    pub fn scenario(&self) -> &Scenario {
        &self.pane_runs().scenario
    }

    pub fn spec(&self) -> &Spec {
        self.pane_runs().spec()
    }

    pub fn subject(&self) -> Subject {
        self.subject
    }

    pub fn source(&self) -> &DocumentSource {
        &self.source
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            DocumentSource::File(path) => Some(path),
            _ => None,
        }
    }

    /// A name for files that are made from it.
    pub fn stem(&self) -> String {
        match &self.source {
            DocumentSource::Preset(name) => name.clone(),
            DocumentSource::File(path) => files::name_without(path, "toml"),
            DocumentSource::Unnamed => "scenario".to_owned(),
        }
    }

    pub fn name(&self) -> String {
        match (self.path().and_then(Path::file_name), &self.spec().title) {
            (Some(file), _) => file.to_string_lossy().into_owned(),
            (None, title) if title.is_empty() => self.stem(),
            (None, title) => title.clone(),
        }
    }

    pub fn has_unsaved_work(&self) -> bool {
        let worth_asking = if self.path().is_some() {
            EditKind::Setting
        } else {
            EditKind::Work
        };
        !self.is_discarded && self.present.unsaved >= worth_asking
    }

    /// Prepares it to be shown: its revision becomes the latest, and discarded edits count as unsaved again.
    pub fn renew(&mut self) {
        self.is_discarded = false;
        self.adopt(self.scenario().clone(), self.present.unsaved);
    }

    /// Lets it be left without a question or a draft, until it is edited or shown again.
    pub fn discard(&mut self) {
        self.is_discarded = true;
    }

    /// On an error nothing has changed.
    pub fn edit(&mut self, change: &EditBatch) -> Result<()> {
        let mut scenario = self.scenario().clone();
        if scenario.edit(&change.edits).is_err() {
            // A smaller box may have left the slice outside it, which is no reason to refuse.
            scenario.edit(&[&[Edit::Remove("view.at".to_owned())], &change.edits[..]].concat())?;
        }
        if change.kind > EditKind::View && !std::mem::replace(&mut self.in_gesture, true) {
            self.push_undo();
        }
        self.is_discarded = false;
        self.adopt(scenario, self.present.unsaved.max(change.kind));
        Ok(())
    }

    pub fn note_intended<'a>(&mut self, findings: impl Iterator<Item = &'a Finding>) {
        if !self.can_undo() && self.present.unsaved == EditKind::View {
            self.intended.extend(findings.map(|it| it.key.clone()));
        }
    }

    /// Whether the scene does this on purpose.
    pub fn intends(&self, finding: &Finding) -> bool {
        self.intended.contains(&finding.key)
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(version) = self.past.pop() {
            self.undone.push(self.present.clone());
            self.adopt(
                self.in_present_view(&version.pane_runs.scenario),
                version.unsaved,
            );
        }
    }

    pub fn redo(&mut self) {
        if let Some(version) = self.undone.pop() {
            self.past.push(self.present.clone());
            self.adopt(
                self.in_present_view(&version.pane_runs.scenario),
                version.unsaved,
            );
        }
    }

    /// The scenario, with the field and the plane written down even if they were chosen for it.
    pub fn with_view(&self) -> Scenario {
        let (mut scenario, Subject { field, plane }) = (self.scenario().clone(), self.subject);
        let view = &self.spec().view;
        let unwritten = [
            view.field
                .is_none()
                .then(|| set("view.field", field.to_string())),
            view.slice
                .is_none()
                .then(|| set("view.slice", plane.axis.word())),
            view.at.is_none().then(|| set("view.at", plane.at)),
        ];
        scenario
            .edit(&unwritten.into_iter().flatten().collect::<Vec<_>>())
            .ok();
        scenario
    }

    pub fn save_as(&mut self, path: &Path) -> Result<()> {
        let scenario = self.with_view();
        scenario.save(path)?;
        self.source = DocumentSource::File(path.to_owned());
        // The text is parsed again, since that is the form in which the file will be compared.
        self.disk = Disk::new(Scenario::open(path).ok());
        self.mark_saved();
        Ok(())
    }

    /// What saving would overwrite in the file, if anything.
    pub fn save_conflict(&self) -> Option<FileChange> {
        self.disk.compare(self.path()?)
    }

    /// Reports each change to the file once.
    pub fn poll_file(&mut self) -> Option<FileChange> {
        let path = self.path()?.to_owned();
        self.disk.poll(&path)
    }

    /// Takes over the file's contents, as an edit that can be undone. The window keeps its view,
    /// unless the file's has changed too.
    pub fn reload(&mut self, scenario: Scenario) {
        let keeps_view = self
            .file_contents()
            .is_some_and(|known| known.spec().view == scenario.spec().view);
        self.push_undo();
        self.adopt(
            if keeps_view {
                self.in_present_view(&scenario)
            } else {
                scenario.clone()
            },
            EditKind::View,
        );
        self.disk.known = Some(scenario);
        self.mark_saved();
    }

    fn mark_saved(&mut self) {
        self.present.unsaved = EditKind::View;
        self.past
            .iter_mut()
            .chain(&mut self.undone)
            .for_each(|version| version.unsaved = EditKind::Work);
    }

    fn push_undo(&mut self) {
        self.undone.clear();
        self.past.push(self.present.clone());
        if self.past.len() > Self::MAX_UNDO {
            self.past.remove(0);
        }
    }

    /// Another version with this one's view, if that fits it.
    fn in_present_view(&self, other: &Scenario) -> Scenario {
        let carried = carried_view_keys(&self.spec().view)
            .into_iter()
            .filter_map(|key| {
                let key = format!("view.{key}");
                match self.scenario().text_at(&key) {
                    text if text == other.text_at(&key) => None,
                    Some(text) => Some(Edit::parse(&key, &text)),
                    None => Some(Edit::Remove(key)),
                }
            });
        let mut merged = other.clone();
        merged.edit(&carried.collect::<Vec<_>>()).ok();
        merged
    }

    fn adopt(&mut self, scenario: Scenario, unsaved: EditKind) {
        let (spec, old) = (scenario.spec(), self.subject);
        let axis = spec.view.slice.unwrap_or(old.plane.axis);
        let at = spec
            .view
            .at
            .unwrap_or(old.plane.at)
            .min(spec.domain.size[axis.index()]);
        self.subject = Subject {
            field: spec.view.field.unwrap_or(old.field),
            plane: Plane { axis, at },
        };
        self.present = Version {
            pane_runs: Arc::new(PaneRuns::new(scenario)),
            unsaved,
        };
    }
}

/// The keys of `[view]` that say where the user is looking, and so survive an undo or a reload.
fn carried_view_keys(view: &View) -> Vec<&'static str> {
    // The pattern stops compiling when `View` gains a field that is in neither list.
    macro_rules! keys {
        (carried: $($key:ident)*; others: $($other:ident)*) => {{
            let View { $($key: _,)* $($other: _,)* } = view;
            vec![$(stringify!($key)),*]
        }};
    }
    keys! {
        carried: show sweep field slice at at_end on_change speed scale colours arrows flow field_lines surface drawer contours particles clusters plot wall
            volume error;
        others: period epsilon_range cfl_range controls
    }
}
