//! The multipole-to-local translation between two clusters a vector R apart:
//!
//! ```text
//! ∂ⁿφ = Σ (−1)^|k| (mₖ/k!) ∂ⁿ⁺ᵏG(R),  over the folded terms with |n| + |k| ≤ p
//! ```
//!
//! Each SIMD lane takes another cluster of sources. The derivatives of G come from the recurrence of
//! McMurchie and Davidson, in units of |R| so that no power overflows.

use std::f64::consts::PI;

use fearless_simd::{f64x4, prelude::*};

use super::{
    expansion::Lanes,
    pairs::decay,
    tree::{Cluster, difference},
};

/// The clusters that are translated together.
pub(super) const PAIRS: usize = 4;

/// Clusters of sources that act on one cluster of targets through series of the same degree.
pub(super) struct Group {
    /// A short group repeats its last.
    sources: [u32; PAIRS],
    count: u8,
    degree: u8,
}

impl Group {
    /// Takes each cluster's degree and index, with the highest degree first.
    pub fn new(members: &[(usize, usize)]) -> Self {
        Self {
            sources: std::array::from_fn(|lane| members[lane.min(members.len() - 1)].1 as u32),
            count: members.len() as u8,
            degree: members[0].0 as u8,
        }
    }

    pub fn sources(&self) -> impl Iterator<Item = usize> {
        self.sources.into_iter().map(|source| source as usize)
    }

    pub fn degree(&self) -> usize {
        self.degree.into()
    }
}

/// The products in one translation of one density, with an allowance for the work around them.
pub(super) fn products(degree: usize) -> usize {
    let n = degree + 2;
    n * n * (n * n + 60) / 7
}

/// The index tables for translations up to some degree.
///
/// The derivative (x, y, z) of G has the place (z·side + x + y)·side + x, so that places add as
/// powers do.
pub(super) struct Translation {
    side: usize,
    /// The place of each folded term.
    places: Vec<u16>,
    /// The recurrence for the derivatives in x and y, by rising degree from 1.
    steps: Vec<Step>,
}

/// `table[own] = R[axis]·table[once] + factor·table[twice]`
struct Step {
    own: u16,
    once: u16,
    twice: u16,
    axis: u8,
    factor: f64,
}

impl Translation {
    pub fn new(degree: usize) -> Self {
        let side = degree + 1;
        let place = |x: usize, y: usize, z: usize| ((z * side + x + y) * side + x) as u16;
        let (mut places, mut steps) = (Vec::new(), Vec::new());
        for total in 0..=degree {
            for z in 0..=total.min(1) {
                places.extend((0..=total - z).map(|x| place(x, total - z - x, z)));
            }
        }
        for (x, y) in (1..=degree).flat_map(|total| (0..=total).map(move |x| (x, total - x))) {
            let lower = |by: usize| match x {
                0 => place(0, y.saturating_sub(by), 0),
                _ => place(x.saturating_sub(by), y, 0),
            };
            steps.push(Step {
                own: place(x, y, 0),
                once: lower(1),
                twice: lower(2),
                axis: u8::from(x == 0),
                factor: (if x == 0 { y } else { x } - 1) as f64,
            });
        }
        Self {
            side,
            places,
            steps,
        }
    }

    /// The folded derivatives at a cluster's centre, for N densities. `moments` holds the folded
    /// moments of each cluster of sources.
    #[inline(always)]
    pub fn sum<S: Simd, const N: usize>(
        &self,
        simd: S,
        kappa: f64,
        target: &Cluster,
        groups: &[Group],
        sources: &[Cluster],
        moments: &[Vec<f64>],
    ) -> Vec<Lanes> {
        let zero = f64x4::splat(simd, 0.0);
        let terms = groups
            .first()
            .map_or(0, |group| (group.degree() + 1).pow(2));
        let mut table = vec![zero; 3 * self.side * self.side];
        let (mut gathered, mut sums) = (vec![[zero; N]; terms], vec![[zero; N]; terms]);
        for group in groups {
            let (mut offsets, mut radii, mut weights) =
                ([[0.0; PAIRS]; 3], [0.0; PAIRS], [0.0; PAIRS]);
            let mut folded = [&[][..]; PAIRS];
            for (lane, source) in group.sources().enumerate() {
                let offset = difference(target.centre, sources[source].centre);
                for d in 0..3 {
                    offsets[d][lane] = offset[d];
                }
                radii[lane] = sources[source].radius;
                weights[lane] = if lane < group.count.into() {
                    0.25 / PI
                } else {
                    0.0
                };
                folded[lane] = moments[source].as_chunks::<N>().0;
            }
            let x = f64x4::load_array(simd, offsets[0]);
            let y = f64x4::load_array(simd, offsets[1]);
            let z = f64x4::load_array(simd, offsets[2]);
            let distance = x.mul_add(x, y.mul_add(y, z * z)).sqrt();
            let inverse = f64x4::splat(simd, 1.0) / distance;
            let direction = [x * inverse, y * inverse, z * inverse];
            self.derivatives(group.degree(), direction, distance * kappa, &mut table);
            let ratio = -f64x4::load_array(simd, radii) * inverse;
            gather(group.degree(), folded, ratio, &mut gathered);
            let mut scale = f64x4::load_array(simd, weights) * inverse;
            for degree in 0..=group.degree() {
                let count = (group.degree() - degree + 1).pow(2);
                let (places, gathered) = (&self.places[..count], &gathered[..count]);
                let (planar, with_z) =
                    sums[degree * degree..(degree + 1).pow(2)].split_at_mut(degree + 1);
                add_row(
                    &table[degree * self.side..],
                    places,
                    gathered,
                    scale,
                    planar,
                );
                add_row(
                    &table[(self.side + degree - 1) * self.side..],
                    places,
                    gathered,
                    scale,
                    with_z,
                );
                scale *= inverse * target.radius;
            }
        }
        let mut derivatives = vec![Lanes::default(); terms];
        for (derivative, sums) in derivatives.iter_mut().zip(&sums) {
            for (lane, sum) in derivative.0.iter_mut().zip(sums) {
                *lane = (sum[0] + sum[1]) + (sum[2] + sum[3]);
            }
        }
        derivatives
    }

