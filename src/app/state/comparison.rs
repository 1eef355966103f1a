//! Comparisons: making and ending one, and deciding which panes an edit is for.

use toml_edit::{InlineTable, Table, value};

use super::{EditBatch, EditKind, State};
use crate::{
    app::state::edits::list,
    scenario::{Edit, PaneContent, Scenario, Scheme, is_under},
};

impl State {
    /// The keys that the selected pane overrides and that affect `key`.
    pub fn overrides(&self, key: &str) -> Vec<&str> {
        let PaneContent::Run { overridden } = &self.selected_run().content else {
            return Vec::new();
        };
        let is_step = |key: &str| matches!(key, "time.cfl" | "time.dt");
        let affects = |own: &&str| {
            is_under(key, own)
                || is_under(own, key)
                || (is_step(key) && is_step(own))
                || (is_under(key, "walls") && is_under(own, "walls"))
        };
        overridden
            .iter()
            .map(String::as_str)
            .filter(affects)
            .collect()
    }

    /// The edits, with those of keys that the selected pane overrides made in that pane.
    pub fn routed(&self, edits: impl IntoIterator<Item = Edit>) -> Vec<Edit> {
        let route = |edit| match edit {
            Edit::Set(key, value) if !self.overrides(&key).is_empty() => {
                Scenario::pane_edit(self.run(), &key, Some(value))
            }
            other => other,
        };
        edits.into_iter().map(route).collect()
    }

    pub fn toggle_comparison(&mut self) {
        let edits = if self.document.pane_runs().is_comparison() {
            self.keep_selected_pane()
        } else {
            self.usual_panes()
        };
        self.edit(EditBatch {
            kind: EditKind::Setting,
            label: String::new(),
            edits,
        });
        self.pane = 0;
    }

    /// The paper's two schemes, the present one if it is another, and the exact solution.
    /// Without that, the difference takes its place.
    fn usual_panes(&self) -> Vec<Edit> {
        let spec = self.document.spec();
        let mut schemes = vec![Scheme::Dissipative, Scheme::Dispersive];
        if !schemes.contains(&spec.time.scheme) {
            schemes.push(spec.time.scheme);
        }
        let mut panes: Vec<Edit> = schemes
            .iter()
            .copied()
            .map(Self::pane_with_scheme)
            .collect();
        if spec.exact.is_given() {
            panes.push(Self::exact_pane());
        } else if schemes.len() == 2 {
            panes.push(Self::difference_pane(0, 1));
        }
        panes
    }

    fn keep_selected_pane(&self) -> Vec<Edit> {
        let mut edits = Vec::new();
        if let PaneContent::Run { overridden } = &self.selected_run().content {
            let own = |key: &String| {
                Some(Edit::parse(
                    key,
                    &self.selected_run().scenario.text_at(key)?,
                ))
            };
            edits.extend(overridden.iter().filter_map(own));
        }
        edits.push(Edit::Remove("pane".to_owned()));
        edits
    }

    pub fn pane_with_scheme(scheme: Scheme) -> Edit {
        let mut time = InlineTable::from_iter([("scheme", scheme.name())]);
        time.set_dotted(true);
        pane("set", value(InlineTable::from_iter([("time", time)])))
    }

    pub fn exact_pane() -> Edit {
        pane("show", value("exact"))
    }

    pub fn difference_pane(minuend: usize, subtrahend: usize) -> Edit {
        pane(
            "difference",
            value(list([minuend as i64, subtrahend as i64])),
        )
    }
}

fn pane(key: &str, item: toml_edit::Item) -> Edit {
    Edit::Push("pane".to_owned(), Table::from_iter([(key, item)]))
}
