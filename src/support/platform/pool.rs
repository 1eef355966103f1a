//! Entering the thread pool.

/// Does `work` on one of the pool's threads if it `is_parallel`. Its many short passes then start
/// much sooner, since no thread has to be woken for each.
pub(crate) fn enter<T: Send>(is_parallel: bool, work: impl FnOnce() -> T + Send) -> T {
    match is_parallel {
        true => rayon::scope(|_| work()),
        false => work(),
    }
}
