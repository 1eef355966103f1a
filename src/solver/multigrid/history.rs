//! A first guess from earlier solutions: the best one in their span (Fischer, "Projection techniques
//! for iterative solution of Ax = b with successive right-hand sides", 1998).
//!
//! The basis is orthonormal in the energy. Each solve adds what its guess lacked. When there is no
//! room for that, the direction goes that none of the latest solutions needs.

use fearless_simd::{Level, dispatch};
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::{
    Layout, System,
    vector::{GRAIN, LANES, Pack, add, combine, share},
};
use crate::support::{error::Result, platform::pages};

/// So many entries of each vector stay in the nearest cache.
const CHUNK: usize = 512;

#[derive(Default)]
pub(crate) struct History {
    basis: Vec<Vec<f64>>,
    /// The latest solutions in that basis, the newest in the first column.
    solutions: DMatrix<f64>,
    /// The last solution is this in the basis, plus the correction.
    known: DVector<f64>,
    pub correction: Vec<f64>,
    /// Whether the correction is worth keeping: not if the guess was good enough without it.
    pub has_news: bool,
}

/// One pass over the basis and the correction. Each list has a weight for each of them.
struct Change<'a> {
    /// The sum that takes the correction's place.
    newest: &'a [f64],
    /// The guess, with that in its place.
    guess: &'a [f64],
    /// The normal of a reflection to apply after that, with the length √2, and the factor that then
    /// makes the last vector the new correction.
    mirror: Option<(&'a [f64], f64)>,
}

impl History {
    /// The most vectors that it holds, with the correction.
    pub const VECTORS: usize = 5;

    /// Splits a first guess between `x` and the correction, and takes its image from `b`. The solve
    /// must add to the correction alone. It returns the square of the guess's energy norm.
    pub fn guess(
        &mut self,
        system: &mut impl System,
        layout: &Layout,
        [x, b]: [&mut [f64]; 2],
        [whole, image]: [&mut [f64]; 2],
    ) -> Result<f64> {
        if self.correction.is_empty() {
            self.correction = pages::zeros(x.len());
        }
        let count = self.basis.len();
        let [overlaps, mut guess] = if std::mem::take(&mut self.has_news) {
            system.apply(&self.correction, image)?;
            self.products(layout, [image, b])
        } else {
            let [guess] = self.products(layout, [b]);
            [DVector::zeros(count + 1), guess]
        };

        // Gram and Schmidt. A correction that lies almost in the span would bring only round-off.
        let along = overlaps.rows(0, count).into_owned();
        let size = (overlaps[count] - along.norm_squared()).sqrt();
        let is_new = size.is_normal() && size * size > 1e-4 * overlaps[count];
        let (mut newest, mut last) = (DVector::zeros(count + 1), (&self.known + &along).push(0.0));
        if is_new {
            (newest, last[count]) = ((along / -size).push(size.recip()), size);
        }
        guess[count] = newest.dot(&guess);
        let mut solutions = DMatrix::from_fn(count + 1, count + 1, |row, column| match column {
            0 => last[row],
            _ => *self.solutions.get((row, column - 1)).unwrap_or(&0.0),
        });

        let (mut known, mut mirror) = (guess.clone(), None);
        if is_new && count + 1 == Self::VECTORS {
            // It takes what is orthogonal to all but the oldest solution to the last place.
            let mut normal = solutions.clone().qr().q().column(count).into_owned();
            normal[count] += 1.0_f64.copysign(normal[count]);
            normal *= 2.0_f64.sqrt() / normal.norm();
            solutions -= &normal * (normal.transpose() * &solutions);
            known -= &normal * normal.dot(&guess);
            mirror = Some(normal);
        }
        let change = Change {
            newest: newest.as_slice(),
            guess: guess.as_slice(),
            mirror: mirror.as_ref().map(|it| (it.as_slice(), known[count])),
        };
        change.apply(
            self.basis.iter_mut().chain([&mut self.correction]),
            [x, whole],
        );
        if is_new && mirror.is_none() {
            (self.basis).push(std::mem::replace(
                &mut self.correction,
                pages::zeros(x.len()),
            ));
        }
        let kept = self.basis.len();
        (self.solutions, self.known) = (solutions.rows(0, kept).into(), known.rows(0, kept).into());
        if kept > 0 {
            system.apply(whole, image)?;
            add(b, -1.0, image);
        }
        Ok(guess.norm_squared())
    }

