//! The implicit time schemes, written once against a [`Resolvent`]. They know no grid.

mod discretisation;
pub(crate) mod esdirk;
mod multistep;
mod resolvent;
mod stepper;
mod sum;

pub(crate) use discretisation::Discretisation;
pub(crate) use multistep::Rule;
pub(crate) use resolvent::*;
pub(crate) use stepper::{Clock, Opening, Stepper};
pub(crate) use sum::{SLOTS, Slot, Sum};
