//! Numbers as files: CSV, JSON, npy, Touchstone and VTK.

mod csv;
mod earlier;
mod json;
mod results;
mod series;
mod touchstone;
mod volume;

pub(super) use csv::write_charts;
pub(crate) use earlier::is_foreign_to_render;
pub use json::summary_json;
pub(crate) use json::{convergence_json, limit_json, sparams_json, sweep_entry};
pub use results::write_results;
pub(crate) use results::{ensure_folder, files_replaced_by_results, results_at_risk};
pub(crate) use series::FieldSeries;
pub use touchstone::write_touchstone;
pub(crate) use touchstone::{check_touchstone_name, is_foreign_to_sparams};
