//! The kernel between single points, for a batch of targets at a time.

use std::f64::consts::{LOG2_E, PI};

use fearless_simd::{f64x4, f64x8, prelude::*};

/// Adds a point charge's potential, and if N is 4 its gradient, at the offsets `d` from it.
/// A target exactly at the charge gets nothing.
#[inline(always)]
pub(super) fn add_charge<S: Simd, const N: usize>(
    kappa: f64,
    charge: f64,
    d: [f64x8<S>; 3],
    sums: &mut [f64x8<S>; N],
) {
    let simd = d[0].simd;
    let zero = f64x8::splat(simd, 0.0);
    let square = d[0].mul_add(d[0], d[1].mul_add(d[1], d[2] * d[2]));
    let r = square.sqrt();
    let inverse = square.simd_gt(zero).select(r.recip(), zero);
    let (low, high) = simd.split_f64x8(r * kappa);
    let value = simd.combine_f64x4(decay(low), decay(high)) * inverse * (charge * (0.25 / PI));
    sums[0] += value;
    let slope = value * inverse * (inverse + kappa);
    for part in 1..N {
        sums[part] -= slope * d[part - 1];
    }
}

/// From a point to each target of a batch.
#[inline(always)]
pub(super) fn offsets<S: Simd>(simd: S, from: [f64; 3], batch: &[[f64; 8]; 3]) -> [f64x8<S>; 3] {
    [
        f64x8::load_array_ref(simd, &batch[0]) - from[0],
        f64x8::load_array_ref(simd, &batch[1]) - from[1],
        f64x8::load_array_ref(simd, &batch[2]) - from[2],
    ]
}

/// exp(−x) for x ≥ 0, to round-off. It stops falling at exp(−600), short of the subnormal numbers.
#[inline(always)]
pub(super) fn decay<S: Simd>(x: f64x4<S>) -> f64x4<S> {
    /// ln 2 in two parts, the first so short that its multiples are exact.
    const LN_2: [f64; 2] = [0.693_359_375, -2.121_944_400_546_905_8e-4];
    /// Adding this to a small whole number leaves its biased exponent in the lowest bits.
    const BIAS: f64 = (1u64 << 52) as f64 + 1023.0;
    const TAYLOR: [f64; 13] = {
        let mut inverse_factorials = [1.0; 13];
        let mut n = 1;
        while n < 13 {
            inverse_factorials[n] = inverse_factorials[n - 1] / n as f64;
            n += 1;
        }
        inverse_factorials
    };
    let x = -x.min(600.0);
    let twos = (x * LOG2_E).round_ties_even();
    let rest = twos.mul_add(-LN_2[1], twos.mul_add(-LN_2[0], x));
    // Even and odd powers apart: two short chains run side by side.
    let square = rest * rest;
    let (mut even, mut odd) = (
        square.mul_add(TAYLOR[12], TAYLOR[10]),
        f64x4::splat(x.simd, TAYLOR[11]),
    );
    for pair in (0..5).rev() {
        even = even.mul_add(square, TAYLOR[2 * pair]);
        odd = odd.mul_add(square, TAYLOR[2 * pair + 1]);
    }
    odd.mul_add(rest, even) * f64x4::from_bits((twos + BIAS).to_bits() << 52u32)
}
