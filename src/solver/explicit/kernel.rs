//! The two passes of a step, row by row.
//!
//! The instruction set is picked at run time, so the arithmetic is inlined and avoids closures.

use fearless_simd::{Level, dispatch, f64x4, prelude::*};
use rayon::prelude::*;

use super::layout::{LANES, Layout, Quad};
use crate::solver::yee::Place;

/// Below this many quads, waking another thread costs more than it saves.
const MIN_QUADS_PER_TASK: usize = 16_384;
/// Adding and subtracting this rounds a wave's precursor to zero before it gets subnormal and slow.
const FLOOR: f64 = 1e-100;

/// Integrals over the box, at a whole time level.
#[derive(Clone, Copy, Default)]
pub(super) struct Squares {
    pub e: f64,
    pub b: f64,
    pub curl_e: f64,
}

/// How far a pass moves B and w, which are kept half a step ahead of E.
#[derive(Clone, Copy)]
pub(super) struct Leap {
    /// δt/ε.
    pub tau: f64,
    pub dt: f64,
    /// Of a step: one, or at the start a half.
    pub share: f64,
}

/// One thread's buffer and results.
struct Task {
    shifted: Vec<Quad>,
    squares: Squares,
}

pub(super) struct Kernel {
    tasks: Vec<Task>,
    rows_per_task: usize,
    level: Level,
}

impl Kernel {
    pub fn new(layout: &Layout) -> Self {
        let worthwhile = 3 * layout.rows() * layout.width / MIN_QUADS_PER_TASK;
        let count = match worthwhile {
            0 | 1 => 1,
            _ => worthwhile.min(rayon::current_num_threads()),
        };
        let task = |_| Task {
            shifted: vec![[0.0; LANES]; 2 * layout.width],
            squares: Squares::default(),
        };
        Self {
            tasks: (0..count).map(task).collect(),
            rows_per_task: layout.rows().div_ceil(count),
            level: Level::new(),
        }
    }

    /// E += τ curl B.
    pub fn ampere(&mut self, layout: &Layout, tau: f64, b: &[Quad], e: &mut [Quad]) {
        let (level, rows) = (self.level, self.rows_per_task);
        let work = |(share, (task, e)): (usize, (&mut Task, &mut [Quad]))| {
            dispatch!(level, simd => task.ampere(simd, layout, share * rows, tau, b, e));
        };
        match &mut self.tasks[..] {
            [task] => work((0, (task, e))),
            tasks => (tasks.par_iter_mut())
                .zip(e.par_chunks_mut(rows * 3 * layout.width))
                .enumerate()
                .for_each(work),
        }
    }

    /// B −= τ curl E and w += δt E, times the leap's share.
    pub fn faraday(
        &mut self,
        layout: &Layout,
        leap: Leap,
        e: &[Quad],
        [b, w]: [&mut [Quad]; 2],
    ) -> Squares {
        let (level, rows) = (self.level, self.rows_per_task);
        let work = |(share, (task, b, w)): (usize, (&mut Task, &mut [Quad], &mut [Quad]))| {
            dispatch!(level, simd => task.faraday(simd, layout, share * rows, leap, e, [b, w]));
        };
        let quads = rows * 3 * layout.width;
        match &mut self.tasks[..] {
            [task] => work((0, (task, b, w))),
            tasks => (tasks, b.par_chunks_mut(quads), w.par_chunks_mut(quads))
                .into_par_iter()
                .enumerate()
                .for_each(work),
        }
        let total = |part: fn(&Squares) -> f64| self.tasks.iter().map(|t| part(&t.squares)).sum();
        Squares {
            e: total(|squares| squares.e),
            b: total(|squares| squares.b),
            curl_e: total(|squares| squares.curl_e),
        }
    }
}

