//! Linux, macOS and Windows.

pub(super) mod atomic;
mod cgroup;
mod console;
pub(super) mod files;
mod memory;
#[cfg(unix)]
pub(crate) mod signals;
mod threads;
mod watch;

pub(crate) use std::{
    thread::{JoinHandle, scope, spawn},
    time::Instant,
};

pub(crate) use console::{has_no_terminal, leave_own_console};
pub(crate) use memory::{can_reserve, free_memory};
pub(crate) use threads::{apart_from_live_runs, receive_within};
pub(crate) use watch::Watch;
