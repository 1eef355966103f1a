//! The perfectly matched layer, as a medium (Gedney, 1996) with a shifted frequency (Kuzuoglu and
//! Mittra, 1996).
//!
//! An axis is stretched by s = 1 + σ/(ε∂ₜ + α). The unknowns are integrals along the stretched axes,
//! so the curl stays a plain difference, and still annihilates gradients. The matter then sees an
//! edge's voltage times the two s across it over the one along it, and a face's flux times the
//! reciprocal of that. Each factor is a first-order filter with one memory ψ:
//!
//! ```text
//! output = input + gain·ψ        (ε∂ₜ + decay) ψ = input
//! ```
//!
//! A scheme's rule for a first derivative, ε∂ₜψ = a·ψ − v, serves it as it serves the walls.

use std::ops::Range;

use super::space::Space;
use crate::{
    geometry::{Axis, Side},
    solver::{multigrid::vector::share, yee::Site},
};

/// A part of a row that lies in a layer.
struct Run {
    /// Where it starts in its block, in the filter's memories, and in its table of σ.
    start: usize,
    memory: usize,
    table: usize,
    len: usize,
}

/// The stretch along one axis, for one block.
pub(super) struct Filter {
    pub site: Site,
    pub axis: Axis,
    block: usize,
    multiplies: bool,
    /// In the order of memory.
    runs: Vec<Run>,
    damping: Vec<f64>,
    pub memory: Range<usize>,
}

/// The filters of the edges, or those of the faces.
pub(super) struct Filters {
    pub all: Vec<Filter>,
    alpha: f64,
    block_len: usize,
}

impl Filters {
    pub fn new(space: &Space, sites: &[Site]) -> Self {
        let (mesh, layout, mut all, mut used) = (&space.mesh, space.layout(), Vec::new(), 0);
        let [outer, middle, width] = layout.order.map(|axis| layout.line(axis).slots());
        for (&site, block) in sites.iter().zip((0..).step_by(layout.len)) {
            for (depth, axis) in layout.order.into_iter().enumerate() {
                let profile = mesh.damping(axis, site.place(axis));
                if profile.iter().all(|&damping| damping == 0.0) {
                    continue;
                }
                let (mut runs, first) = (Vec::new(), used);
                let mut add = |start, table, len| {
                    runs.push(Run {
                        start,
                        memory: used - first,
                        table,
                        len,
                    });
                    used += len;
                };
                for (row, start) in (0..outer * middle).zip((layout.margin..).step_by(width)) {
                    let Some(&slot) = [row / middle, row % middle].get(depth) else {
                        let inside = mesh.inside(site, axis);
                        add(start, 0, inside.start);
                        add(start + inside.end, inside.end, profile.len() - inside.end);
                        continue;
                    };
                    if profile.get(slot).is_some_and(|&damping| damping > 0.0) {
                        add(start, slot * width, width);
                    }
                }
                runs.retain(|run| run.len > 0);
                let repeats = if depth == 2 { 1 } else { width };
                all.push(Filter {
                    site,
                    axis,
                    block,
                    multiplies: matches!(site, Site::Face(_)) == (site.axis() == Some(axis)),
                    runs,
                    damping: profile
                        .iter()
                        .flat_map(|&it| std::iter::repeat_n(it, repeats))
                        .collect(),
                    memory: first..used,
                });
            }
        }
        Self {
            all,
            alpha: mesh.alpha,
            block_len: layout.len,
        }
    }

