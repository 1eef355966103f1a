use std::time::{Duration, Instant};

use fearless_simd::{Level, dispatch};

/// The shortest time of each job, in seconds. They take turns, so that they meet the same machine,
/// and each turn is long enough to find the caches warm.
pub fn fastest<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let (mut best, start) = ([f64::MAX; N], Instant::now());
    while start.elapsed() < Duration::from_millis(600) {
        for (best, job) in best.iter_mut().zip(&mut jobs) {
            for _ in 0..4 {
                let start = Instant::now();
                job();
                *best = best.min(start.elapsed().as_secs_f64());
            }
        }
    }
    best
}

/// Zero threads are all that the machine has.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(work)
}

/// The least that a step must do: read three levels of a vector field, and overwrite the oldest.
pub struct PlainPass([Vec<f64>; 3]);

impl PlainPass {
    pub fn new(cells: usize) -> Self {
        Self([(); 3].map(|()| vec![1.0; 3 * cells.pow(3)]))
    }

    pub fn run(&mut self) {
        let [newest, older, oldest] = &mut self.0;
        dispatch!(Level::new(), _ => {
            for ((oldest, newest), older) in oldest.iter_mut().zip(&*newest).zip(&*older) {
                *oldest = 2.5 * newest - 2.0 * older + 0.5 * *oldest;
            }
        });
        std::hint::black_box(&mut self.0).rotate_right(1);
    }
}
