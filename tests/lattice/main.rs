//! The lattice solver against closed forms, orders of convergence and conservation laws.

mod allocation;
mod conservation;
mod figures;
mod geometry;
mod grading;
mod objects;
mod patches;
mod random;
#[path = "../support/mod.rs"]
mod support;
mod walls;
