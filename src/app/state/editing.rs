//! Changing the open document, and passing each change on to the solver.

use super::{Document, EditBatch, EditKind, Poke, State};
use crate::{
    app::worker::{RunRequest, UpdateKind},
    scenario::{Edit, OnChange, Scenario},
};

impl State {
    pub fn edit(&mut self, change: EditBatch) {
        if let Err(error) = self.document.edit(&change) {
            return self.show_error(error);
        }
        if change.kind == EditKind::View {
            return self.request_runs(UpdateKind::ViewOnly, "");
        }
        self.notice.take_if(|notice| notice.is_error);
        self.live.hold(self.dragging);
        self.request_runs(UpdateKind::Adjust, &change.label);
    }

    pub fn edit_view(&mut self, edits: impl IntoIterator<Item = Edit>) {
        self.edit(EditBatch::view(edits));
    }

    /// Hands the document to the solver.
    pub fn request_runs(&mut self, kind: UpdateKind, label: &str) {
        let request = RunRequest {
            pane_runs: self.document.pane_runs().clone(),
            kind,
            label: label.to_owned(),
        };
        self.live.request_runs(request, self.display());
    }

    pub fn undo_or_redo(&mut self, way: fn(&mut Document), label: &str) {
        way(&mut self.document);
        self.request_runs(UpdateKind::Adjust, label);
    }

    /// Adds a poke's current, and removes those whose pulse is over.
    pub fn poke(&mut self, poke: Poke, current: Edit) {
        let time = self.live.frame().map_or(0.0, |frame| frame.time);
        let is_over = |poke: &mut Poke| {
            poke.end < time || self.document.spec().view.on_change == OnChange::Replay
        };
        let over = Vec::from_iter(self.pokes.extract_if(.., is_over).map(|it| Some(it.signal)));
        let keys = (0..self.document.spec().currents.len())
            .rev()
            .map(|index| format!("current.{index}"));
        let spent = keys.filter(|key| {
            over.contains(&self.document.scenario().text_at(&format!("{key}.signal")))
        });
        let edits = spent.map(Edit::Remove).chain([current]).collect();
        self.pokes.push(poke);
        self.selection = None;
        self.edit(EditBatch {
            kind: EditKind::Setting,
            label: "poke".to_owned(),
            edits,
        });
    }

    pub fn delete_selection(&mut self) {
        if let Some(item) = self.selection.take() {
            let label = format!("no {}", item.name(self.spec()));
            self.edit(EditBatch {
                kind: EditKind::Work,
                label,
                edits: vec![Edit::Remove(item.key())],
            });
        }
    }

    pub fn reload(&mut self, scenario: Scenario) {
        self.document.reload(scenario);
        self.show_info(format!(
            "the file {} has changed on disk, and was read again",
            self.document.name()
        ));
        self.request_runs(UpdateKind::Adjust, "reloaded");
    }
}
