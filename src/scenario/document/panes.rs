//! The scenario that each pane of a comparison runs.

use toml_edit::DocumentMut;

use super::{Checked, Edit, Node, fault, keys};

/// One dotted key of a pane's `set`, with its value.
pub(crate) struct Override<'a> {
    pub(crate) key: String,
    pub(crate) value: Node<'a>,
}

pub(crate) fn overrides(set: Node) -> Vec<Override> {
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
pub(crate) fn document(whole: &DocumentMut, pane: usize) -> Checked<DocumentMut> {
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
