//! The field that currents on the walls cause on the walls, through the box's Green's function
//!
//! ```text
//! G = (κ² M + K)⁻¹ = g I + γ σσᵀ        g = 1/(κ² + σ²), or 1/σ² for Darwin        γ = (1/κ² − g)/σ²
//! ```
//!
//! A wall mode's current is held along and across its own tangential σ. Only the first makes
//! charge, so the huge γ of a long step never multiplies the round-off of the second.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{FusedCoupling, WallPlanes};
use crate::solver::{
    lattice::{
        lanes::{Block, Lanes, Triple},
        space::{Row, Space, one_if_uniform},
        tasks::{Channels, Chunk, Task},
    },
    time::Shift,
};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::solver::lattice) struct Green {
    pub shift: Shift,
    pub transverse_mass: f64,
    /// The tolerance of a solve, unless the step is long. It keeps the energy's balance to as much.
    pub base_tolerance: f64,
}

impl Green {
    /// Once light crosses the box within a step, the energy of the charges that a solve must cancel
    /// dwarfs that of its result, and the tolerance falls to match.
    pub fn tolerance(&self, space: &Space) -> f64 {
        self.base_tolerance * (self.shift.volume.sqrt() * space.span()).clamp(1e-6, 1.0)
    }

    /// g and γ.
    #[inline(always)]
    pub fn gains<S: Simd>(&self, sigma_squared: f64x8<S>) -> [f64x8<S>; 2] {
        let (one, kappa_squared) = (f64x8::splat(sigma_squared.simd, 1.0), self.shift.volume);
        if self.transverse_mass == 1.0 {
            let g = one / (sigma_squared + kappa_squared);
            return [g, g * kappa_squared.recip()];
        }
        let mass = one_if_uniform(sigma_squared, 0.0);
        let g = one / mass.mul_add(kappa_squared, sigma_squared);
        [g, g * (mass - 1.0).mul_add(g, kappa_squared.recip())]
    }

    /// Turns a row of currents and their σ·v into g v and the potential γ σ·v.
    #[inline(always)]
    fn respond<S: Simd>(&self, simd: S, space: &Space, row: &Row, channels: &mut [Channels]) {
        for (channels, inner) in channels.iter_mut().zip(&space.inner_sigma) {
            let inner = inner.load(simd);
            let [g, gamma] = self.gains(inner.mul_add(inner, row.radius * row.radius));
            let v = Triple::load(simd, channels);
            Triple(v.0 * g, v.1 * g, v.2 * g).store(channels);
            channels[3].store(channels[3].load(simd) * gamma);
        }
    }

    /// Leaves Pᵀ G P of `currents` in the tasks' traces.
    pub(super) fn couple(
        &self,
        space: &Space,
        planes: &WallPlanes,
        fused: Option<&FusedCoupling>,
        currents: &[Block],
        tasks: &mut [Task],
    ) {
        Chunk::whole(space, &mut [], &mut []).run(tasks, &|chunk, task| {
            dispatch!(space.level, simd => {
                task.traces.fill(Block::default());
                for row in &space.rows[chunk.rows] {
                    if let Some(fused) = fused {
                        fused.add_row(simd, (space, planes, *self), row, currents, &mut task.traces);
                        continue;
                    }
                    planes.spread(simd, row, currents, &mut task.row);
                    self.respond(simd, space, row, &mut task.row);
                    planes.trace::<_, true>(simd, row, &task.row, &mut task.traces);
                }
            });
        });
    }

    /// The inverse of the diagonal of I/a + Pᵀ G P, along and across.
    pub(super) fn inverse_diagonal(
        &self,
        space: &Space,
        planes: &WallPlanes,
        rotations: &Rotations,
        task: &mut Task,
    ) -> Vec<Lanes> {
        let squared = planes.squared();
        task.traces.fill(Block::default());
        dispatch!(space.level, simd => {
            for row in &space.rows {
                task.row.fill([Lanes([1.0; 8]); 4]);
                self.respond(simd, space, row, &mut task.row);
                squared.trace::<_, true>(simd, row, &task.row, &mut task.traces);
            }
        });
        let entries =
            task.traces
                .iter()
                .zip(&rotations.0)
                .flat_map(|([g, _, gamma], [_, _, length])| {
                    let across = g.0.map(|g| self.shift.wall.recip() + g);
                    let along = std::array::from_fn(|lane| {
                        across[lane] + length.0[lane].powi(2) * gamma.0[lane]
                    });
                    [along, across].map(|diagonal| Lanes(diagonal.map(f64::recip)))
                });
        entries.collect()
    }
}

/// The cosine, the sine and the length of each wall mode's tangential σ.
pub(super) struct Rotations(Vec<Block>);

impl Rotations {
    pub fn new(space: &Space, planes: &WallPlanes) -> Self {
        let mut rotations =
            vec![[Lanes([1.0; 8]), Lanes::default(), Lanes::default()]; planes.blocks];
        for plane in &planes.all {
            let [first, second] = plane.tangents().map(|tangent| &space.sigma[tangent]);
            for (line, first) in first.iter().enumerate() {
                for (mode, second) in second.iter().enumerate() {
                    let (block, lane) = plane.address([line, mode]);
                    let length = first.hypot(*second);
                    if length > 0.0 {
                        for (channel, value) in rotations[block].iter_mut().zip([
                            first / length,
                            second / length,
                            length,
                        ]) {
                            channel.0[lane] = value;
                        }
                    }
                }
            }
        }
        Self(rotations)
    }

    /// From pairs along and across to components and σ·v.
    pub fn expand(&self, space: &Space, pairs: &[Lanes], surface: &mut [Block]) {
        dispatch!(space.level, simd => {
            for ((block, pair), turn) in surface.iter_mut().zip(pairs.chunks_exact(2)).zip(&self.0) {
                let (along, across) = (pair[0].load(simd), pair[1].load(simd));
                let Triple(cos, sin, length) = Triple::load(simd, turn);
                Triple(along * cos - across * sin, along * sin + across * cos, along * length).store(block);
            }
        });
    }

    /// Adds the transpose of [`Rotations::expand`].
    pub fn add_contracted(&self, space: &Space, surface: &[Block], pairs: &mut [Lanes]) {
        dispatch!(space.level, simd => {
            for ((block, pair), turn) in surface.iter().zip(pairs.chunks_exact_mut(2)).zip(&self.0) {
                let (v, turn) = (Triple::load(simd, block), Triple::load(simd, turn));
                pair[0].store(pair[0].load(simd) + v.dot(turn));
                pair[1].store(pair[1].load(simd) + (v.1 * turn.0 - v.0 * turn.1));
            }
        });
    }
}
