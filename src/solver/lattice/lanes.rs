//! Eight modes at a time: how they are stored, and arithmetic on them.
//!
//! The instruction set is picked at run time. Everything here must be inlined into the function
//! that picked it, which is why the arithmetic avoids closures.

use fearless_simd::{f64x8, prelude::*};

pub(super) use crate::solver::krylov::lanes::{FLOOR, LANES, Lanes, pieces};

/// Three components of eight modes.
pub(super) type Block = [Lanes; 3];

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
