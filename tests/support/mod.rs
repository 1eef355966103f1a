//! Short ways to build, run and compare scenarios, for all the solvers' tests.

// Each test binary uses only some of these.
#![allow(dead_code)]

mod compare;
mod draw;
mod run;

pub use compare::*;
#[allow(unused_imports)]
pub use draw::*;
pub use run::*;
