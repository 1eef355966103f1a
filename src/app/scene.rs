//! What a view is given: the state to read, and a way to ask for changes.

use std::{cell::RefCell, ops::Deref};

use toml_edit::Value;

use super::{
    Action, Command,
    state::{Change, State, Weight},
};
use crate::{error::Error, scenario::Edit};

pub(super) struct Scene<'a> {
    state: &'a State,
    actions: RefCell<Vec<Action>>,
}

impl Deref for Scene<'_> {
    type Target = State;

    fn deref(&self) -> &State {
        self.state
    }
}

impl<'a> Scene<'a> {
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
        weight: Weight,
        label: impl Into<String>,
        edits: impl IntoIterator<Item = Edit>,
    ) {
        self.ask(Action::Edit(Change {
            weight,
            label: label.into(),
            edits: self.routed(edits),
        }));
    }

    /// Moves one of the main controls.
    pub fn adjust(&self, label: impl Into<String>, key: &str, value: impl Into<Value>) {
        self.edit(Weight::Setting, label, [set(key, value)]);
    }

    /// Sets a key of `[view]`.
    pub fn set_view(&self, key: &str, value: impl Into<Value>) {
        self.edit(Weight::View, "", [set(&format!("view.{key}"), value)]);
    }

    /// Whether [`Scene::edit`] would succeed.
    pub fn try_edits(&self, edits: impl IntoIterator<Item = Edit>) -> Result<(), Error> {
        self.document.scenario().clone().edit(&self.routed(edits))
    }
}

pub(super) fn set(key: &str, value: impl Into<Value>) -> Edit {
    Edit::Set(key.to_owned(), value.into())
}

/// A number with no more digits than a hand on a mouse can mean.
pub(super) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits - 1).parse().unwrap_or(value)
}

pub(super) fn list<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Value {
    values.into_iter().collect()
}
