//! The modes of the potentials, stored once for each slot of the scheme.

use nalgebra::Vector4;
use rayon::prelude::*;

use crate::{
    geometry::Vector,
    solver::time::{Slot, Sum, Write},
};

/// One mode of A and, as its fourth entry, of ψ − ψ₀.
pub(super) type Potentials = Vector4<f64>;

/// Below this many modes, waking another thread costs more than it saves.
pub(super) const MIN_MODES_PER_TASK: usize = 4096;

pub(super) fn potentials(a: Vector, psi: f64) -> Potentials {
    Potentials::new(a.x, a.y, a.z, psi)
}

pub(super) fn vector_part(potentials: &Potentials) -> Vector {
    Vector::new(potentials.x, potentials.y, potentials.z)
}

/// A [`Sum`] without its zeros.
pub(super) struct Terms(Vec<(Slot, f64)>);

impl From<Sum> for Terms {
    fn from(sum: Sum) -> Self {
        Self(sum.terms().collect())
    }
}

impl Terms {
    #[inline]
    pub fn of(&self, levels: &[Potentials]) -> Potentials {
        let mut sum = [0.0; 4];
        for &(slot, weight) in &self.0 {
            let level: [f64; 4] = levels[slot.0].into();
            sum = std::array::from_fn(|entry| sum[entry] + weight * level[entry]);
        }
        sum.into()
    }
}

/// The slots of one mode are adjacent in memory.
pub(super) struct Slots {
    shape: [usize; 3],
    slots: usize,
    levels: Vec<Potentials>,
}

impl Slots {
    pub fn new(shape: [usize; 3]) -> Self {
        Self {
            shape,
            slots: 0,
            levels: Vec::new(),
        }
    }

    pub fn resize(&mut self, slots: usize) {
        let mut levels = vec![Potentials::zeros(); self.shape.iter().product::<usize>() * slots];
        let kept = slots.min(self.slots);
        if kept > 0 {
            for (new, old) in levels.chunks_mut(slots).zip(self.levels.chunks(self.slots)) {
                new[..kept].copy_from_slice(&old[..kept]);
            }
        }
        (self.slots, self.levels) = (slots, levels);
    }

    #[inline]
    pub fn levels(&self, [i, j, k]: [usize; 3]) -> &[Potentials] {
        let mode = (i * self.shape[1] + j) * self.shape[2] + k;
        &self.levels[mode * self.slots..][..self.slots]
    }

    /// Does the writes at once in each mode, given its solution from its index and its levels.
    pub fn write(
        &mut self,
        writes: &[Write],
        solution: impl Fn([usize; 3], &[Potentials]) -> Potentials + Sync,
    ) {
        let rests: Vec<Terms> = writes.iter().map(|write| write.rest.into()).collect();
        let ([_, rows, columns], slots) = (self.shape, self.slots);
        let write_row = |(row, modes): (usize, &mut [Potentials])| {
            for (k, levels) in modes.chunks_exact_mut(slots).enumerate() {
                let solution = solution([row / rows, row % rows, k], levels);
                let mut results = [Potentials::zeros(); 3];
                for ((result, write), rest) in results.iter_mut().zip(writes).zip(&rests) {
                    *result = solution * write.solution + rest.of(levels);
                }
                for (result, write) in results.into_iter().zip(writes) {
                    levels[write.slot.0] = result;
                }
            }
        };
        (self.levels.par_chunks_mut(columns * slots))
            .with_min_len(MIN_MODES_PER_TASK.div_ceil(columns))
            .enumerate()
            .for_each(write_row);
    }
}
