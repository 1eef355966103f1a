//! The program as a script meets it: its commands, its files, its measurements and its limits.

mod commands;
mod files;
mod format;
mod fuzz;
mod instruments;
mod limits;
mod links;
mod measurements;
#[cfg(unix)]
mod mishaps;
mod orders;
mod overwriting;
mod pictures;
mod program;
mod reference;
mod shells;
mod walls;
