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

use std::{collections::HashMap, ops::Range, sync::Arc};

use super::{
    mesh::Mesh,
    space::Space,
    tiles::{self, Part, TILE, Tiles},
};
use crate::{
    geometry::{Axis, Side},
    solver::{
        multigrid::vector::prefetch,
        yee::{Place, Site},
    },
};

/// Points that follow each other in a tile and lie in the layer of one axis.
struct Run {
    /// From the tile's start. Its memories follow those of the run before.
    start: usize,
    /// 0 if the stretch multiplies the value, and 1 if it divides it.
    divides: f64,
    /// σ
    damping: Arc<[f64]>,
}

/// The filters of one tile.
pub(super) struct Filters {
    runs: Vec<Run>,
    /// Among those of all the edges, or of all the faces.
    pub memories: Range<usize>,
    alpha: f64,
}

/// One filter at one point.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    pub gain: f64,
    pub decay: f64,
}

impl Filter {
    /// The new memory, given the input and the v of the memory.
    #[inline(always)]
    pub fn memory(self, rate: f64, input: f64, known: f64) -> f64 {
        (known + input) / (rate + self.decay)
    }
}

/// Makes the filters of one tile after another.
pub(super) struct Builder<'a> {
    mesh: &'a Mesh,
    used: usize,
    /// Most runs repeat the σ of another. By depth in memory, place, phase and length.
    tables: HashMap<(usize, bool, usize, usize), Arc<[f64]>>,
}

impl<'a> Builder<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self {
            mesh,
            used: 0,
            tables: HashMap::new(),
        }
    }

    /// `slots` are those of the tile, from the start of a block's body.
    pub fn next(&mut self, site: Site, slots: Range<usize>) -> Filters {
        let (mesh, layout, first) = (self.mesh, &self.mesh.layout, self.used);
        let [outer, middle, inner] = layout.order.map(|axis| layout.line(axis));
        let (width, rows, mut runs) = (inner.slots(), middle.slots(), Vec::new());
        // A ghost has no filter: it takes its value after them.
        let is_own = |row: &usize| {
            outer.own_slots().contains(&(row / width / rows))
                && middle.own_slots().contains(&(row / width % rows))
        };
        for (depth, axis) in layout.order.into_iter().enumerate() {
            let (profile, count) = (
                mesh.damping(axis, site.place(axis)),
                layout.line(axis).slots(),
            );
            if profile.iter().all(|&damping| damping == 0.0) {
                continue;
            }
            let (stride, inside) = (layout.stride(axis), mesh.inside(site, axis));
            let at = |slot: usize| *profile.get(slot / stride % count).unwrap_or(&0.0);
            let mut spans: Vec<Range<usize>> = Vec::new();
            for row in (slots.start / width * width..slots.end)
                .step_by(width)
                .filter(is_own)
            {
                let parts = match depth {
                    // The last slot may hold no point, but with it the run joins that of the next row.
                    2 if inside.end < profile.len() => [0..inside.start, inside.end..width],
                    2 => [0..inside.start, 0..0],
                    _ if at(row) > 0.0 => [inner.own_slots(), 0..0],
                    _ => continue,
                };
                for part in parts {
                    let span = slots.start.max(row + part.start)..slots.end.min(row + part.end);
                    match spans.last_mut() {
                        _ if span.is_empty() => {}
                        Some(last) if last.end == span.start => last.end = span.end,
                        _ => spans.push(span),
                    }
                }
            }
            let multiplies = matches!(site, Site::Face(_)) == (site.axis() == Some(axis));
            for span in spans {
                let phase = match depth {
                    0 => span.start / stride,
                    _ => span.start % (stride * count),
                };
                let key = (depth, site.place(axis) == Place::Node, phase, span.len());
                let table = self
                    .tables
                    .entry(key)
                    .or_insert_with(|| span.clone().map(at).collect());
                self.used += span.len();
                runs.push(Run {
                    start: span.start - slots.start,
                    divides: f64::from(!multiplies),
                    damping: Arc::clone(table),
                });
            }
        }
        Filters {
            runs,
            memories: first..self.used,
            alpha: mesh.alpha,
        }
    }
}

impl Filters {
    /// Takes each of the tile's values through its filters in turn, or in the opposite order. `step`
    /// gets the value and the filter's memory.
    #[inline(always)]
    pub fn pass(
        &self,
        is_backwards: bool,
        values: &mut [f64],
        memories: &mut [f64],
        step: impl Fn(&mut f64, &mut f64, Filter),
    ) {
        let mut done = 0;
        for number in 0..self.runs.len() {
            let run = &self.runs[if is_backwards {
                self.runs.len() - 1 - number
            } else {
                number
            }];
            let count = run.damping.len();
            let first = if is_backwards {
                self.memories.len() - done - count
            } else {
                done
            };
            done += count;
            let (values, memories) = (
                &mut values[run.start..][..count],
                &mut memories[first..][..count],
            );
            // Most runs are short, and a loop that the compiler vectorises is slow to start.
            let mut at = 0;
            while at + 8 <= count {
                at += run.step::<8>(self.alpha, at, values, memories, &step);
            }
            if at + 4 <= count {
                at += run.step::<4>(self.alpha, at, values, memories, &step);
            }
            while at < count {
                at += run.step::<1>(self.alpha, at, values, memories, &step);
            }
        }
    }

