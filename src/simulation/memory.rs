//! Refusing a run that would not fit, before the system kills it.

use crate::support::{
    error::{Diagnostic, Result},
    platform::{can_reserve, free_memory},
};

/// Smaller runs are not worth asking the system about.
const ALWAYS_FITS: u64 = 64 << 20;

pub(super) fn ensure_free(needed: u64) -> Result<()> {
    if needed <= ALWAYS_FITS {
        return Ok(());
    }
    let shortage = match free_memory() {
        Some(most) if needed > most && cfg!(browser) => format!(
            "a browser allows only {}; the desktop program has no such limit",
            gigabytes(most)
        ),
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

fn gigabytes(bytes: u64) -> String {
    format!("{:.2} GB", bytes as f64 / 1e9)
}
