//! All that the program asks of the system: clocks, threads, files and free memory.
//!
//! No other module calls the system directly. `native` and `browser` offer the same names.

pub(crate) mod atomic;
#[cfg(browser)]
mod browser;
pub(crate) mod files;
#[cfg(not(browser))]
mod native;
pub(crate) mod pages;
pub(crate) mod pool;

#[cfg(browser)]
use browser as system;
#[cfg(not(browser))]
use native as system;
pub(crate) use system::*;
