//! The scenario that each pane of a comparison runs.

use toml_edit::DocumentMut;

use super::{Checked, Edit, PaneContent, Spec, entry::fault, keys, node::Node, read};

/// One dotted key of a pane's `set`, with its value.
pub(super) struct Override<'a> {
    pub(super) key: String,
    pub(super) value: Node<'a>,
}

impl Override<'_> {
    pub(super) fn is_under(&self, key: &str) -> bool {
        is_under(&self.key, key)
    }
}

fn is_under(key: &str, table: &str) -> bool {
    key.strip_prefix(table)
        .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

pub(super) fn overrides(set: Node) -> Vec<Override> {
    let mut found = Vec::new();
    collect("", set, &mut found);
    found
}

fn collect<'a>(prefix: &str, table: Node<'a>, found: &mut Vec<Override<'a>>) {
    for (name, value) in table.members().into_iter().flatten() {
        let written = format!("{prefix}{name}");
        let parts = keys::split(&written);
        let key = parts.join(".");
        // Below the file's own tables, one in braces is a value, such as a wall with incoming data.
        match value.as_table() {
            Some(table) if table.is_dotted() || (parts.len() == 1 && !table.is_empty()) => {
                collect(&format!("{key}."), value, found);
            }
            _ => found.push(Override { key, value }),
        }
    }
}

/// `whole` with the overrides of one pane, and without panes.
pub(super) fn document(whole: &DocumentMut, pane: usize) -> Checked<DocumentMut> {
    let key = format!("pane.{pane}");
    let Some(entry) = Node::root(whole).find(&key) else {
        return Err(fault(
            &key,
            format!("the scenario has no pane {pane}"),
            "panes count from 0",
        ));
    };
    let mut document = whole.clone();
    Edit::Remove("pane".to_owned()).apply(&mut document)?;
    for Override { key, value } in entry.find("set").map(overrides).unwrap_or_default() {
        Edit::Set(key, value.to_value()).apply(&mut document)?;
    }
    Ok(document)
}

/// Checks that every pane's overrides leave a valid scenario.
pub(super) fn check(whole: &DocumentMut, spec: &Spec) -> Checked<()> {
    for (index, pane) in spec.panes.iter().enumerate() {
        let PaneContent::Run { overridden } = &pane.content else {
            continue;
        };
        if let Err(mut fault) = document(whole, index).and_then(|document| read::spec(&document)) {
            fault.message = format!("in pane {index}: {}", fault.message);
            let related = |key: &String| {
                overridden
                    .iter()
                    .any(|own| is_under(key, own) || is_under(own, key))
            };
            if let Some(key) = fault.key.as_mut().filter(|key| related(key)) {
                *key = format!("pane.{index}.set.{key}");
            }
            return Err(fault);
        }
    }
    Ok(())
}
