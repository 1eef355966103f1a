//! A matrix product for rows of lanes, which unlike a library's allocates nothing.

use fearless_simd::{f64x8, prelude::*};

use crate::solver::lattice::lanes::Lanes;

/// A matrix whose rows begin `stride` entries apart.
#[derive(Clone, Copy)]
pub(super) struct Strided<T> {
    pub entries: T,
    pub stride: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Product<'a> {
    pub rows: usize,
    pub terms: usize,
    pub width: usize,
    /// Indexed `[term, row]`.
    pub weights: Strided<&'a [f64]>,
    /// Indexed `[term, column]`.
    pub vectors: Strided<&'a [Lanes]>,
}

impl Product<'_> {
    /// Sets each row of `out` to its weighted sum of the vectors, plus its old value if `keep`.
    #[inline(always)]
    pub fn write<S: Simd>(&self, simd: S, keep: bool, mut out: Strided<&mut [Lanes]>) {
        let whole = self.rows / 4 * 4;
        for row in (0..whole).step_by(4) {
            self.write_rows::<S, 4>(simd, keep, row, &mut out);
        }
        for row in whole..self.rows {
            self.write_rows::<S, 1>(simd, keep, row, &mut out);
        }
    }

    #[inline(always)]
    fn write_rows<S: Simd, const ROWS: usize>(
        &self,
        simd: S,
        keep: bool,
        first: usize,
        out: &mut Strided<&mut [Lanes]>,
    ) {
        for column in 0..self.width {
            let mut sums = [f64x8::splat(simd, 0.0); ROWS];
            for term in 0..self.terms {
                let weights = &self.weights.entries[term * self.weights.stride + first..][..ROWS];
                let vector = self.vectors.entries[term * self.vectors.stride + column].load(simd);
                for (sum, &weight) in sums.iter_mut().zip(weights) {
                    *sum = vector.mul_add(weight, *sum);
                }
            }
            for (row, &sum) in sums.iter().enumerate() {
                let out = &mut out.entries[(first + row) * out.stride + column];
                out.store(if keep { out.load(simd) + sum } else { sum });
            }
        }
    }
}