    /// The number of memories.
    pub fn len(&self) -> usize {
        self.all.last().map_or(0, |filter| filter.memory.end)
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Takes each value through its filters in turn. `step` gets it, the memory, the gain and the decay.
    fn pass(
        &self,
        values: &mut [f64],
        memories: &mut [f64],
        step: impl Fn(&mut f64, &mut f64, f64, f64) + Sync,
    ) {
        for filter in &self.all {
            let values = &mut values[filter.block..][..self.block_len];
            let memories = &mut memories[filter.memory.clone()];
            filter.pass(self.alpha, &filter.runs, [values, memories], [0; 2], &step);
        }
    }

    /// Turns inputs into outputs, given the memories.
    pub fn output(&self, values: &mut [f64], memories: &mut [f64]) {
        self.pass(values, memories, |value, memory, gain, _| {
            *value += gain * *memory
        });
    }

    /// Turns inputs into outputs, given the v of each memory.
    pub fn respond(&self, rate: f64, values: &mut [f64], known: &mut [f64]) {
        self.pass(values, known, |value, known, gain, decay| {
            *value += gain * (*known + *value) / (rate + decay);
        });
    }

    /// As [`Self::respond`], and replaces each v by the new memory.
    pub fn advance(&self, rate: f64, values: &mut [f64], memories: &mut [f64]) {
        self.pass(values, memories, |value, memory, gain, decay| {
            *memory = (*memory + *value) / (rate + decay);
            *value += gain * *memory;
        });
    }

    /// As [`Self::output`], and replaces each memory by −ε times its rate of change.
    pub fn differentiate(&self, values: &mut [f64], memories: &mut [f64]) {
        self.pass(values, memories, |value, memory, gain, decay| {
            (*value, *memory) = (*value + gain * *memory, decay * *memory - *value);
        });
    }

    /// Multiplies each value by the output that an input of 1 gives at once.
    pub fn scale(&self, rate: f64, values: &mut [f64]) {
        self.respond(rate, values, &mut vec![0.0; self.len()]);
    }
}

impl Filter {
    /// `offsets` are those of the two slices in the block and in the memories.
    fn pass(
        &self,
        alpha: f64,
        runs: &[Run],
        [values, memories]: [&mut [f64]; 2],
        offsets: [usize; 2],
        step: &(impl Fn(&mut f64, &mut f64, f64, f64) + Sync),
    ) {
        const GRAIN: usize = 16_384;
        if let (low, high @ [middle, ..]) = runs.split_at(runs.len() / 2)
            && !low.is_empty()
            && memories.len() > GRAIN
        {
            let values = values.split_at_mut(middle.start - offsets[0]);
            let memories = memories.split_at_mut(middle.memory - offsets[1]);
            rayon::join(
                || self.pass(alpha, low, [values.0, memories.0], offsets, step),
                || {
                    self.pass(
                        alpha,
                        high,
                        [values.1, memories.1],
                        [middle.start, middle.memory],
                        step,
                    )
                },
            );
            return;
        }
        let (sign, own_decay) = if self.multiplies {
            (1.0, 0.0)
        } else {
            (-1.0, 1.0)
        };
        share(
            [values, memories],
            usize::MAX,
            #[inline(always)]
            |_, [values, memories]| {
                for run in runs {
                    let values = &mut values[run.start - offsets[0]..][..run.len];
                    let memories = &mut memories[run.memory - offsets[1]..][..run.len];
                    for ((value, memory), damping) in values
                        .iter_mut()
                        .zip(memories)
                        .zip(&self.damping[run.table..])
                    {
                        step(value, memory, sign * damping, alpha + own_decay * damping);
                    }
                }
                0.0
            },
        );
    }
}

/// An edge in an open wall, and the face behind it. Power leaves as `sign` times their E and H.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub edge: usize,
    pub face: usize,
    pub sign: f64,
}

/// None if the layers are static, since the energy in them then counts.
pub(super) fn exits(space: &Space) -> Vec<Exit> {
    let (mesh, layout, mut exits) = (&space.mesh, space.layout(), Vec::new());
    for wall in mesh.open_faces().filter(|_| !mesh.is_static) {
        for (own, edges) in space.edges() {
            let Some(normal) = own.third(wall.axis) else {
                continue;
            };
            let (site, faces) = (
                Site::Edge(own),
                space.start(Site::Face(normal)).unwrap_or_default(),
            );
            let sign = wall.outward()
                * if normal.cyclic() == [wall.axis, own] {
                    1.0
                } else {
                    -1.0
                };
            let behind = layout.stride(wall.axis) * usize::from(wall.side == Side::Min);
            let points = mesh.plane(site, wall.axis, mesh.wall_nodes(wall)[0]);
            exits.extend(
                points
                    .filter(|&point| mesh.counts(site, point))
                    .map(|point| Exit {
                        edge: edges + layout.index(point),
                        face: faces + layout.index(point) - behind,
                        sign,
                    }),
            );
        }
    }
    exits
}
