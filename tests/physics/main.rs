//! The explicit scheme, the Darwin limit, charge, the gauges, the set-up check and changes in mid-run.

mod changes;
mod charge;
mod check;
mod combinations;
mod darwin;
mod difference;
mod endurance;
mod explicit;
mod gauges;
mod heap;
mod ledger;
mod library;
mod not_finite;
mod ringing;
#[path = "../support/mod.rs"]
mod support;
