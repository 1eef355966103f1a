//! The user's TOML: finding a dotted key in it, changing it, and pointing at a line of its text.
//!
//! Nothing here decides whether a value is valid; `read` does that.

mod edit;
pub(super) mod hints;
pub(super) mod keys;
mod node;
pub(super) mod panes;
mod place;
mod source_text;
mod typed;

pub(crate) use edit::{Edit, write_out_parents};
pub(super) use node::Node;
pub(super) use source_text::{MAX_MEGABYTES, SourceText};
pub(super) use typed::{as_typed, items};

use crate::support::error::Diagnostic;

/// A fault that names its key, but not yet its place in a file.
pub(super) type Checked<T> = Result<T, Box<Diagnostic>>;

pub(super) fn fault(
    key: &str,
    message: impl Into<String>,
    help: impl Into<String>,
) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(message).with_key(key).with_help(help))
}
