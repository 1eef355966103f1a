//! Results as files.

mod json;

pub use json::summary_json;
pub(crate) use json::{convergence_json, limit_json};
