//! Changes to a document by dotted key. They keep its comments and its order.

use toml_edit::{Array, DocumentMut, InlineTable, Table, Value};

use super::{
    Checked, fault,
    keys::{self, DEFAULT_CELLS},
    node::{Node, index},
    place::Place,
    typed,
};
use crate::{
    geometry::Face,
    support::spelling::{quoted, same_word},
};

/// The deepest key of a scenario has eight parts.
const MAX_PARTS: usize = 16;

/// A change to one dotted key. Items of arrays go by index from 0: `probe.0.at`, `initial.E.2`.
#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Set(String, Value),
    /// Does nothing if the key is absent. Removing a pane removes the differences that use it.
    Remove(String),
    /// Appends an entry to a list of tables, such as `current`.
    Push(String, Table),
}

impl Edit {
    /// The edits that take the waveform out of the table with this key.
    pub(crate) fn without_waveform(table: &str) -> Vec<Self> {
        keys::WAVEFORM
            .iter()
            .map(|key| Self::Remove(format!("{table}.{key}")))
            .collect()
    }

    /// Sets `key` to what a user typed: a TOML value, where a bare word or formula is a string and
    /// a list needs no brackets.
    pub(crate) fn parse(key: &str, text: &str) -> Self {
        Self::Set(key.to_owned(), typed::setting(key, text))
    }

    pub(crate) fn apply(&self, document: &mut DocumentMut) -> Checked<()> {
        let (Self::Set(key, _) | Self::Remove(key) | Self::Push(key, _)) = self;
        let parts = keys::split(key);
        if parts.len() > MAX_PARTS || parts.contains(&"") {
            return Err(fault(
                key,
                format!("{} is not a key", quoted(key)),
                "write it like time.cfl or probe.0.at",
            ));
        }
        match self {
            Self::Set(_, value) => set(document, &parts, value.clone()),
            Self::Remove(_) => remove(document, &parts),
            Self::Push(_, table) => {
                let next = length(document, key).to_string();
                let entry = Node::root(table).to_value();
                Place::root(document).set(&[&parts[..], &[&next]].concat(), 0, entry)
            }
        }
    }
}

fn length(document: &DocumentMut, key: &str) -> usize {
    Node::root(document)
        .find(key)
        .and_then(Node::items)
        .map_or(0, |items| items.len())
}

fn set(document: &mut DocumentMut, parts: &[&str], value: Value) -> Checked<()> {
    if let [table @ .., "time", step @ ("cfl" | "dt")] = parts {
        let rival = if *step == "cfl" { "dt" } else { "cfl" };
        Place::root(document).remove(&[table, &["time", rival]].concat(), 0);
    }
    if let [.., "current" | "wave", _, name] = parts {
        let rivals: keys::Keys = match keys::known(name, &["signal", "waveform"]) {
            Some("signal") => keys::WAVEFORM,
            Some(_) => &["signal"],
            None => &[],
        };
        for rival in rivals {
            Place::root(document).remove(&[&parts[..parts.len() - 1], &[rival]].concat(), 0);
        }
    }
    write_out_parents(document, parts)?;
    match (parts, existing(document, parts)) {
        // A constant with a slider keeps its range.
        (&["constants", name], Some(Value::InlineTable(_))) if !value.is_inline_table() => {
            Place::root(document).set(&["constants", name, "value"], 0, value)
        }
        _ => Place::root(document).set(parts, 0, value),
    }
}

fn existing(document: &DocumentMut, parts: &[&str]) -> Option<Value> {
    let (node, depth) = Node::root(document).nearest(parts);
    (depth == parts.len()).then(|| node.to_value())
}

/// Writes out whatever is abbreviated on the way to the key `parts`, as `cells = 8` is for `cells.z`.
pub(crate) fn write_out_parents(document: &mut DocumentMut, parts: &[&str]) -> Checked<()> {
    for depth in 2..parts.len() {
        let parent = &parts[..depth];
        if let (["walls", name], "cells" | "impedance", None) =
            (parent, parts[depth], existing(document, parent))
            && let Some(inherited) = inherited_wall(document, name)
        {
            Place::root(document).set(parent, 0, inherited)?;
        }
        if let Some(whole) = written_out(parent, parts[depth], existing(document, parent)) {
            Place::root(document).set(parent, 0, whole)?;
        }
    }
    Ok(())
}

/// What a wider key of `[walls]` gives to the faces of this one.
fn inherited_wall(document: &DocumentMut, name: &str) -> Option<Value> {
    let keys = Face::ALL
        .into_iter()
        .map(keys::of_wall)
        .find(|keys| keys.contains(&name))?;
    (keys.into_iter().skip_while(|&key| key != name))
        .find_map(|key| existing(document, &["walls", key]))
}

/// The long form of a `parent` that is left out or abbreviated, so that its `member` can be set.
fn written_out(parent: &[&str], member: &str, old: Option<Value>) -> Option<Value> {
    let thrice = |value: Value| Array::from_iter([value.clone(), value.clone(), value]).into();
    let table = |key: &str, value: Value| InlineTable::from_iter([(key, value)]).into();
    match (parent, old) {
        (_, Some(Value::Array(_) | Value::InlineTable(_))) => None,
        (["domain", "size" | "cells"], Some(old)) => Some(thrice(old)),
        (["domain", "size"], None) => Some(thrice(1.into())),
        (["domain", "cells"], None) => Some(thrice((DEFAULT_CELLS as i64).into())),
        (["initial" | "exact", _] | ["walls", _, _], None) if index(member).is_some() => {
            Some(thrice(0.into()))
        }
        (["object", _, material], _) if same_word(material, "material") => {
            Some(InlineTable::new().into())
        }
        (["walls", _], Some(old)) => Some(table("type", old)),
        (["constants", _], Some(old))
            if same_word(member, "range") || same_word(member, "value") =>
        {
            Some(table("value", old))
        }
        _ => None,
    }
}

fn remove(document: &mut DocumentMut, parts: &[&str]) -> Checked<()> {
    match parts {
        ["pane", pane] if let Some(pane) = index(pane) => remove_pane(document, pane),
        _ => {
            Place::root(document).remove(parts, 0);
            Ok(())
        }
    }
}

/// Removes a pane and the differences that use it, and renumbers the other differences.
fn remove_pane(document: &mut DocumentMut, pane: usize) -> Checked<()> {
    let operands = |index: usize| -> Option<Vec<usize>> {
        let items = Node::root(document)
            .find(&format!("pane.{index}.difference"))?
            .items()?;
        items
            .into_iter()
            .map(|item| item.written().parse().ok())
            .collect()
    };
    let differences: Vec<Vec<usize>> = (0..length(document, "pane"))
        .map(|index| operands(index).unwrap_or_default())
        .collect();
    let goes = |index: &usize| {
        *index == pane
            || differences
                .get(*index)
                .is_some_and(|operands| operands.contains(&pane))
    };
    for (index, operands) in differences.iter().enumerate().rev() {
        let name = index.to_string();
        if goes(&index) {
            Place::root(document).remove(&["pane", &name], 0);
        } else if !operands.is_empty() {
            let renumbered = operands
                .iter()
                .map(|&old| (old - (0..old.min(differences.len())).filter(goes).count()) as i64);
            Place::root(document).set(
                &["pane", &name, "difference"],
                0,
                Array::from_iter(renumbered).into(),
            )?;
        }
    }
    Ok(())
}
