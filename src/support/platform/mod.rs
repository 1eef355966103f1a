//! All that the program asks of the operating system: clocks, threads, files and free memory.
//!
//! No other module calls the system directly, so a port to another platform changes only this one.

pub(crate) mod atomic;
mod cgroup;
pub(crate) mod files;
mod memory;
#[cfg(unix)]
pub(crate) mod signals;

pub(crate) use std::{
    thread::{JoinHandle, scope, spawn},
    time::Instant,
};

pub(crate) use memory::{can_reserve, free_memory};
