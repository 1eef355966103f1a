//! The explicit scheme, the Darwin limit, charge, the gauges, the set-up check and changes in mid-run.

mod charge;
mod check;
mod darwin;
mod explicit;
mod gauges;
mod support;
