//! Results as files. Each is written whole or not at all, and pictures need no graphics driver.

mod data;
mod image;

pub(crate) use data::*;
pub use data::{summary_json, write_results, write_touchstone};
pub(crate) use image::*;
