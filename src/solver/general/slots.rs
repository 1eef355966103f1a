//! The fields that a scheme keeps, and sums of them.

use super::{
    model::Model,
    tiles::{self, Part, Tile},
};
use crate::solver::{
    multigrid::vector::{LANES, combine, share},
    time::{SLOTS, Sum, Write},
};

/// So many entries of each of three sums stay in the nearest cache.
const CHUNK: usize = 512;

#[derive(Default)]
pub(super) struct Slots(pub Vec<Vec<f64>>);

impl Slots {
    /// Sets `out` to the entries of a sum from `first` on.
    pub fn sum(&self, sum: Sum, first: usize, out: &mut [f64]) {
        share(
            [out],
            LANES,
            #[inline(always)]
            |offset, [out]| {
                for (number, out) in out.chunks_mut(CHUNK).enumerate() {
                    self.sum_here(&sum, first + offset + number * CHUNK, out);
                }
                0.0
            },
        );
    }

    /// The same for a short run, on this thread.
    #[inline(always)]
    pub fn sum_here(&self, sum: &Sum, first: usize, out: &mut [f64]) {
        if !out.is_empty() {
            combine(
                out,
                sum.terms()
                    .map(|(slot, weight)| (weight, &self.0[slot.0][first..])),
            );
        }
    }

    /// Sets `out` to the voltages of a sum on a tile's edges.
    #[inline(always)]
    pub fn voltages(&self, model: &Model, sum: &Sum, tile: &Tile, out: &mut [f64]) {
        self.sum_here(sum, tile.points.start, out);
        for (slot, weight) in sum.terms().filter(|_| model.stores_potentials) {
            let potentials = &self.0[slot.0][model.space.edge_count()..];
            (model.potentials).add_gradient_on(&model.space, tile, potentials, weight, out);
        }
    }

    /// The same on all the edges.
    pub fn all_voltages(&self, model: &Model, sum: &Sum, out: &mut [f64]) {
        tiles::for_each(
            &model.edges.all,
            [(Part::Points, out)],
            #[inline(always)]
            |tile, [out], _| {
                self.voltages(model, sum, tile, out);
                0.0
            },
        );
        model
            .space
            .layout()
            .wrap(&mut out[..model.space.edge_count()]);
    }

    /// Sets `out` to the curl of a sum on a tile's faces.
    #[inline(always)]
    pub fn curl(&self, model: &Model, sum: &Sum, tile: &Tile, out: &mut [f64]) {
        let out = &mut out[..tile.len()];
        out.fill(0.0);
        for (slot, weight) in sum.terms() {
            (model.space).with_curl(tile, &self.0[slot.0], |k, curl| out[k] += weight * curl);
        }
    }

    /// Does the writes all at once. A lone write of the solution takes it, and leaves the old slot.
    pub fn write(&mut self, writes: &[Write], solution: &mut Vec<f64>) {
        if let [write] = writes
            && (write.solution, write.rest) == (1.0, Sum::ZERO)
        {
            return std::mem::swap(&mut self.0[write.slot.0], solution);
        }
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
                        let rest =
                            (write.rest.terms()).map(|(slot, it)| (it, &fields[slot.0][start..]));
                        let own = (write.solution != 0.0)
                            .then(|| (write.solution, &solution[offset + start..]));
                        combine(&mut new[..range.len()], rest.chain(own));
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
