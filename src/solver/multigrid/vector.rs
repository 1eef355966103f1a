//! Passes over long vectors, shared among the threads and compiled for each instruction set.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{Level, dispatch};

pub(crate) const LANES: usize = 8;
/// Below this many entries, waking another thread costs more than it saves.
pub(crate) const GRAIN: usize = 24_576;

/// `f32` or `f64`.
pub(crate) trait Real:
    Copy
    + Default
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
{
    fn of(value: f64) -> Self;
    fn wide(self) -> f64;
}

impl Real for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn wide(self) -> f64 {
        self
    }
}

impl Real for f32 {
    /// What is negligible beside 1 becomes zero, because subnormal numbers are slow.
    #[inline(always)]
    fn of(value: f64) -> Self {
        if value.abs() < 1e-26 {
            0.0
        } else {
            value as f32
        }
    }

    #[inline(always)]
    fn wide(self) -> f64 {
        self.into()
    }
}

/// Entries that are computed together. The compiler turns their arithmetic into SIMD.
#[derive(Clone, Copy)]
pub(super) struct Pack<T>(pub [T; LANES]);

macro_rules! lanewise {
    ($operation:ident, $method:ident) => {
        impl<T: Real> $operation for Pack<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    };
}
lanewise!(Add, add);
lanewise!(Sub, sub);
lanewise!(Mul, mul);

impl<T: Real> Pack<T> {
    /// Zero wherever `mask` is.
    #[inline(always)]
    pub fn masked(mut self, mask: Self) -> Self {
        for lane in 0..LANES {
            if mask.0[lane] <= T::default() {
                self.0[lane] = T::default();
            }
        }
        self
    }
}

/// Calls `work` on matching parts of the slices, with the parts' offset, and adds up its results.
///
/// The parts are whole multiples of `unit`, and do not depend on the number of threads, so neither
/// does the sum. A slice may be empty. Mark `work` as `#[inline(always)]` to have it vectorised.
pub(crate) fn share<T: Send, const N: usize>(
    slices: [&mut [T]; N],
    unit: usize,
    work: impl Fn(usize, [&mut [T]; N]) -> f64 + Sync,
) -> f64 {
    fn halve<T: Send, const N: usize>(
        offset: usize,
        mut slices: [&mut [T]; N],
        unit: usize,
        work: &(impl Fn(usize, [&mut [T]; N]) -> f64 + Sync),
    ) -> f64 {
        let length = slices.iter().map(|slice| slice.len()).max().unwrap_or(0);
        let middle = length / 2 / unit * unit;
        if length <= GRAIN || middle == 0 {
            return dispatch!(Level::new(), _simd => work(offset, slices));
        }
        let upper = slices.each_mut().map(|slice| {
            let at = middle.min(slice.len());
            slice.split_off_mut(at..).unwrap_or_default()
        });
        let (low, high) = rayon::join(
            || halve(offset, slices, unit, work),
            || halve(offset + middle, upper, unit, work),
        );
        low + high
    }
    halve(0, slices, unit, &work)
}

/// Replaces each entry of `out` by a function of it and of the same entry of each input.
pub(crate) fn update<T: Copy + Send, U: Real, const N: usize>(
    out: &mut [T],
    inputs: [&[U]; N],
    function: impl Fn(T, [U; N]) -> T + Sync,
) {
    share(
        [out],
        LANES,
        #[inline(always)]
        |offset, [out]| {
            let mut parts = inputs;
            for part in &mut parts {
                *part = &part[offset..][..out.len()];
            }
            for index in 0..out.len() {
                let mut values = [U::default(); N];
                for input in 0..N {
                    values[input] = parts[input][index];
                }
                out[index] = function(out[index], values);
            }
            0.0
        },
    );
}

/// `out += factor * other`
pub(crate) fn add(out: &mut [f64], factor: f64, other: &[f64]) {
    update(out, [other], |sum, [other]| sum + factor * other);
}

pub(crate) fn copy(out: &mut [f64], other: &[f64]) {
    update(out, [other], |_, [other]| other);
}

pub(crate) fn clear(out: &mut [f64]) {
    update::<_, f64, 0>(out, [], |_, []| 0.0);
}

/// The sum of the entries' products, over the length of the first slice.
pub(crate) fn sum_of_products<const N: usize>(factors: [&[f64]; N]) -> f64 {
    let mut places = vec![(); factors[0].len()];
    share(
        [&mut places[..]],
        LANES,
        #[inline(always)]
        |offset, [places]| {
            let (count, mut sum) = (places.len() / LANES, Pack([0.0; LANES]));
            let mut packs: [&[[f64; LANES]]; N] = [&[]; N];
            for (packs, factor) in packs.iter_mut().zip(factors) {
                *packs = &factor[offset..].as_chunks().0[..count];
            }
            for index in 0..count {
                let mut product = Pack(packs[0][index]);
                for factor in &packs[1..] {
                    product = product * Pack(factor[index]);
                }
                sum = sum + product;
            }
            let rest = (offset + count * LANES..offset + places.len())
                .map(|index| factors.iter().map(|factor| factor[index]).product::<f64>());
            sum.0.into_iter().chain(rest).sum()
        },
    )
}
