//! What the reader knows and the document does not say: defaults, and the keys of each table.
//!
//! [`Scenario::get`](crate::Scenario::get) answers from this log, so each default is stated only
//! where it is read.

use std::cell::RefCell;

use toml_edit::{Array, Value};

use crate::{
    formula::Formula,
    geometry::Vector,
    scenario::{Edit, Word},
};

#[derive(Default)]
pub(crate) struct Log {
    /// The edits that write out every default, and give every word its usual spelling.
    pub edits: RefCell<Vec<Edit>>,
    /// Each table's dotted key, with the keys that it may have.
    pub tables: RefCell<Vec<(String, Vec<&'static str>)>>,
}

impl Log {
    pub(super) fn value(&self, key: &str, value: &impl Setting) {
        (self.edits.borrow_mut()).push(Edit::Set(key.to_owned(), value.to_toml()));
    }

    pub(super) fn table(&self, key: &str, keys: &[&'static str]) {
        self.tables.borrow_mut().push((key.to_owned(), keys.into()));
    }
}

/// A value that can be written back into a document.
pub(super) trait Setting {
    fn to_toml(&self) -> Value;
}

impl<T: Word> Setting for T {
    fn to_toml(&self) -> Value {
        self.word().parse().unwrap_or_else(|_| self.word().into())
    }
}

impl Setting for String {
    fn to_toml(&self) -> Value {
        self.into()
    }
}

impl Setting for f64 {
    fn to_toml(&self) -> Value {
        (self.to_string().parse()).unwrap_or_else(|_| Value::from(*self))
    }
}

impl Setting for usize {
    fn to_toml(&self) -> Value {
        (*self as i64).into()
    }
}

/// A formula does not keep its text, so only a constant can be a default.
impl Setting for Formula {
    fn to_toml(&self) -> Value {
        self.as_constant().unwrap_or(f64::NAN).to_toml()
    }
}

impl<T: Setting, const N: usize> Setting for [T; N] {
    fn to_toml(&self) -> Value {
        Array::from_iter(self.iter().map(T::to_toml)).into()
    }
}

impl Setting for Vector {
    fn to_toml(&self) -> Value {
        <[f64; 3]>::from(*self).to_toml()
    }
}
