//! A cluster's Taylor series: Σ aₖ mₖ, with mₖ = Σ q (y − centre)ᵏ and aₖ = ∂ᵏG/k! taken in y.
//!
//! Lengths are in units of the cluster's radius, so that no power overflows. As ΔG = κ²G, every aₖ
//! is a sum of those with at most one derivative in z. The moments are folded onto these, which
//! leaves (p + 1)² terms of a series of order p, and changes nothing in its value.

use std::{array, f64::consts::PI};

use fearless_simd::{f64x8, prelude::*};
use ndarray::Array3;

use super::{
    pairs::decay,
    tree::{Cluster, Tree},
};

/// The terms that are kept, by rising degree. With N = 4 the series also gives the gradient.
pub(super) struct Series<const N: usize> {
    order: usize,
    terms: Vec<Term>,
}

struct Term {
    powers: [usize; 3],
    inverse_degree: f64,
    /// Where the recurrence finds the terms one power lower in x, y, z, and two lower in x, y.
    /// Term n has place n + 1, and place 0 holds zero.
    once: [usize; 3],
    twice: [usize; 2],
}

/// The Taylor coefficients of exp(−κr)/r and of exp(−κr), for eight targets.
#[derive(Clone, Copy)]
pub(super) struct Coefficients<S: Simd>(f64x8<S>, f64x8<S>);

impl<const N: usize> Series<N> {
    pub fn new(order: usize) -> Self {
        let mut kept = Vec::new();
        for degree in 0..=order + usize::from(N > 1) {
            for z in 0..=degree.min(1) {
                kept.extend((0..=degree - z).map(|x| [x, degree - z - x, z]));
            }
        }
        let term = |&powers: &[usize; 3]| {
            let place = |axis: usize, by: usize| {
                let mut lower = powers;
                lower[axis] = powers[axis].checked_sub(by)?;
                Some(kept.iter().position(|&other| other == lower)? + 1)
            };
            Term {
                powers,
                inverse_degree: 1.0 / powers.iter().sum::<usize>().max(1) as f64,
                once: array::from_fn(|axis| place(axis, 1).unwrap_or(0)),
                twice: array::from_fn(|axis| place(axis, 2).unwrap_or(0)),
            }
        };
        Self {
            order,
            terms: kept.iter().map(term).collect(),
        }
    }

    /// Whether the series is quicker than summing the cluster source by source.
    pub fn pays_for(&self, cluster: &Cluster) -> bool {
        cluster.radius > 0.0 && 3 * cluster.sources.len() > self.terms.len()
    }

    /// What multiplies each term, for the potential and for each derivative.
    pub fn moments(
        &self,
        tree: &Tree,
        cluster: &Cluster,
        charges: &[f64],
        kappa: f64,
    ) -> Vec<[f64; N]> {
        let plain = self.plain_moments(tree, cluster, charges);
        let folded: [_; N] = array::from_fn(|output| {
            let mut moments = match output.checked_sub(1) {
                None => plain.clone(),
                Some(axis) => differentiated(&plain, axis) / cluster.radius,
            };
            fold(&mut moments, kappa * cluster.radius);
            moments
        });
        let unit = 4.0 * PI * cluster.radius;
        let of_term = |term: &Term| array::from_fn(|output| folded[output][term.powers] / unit);
        self.terms.iter().map(of_term).collect()
    }

    fn plain_moments(&self, tree: &Tree, cluster: &Cluster, charges: &[f64]) -> Array3<f64> {
        let (count, side) = (self.order + 1, self.order + 2);
        let mut moments = vec![0.0; side.pow(3)];
        let mut powers = [(); 3].map(|()| vec![0.0; count]);
        for source in cluster.sources.clone() {
            for (d, powers) in powers.iter_mut().enumerate() {
                let offset = tree.points[source][d] - cluster.centre[d];
                let end = |side: f64| (offset + side * tree.half_widths[d]) / cluster.radius;
                mean_powers(end(-1.0), end(1.0), powers);
            }
            for (i, x) in powers[0].iter().enumerate() {
                for (j, y) in powers[1][..count - i].iter().enumerate() {
                    let weight = charges[source] * x * y;
                    let row = &mut moments[(i * side + j) * side..][..count - i - j];
                    for (moment, z) in row.iter_mut().zip(&powers[2]) {
                        *moment += weight * z;
                    }
                }
            }
        }
        Array3::from_shape_vec([side; 3], moments).expect("the moments fill a cube")
    }

