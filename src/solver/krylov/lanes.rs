//! Vectors stored eight entries at a time for SIMD, and the level-1 BLAS operations on them.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{Level, dispatch, f64x8, prelude::*};

pub(crate) const LANES: usize = 8;
/// Adding this and taking it away rounds to zero what has decayed below 1e-116, or runs ahead of a
/// wave, before it gets subnormal and slow.
pub(crate) const FLOOR: f64 = 1e-100;
/// Vectors of more packs than this are shared among the threads.
const SHARED_FROM: usize = 3072;

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub [f64; LANES]);

impl Lanes {
    /// Packs values, filling the last lanes with `padding`.
    pub fn pack(values: &[f64], padding: f64) -> Vec<Self> {
        let mut packed = vec![Self([padding; LANES]); values.len().div_ceil(LANES)];
        bytemuck::cast_slice_mut(&mut packed)[..values.len()].copy_from_slice(values);
        packed
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: f64x8<S>) {
        value.store_array(&mut self.0);
    }

    /// As [`load_piece`].
    #[inline(always)]
    pub fn load_piece<S: Simd>(&self, simd: S, piece: usize) -> S::f64s {
        load_piece(simd, &self.0, piece)
    }

    #[inline(always)]
    pub fn store_piece<S: Simd>(&mut self, piece: usize, value: S::f64s) {
        store_piece::<S>(&mut self.0, piece, value);
    }

    /// `self += factor * value`
    #[inline(always)]
    pub fn add_product<S: Simd>(&mut self, factor: f64x8<S>, value: f64x8<S>) {
        self.store(factor.mul_add(value, self.load(value.simd)));
    }

    pub fn sum(&self) -> f64 {
        self.0.iter().sum()
    }
}

/// The registers that eight lanes fill.
#[inline(always)]
pub(crate) const fn pieces<S: Simd>() -> usize {
    LANES / S::f64s::LEN
}

/// One register of the lanes, for a loop that would run out of registers with all eight.
#[inline(always)]
pub(crate) fn load_piece<S: Simd>(simd: S, lanes: &[f64; LANES], piece: usize) -> S::f64s {
    S::f64s::from_slice(simd, &lanes[piece * S::f64s::LEN..][..S::f64s::LEN])
}

#[inline(always)]
pub(crate) fn store_piece<S: Simd>(lanes: &mut [f64; LANES], piece: usize, value: S::f64s) {
    value.store_slice(&mut lanes[piece * S::f64s::LEN..][..S::f64s::LEN]);
}

#[inline(always)]
pub(crate) fn simd_dot<S: Simd>(simd: S, left: &[Lanes], right: &[Lanes]) -> f64 {
    let mut sum = f64x8::splat(simd, 0.0);
    for (left, right) in left.iter().zip(right) {
        sum += left.load(simd) * right.load(simd);
    }
    sum.reduce_sum()
}

/// `target = factor * other`
pub(crate) fn scale(level: Level, target: &mut [Lanes], factor: f64, other: &[Lanes]) {
    dispatch!(level, simd => {
        for (target, other) in target.iter_mut().zip(other) {
            target.store(other.load(simd) * factor);
        }
    });
}

/// Its parts do not depend on the number of threads, so neither does its round-off.
pub(crate) fn dot(level: Level, left: &[Lanes], right: &[Lanes]) -> f64 {
    let Some(half) = half_of(left.len().min(right.len())) else {
        return dispatch!(level, simd => simd_dot(simd, left, right));
    };
    let (low, high) = rayon::join(
        || dot(level, &left[..half], right),
        || dot(level, &left[half..], &right[half..]),
    );
    low + high
}

/// `target = keep * target + add * other`
pub(crate) fn blend(level: Level, target: &mut [Lanes], keep: f64, add: f64, other: &[Lanes]) {
    if let Some(half) = half_of(target.len().min(other.len())) {
        let (low, high) = target.split_at_mut(half);
        rayon::join(
            || blend(level, low, keep, add, other),
            || blend(level, high, keep, add, &other[half..]),
        );
        return;
    }
    dispatch!(level, simd => {
        for (target, other) in target.iter_mut().zip(other) {
            target.store(other.load(simd).mul_add(add, target.load(simd) * keep));
        }
    });
}

/// `product = left * right`, entry by entry
pub(crate) fn multiply(level: Level, left: &[Lanes], right: &[Lanes], product: &mut [Lanes]) {
    if let Some(half) = half_of(product.len().min(left.len()).min(right.len())) {
        let (low, high) = product.split_at_mut(half);
        rayon::join(
            || multiply(level, left, right, low),
            || multiply(level, &left[half..], &right[half..], high),
        );
        return;
    }
    dispatch!(level, simd => {
        for ((product, left), right) in product.iter_mut().zip(left).zip(right) {
            product.store(left.load(simd) * right.load(simd));
        }
    });
}

/// Where to split a vector, if it is long enough for another thread to be worth it.
fn half_of(len: usize) -> Option<usize> {
    (len > SHARED_FROM).then_some(len / 2)
}
