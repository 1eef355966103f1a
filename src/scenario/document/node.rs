//! One way to walk a TOML document, whichever way its tables and lists were written.

use std::ops::Range;

use toml_edit::{Item, Table, TableLike, Value};

use super::keys;
use crate::{geometry::Axis, scenario::Word, support::spelling::same_word};

#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    Value(&'a Value),
    Table(&'a Table),
    Tables(&'a toml_edit::ArrayOfTables),
}

impl<'a> Node<'a> {
    pub(crate) fn root(table: &'a Table) -> Self {
        Self::Table(table)
    }

    fn of(item: &'a Item) -> Option<Self> {
        match item {
            Item::None => None,
            Item::Value(value) => Some(Self::Value(value)),
            Item::Table(table) => Some(Self::Table(table)),
            Item::ArrayOfTables(tables) => Some(Self::Tables(tables)),
        }
    }

    pub(crate) fn as_str(self) -> Option<&'a str> {
        match self {
            Self::Value(value) => value.as_str(),
            _ => None,
        }
    }

    pub(crate) fn as_table(self) -> Option<&'a dyn TableLike> {
        match self {
            Self::Table(table) => Some(table),
            Self::Value(Value::InlineTable(table)) => Some(table),
            _ => None,
        }
    }

    pub(crate) fn members(self) -> Option<impl Iterator<Item = (&'a str, Self)>> {
        Some(
            self.as_table()?
                .iter()
                .filter_map(|(key, item)| Some((key, Self::of(item)?))),
        )
    }

    pub(crate) fn items(self) -> Option<Vec<Self>> {
        match self {
            Self::Value(Value::Array(values)) => Some(values.iter().map(Self::Value).collect()),
            Self::Tables(tables) => Some(tables.iter().map(Self::Table).collect()),
            _ => None,
        }
    }

    /// What a dotted key leads to.
    pub(crate) fn find(self, key: &str) -> Option<Self> {
        let parts = keys::split(key);
        let (node, depth) = self.nearest(&parts);
        (depth == parts.len()).then_some(node)
    }

    /// The last node that exists on the way along `parts`, and how many of them lead to it.
    pub(crate) fn nearest(self, parts: &[&str]) -> (Self, usize) {
        let (mut node, mut depth) = (self, 0);
        while let Some((child, taken)) = node.child(parts, depth) {
            (node, depth) = (child, depth + taken);
        }
        (node, depth)
    }

    fn child(self, parts: &[&str], depth: usize) -> Option<(Self, usize)> {
        let part = parts.get(depth)?;
        match self.as_table() {
            Some(table) => {
                let (key, taken) = member_key(table, parts, depth)?;
                Some((Self::of(table.get(&key)?)?, taken))
            }
            None => Some((*self.items()?.get(index(part)?)?, 1)),
        }
    }

    pub(crate) fn to_value(self) -> Value {
        let mut value = match self {
            Self::Value(value) => value.clone(),
            Self::Table(table) => table.clone().into_inline_table().into(),
            Self::Tables(tables) => tables.clone().into_array().into(),
        };
        value.decor_mut().clear();
        value
    }

    /// The node as TOML, without the comments around it.
    pub(crate) fn written(self) -> String {
        self.to_value().to_string()
    }

    /// Its bytes in the text, in a document that has not been edited.
    pub(crate) fn span(self) -> Option<Range<usize>> {
        let own = match self {
            Self::Value(value) => value.span(),
            Self::Table(table) => table.span(),
            Self::Tables(tables) => tables.span(),
        };
        own.or_else(|| self.members()?.find_map(|(_, member)| member.span()))
    }
}

/// How `table` spells `parts[depth]`, and how many parts that key covers: a pane may write
/// `"time.cfl"` as one. Case matters only in the names of constants.
pub(crate) fn member_key(
    table: &dyn TableLike,
    parts: &[&str],
    depth: usize,
) -> Option<(String, usize)> {
    if table.contains_key(parts[depth]) {
        return Some((parts[depth].to_owned(), 1));
    }
    table.iter().find_map(|(key, _)| {
        let own = keys::split(key);
        let matches = own
            .iter()
            .zip(depth..)
            .all(|(own, at)| match parts.get(at) {
                Some(part) if at > 0 && parts[at - 1] == "constants" => {
                    key.ends_with(part) && same_word(own, part)
                }
                Some(part) => same_word(own, part),
                None => false,
            });
        matches.then(|| (key.to_owned(), own.len()))
    })
}

/// A place in a list: a number from 0, or an axis.
pub(crate) fn index(part: &str) -> Option<usize> {
    part.parse()
        .ok()
        .or_else(|| Axis::from_word(part).map(Axis::index))
}
