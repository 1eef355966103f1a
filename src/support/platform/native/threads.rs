//! Waiting for messages, and sharing the cores.

use std::{
    sync::mpsc::{Receiver, RecvTimeoutError, TryRecvError},
    thread,
    time::{Duration, Instant},
};

/// Waits for a message, for ever without a `limit`.
pub(crate) fn receive_within<T>(
    queue: &Receiver<T>,
    limit: Option<Duration>,
) -> Result<T, RecvTimeoutError> {
    match limit {
        None => queue.recv().map_err(|_| RecvTimeoutError::Disconnected),
        Some(limit) if cfg!(windows) => poll(queue, limit),
        Some(limit) => queue.recv_timeout(limit),
    }
}

/// Windows rounds a timeout up to its tick of 15.6 ms, which would halve the frame rate. Sleeping
/// uses a finer timer.
fn poll<T>(queue: &Receiver<T>, limit: Duration) -> Result<T, RecvTimeoutError> {
    const NAP: Duration = Duration::from_millis(2);
    let clock = Instant::now();
    loop {
        match (queue.try_recv(), limit.checked_sub(clock.elapsed())) {
            (Ok(message), _) => return Ok(message),
            (Err(TryRecvError::Disconnected), _) => return Err(RecvTimeoutError::Disconnected),
            (_, None) => return Err(RecvTimeoutError::Timeout),
            (_, Some(left)) => thread::sleep(left.min(NAP)),
        }
    }
}

/// Does `work` in a thread pool of its own. In a shared one, a live step would queue behind it.
pub(crate) fn apart_from_live_runs<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let threads = rayon::current_num_threads().saturating_sub(1).max(1);
    match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn polling_answers_as_a_timeout_does() {
        let (sender, queue) = mpsc::channel();
        sender.send(7).unwrap();
        assert_eq!(poll(&queue, Duration::ZERO), Ok(7));
        let limit = Duration::from_millis(5);
        assert_eq!(poll(&queue, limit), Err(RecvTimeoutError::Timeout));
        drop(sender);
        assert_eq!(poll(&queue, limit), Err(RecvTimeoutError::Disconnected));
    }

    #[test]
    fn work_apart_holds_none_of_the_shared_threads() {
        let (sender, queue) = mpsc::channel();
        let (started, has_started) = mpsc::channel();
        let queue = std::sync::Mutex::new(queue);
        thread::scope(|scope| {
            scope.spawn(|| {
                apart_from_live_runs(|| {
                    rayon::broadcast(|_| {
                        started.send(()).unwrap();
                        queue.lock().unwrap().recv().ok()
                    })
                })
            });
            has_started.recv().unwrap();
            // Every thread of the other pool is blocked until these have all answered.
            let answers = rayon::broadcast(|_| 1);
            assert_eq!(answers.len(), rayon::current_num_threads());
            drop::<mpsc::Sender<()>>(sender);
        });
    }
}
