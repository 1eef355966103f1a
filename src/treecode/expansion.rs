//! Cartesian Taylor series about a cluster's centre, in units of its radius.
//!
//! A cluster of sources has the moments mₖ = Σ q yᵏ, and a cluster of targets has a local series
//! Σ cₖ xᵏ. Moving either to another centre is exact. As ΔG = κ²G, every derivative of G is a sum of
//! those with at most one in z. So between clusters only these (p + 1)² *folded* terms are needed.

use std::array;

use fearless_simd::{f64x4, f64x8, prelude::*};

use super::{
    Piece,
    tree::{BATCH, Cluster, difference},
};

/// One number for each of up to three densities, padded to fill a SIMD vector. It is not aligned
/// to one, since short-lived aligned blocks fragment the heap over a long run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lanes(pub [f64; 4]);

impl Lanes {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> f64x4<S> {
        f64x4::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    fn of<S: Simd>(vector: f64x4<S>) -> Self {
        let mut lanes = Self::default();
        vector.store_array(&mut lanes.0);
        lanes
    }
}

/// The terms up to some degree. They come by rising degree, then by rising powers of z and of x.
pub(super) struct Series {
    pub degree: usize,
    terms: Vec<Term>,
    /// For each axis, the steps `[higher, lower]` of Horner's scheme for a Taylor shift.
    shifts: [Vec<[u16; 2]>; 3],
    /// For each term with z², by rising power of z: its place, and that of the term with 1, x² and
    /// y² instead.
    folds: Vec<[u16; 4]>,
    /// The places of the folded terms.
    folded: Vec<usize>,
}

struct Term {
    powers: [usize; 3],
    inverse_factorial: f64,
    /// The places of the terms with one more power of x, y and z.
    raised: [usize; 3],
}

/// The number of terms below a degree.
fn terms_below(degree: usize) -> usize {
    degree * (degree + 1) * (degree + 2) / 6
}

fn place([x, y, z]: [usize; 3]) -> usize {
    let degree = x + y + z;
    terms_below(degree) + z * (2 * degree + 3 - z) / 2 + x
}

fn raised(mut powers: [usize; 3], axis: usize, by: isize) -> usize {
    powers[axis] = powers[axis].wrapping_add_signed(by);
    place(powers)
}

impl Series {
    pub fn new(degree: usize) -> Self {
        let mut all = Vec::new();
        for total in 0..=degree {
            for z in 0..=total {
                all.extend((0..=total - z).map(|x| [x, total - z - x, z]));
            }
        }
        let with_power = |axis: usize, power: usize| {
            all.iter()
                .copied()
                .filter(move |powers| powers[axis] == power)
        };
        let shift = |axis: usize| {
            let powers = (1..=degree).flat_map(|lowest| (lowest..=degree).rev());
            let terms = powers.flat_map(|power| with_power(axis, power));
            terms
                .map(|powers| [0, -1].map(|by| raised(powers, axis, by) as u16))
                .collect()
        };
        let fold = |[x, y, z]: [usize; 3]| {
            [
                [x, y, z],
                [x, y, z - 2],
                [x + 2, y, z - 2],
                [x, y + 2, z - 2],
            ]
            .map(|powers| place(powers) as u16)
        };
        let term = |&powers: &[usize; 3]| {
            let factors = powers.into_iter().flat_map(|power| 1..=power);
            Term {
                powers,
                inverse_factorial: 1.0 / factors.map(|factor| factor as f64).product::<f64>(),
                raised: array::from_fn(|axis| raised(powers, axis, 1)),
            }
        };
        Self {
            degree,
            terms: all.iter().map(term).collect(),
            shifts: array::from_fn(shift),
            folds: (2..=degree)
                .flat_map(|z| with_power(2, z))
                .map(fold)
                .collect(),
            folded: (0..all.len()).filter(|&index| all[index][2] < 2).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn zeros(&self) -> Vec<Lanes> {
        vec![Lanes::default(); self.len()]
    }

    /// Adds the moments of a piece of unit density.
    pub fn add_piece(&self, cluster: &Cluster, piece: &Piece, moments: &mut [f64]) {
        let offset = difference(piece.centre, cluster.centre);
        let [x, y, z] = array::from_fn(|d| {
            let end = |side: f64| (offset[d] + side * piece.half_widths[d]) / cluster.radius;
            mean_powers(end(-1.0), end(1.0), self.degree)
        });
        for (moment, Term { powers, .. }) in moments.iter_mut().zip(&self.terms) {
            *moment += piece.measure * x[powers[0]] * y[powers[1]] * z[powers[2]];
        }
    }

    /// Adds a child's moments to its parent's.
    #[inline(always)]
    pub fn shift_moments<S: Simd>(
        &self,
        simd: S,
        [child, parent]: [&Cluster; 2],
        moments: &mut [Lanes],
        total: &mut [Lanes],
    ) {
        self.scale(simd, child.radius / parent.radius, moments);
        for (steps, offset) in self.shifts.iter().zip(shift(child, parent)) {
            for &[higher, lower] in steps
                .iter()
                .take(if offset == 0.0 { 0 } else { usize::MAX })
            {
                add_multiple(simd, moments, higher, offset, lower);
            }
        }
        for (total, moment) in total.iter_mut().zip(moments) {
            *total = Lanes::of(total.load(simd) + moment.load(simd));
        }
    }

    /// Turns a parent's local series into its child's. It is the transpose of `shift_moments`.
    #[inline(always)]
    pub fn shift_local<S: Simd>(
        &self,
        simd: S,
        [child, parent]: [&Cluster; 2],
        local: &mut [Lanes],
    ) {
        for (steps, offset) in self.shifts.iter().zip(shift(child, parent)) {
            if offset != 0.0 {
                for &[higher, lower] in steps.iter().rev() {
                    add_multiple(simd, local, lower, offset, higher);
                }
            }
        }
        self.scale(simd, child.radius / parent.radius, local);
    }

    /// Multiplies each term by `ratio` to its degree.
    #[inline(always)]
    fn scale<S: Simd>(&self, simd: S, ratio: f64, series: &mut [Lanes]) {
        let mut power = 1.0;
        for degree in 1..=self.degree {
            power *= ratio;
            for term in &mut series[terms_below(degree)..terms_below(degree + 1)] {
                *term = Lanes::of(term.load(simd) * power);
            }
        }
    }

    /// The folded mₖ/k!, by ∂zz = κ² − ∂xx − ∂yy, for the first `width` densities of each term.
    #[inline(always)]
    pub fn fold<S: Simd>(&self, simd: S, kappa: f64, moments: &[Lanes], width: usize) -> Vec<f64> {
        let mut moments = moments.to_vec();
        for (moment, term) in moments.iter_mut().zip(&self.terms) {
            *moment = Lanes::of(moment.load(simd) * term.inverse_factorial);
        }
        for &[own, plain, xx, yy] in self.folds.iter().rev() {
            add_multiple(simd, &mut moments, plain, kappa * kappa, own);
            add_multiple(simd, &mut moments, xx, -1.0, own);
            add_multiple(simd, &mut moments, yy, -1.0, own);
        }
        let mut folded = Vec::with_capacity(width * self.folded.len());
        for &place in &self.folded {
            folded.extend(moments[place].0.iter().take(width));
        }
        folded
    }

    /// Adds to a local series the one that has these folded derivatives at the centre.
    #[inline(always)]
    pub fn add_unfolded<S: Simd>(
        &self,
        simd: S,
        kappa: f64,
        folded: &[Lanes],
        local: &mut [Lanes],
    ) {
        let mut derivatives = self.zeros();
        for (&place, &derivative) in self.folded.iter().zip(folded) {
            derivatives[place] = derivative;
        }
        for &[own, plain, xx, yy] in &self.folds {
            let across =
                derivatives[usize::from(xx)].load(simd) + derivatives[usize::from(yy)].load(simd);
            derivatives[usize::from(own)] =
                Lanes::of(derivatives[usize::from(plain)].load(simd) * (kappa * kappa) - across);
        }
        for ((local, derivative), term) in local.iter_mut().zip(&derivatives).zip(&self.terms) {
            *local = Lanes::of(
                derivative
                    .load(simd)
                    .mul_add(term.inverse_factorial, local.load(simd)),
            );
        }
    }

    /// The series of a local series' derivative along an axis.
    #[inline(always)]
    pub fn differentiate<S: Simd>(
        &self,
        simd: S,
        radius: f64,
        axis: usize,
        local: &[Lanes],
    ) -> Vec<Lanes> {
        let (mut derivative, inverse) = (
            vec![Lanes::default(); terms_below(self.degree)],
            1.0 / radius,
        );
        for (coefficient, term) in derivative.iter_mut().zip(&self.terms) {
            let factor = f64::from(term.powers[axis] as u8 + 1) * inverse;
            *coefficient = Lanes::of(local[term.raised[axis]].load(simd) * factor);
        }
        derivative
    }

    /// The value of every term at a batch of points.
    #[inline(always)]
    pub fn monomials<S: Simd>(
        &self,
        simd: S,
        cluster: &Cluster,
        batch: &[[f64; BATCH]; 3],
        monomials: &mut [f64x8<S>],
    ) {
        let mut offsets = [f64x8::splat(simd, 0.0); 3];
        for d in 0..3 {
            offsets[d] =
                (f64x8::load_array_ref(simd, &batch[d]) - cluster.centre[d]) / cluster.radius;
        }
        monomials[0] = f64x8::splat(simd, 1.0);
        for degree in 1..=self.degree {
            let (lower, own) = monomials.split_at_mut(terms_below(degree));
            let lower = &lower[terms_below(degree - 1)..];
            own[0] = lower[0] * offsets[1];
            let (planar, with_z) = own[1..].split_at_mut(degree);
            for (own, lower) in planar.iter_mut().zip(lower) {
                *own = *lower * offsets[0];
            }
            for (own, lower) in with_z.iter_mut().zip(lower) {
                *own = *lower * offsets[2];
            }
        }
    }
}

/// The child's centre, in its parent's units.
fn shift(child: &Cluster, parent: &Cluster) -> [f64; 3] {
    difference(child.centre, parent.centre).map(|offset| offset / parent.radius)
}

#[inline(always)]
fn add_multiple<S: Simd>(simd: S, series: &mut [Lanes], to: u16, factor: f64, from: u16) {
    let (from, to) = (
        series[usize::from(from)].load(simd),
        &mut series[usize::from(to)],
    );
    *to = Lanes::of(from.mul_add(factor, to.load(simd)));
}

/// The means of 1, x, x², … from `low` to `high`, without the cancellation of a difference.
fn mean_powers(low: f64, high: f64, degree: usize) -> [f64; 32] {
    let (mut means, mut sum, mut low_power) = ([0.0; 32], 0.0, 1.0);
    for (power, mean) in means[..=degree].iter_mut().enumerate() {
        sum = sum * high + low_power;
        low_power *= low;
        *mean = sum / (power + 1) as f64;
    }
    means
}
