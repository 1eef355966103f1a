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

// Without the window, what only the window calls is left unused.
#![cfg_attr(not(feature = "gui"), allow(dead_code, unused_imports))]

pub mod analysis;
#[cfg(feature = "gui")]
mod app;
mod atomic;
mod check;
mod cli;
mod error;
mod explicit;
pub mod export;
mod field;
mod figure;
mod formula;
mod gauge;
mod geometry;
mod grid;
mod integral;
mod lattice;
#[cfg(feature = "gui")]
mod lesson;
mod progress;
mod scenario;
mod scheme;
mod simulation;
mod source;
mod spelling;
pub mod treecode;
#[cfg(feature = "gui")]
mod worker;

#[cfg(feature = "gui")]
#[doc(hidden)]
pub use app::App;
#[doc(hidden)]
pub use cli::main;
pub use error::{Diagnostic, Error};
pub use field::{Field, Plane, ProbeReading, Quantity, Slice};
pub use geometry::Axis;
pub use progress::Progress;
pub use scenario::{Scenario, Scheme};
pub use simulation::{FieldError, Reading, Simulation};