    #[inline(always)]
    pub fn scratch<S: Simd>(&self, simd: S) -> Vec<Coefficients<S>> {
        let zero = f64x8::splat(simd, 0.0);
        vec![Coefficients(zero, zero); self.terms.len() + 1]
    }

    /// Adds the series at the offsets `d` from the centre. They and `kappa` are in the cluster's units.
    #[inline(always)]
    pub fn add<S: Simd>(
        &self,
        moments: &[[f64; N]],
        d: [f64x8<S>; 3],
        kappa: f64,
        known: &mut [Coefficients<S>],
        sums: &mut [f64x8<S>; N],
    ) {
        let r = d[0].mul_add(d[0], d[1].mul_add(d[1], d[2] * d[2])).sqrt();
        let (inverse, screening) = (r.recip(), decay(r * kappa));
        let inverse_square = inverse * inverse;
        known[1] = Coefficients(screening * inverse, screening);
        for output in 0..N {
            sums[output] = known[1].0.mul_add(moments[0][output], sums[output]);
        }
        for (index, (term, moment)) in self.terms.iter().zip(moments).enumerate().skip(1) {
            let (x, y, z) = (
                &known[term.once[0]],
                &known[term.once[1]],
                &known[term.once[2]],
            );
            let (xx, yy) = (&known[term.twice[0]], &known[term.twice[1]]);
            let once = d[0].mul_add(x.0, d[1].mul_add(y.0, d[2] * z.0));
            let first = once - (xx.0 + yy.0);
            let second = d[0].mul_add(x.1, d[1].mul_add(y.1, d[2].mul_sub(z.1, xx.1 + yy.1)));
            let rate = kappa * term.inverse_degree;
            let a = second.mul_add(rate, first.mul_add(1.0 - term.inverse_degree, once))
                * inverse_square;
            known[index + 1] = Coefficients(a, first * rate);
            for output in 0..N {
                sums[output] = a.mul_add(moment[output], sums[output]);
            }
        }
    }
}

/// The means of 1, x, x², … from `low` to `high`, without the cancellation of a difference.
fn mean_powers(low: f64, high: f64, means: &mut [f64]) {
    let (mut sum, mut low_power) = (0.0, 1.0);
    for (power, mean) in means.iter_mut().enumerate() {
        sum = sum * high + low_power;
        low_power *= low;
        *mean = sum / (power + 1) as f64;
    }
}

/// The moments whose series is the derivative, at the target, of the given one's.
fn differentiated(moments: &Array3<f64>, axis: usize) -> Array3<f64> {
    Array3::from_shape_fn(moments.dim(), |powers| {
        let mut powers: [usize; 3] = powers.into();
        let power = powers[axis];
        powers[axis] = power.saturating_sub(1);
        -(power as f64) * moments[powers]
    })
}

/// Moves the moments with two or more powers of z onto the others, by ∂zz = κ² − ∂xx − ∂yy.
fn fold(moments: &mut Array3<f64>, kappa: f64) {
    let side = moments.dim().0;
    let falling = |power: usize| (power * (power - 1)) as f64;
    for z in (2..side).rev() {
        for x in 0..side - z {
            for y in 0..side - z - x {
                let moment = moments[[x, y, z]] / falling(z);
                moments[[x, y, z - 2]] += kappa * kappa * moment;
                moments[[x + 2, y, z - 2]] -= falling(x + 2) * moment;
                moments[[x, y + 2, z - 2]] -= falling(y + 2) * moment;
            }
        }
    }
}
