//! What a view is given: the state to read, and a way to ask for changes.

use std::{cell::RefCell, ops::Deref};

use toml_edit::Value;

use crate::{
    app::state::{Action, Command, EditBatch, EditKind, State, edits::set},
    scenario::Edit,
    support::error::Error,
};

pub(in crate::app) struct ViewContext<'a> {
    state: &'a State,
    actions: RefCell<Vec<Action>>,
}

impl Deref for ViewContext<'_> {
    type Target = State;

    fn deref(&self) -> &State {
        self.state
    }
}

impl<'a> ViewContext<'a> {
    pub fn new(state: &'a State, actions: Vec<Action>) -> Self {
        Self {
            state,
            actions: RefCell::new(actions),
        }
    }

    pub fn into_actions(self) -> Vec<Action> {
        self.actions.into_inner()
    }

    pub fn ask(&self, action: Action) {
        self.actions.borrow_mut().push(action);
    }

    pub fn command(&self, command: Command) {
        self.ask(Action::Command(command));
    }

    /// Makes edits, each in the selected pane if that overrides its key, and otherwise for all panes.
    pub fn edit(
        &self,
        kind: EditKind,
        label: impl Into<String>,
        edits: impl IntoIterator<Item = Edit>,
    ) {
        self.ask(Action::Edit(EditBatch {
            kind,
            label: label.into(),
            edits: self.routed(edits),
        }));
    }

    /// Moves one of the main controls.
    pub fn adjust(&self, label: impl Into<String>, key: &str, value: impl Into<Value>) {
        self.edit(EditKind::Setting, label, [set(key, value)]);
    }

    /// Sets a key of `[view]`.
    pub fn set_view(&self, key: &str, value: impl Into<Value>) {
        self.edit(EditKind::View, "", [set(&format!("view.{key}"), value)]);
    }

    /// Whether [`ViewContext::edit`] would succeed.
    pub fn try_edits(&self, edits: impl IntoIterator<Item = Edit>) -> Result<(), Error> {
        self.document.scenario().clone().edit(&self.routed(edits))
    }
}
