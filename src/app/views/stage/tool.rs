//! Putting a new item into the box.

use toml_edit::{Item as Entry, Table};

use super::sketch::Sketch;
use crate::{
    app::{
        state::{Action, EditKind, Tool, item::Item},
        views::ViewContext,
    },
    figure::OnPlane,
    scenario::Edit,
};

impl Tool {
    pub fn add_in_the_middle(self, cx: &ViewContext) {
        let middle = cx
            .document
            .subject()
            .plane
            .axis
            .others()
            .map(|axis| 0.5 * cx.spec().domain.size[axis.index()]);
        self.add(cx, [middle; 2]);
    }

    /// Adds what a drag between two points of the slice has drawn. A click gives a usual size.
    pub fn add(self, cx: &ViewContext, ends: [OnPlane; 2]) {
        let spec = cx.document.spec();
        let sketch = Sketch {
            spec,
            plane: cx.document.subject().plane,
            ends,
        };
        let members = sketch
            .members(self)
            .into_iter()
            .map(|(key, value)| (key, Entry::Value(value)));
        cx.edit(
            EditKind::Work,
            format!("new {}", self.name()),
            [Edit::Push(
                self.list().key().to_owned(),
                Table::from_iter(members),
            )],
        );
        cx.ask(Action::Select(Some(Item {
            list: self.list(),
            index: self.list().items(spec).len(),
        })));
        cx.ask(Action::Choose(Self::Probe));
    }
}
