//! A step allocates nothing, on any of its threads.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    sync::atomic::{AtomicUsize, Ordering},
};

use moltscope::Simulation;

use crate::{conservation::CROWDED, support::*};

struct Counting;

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// Other tests run at the same time, on threads that do not count.
    static COUNTS: Cell<bool> = const { Cell::new(false) };
}

// SAFETY: every call goes on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if COUNTS.get() {
            ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        }
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_step_allocates_nothing() {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    pool.broadcast(|_| COUNTS.set(true));
    let scenarios = [
        preset(
            "wire",
            &[("domain.cells", "48"), ("walls.all", "conductor")],
        ),
        preset("wire", &[("walls.z", "absorbing"), ("domain.cells", "12")]),
        preset("waveguide", &[]),
        scenario(CROWDED, &[("solver.surfaces", "steps")]),
    ];
    for (number, scenario) in scenarios.into_iter().enumerate() {
        for scheme in IMPLICIT {
            let scenario = with(scenario.clone(), &[("time.scheme", scheme)]);
            let allocations = pool.install(|| {
                let mut simulation = Simulation::new(&scenario).unwrap();
                let mut count_over = |steps| {
                    let before = ALLOCATIONS.load(Ordering::Relaxed);
                    (0..steps).for_each(|_| assert!(simulation.step().is_ok()));
                    ALLOCATIONS.load(Ordering::Relaxed) - before
                };
                count_over(3);
                count_over(5)
            });
            assert_eq!(allocations, 0, "scenario {number}, {scheme}");
        }
    }
}
