//! Short ways to write an edit of the scenario.

use toml_edit::Value;

use crate::scenario::Edit;

pub(in crate::app) fn set(key: &str, value: impl Into<Value>) -> Edit {
    Edit::Set(key.to_owned(), value.into())
}

pub(in crate::app) fn list<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Value {
    values.into_iter().collect()
}
