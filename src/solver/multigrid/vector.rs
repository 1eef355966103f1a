//! Passes over long vectors, shared among the threads and compiled for each instruction set.

use std::ops::{Add, Deref, DerefMut, Mul, Range, Sub};

use fearless_simd::{Level, dispatch};

use crate::support::platform::pages;

/// The bytes in a cache line.
const LINE: usize = 64;
/// The numbers in a cache line, which is also the widest register: in double and in single precision.
pub(crate) const LANES: usize = 8;
pub(crate) const SINGLE_LANES: usize = 16;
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
pub(crate) struct Pack<T, const N: usize>(pub [T; N]);

macro_rules! lanewise {
    ($operation:ident, $method:ident) => {
        impl<T: Real, const N: usize> $operation for Pack<T, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..N {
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

impl<T: Real, const N: usize> Pack<T, N> {
    /// Zero wherever `mask` is.
    #[inline(always)]
    pub fn masked(mut self, mask: Self) -> Self {
        for lane in 0..N {
            if mask.0[lane] <= T::default() {
                self.0[lane] = T::default();
            }
        }
        self
    }
}

impl Pack<f64, LANES> {
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

/// Values that start on a cache line, so that no pack of them spans two.
#[derive(Default)]
pub(crate) struct Aligned<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Aligned<T> {
    pub fn zeros(len: usize) -> Self {
        let mut storage = pages::zeros::<T>(len + LINE / size_of::<T>());
        let start = storage.as_ptr().addr().wrapping_neg() % LINE / size_of::<T>();
        storage.truncate(start + len);
        Self { storage, start }
    }

    pub fn of<U>(values: &[U], convert: impl Fn(&U) -> T) -> Self {
        let mut aligned = Self::zeros(values.len());
        (aligned.iter_mut().zip(values)).for_each(|(new, old)| *new = convert(old));
        aligned
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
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
        if slices.iter().map(|slice| slice.len()).sum::<usize>() <= GRAIN || middle == 0 {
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

/// Sets `out` to a weighted sum, on this thread and with the caller's instruction set. It takes the
/// terms three at a time, so that main memory has several streams to serve.
#[inline(always)]
pub(crate) fn combine<'a>(out: &mut [f64], terms: impl Iterator<Item = (f64, &'a [f64])>) {
    let (count, mut terms, mut is_first) = (out.len(), terms.fuse(), true);
    while let Some(first) = terms.next() {
        let second = terms.next().unwrap_or((0.0, first.1));
        let third = terms.next().unwrap_or((0.0, first.1));
        let (a, b, c) = (&first.1[..count], &second.1[..count], &third.1[..count]);
        for index in 0..count {
            let sum = first.0 * a[index] + second.0 * b[index] + third.0 * c[index];
            out[index] = if is_first { sum } else { out[index] + sum };
        }
        is_first = false;
    }
    if is_first {
        out.fill(0.0);
    }
}

/// Asks for what lies so many entries behind a value to be brought into the cache. That need not
/// exist. The processor foresees a steady stream by itself, but not one that is read in bursts.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T, ahead: usize) {
    let _address = std::ptr::from_ref(value).wrapping_add(ahead);
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = Level::baseline().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline]
            fn request(_sse2: Sse2, address: *const i8, is_near: bool) {
                match is_near {
                    true => _mm_prefetch::<_MM_HINT_T0>(address),
                    false => _mm_prefetch::<_MM_HINT_T1>(address),
                }
            }
        );
        // What is far off would leave the nearest cache again before it is read.
        request(sse2, _address.cast(), ahead * size_of::<T>() <= 4096);
    }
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
    sum_by_parts(
        factors[0].len(),
        #[inline(always)]
        |range| sum_over([range], factors, |values| values.into_iter().product()),
    )
}

/// Adds up what `work` makes of each part of `0..len`, as [`share`] does.
pub(crate) fn sum_by_parts(len: usize, work: impl Fn(Range<usize>) -> f64 + Sync) -> f64 {
    share(
        [&mut vec![(); len][..]],
        LANES,
        #[inline(always)]
        |offset, [places]| work(offset..offset + places.len()),
    )
}

/// Adds up a function of the lists' entries over some ranges, on this thread and with the caller's
/// instruction set.
#[inline(always)]
pub(crate) fn sum_over<const N: usize>(
    ranges: impl IntoIterator<Item = Range<usize>>,
    lists: [&[f64]; N],
    function: impl Fn([f64; N]) -> f64,
) -> f64 {
    let (mut sums, mut rest) = ([0.0; LANES], 0.0);
    for range in ranges {
        let count = range.len() / LANES;
        let mut packs: [&[[f64; LANES]]; N] = [&[]; N];
        for (packs, list) in packs.iter_mut().zip(lists) {
            *packs = &list[range.start..].as_chunks().0[..count];
        }
        #[expect(clippy::needless_range_loop, reason = "it indexes each list")]
        for index in 0..count {
            for (lane, sum) in sums.iter_mut().enumerate() {
                // An array's `map` is not inlined in the browser's build.
                let mut values = [0.0; N];
                for list in 0..N {
                    values[list] = packs[list][index][lane];
                }
                *sum += function(values);
            }
        }
        for index in range.start + count * LANES..range.end {
            rest += function(lists.map(|list| list[index]));
        }
    }
    // Hidden from the compiler, which would otherwise fold this sum's order into the loop's lanes.
    rest + Pack(std::hint::black_box(sums)).sum()
}

/// The entries of a sorted list that lie on these points.
#[inline(always)]
pub(crate) fn within<T>(
    list: &[T],
    points: &Range<usize>,
    index: impl Fn(&T) -> usize,
) -> Range<usize> {
    let [start, end] =
        [points.start, points.end].map(|at| list.partition_point(|it| index(it) < at));
    start..end
}
