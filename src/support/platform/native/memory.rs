//! How much memory this process may still take.

use std::fs;

use sysinfo::System;

use super::cgroup;

/// In bytes, if the system tells.
pub(crate) fn free_memory() -> Option<u64> {
    let in_groups = cgroup::headroom(|path| fs::read_to_string(path).ok());
    free_on_machine().into_iter().chain(in_groups).min()
}

fn free_on_machine() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    // On macOS the "available" memory includes every program's active pages.
    let unused = system.total_memory().saturating_sub(system.used_memory());
    (system.total_memory() > 0).then(|| system.available_memory().min(unused))
}

/// Finds limits on the address space. The pages are never touched, so this costs nothing.
pub(crate) fn can_reserve(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&trial);
    granted
}
