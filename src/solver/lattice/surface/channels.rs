//! The box's Green's function between the branches and nodes of a mesh.
//!
//! It is four scalar problems: a vector potential for each component of the current, and a scalar
//! potential for the charge. Kept apart, the second's gain of 1/κ² never touches the first.

use std::ops::Range;

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{
    mesh::Mesh,
    scatter::{Modes, Scatter},
};
use crate::solver::{
    lattice::{
        lanes::{Lanes, Triple},
        read::Expression,
        space::{ModeField, Space},
        walls::Green,
    },
    yee::Site,
};

/// Below this many blocks of modes, waking another thread costs more than it saves.
const MIN_BLOCKS_TO_SHARE: usize = 2048;
/// A channel this far below the largest holds only the error from replacing σ = 0 by a tiny σ.
const LEAK: f64 = 1e-40;

struct Channel {
    /// Its entries in a vector over the branches and then the nodes.
    entries: Range<usize>,
    /// The branches' lengths, or ones for the nodes.
    lengths: Vec<f64>,
    is_scalar: bool,
    /// For a component, in a box with a uniform mode: that mode's entry, and its last value read.
    uniform: Option<(usize, f64)>,
    scatter: Scatter,
    modes: Modes,
    values: Vec<f64>,
    is_zero: bool,
}

/// The components by dimension, then the scalar.
pub(super) struct Channels([Channel; 4]);

impl Channels {
    pub fn new(space: &Space, mesh: &Mesh) -> Self {
        let channel = |entries: Range<usize>, lengths, site, scatter| Channel {
            values: vec![0.0; entries.len()],
            entries,
            lengths,
            is_scalar: site == Site::Node,
            uniform: match site {
                Site::Edge(axis) if space.has_uniform_mode() => {
                    Some((mesh.unknowns() + space.dimension(axis), 0.0))
                }
                _ => None,
            },
            scatter,
            modes: Modes::zeros(space),
            is_zero: true,
        };
        let [first, second, third] = space.axes.map(|axis| {
            let start = mesh
                .branches
                .partition_point(|branch| branch.edge.along < axis);
            let end = mesh
                .branches
                .partition_point(|branch| branch.edge.along <= axis);
            let (branches, site) = (mesh.branches[start..end].iter(), Site::Edge(axis));
            let scatter = Scatter::new(
                space,
                site,
                branches.clone().map(|branch| branch.edge.index),
            );
            channel(
                start..end,
                branches.map(|branch| branch.length).collect(),
                site,
                scatter,
            )
        });
        let (start, count) = (mesh.branches.len(), mesh.nodes.len());
        let scatter = Scatter::new(space, Site::Node, mesh.nodes.iter().copied());
        let scalar = channel(start..start + count, vec![1.0; count], Site::Node, scatter);
        Self([first, second, third, scalar])
    }

    /// The voltages and potentials that currents and charges cause.
    pub fn couple(&mut self, space: &Space, green: Green, sources: &[f64], effects: &mut [f64]) {
        self.for_each(space, |channel| {
            channel.spread(space, sources);
            if !channel.is_zero {
                channel.respond(space, green);
            }
            channel.read(space);
        });
        self.collect(effects);
    }

    /// Sets `load` to that of currents and charges.
    pub fn spread(&mut self, space: &Space, sources: &[f64], load: &mut ModeField) {
        self.for_each(space, |channel| {
            channel.spread(space, sources);
            if channel.is_zero {
                channel.modes.lanes.fill(Lanes::default());
            }
        });
        dispatch!(space.level, simd => {
            for (number, (row, blocks)) in space.rows.iter().zip(load.chunks_exact_mut(space.width)).enumerate() {
                let [first, second, third, charge] = self.0.each_mut().map(|c| &*c.modes.row(row.index));
                for (column, block) in blocks.iter_mut().enumerate() {
                    let triad = space.triad(simd, number, column);
                    let v = triad.rotate_in(Triple(
                        first[column].load(simd),
                        second[column].load(simd),
                        third[column].load(simd),
                    ));
                    let uniform = triad.one_if_uniform(0.0);
                    let charged = charge[column].load(simd) * triad.inverse_sigma;
                    Triple(uniform.mul_add(v.0, (-uniform + 1.0) * charged), v.1, v.2).store(block);
                }
            }
        });
    }

