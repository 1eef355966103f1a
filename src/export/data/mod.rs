//! Numbers as files: CSV, JSON, npy and VTK.

mod csv;
mod json;
mod results;
mod volume;

pub(super) use csv::write_charts;
pub use json::summary_json;
pub(crate) use json::{convergence_json, limit_json};
pub(crate) use results::ensure_folder;
pub use results::write_results;
