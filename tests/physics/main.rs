//! The explicit scheme, the Darwin limit, charge, the gauges, the set-up check and changes in mid-run.

mod changes;
mod charge;
mod check;
mod combinations;
mod darwin;
mod endurance;
mod explicit;
mod gauges;
mod heap;
mod library;
#[path = "../support/mod.rs"]
mod support;