impl Task {
    #[inline(always)]
    fn ampere<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        first_row: usize,
        tau: f64,
        b: &[Quad],
        e: &mut [Quad],
    ) {
        let width = layout.width;
        for (row, e) in e.chunks_exact_mut(3 * width).enumerate() {
            let neighbours =
                Neighbours::new(layout, b, first_row + row, Place::Node, &mut self.shifted);
            let [first, second, third] = components_mut(e, width);
            for (k, ((first, second), third)) in first.iter_mut().zip(second).zip(third).enumerate()
            {
                let (_, curl) = neighbours.value_and_curl(simd, k);
                for (e, curl) in [first, second, third].into_iter().zip(curl) {
                    let new = curl.mul_add(tau, load(simd, e));
                    ((new + FLOOR) - FLOOR).store_array(e);
                }
            }
        }
    }

    #[inline(always)]
    fn faraday<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        first_row: usize,
        leap: Leap,
        e: &[Quad],
        [b, w]: [&mut [Quad]; 2],
    ) {
        let (width, [outer, middle, inner]) = (layout.width, &layout.lines);
        let (node, cell) = (
            &inner.node_weights.as_chunks().0[..width],
            &inner.cell_weights.as_chunks().0[..width],
        );
        let mut sums = [f64x4::splat(simd, 0.0); 3];
        let rows = b
            .chunks_exact_mut(3 * width)
            .zip(w.chunks_exact_mut(3 * width));
        for (row, (b, w)) in (first_row..).zip(rows) {
            let neighbours = Neighbours::new(layout, e, row, Place::Cell, &mut self.shifted);
            let (i, j) = (row / middle.slots, row % middle.slots);
            let nodes = [outer.node_weights[i], middle.node_weights[j]];
            let cells = [outer.cell_weights[i], middle.cell_weights[j]];
            let mixed = [cells[0] * nodes[1], nodes[0] * cells[1]];
            let (b, w) = (components_mut(b, width), components_mut(w, width));
            for k in 0..width {
                let (node, cell) = (load(simd, &node[k]), load(simd, &cell[k]));
                let edges = [
                    node * mixed[0],
                    node * mixed[1],
                    cell * (nodes[0] * nodes[1]),
                ];
                let faces = [
                    cell * mixed[1],
                    cell * mixed[0],
                    node * (cells[0] * cells[1]),
                ];
                let (e, curl) = neighbours.value_and_curl(simd, k);
                for d in 0..3 {
                    let ahead = curl[d].mul_add(-leap.share * leap.tau, load(simd, &b[d][k]));
                    ahead.store_array(&mut b[d][k]);
                    e[d].mul_add(leap.share * leap.dt, load(simd, &w[d][k]))
                        .store_array(&mut w[d][k]);
                    let whole = curl[d].mul_add(0.5 * leap.tau, ahead);
                    sums[0] = (e[d] * e[d]).mul_add(edges[d], sums[0]);
                    sums[1] = (whole * whole).mul_add(faces[d], sums[1]);
                    sums[2] = (curl[d] * curl[d]).mul_add(faces[d], sums[2]);
                }
            }
        }
        self.squares = Squares {
            e: sums[0].reduce_sum(),
            b: sums[1].reduce_sum(),
            curl_e: sums[2].reduce_sum(),
        };
    }
}

/// All that the curl of one row reads.
struct Neighbours<'a> {
    here: [&'a [Quad]; 3],
    /// The neighbours along each dimension d, of the components d + 1 and d + 2.
    beside: [[&'a [Quad]; 2]; 3],
    outer_factors: [f64; 2],
    inner_factors: &'a [Quad],
}

impl<'a> Neighbours<'a> {
    #[inline(always)]
    fn new(
        layout: &'a Layout,
        field: &'a [Quad],
        row: usize,
        to: Place,
        shifted: &'a mut [Quad],
    ) -> Self {
        let (width, [outer, middle, inner]) = (layout.width, &layout.lines);
        let (i, j) = (row / middle.slots, row % middle.slots);
        let of = |row: usize, component: usize| &field[(3 * row + component) * width..][..width];
        let along_outer = outer.difference(to).neighbour[i] * middle.slots + j;
        let along_middle = i * middle.slots + middle.difference(to).neighbour[j];
        let turn = inner.difference(to).neighbour[0];
        for component in 0..2 {
            let (head, tail) = of(row, component).as_flattened()[..inner.slots].split_at(turn);
            let out = shifted[component * width..].as_flattened_mut();
            out[..tail.len()].copy_from_slice(tail);
            out[tail.len()..inner.slots].copy_from_slice(head);
        }
        Self {
            here: [of(row, 0), of(row, 1), of(row, 2)],
            beside: [
                [of(along_outer, 1), of(along_outer, 2)],
                [of(along_middle, 2), of(along_middle, 0)],
                [&shifted[..width], &shifted[width..][..width]],
            ],
            outer_factors: [
                outer.difference(to).factor[i],
                middle.difference(to).factor[j],
            ],
            inner_factors: &inner.difference(to).factor.as_chunks().0[..width],
        }
    }

    #[inline(always)]
    fn value_and_curl<S: Simd>(&self, simd: S, k: usize) -> ([f64x4<S>; 3], [f64x4<S>; 3]) {
        let here = [
            load(simd, &self.here[0][k]),
            load(simd, &self.here[1][k]),
            load(simd, &self.here[2][k]),
        ];
        let factors = [
            f64x4::splat(simd, self.outer_factors[0]),
            f64x4::splat(simd, self.outer_factors[1]),
            load(simd, &self.inner_factors[k]),
        ];
        let mut curl = here;
        for (d, curl) in curl.iter_mut().enumerate() {
            let (first, second) = ((d + 1) % 3, (d + 2) % 3);
            let rise = load(simd, &self.beside[first][0][k]) - here[second];
            let fall = load(simd, &self.beside[second][1][k]) - here[first];
            *curl = rise * factors[first] - fall * factors[second];
        }
        (here, curl)
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, quad: &Quad) -> f64x4<S> {
    f64x4::load_array_ref(simd, quad)
}

#[inline(always)]
fn components_mut(row: &mut [Quad], width: usize) -> [&mut [Quad]; 3] {
    let (first, rest) = row.split_at_mut(width);
    let (second, third) = rest.split_at_mut(width);
    [first, second, &mut third[..width]]
}
