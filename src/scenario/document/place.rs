//! Walking a document to change it, making the tables on the way in the style of a written file.

use toml_edit::{Array, ArrayOfTables, InlineTable, Item, Table, TableLike, Value};

use super::{
    Checked, fault, keys,
    node::{index, member_key},
};
use crate::support::spelling::{quoted, shortened};

/// A table or a list inside the document.
pub(super) enum Place<'a> {
    Table(&'a mut dyn TableLike),
    Tables(&'a mut ArrayOfTables),
    List(&'a mut Array),
}

impl<'a> Place<'a> {
    pub(super) fn root(document: &'a mut Table) -> Self {
        Self::Table(document)
    }

    fn of_item(item: &'a mut Item) -> Option<Self> {
        match item {
            Item::None => None,
            Item::Value(value) => Self::of_value(value),
            Item::Table(table) => Some(Self::Table(table)),
            Item::ArrayOfTables(tables) => Some(Self::Tables(tables)),
        }
    }

    fn of_value(value: &'a mut Value) -> Option<Self> {
        match value {
            Value::InlineTable(table) => Some(Self::Table(table)),
            Value::Array(list) => Some(Self::List(list)),
            _ => None,
        }
    }

    /// Sets the key `parts`, of which the first `depth` lead here.
    pub(super) fn set(self, parts: &[&str], depth: usize, value: Value) -> Checked<()> {
        let is_last = depth + 1 == parts.len();
        let (inner, taken) = match self {
            Self::Table(table) => {
                let (key, taken) =
                    member_key(table, parts, depth).unwrap_or_else(|| (parts[depth].to_owned(), 1));
                if depth + taken == parts.len() {
                    put(table, &key, value);
                    return Ok(());
                }
                if !table.contains_key(&key) {
                    put_item(table, &key, container(parts, depth));
                }
                (table.get_mut(&key).and_then(Self::of_item), taken)
            }
            Self::Tables(tables) => {
                let at = position(parts, depth, tables.len())?;
                if at == tables.len() {
                    tables.push(Table::new());
                }
                match (tables.get_mut(at), &value) {
                    (Some(table), Value::InlineTable(members)) if is_last => {
                        table.clear();
                        table.extend(members.clone().into_table());
                        return Ok(());
                    }
                    (table, _) => (
                        table.filter(|_| !is_last).map(|table| Self::Table(table)),
                        1,
                    ),
                }
            }
            Self::List(list) => {
                let at = position(parts, depth, list.len())?;
                if at == list.len() {
                    list.push(InlineTable::new());
                }
                if is_last {
                    list.replace(at, value);
                    return Ok(());
                }
                (list.get_mut(at).and_then(Self::of_value), 1)
            }
        };
        let Some(inner) = inner else {
            let (key, holder) = (
                parts.join("."),
                shortened(&parts[..depth + taken].join(".")),
            );
            let help = if is_last {
                format!("set one of its keys, as in {holder}.KEY")
            } else {
                format!("set {holder} as a whole")
            };
            return Err(fault(&key, format!("cannot set {}", quoted(&key)), help));
        };
        inner.set(parts, depth + taken, value)
    }

    /// Removes the key `parts`, of which the first `depth` lead here.
    pub(super) fn remove(self, parts: &[&str], depth: usize) -> Option<()> {
        let is_last = depth + 1 == parts.len();
        let at = |length: usize| index(parts[depth]).filter(|&at| at < length);
        match self {
            Self::Table(table) => {
                let (key, taken) = member_key(table, parts, depth)?;
                if depth + taken < parts.len() {
                    let item = table.get_mut(&key)?;
                    Place::of_item(item)?.remove(parts, depth + taken)?;
                    if !is_left_empty(item, parts[depth]) {
                        return Some(());
                    }
                }
                table.remove(&key);
                tidy(table);
            }
            Self::Tables(tables) if is_last => drop(tables.remove(at(tables.len())?)),
            Self::List(list) if is_last => drop(list.remove(at(list.len())?)),
            Self::Tables(tables) => {
                Self::Table(tables.get_mut(at(tables.len())?)?).remove(parts, depth + 1)?
            }
            Self::List(list) => {
                Self::of_value(list.get_mut(at(list.len())?)?)?.remove(parts, depth + 1)?
            }
        }
        Some(())
    }
}

/// The place in a list that `parts[depth]` names: an item, or the end.
fn position(parts: &[&str], depth: usize, length: usize) -> Checked<usize> {
    index(parts[depth])
        .filter(|&at| at <= length)
        .ok_or_else(|| {
            let list = shortened(&parts[..depth].join("."));
            let message = format!(
                "{list} is a list of {length}, and has no item {}",
                quoted(parts[depth])
            );
            fault(
                &parts.join("."),
                message,
                format!("items count from 0: the first is {list}.0"),
            )
        })
}

/// What to make for `parts[depth]` so that it can hold the rest of the key.
fn container(parts: &[&str], depth: usize) -> Item {
    if depth == 0 {
        return if keys::LISTS.contains(&parts[0]) {
            toml_edit::array()
        } else {
            toml_edit::table()
        };
    }
    let mut table = InlineTable::new();
    table.set_dotted(parts[..depth].contains(&"set"));
    Item::Value(table.into())
}

/// Sets a member, keeping the comments around the value that it had.
fn put(table: &mut dyn TableLike, key: &str, mut value: Value) {
    value.decor_mut().clear();
    match table.get_mut(key) {
        Some(Item::Value(old)) => {
            *value.decor_mut() = old.decor().clone();
            *old = value;
        }
        _ => {
            table.remove(key);
            put_item(table, key, Item::Value(value));
        }
    }
}

fn put_item(table: &mut dyn TableLike, key: &str, item: Item) {
    table.insert(key, item);
    tidy(table);
}

/// Drops the space that the former last value of a table in braces had before the brace.
fn tidy(table: &mut dyn TableLike) {
    for (_, item) in table.iter_mut() {
        if let Some(decor) = item.as_value_mut().map(Value::decor_mut)
            && decor.suffix().and_then(|suffix| suffix.as_str()) == Some(" ")
        {
            decor.clear();
        }
    }
}

/// Whether a removal has emptied a list or a table that should then go too. An empty `[charge]`
/// stays, because it still turns Gauss's law on.
fn is_left_empty(item: &Item, name: &str) -> bool {
    match item.as_table_like() {
        Some(table) => {
            table.is_empty()
                && (table.is_dotted() || item.is_value() || name == "set")
                && name != "charge"
        }
        None => item
            .as_array_of_tables()
            .is_some_and(ArrayOfTables::is_empty),
    }
}