    /// Turns inputs into outputs, given the memories.
    #[inline(always)]
    pub fn output(&self, values: &mut [f64], memories: &mut [f64]) {
        self.pass(
            false,
            values,
            memories,
            #[inline(always)]
            |value, memory, filter| {
                *value += filter.gain * *memory;
            },
        );
    }

    /// Turns inputs into outputs, given the v of each memory.
    #[inline(always)]
    pub fn respond(&self, rate: f64, values: &mut [f64], known: &mut [f64]) {
        self.pass(
            false,
            values,
            known,
            #[inline(always)]
            |value, known, filter| {
                *value += filter.gain * filter.memory(rate, *value, *known);
            },
        );
    }

    /// As [`Self::respond`], and replaces each v by the new memory.
    #[inline(always)]
    pub fn advance(&self, rate: f64, values: &mut [f64], memories: &mut [f64]) {
        self.pass(
            false,
            values,
            memories,
            #[inline(always)]
            |value, memory, filter| {
                *memory = filter.memory(rate, *value, *memory);
                *value += filter.gain * *memory;
            },
        );
    }

    /// The memory of the first filter at a point of the tile, and its gain, which is zero if there is none.
    fn tap(&self, point: usize) -> (usize, f64) {
        let mut first = self.memories.start;
        for run in &self.runs {
            let at = point.wrapping_sub(run.start);
            if let Some(damping) = run.damping.get(at).filter(|&&damping| damping > 0.0) {
                return (first + at, (1.0 - 2.0 * run.divides) * damping);
            }
            first += run.damping.len();
        }
        (0, 0.0)
    }
}

impl Run {
    /// Takes N points from `at`, and returns N.
    #[inline(always)]
    fn step<const N: usize>(
        &self,
        alpha: f64,
        at: usize,
        values: &mut [f64],
        memories: &mut [f64],
        step: &impl Fn(&mut f64, &mut f64, Filter),
    ) -> usize {
        let [mut value, mut memory, mut damping] = [[0.0; N]; 3];
        prefetch(&memories[at], TILE);
        value.copy_from_slice(&values[at..at + N]);
        memory.copy_from_slice(&memories[at..at + N]);
        damping.copy_from_slice(&self.damping[at..at + N]);
        for lane in 0..N {
            let filter = Filter {
                gain: (1.0 - 2.0 * self.divides) * damping[lane],
                decay: alpha + self.divides * damping[lane],
            };
            step(&mut value[lane], &mut memory[lane], filter);
        }
        values[at..at + N].copy_from_slice(&value);
        memories[at..at + N].copy_from_slice(&memory);
        N
    }
}

/// What the filters do to a whole field.
#[derive(Clone, Copy)]
pub(super) enum Action {
    /// As [`Filters::output`].
    Output,
    /// As [`Filters::advance`], with this a.
    Advance(f64),
    /// As [`Filters::output`], and replaces each memory by −ε times its rate of change.
    Differentiate,
    /// Clears the memories of the values that are zero.
    Mask,
}

impl Tiles {
    pub fn filter(&self, space: &Space, action: Action, values: &mut [f64], memories: &mut [f64]) {
        if !self.has_layer() {
            return;
        }
        let lists = [(Part::Points, &mut *values), (Part::Memories, memories)];
        tiles::for_each(
            &self.all,
            lists,
            #[inline(always)]
            |tile, [values, memories], _| {
                let filters = &tile.filters;
                match action {
                    Action::Output => filters.output(values, memories),
                    Action::Advance(rate) => filters.advance(rate, values, memories),
                    Action::Differentiate => {
                        filters.pass(false, values, memories, |value, memory, it| {
                            (*value, *memory) =
                                (*value + it.gain * *memory, it.decay * *memory - *value);
                        });
                    }
                    Action::Mask => filters.pass(false, values, memories, |value, memory, _| {
                        *memory *= f64::from(*value != 0.0);
                    }),
                }
                0.0
            },
        );
        space
            .layout()
            .wrap(&mut values[..self.blocks().count() * space.layout().len]);
    }

    /// Multiplies each value by the output that an input of 1 gives at once.
    pub fn scale(&self, space: &Space, rate: f64, values: &mut [f64]) {
        self.filter(
            space,
            Action::Advance(rate),
            values,
            &mut vec![0.0; self.memories()],
        );
    }
}

/// An edge in an open wall, and the face behind it. Power leaves as `sign` times their E and H.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub edge: usize,
    pub face: usize,
    pub normal: Axis,
    pub sign: f64,
    /// The memory of the face's filter, and its gain.
    pub filter: (usize, f64),
}

/// In the order of the edges. None if the layers are static, since the energy in them then counts.
pub(super) fn exits(space: &Space, face_tiles: &Tiles) -> Vec<Exit> {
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
                    .map(|point| {
                        let face = faces + layout.index(point) - behind;
                        let tile = &face_tiles.all[face_tiles.number(face)];
                        Exit {
                            edge: edges + layout.index(point),
                            face,
                            normal,
                            sign,
                            filter: tile.filters.tap(face - tile.points.start),
                        }
                    }),
            );
        }
    }
    exits.sort_by_key(|exit| exit.edge);
    exits
}