    /// The products of each of `others` with the basis and the correction, in one pass.
    fn products<const N: usize>(&self, layout: &Layout, others: [&[f64]; N]) -> [DVector<f64>; N] {
        let vectors = Vec::from_iter(self.basis.iter().chain([&self.correction]));
        let len = self.correction.len();
        let of_part = |part: usize| {
            let (mut sums, end) = ([[0.0; Self::VECTORS]; N], len.min((part + 1) * GRAIN));
            dispatch!(Level::new(), _simd => for start in (part * GRAIN..end).step_by(CHUNK) {
                let count = (end - start).min(CHUNK) / LANES;
                // Reading all the vectors side by side keeps main memory busy.
                let mut own = [&[][..]; Self::VECTORS];
                for (number, own) in own.iter_mut().enumerate() {
                    *own = &vectors[number.min(vectors.len() - 1)][start..].as_chunks().0[..count];
                }
                for (sums, other) in sums.iter_mut().zip(others) {
                    let (other, mut packs) = (&other[start..].as_chunks().0[..count], [Pack([0.0; LANES]); Self::VECTORS]);
                    for index in 0..count {
                        for number in 0..Self::VECTORS {
                            packs[number] = packs[number] + Pack(own[number][index]) * Pack(other[index]);
                        }
                    }
                    (sums.iter_mut().zip(packs)).for_each(|(sum, pack)| *sum += pack.sum());
                }
            });
            sums
        };
        let parts: Vec<_> = (0..len.div_ceil(GRAIN))
            .into_par_iter()
            .map(of_part)
            .collect();
        std::array::from_fn(|other| {
            DVector::from_fn(vectors.len(), |number, _| {
                parts.iter().map(|sums| sums[other][number]).sum::<f64>()
                    - layout.dot_of_ghosts(vectors[number], others[other])
            })
        })
    }
}

impl Change<'_> {
    fn apply<'a>(
        &self,
        vectors: impl Iterator<Item = &'a mut Vec<f64>>,
        outputs: [&'a mut [f64]; 2],
    ) {
        let mut slices = outputs.into_iter().chain(vectors.map(Vec::as_mut_slice));
        share(
            [(); History::VECTORS + 2].map(|()| slices.next().unwrap_or_default()),
            LANES,
            #[inline(always)]
            |_, [x, whole, vectors @ ..]| {
                let (last, mut scratch) = (self.guess.len() - 1, [0.0; CHUNK]);
                let mut vectors = vectors;
                for start in (0..x.len()).step_by(CHUNK) {
                    let range = start..x.len().min(start + CHUNK);
                    let (x, whole) = (&mut x[range.clone()], &mut whole[range.clone()]);
                    let scratch = &mut scratch[..x.len()];
                    combine(scratch, terms(self.newest, &vectors, start));
                    vectors[last][range.clone()].copy_from_slice(scratch);
                    combine(whole, terms(self.guess, &vectors, start));
                    let Some((normal, share)) = self.mirror else {
                        x.copy_from_slice(whole);
                        continue;
                    };
                    combine(scratch, terms(normal, &vectors, start));
                    for (vector, weight) in vectors.iter_mut().zip(normal) {
                        for (value, along) in vector[start..].iter_mut().zip(&*scratch) {
                            *value -= weight * along;
                        }
                    }
                    for ((x, whole), rest) in
                        x.iter_mut().zip(whole).zip(&mut vectors[last][start..])
                    {
                        *rest *= share;
                        *x = *whole - *rest;
                    }
                }
                0.0
            },
        );
    }
}

#[inline(always)]
fn terms<'a>(
    weights: &'a [f64],
    vectors: &'a [&mut [f64]],
    start: usize,
) -> impl Iterator<Item = (f64, &'a [f64])> {
    let used = weights.iter().zip(vectors).filter(|term| *term.0 != 0.0);
    used.map(move |(&weight, vector)| (weight, &vector[start..]))
}
