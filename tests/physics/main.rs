//! The explicit scheme, the Darwin limit, charge, the gauges, the set-up check and changes in mid-run.

mod check;
mod explicit;
mod support;