    /// The derivatives of exp(−κr)/r at a unit vector, with up to two in z.
    #[inline(always)]
    fn derivatives<S: Simd>(
        &self,
        degree: usize,
        [x, y, z]: [f64x4<S>; 3],
        kappa: f64x4<S>,
        table: &mut [f64x4<S>],
    ) {
        // The powers of (1/r) d/dr.
        let mut radial = [kappa; 32];
        radial[0] = decay(kappa);
        radial[1] = -radial[0] * (kappa + 1.0);
        for n in 1..degree {
            radial[n + 1] = (kappa * kappa).mul_sub(radial[n - 1], radial[n] * (2 * n + 1) as f64);
        }
        let (planar, rest) = table.split_at_mut(self.side * self.side);
        let (once_in_z, twice_in_z) = rest.split_at_mut(self.side * self.side);
        let along = [x, y];
        for n in (0..=degree).rev() {
            let reached = degree - n;
            for step in self.steps[..reached * (reached + 3) / 2].iter().rev() {
                let lower = planar[usize::from(step.twice)] * step.factor;
                planar[usize::from(step.own)] = along[usize::from(step.axis & 1)]
                    .mul_add(planar[usize::from(step.once)], lower);
            }
            planar[0] = radial[n];
            if let 1 | 2 = n {
                for total in 0..=reached {
                    let row = total * self.side..=total * self.side + total;
                    let with_z = once_in_z[row.clone()]
                        .iter_mut()
                        .zip(&mut twice_in_z[row.clone()]);
                    for ((once, twice), &value) in with_z.zip(&planar[row]) {
                        *twice = z.mul_add(*once, value);
                        *once = z * value;
                    }
                }
            }
        }
    }
}

/// Puts each cluster's moments in its lane, times `ratio` to their degree.
#[inline(always)]
fn gather<S: Simd, const N: usize>(
    degree: usize,
    folded: [&[[f64; N]]; PAIRS],
    ratio: f64x4<S>,
    gathered: &mut [[f64x4<S>; N]],
) {
    let simd = ratio.simd;
    let mut power = f64x4::splat(simd, 1.0);
    for degree in 0..=degree {
        let terms = degree * degree..(degree + 1) * (degree + 1);
        let gathered = &mut gathered[terms.clone()];
        let (a, b) = (&folded[0][terms.clone()], &folded[1][terms.clone()]);
        let (c, d) = (&folded[2][terms.clone()], &folded[3][terms]);
        for term in 0..gathered.len() {
            for n in 0..N {
                gathered[term][n] =
                    f64x4::load_array(simd, [a[term][n], b[term][n], c[term][n], d[term][n]])
                        * power;
            }
        }
        power *= ratio;
    }
}

/// Adds to the derivatives that differ only in how x and y share their degree. `table` starts at
/// the place of the first. Blocks of them share each load of a moment.
#[inline(always)]
fn add_row<S: Simd, const N: usize>(
    mut table: &[f64x4<S>],
    places: &[u16],
    moments: &[[f64x4<S>; N]],
    scale: f64x4<S>,
    mut sums: &mut [[f64x4<S>; N]],
) {
    while !sums.is_empty() {
        let done = match sums.len() {
            1 => add_block::<S, N, 1>(table, places, moments, scale, sums),
            2 => add_block::<S, N, 2>(table, places, moments, scale, sums),
            3 | 5 | 6 | 9 => add_block::<S, N, 3>(table, places, moments, scale, sums),
            _ => add_block::<S, N, 4>(table, places, moments, scale, sums),
        };
        (table, sums) = (&table[done..], &mut sums[done..]);
    }
}

#[inline(always)]
fn add_block<S: Simd, const N: usize, const WIDTH: usize>(
    table: &[f64x4<S>],
    places: &[u16],
    moments: &[[f64x4<S>; N]],
    scale: f64x4<S>,
    sums: &mut [[f64x4<S>; N]],
) -> usize {
    let mut block = [[f64x4::splat(scale.simd, 0.0); N]; WIDTH];
    for (&place, moment) in places.iter().zip(moments) {
        let derivatives = &table[usize::from(place)..usize::from(place) + WIDTH];
        for member in 0..WIDTH {
            for n in 0..N {
                block[member][n] = derivatives[member].mul_add(moment[n], block[member][n]);
            }
        }
    }
    let sums = &mut sums[..WIDTH];
    for member in 0..WIDTH {
        for n in 0..N {
            sums[member][n] = block[member][n].mul_add(scale, sums[member][n]);
        }
    }
    WIDTH
}
