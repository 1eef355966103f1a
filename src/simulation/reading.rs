//! What a run reports after each step.

use crate::field::{Field, ProbeReading};

/// The run at one instant.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The number of steps taken.
    pub step: u64,
    /// The simulated time.
    pub time: f64,
    /// The energy in the fields, in the form that the scheme balances.
    pub energy: f64,
    /// The work done by the currents since t = 0.
    pub supplied: f64,
    /// The net energy that has left through the walls since t = 0.
    pub absorbed: f64,
    /// What conduction and collisions in matter have turned into heat since t = 0.
    pub heat: f64,
    /// The iterations of the last step's longest iterative solve; 0 without one.
    pub iterations: u32,
    /// In the order of the scenario's probes.
    pub probes: Vec<ProbeReading>,
}

/// How far one component lies from the exact solution.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FieldError {
    /// The component.
    pub field: Field,
    /// The integral of |error| over the box.
    pub l1: f64,
}