    /// Reads a field as voltages, and its gradient part as potentials.
    pub fn read(&mut self, space: &Space, field: &Expression<'_>, effects: &mut [f64]) {
        let sizes = dispatch!(space.level, simd => {
            let mut sizes = [f64x8::splat(simd, 0.0); 4];
            for (number, row) in space.rows.iter().enumerate() {
                let mut rows = self.0.each_mut().map(|c| c.modes.row(row.index));
                for column in 0..space.width {
                    let triad = space.triad(simd, number, column);
                    let v = field.block(simd, &triad, number * space.width + column);
                    let uniform = triad.one_if_uniform(0.0);
                    let rest = triad.rotate_out(Triple(v.0 * uniform, v.1, v.2));
                    let potential = (-uniform + 1.0) * v.0 * triad.inverse_sigma;
                    let parts = [rest.0, rest.1, rest.2, potential];
                    for ((row, size), part) in rows.iter_mut().zip(&mut sizes).zip(parts) {
                        row[column].store(part);
                        *size += part.abs();
                    }
                }
            }
            [sizes[0].reduce_sum(), sizes[1].reduce_sum(), sizes[2].reduce_sum(), sizes[3].reduce_sum()]
        });
        // Skipping empty channels spares a 2D run with one polarisation the cost of the other.
        let floor = LEAK * sizes.iter().sum::<f64>();
        for (channel, size) in self.0.iter_mut().zip(sizes) {
            channel.is_zero = size <= floor && floor.is_finite();
        }
        self.for_each(space, |channel| channel.read(space));
        self.collect(effects);
    }

    fn collect(&self, effects: &mut [f64]) {
        for channel in &self.0 {
            effects[channel.entries.clone()].copy_from_slice(&channel.values);
            if let Some((entry, amplitude)) = channel.uniform {
                effects[entry] = amplitude;
            }
        }
    }

    fn for_each(&mut self, space: &Space, work: impl Fn(&mut Channel) + Sync) {
        let busy = self.0.iter().filter(|channel| !channel.is_zero).count();
        if busy < 2
            || space.inverse_sigma.len() < MIN_BLOCKS_TO_SHARE
            || rayon::current_num_threads() == 1
        {
            return self.0.iter_mut().for_each(work);
        }
        let [a, b, c, d] = &mut self.0;
        rayon::join(
            || rayon::join(|| work(a), || work(b)),
            || rayon::join(|| work(c), || work(d)),
        );
    }
}

impl Channel {
    /// Leaves the modes alone if there is nothing to spread.
    fn spread(&mut self, space: &Space, sources: &[f64]) {
        let net = self.uniform.map(|(entry, _)| sources[entry]);
        let sources = &sources[self.entries.clone()];
        self.is_zero = sources.iter().all(|&source| source == 0.0);
        if !self.is_zero {
            for ((load, source), length) in self.values.iter_mut().zip(sources).zip(&self.lengths) {
                *load = source * length;
            }
            self.scatter.spread(space, &self.values, &mut self.modes);
            if let Some(net) = net {
                self.modes.lanes[0].0[0] = net;
            }
        }
    }

    fn respond(&mut self, space: &Space, green: Green) {
        dispatch!(space.level, simd => {
            for row in &space.rows {
                for (modes, inner) in self.modes.row(row.index).iter_mut().zip(&space.inner_sigma) {
                    let inner = inner.load(simd);
                    let [g, gamma] = green.gains(inner.mul_add(inner, row.radius * row.radius));
                    modes.store(modes.load(simd) * if self.is_scalar { gamma } else { g });
                }
            }
        });
        if self.is_scalar && space.has_uniform_mode() {
            // The net charge is zero but for round-off, which this mode would raise by 1/κ⁴.
            self.modes.lanes[0].0[0] = 0.0;
        }
    }

    fn read(&mut self, space: &Space) {
        if let Some((_, amplitude)) = &mut self.uniform {
            let mode = std::mem::take(&mut self.modes.lanes[0].0[0]);
            *amplitude = if self.is_zero || self.values.is_empty() {
                0.0
            } else {
                mode
            };
        }
        if self.is_zero {
            return self.values.fill(0.0);
        }
        self.scatter.read(space, &self.modes, &mut self.values);
        self.values
            .iter_mut()
            .zip(&self.lengths)
            .for_each(|(value, length)| *value *= length);
    }
}
