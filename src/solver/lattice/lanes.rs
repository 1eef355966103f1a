//! Eight modes at a time: how they are stored, and arithmetic on them.
//!
//! The instruction set is picked at run time. Everything here must be inlined into the function
//! that picked it, which is why the arithmetic avoids closures.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{f64x4, f64x8, prelude::*};

pub(super) const LANES: usize = 8;
/// Adding this and taking it away rounds to zero what has decayed below 1e-116, before it gets
/// subnormal and slow.
pub(super) const FLOOR: f64 = 1e-100;

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

/// Three components of eight modes.
pub(super) type Block = [Lanes; 3];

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

    /// Four of the lanes, for a loop that would run out of registers with all eight.
    #[inline(always)]
    pub fn load_half<S: Simd>(&self, simd: S, half: usize) -> f64x4<S> {
        f64x4::load_array_ref(simd, &self.0.as_chunks::<4>().0[half])
    }

    #[inline(always)]
    pub fn store_half<S: Simd>(&mut self, half: usize, value: f64x4<S>) {
        value.store_array(&mut self.0.as_chunks_mut::<4>().0[half]);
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

#[inline(always)]
pub(super) fn dot<S: Simd>(simd: S, left: &[Lanes], right: &[Lanes]) -> f64 {
    let mut sum = f64x8::splat(simd, 0.0);
    for (left, right) in left.iter().zip(right) {
        sum += left.load(simd) * right.load(simd);
    }
    sum.reduce_sum()
}

/// A block in registers.
#[derive(Clone, Copy)]
pub(super) struct Triple<S: Simd>(pub f64x8<S>, pub f64x8<S>, pub f64x8<S>);

impl<S: Simd> Triple<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zero = f64x8::splat(simd, 0.0);
        Self(zero, zero, zero)
    }

    /// Loads the first three channels.
    #[inline(always)]
    pub fn load<const N: usize>(simd: S, channels: &[Lanes; N]) -> Self {
        Self(
            channels[0].load(simd),
            channels[1].load(simd),
            channels[2].load(simd),
        )
    }

    #[inline(always)]
    pub fn load_or_zero(simd: S, field: Option<&Vec<Block>>, block: usize) -> Self {
        match field {
            Some(field) => Self::load(simd, &field[block]),
            None => Self::zero(simd),
        }
    }

    #[inline(always)]
    pub fn store<const N: usize>(self, channels: &mut [Lanes; N]) {
        channels[0].store(self.0);
        channels[1].store(self.1);
        channels[2].store(self.2);
    }

    /// `self + factor * other`
    #[inline(always)]
    pub fn plus(self, factor: f64, other: Self) -> Self {
        Self(
            other.0.mul_add(factor, self.0),
            other.1.mul_add(factor, self.1),
            other.2.mul_add(factor, self.2),
        )
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f64x8<S> {
        self.0
            .mul_add(other.0, self.1.mul_add(other.1, self.2 * other.2))
    }

    #[inline(always)]
    pub fn flushed(self) -> Self {
        Self(
            (self.0 + FLOOR) - FLOOR,
            (self.1 + FLOOR) - FLOOR,
            (self.2 + FLOOR) - FLOOR,
        )
    }
}
