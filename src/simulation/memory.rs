//! Refusing a run that would not fit, before it takes the machine down.

use sysinfo::System;

use crate::error::{Diagnostic, Result};

/// Smaller runs are not worth asking the system about.
const ALWAYS_FITS: u64 = 64 << 20;

pub(super) fn ensure_free(needed: u64) -> Result<()> {
    if needed <= ALWAYS_FITS {
        return Ok(());
    }
    let shortage = match free_memory() {
        Some(free) if needed > free => format!("only {} is free", gigabytes(free)),
        _ if !can_reserve(needed) => "the system will not grant this process so much".to_owned(),
        _ => return Ok(()),
    };
    let message = format!(
        "this run needs about {} of memory, but {shortage}",
        gigabytes(needed)
    );
    Err(Diagnostic::new(message)
        .with_key("domain.cells")
        .with_help("lower domain.cells")
        .into())
}

fn free_memory() -> Option<u64> {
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
fn can_reserve(bytes: u64) -> bool {
    let mut trial = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(&trial);
    granted
}

fn gigabytes(bytes: u64) -> String {
    format!("{:.2} GB", bytes as f64 / 1e9)
}
