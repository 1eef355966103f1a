//! Properties that hold for every scenario, tried on seeded random ones.
//!
//! `PROPERTY_SEEDS=1000 cargo test --test properties` tries more than the usual few.

mod metal;
mod random;
mod schemes;
#[path = "../support/mod.rs"]
mod support;
mod symmetry;

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Tries `property` on each seed, and names all that fail.
fn for_seeds(usual: u64, property: impl Fn(u64)) {
    let count = std::env::var("PROPERTY_SEEDS").map_or(usual, |count| count.parse().unwrap());
    let fails = |&seed: &u64| catch_unwind(AssertUnwindSafe(|| property(seed))).is_err();
    let failed: Vec<u64> = (0..count).filter(fails).collect();
    assert!(failed.is_empty(), "of {count} seeds, {failed:?} fail");
}
