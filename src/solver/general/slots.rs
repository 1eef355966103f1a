//! The fields that a scheme keeps, and sums of them.

use std::ops::Range;

use crate::solver::{
    multigrid::vector::{LANES, share},
    time::{SLOTS, Sum, Write},
};

/// So many entries of each of three sums stay in the nearest cache.
const CHUNK: usize = 256;

#[derive(Default)]
pub(super) struct Slots(pub Vec<Vec<f64>>);

impl Slots {
    /// Sets a range of `out` to that of a sum.
    pub fn sum(&self, sum: Sum, range: Range<usize>, out: &mut [f64]) {
        let first = range.start;
        share(
            [&mut out[range]],
            LANES,
            #[inline(always)]
            |offset, [out]| {
                for (number, out) in out.chunks_mut(CHUNK).enumerate() {
                    out.fill(0.0);
                    for (slot, weight) in sum.terms() {
                        let values = &self.0[slot.0][first + offset + number * CHUNK..];
                        (out.iter_mut().zip(values))
                            .for_each(|(out, value)| *out += weight * value);
                    }
                }
                0.0
            },
        );
    }

    /// A sum of what `read` takes from each field.
    pub fn value(&self, sum: &Sum, read: impl Fn(&[f64]) -> f64) -> f64 {
        sum.terms()
            .map(|(slot, weight)| weight * read(&self.0[slot.0]))
            .sum()
    }

    /// Does the writes all at once.
    pub fn write(&mut self, writes: &[Write], solution: &[f64]) {
        let mut slots = self.0.iter_mut();
        let fields = [(); SLOTS].map(|()| slots.next().map_or(&mut [][..], Vec::as_mut_slice));
        share(
            fields,
            LANES,
            #[inline(always)]
            |offset, fields| {
                let (count, mut new) = (fields[0].len(), [[0.0; CHUNK]; 3]);
                for start in (0..count).step_by(CHUNK) {
                    let range = start..count.min(start + CHUNK);
                    for (write, new) in writes.iter().zip(&mut new) {
                        new.fill(0.0);
                        let rest = write
                            .rest
                            .terms()
                            .map(|(slot, it)| (&fields[slot.0][range.clone()], it));
                        let own = (&solution[offset..][range.clone()], write.solution);
                        for (values, weight) in rest.chain((own.1 != 0.0).then_some(own)) {
                            (new.iter_mut().zip(values))
                                .for_each(|(new, value)| *new += weight * value);
                        }
                    }
                    for (write, new) in writes.iter().zip(&new) {
                        fields[write.slot.0][range.clone()].copy_from_slice(&new[..range.len()]);
                    }
                }
                0.0
            },
        );
    }
}
