//! A 3D Maxwell solver built on the implicit, asymptotic-preserving MOL^T method.
//!
//! A [`Scenario`] describes an experiment, and a [`Simulation`] runs it:
//!
//! ```
//! use moltscope::{Scenario, Simulation};
//!
//! let mut scenario = Scenario::preset("cavity")?;
//! scenario.set("time.scheme", "dispersive")?;
//! let mut simulation = Simulation::new(&scenario)?;
//! while !simulation.is_finished() {
//!     let reading = simulation.step()?;
//!     println!("t = {:.3}, energy = {:.6}", reading.time, reading.energy);
//! }
//! # Ok::<(), moltscope::Error>(())
//! ```

#![warn(missing_docs, missing_debug_implementations)]
// What only the window calls, or only the command line, is left unused without it.
#![cfg_attr(any(browser, not(feature = "gui")), allow(dead_code, unused_imports))]

pub mod analysis;
#[cfg(feature = "gui")]
mod app;
mod check;
#[cfg(not(browser))]
mod cli;
pub mod export;
mod field;
mod figure;
mod formula;
mod geometry;
mod import;
mod scenario;
mod simulation;
mod solver;
mod support;
pub mod treecode;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::App;
#[cfg(not(browser))]
#[doc(hidden)]
pub use cli::main;
pub use field::{Field, Plane, ProbeReading, Quantity, Slice, Volume};
pub use geometry::Axis;
pub use scenario::{Scenario, Scheme};
pub use simulation::{FieldError, Reading, Simulation};
pub use support::{
    error::{Diagnostic, Error},
    progress::Progress,
};
