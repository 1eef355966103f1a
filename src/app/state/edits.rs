//! Short ways to write an edit of the scenario.

use toml_edit::Value;

use crate::{scenario::Edit, support::numbers::rounded};

pub(in crate::app) fn set(key: &str, value: impl Into<Value>) -> Edit {
    Edit::Set(key.to_owned(), value.into())
}

pub(in crate::app) fn list<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Value {
    values.into_iter().collect()
}

/// A coordinate in a box of this size, without the digits that arithmetic has left.
pub(in crate::app) fn tidy(at: f64, size: f64) -> f64 {
    let unit = 10f64.powf(size.log10().floor() - 6.0);
    rounded((at / unit).round() * unit, 10) + 0.0
}
