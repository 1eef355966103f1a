//! Removing temporary files when a signal ends the process.

use std::{
    io::{self, IsTerminal},
    sync::mpsc,
    thread,
};

use signal_hook::{
    consts::{SIGHUP, SIGTERM, SIGXCPU, SIGXFSZ},
    iterator::Signals,
    low_level::emulate_default_handler,
};

use super::atomic;

/// From now on SIGTERM, SIGHUP and the signals of `ulimit` first remove any half-written files,
/// and then end the process as they would have.
pub(crate) fn clean_up_on_termination() {
    let (ready, is_ready) = mpsc::channel::<()>();
    let wait = move || {
        let fatal = [SIGTERM, SIGHUP, SIGXCPU, SIGXFSZ].into_iter();
        let signals = Signals::new(fatal.filter(|&signal| !is_ignored(signal)));
        drop(ready);
        if let Some(signal) = signals.ok().and_then(|mut it| it.forever().next()) {
            atomic::abandon();
            emulate_default_handler(signal).ok();
        }
    };
    // Without the thread, the signals keep their usual effect.
    if thread::Builder::new().spawn(wait).is_ok() {
        is_ready.recv().ok();
    }
}

/// Whether the parent switched the signal off, as `nohup` does. Only Linux tells. Elsewhere a
/// signal counts as switched off unless it is SIGTERM, or SIGHUP with the output on a terminal.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask & (1 << (signal - 1)) != 0,
        None => !(signal == SIGTERM || signal == SIGHUP && io::stdout().is_terminal()),
    }
}
