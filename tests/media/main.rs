//! Matter, open walls and cut cells against closed forms and conservation laws.

mod changes;
mod charge;
mod checks;
mod cut;
mod eddy;
mod input;
mod large;
mod open;
mod random;
mod slabs;
mod solves;
#[path = "../support/mod.rs"]
mod support;
