//! How much memory this process may still take.

use sysinfo::System;

/// In bytes, if the system tells.
pub(crate) fn free_memory() -> Option<u64> {
    let mut system = System::new().ok()?;
    system.refresh_memory();
    // A container's own figure for free memory counts its file cache as used.
    let container = system
        .cgroup_limits()
        .map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let free = system.available_memory().min(container.unwrap_or(u64::MAX));
    (system.total_memory() > 0).then_some(free)
}

/// Finds limits on the address space. The pages are never touched, so this costs nothing.
pub(crate) fn can_reserve(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&trial);
    granted
}
