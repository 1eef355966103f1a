//! Point charges summed one by one, for eight targets at a time.

use std::{
    f64::consts::{LOG2_E, PI},
    ops::Range,
};

use fearless_simd::{f64x8, prelude::*};

use super::{Batch, Near, Sums};

/// In the tree's order.
pub(super) struct Particles<'a> {
    pub points: &'a [[f64; 3]],
    pub charges: &'a [f64],
    pub kappa: f64,
}

impl<const N: usize> Near<N> for Particles<'_> {
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, batch: &Batch, sources: Range<usize>, sums: &mut Sums<S, N>) {
        let zero = f64x8::splat(simd, 0.0);
        let charges = &self.charges[sources.clone()];
        for (point, charge) in self.points[sources].iter().zip(charges) {
            let d = batch.offsets(simd, *point);
            let square = d[0].mul_add(d[0], d[1].mul_add(d[1], d[2] * d[2]));
            let r = square.sqrt();
            let inverse = square.simd_gt(zero).select(r.recip(), zero);
            let value = decay(r * self.kappa) * inverse * (charge * (0.25 / PI));
            sums[0] += value;
            let slope = value * inverse * (inverse + self.kappa);
            for output in 1..N {
                sums[output] -= slope * d[output - 1];
            }
        }
    }
}

/// exp(−x) for x ≥ 0, to round-off. It stops falling at exp(−600), short of the subnormal numbers.
#[inline(always)]
pub(super) fn decay<S: Simd>(x: f64x8<S>) -> f64x8<S> {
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
        f64x8::splat(x.simd, TAYLOR[11]),
    );
    for pair in (0..5).rev() {
        even = even.mul_add(square, TAYLOR[2 * pair]);
        odd = odd.mul_add(square, TAYLOR[2 * pair + 1]);
    }
    odd.mul_add(rest, even) * f64x8::from_bits((twos + BIAS).to_bits() << 52u32)
}
