//! Matter, open walls and cut cells against closed forms and conservation laws.

mod changes;
mod charge;
mod checks;
mod cut;
mod eddy;
mod input;
mod open;
mod random;
mod slabs;
#[path = "../support/mod.rs"]
mod support;
