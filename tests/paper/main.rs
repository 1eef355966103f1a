//! The paper's own solver and the treecode, against closed forms, the paper and the lattice solver.

mod changes;
mod charge;
mod convergence;
mod curved;
mod graded;
mod limits;
mod small_epsilon;
mod stability;
mod sums;
#[path = "../support/mod.rs"]
mod support;
mod tables;
mod treecode;
mod views;
