//! The two passes of a step, row by row.
//!
//! The instruction set is picked at run time, so the arithmetic is inlined and avoids closures.

use std::ops::Range;

use fearless_simd::{Level, dispatch, prelude::*};

use super::layout::{Layout, Line};
use crate::solver::{
    krylov::lanes::{FLOOR, LANES, load_piece, pieces, store_piece},
    multigrid::vector::{prefetch, share},
    yee::Place,
};

type Pack = [f64; LANES];

/// How far a pass moves B and w, which are kept half a step ahead of E.
#[derive(Clone, Copy)]
pub(super) struct Leap {
    /// δt/ε.
    pub tau: f64,
    pub dt: f64,
    /// Of a step: one, or at the start a half.
    pub share: f64,
    /// Whether the energy takes Bⁿ⁻¹ᐟ²·Bⁿ⁺¹ᐟ² for the square of B.
    pub is_staggered: bool,
}

/// E += τ curl B, on these rows.
pub(super) fn ampere(layout: &Layout, rows: Range<usize>, tau: f64, b: &[f64], e: &mut [f64]) {
    let row = layout.values(0..1).len();
    share([&mut e[layout.values(rows.clone())]], row, |offset, [e]| {
        let first = rows.start + offset / row;
        dispatch!(Level::new(), simd => ampere_here(simd, layout, first, tau, b, e));
        0.0
    });
}

/// B −= τ curl E and w += δt E, times the leap's share. It returns the energy in these rows.
pub(super) fn faraday(
    layout: &Layout,
    rows: Range<usize>,
    leap: Leap,
    e: &[f64],
    ahead: [&mut [f64]; 2],
) -> f64 {
    let ahead = ahead.map(|field| &mut field[layout.values(rows.clone())]);
    let row = layout.values(0..1).len();
    share(ahead, row, |offset, ahead| {
        let first = rows.start + offset / row;
        dispatch!(Level::new(), simd => faraday_here(simd, layout, first, leap, e, ahead))
    })
}

/// A row's three components are read side by side, which hides from the processor that the rows
/// follow each other. So each turn of a loop asks for three packs further on from the row's first.
#[inline(always)]
fn fetch_ahead<const N: usize>(firsts: [&Pack; N], turn: usize) {
    const PACKS: usize = 64;
    for first in firsts {
        for pack in 0..3 {
            prefetch(first, PACKS + 3 * turn + pack);
        }
    }
}

/// The outer and the middle slot of each row from `first` on.
#[inline(always)]
fn rows_from(layout: &Layout, first: usize) -> impl Iterator<Item = [usize; 2]> {
    let count = layout.lines[1].slots;
    let next = move |&[i, j]: &[usize; 2]| {
        Some(if j + 1 < count {
            [i, j + 1]
        } else {
            [i + 1, 0]
        })
    };
    std::iter::successors(Some([first / count, first % count]), next)
}

#[inline(always)]
fn ampere_here<S: Simd>(
    simd: S,
    layout: &Layout,
    first_row: usize,
    tau: f64,
    b: &[f64],
    e: &mut [f64],
) {
    let (count, mut shifted) = (layout.width / LANES, Vec::new());
    for (e, row) in e
        .chunks_exact_mut(3 * layout.width)
        .zip(rows_from(layout, first_row))
    {
        let neighbours = Neighbours::new(layout, b, row, Place::Node, &mut shifted);
        let e = components_mut(e, count);
        for k in 0..count {
            fetch_ahead([&e[0][0], &neighbours.here[0][0]], k);
            for piece in 0..pieces::<S>() {
                let (_, curl) = neighbours.value_and_curl(simd, k, piece);
                for d in 0..3 {
                    let new = curl[d].mul_add(tau, load_piece(simd, &e[d][k], piece));
                    store_piece::<S>(&mut e[d][k], piece, (new + FLOOR) - FLOOR);
                }
            }
        }
    }
}

#[inline(always)]
fn faraday_here<S: Simd>(
    simd: S,
    layout: &Layout,
    first_row: usize,
    leap: Leap,
    e: &[f64],
    [b, w]: [&mut [f64]; 2],
) -> f64 {
    let mut shifted = Vec::new();
    let (count, [outer, middle, inner]) = (layout.width / LANES, &layout.lines);
    let (node, cell) = (
        packs(&inner.node_weights, count),
        packs(&inner.cell_weights, count),
    );
    // The energy has the product of B at two times, which lie so far behind the new one.
    let back = if leap.is_staggered {
        [0.0, leap.tau]
    } else {
        [0.5 * leap.tau; 2]
    };
    let mut sums = [S::f64s::splat(simd, 0.0); 2];
    let rows = b
        .chunks_exact_mut(3 * layout.width)
        .zip(w.chunks_exact_mut(3 * layout.width));
    for ((b, w), row @ [i, j]) in rows.zip(rows_from(layout, first_row)) {
        let neighbours = Neighbours::new(layout, e, row, Place::Cell, &mut shifted);
        let nodes = [outer.node_weights[i], middle.node_weights[j]];
        let cells = [outer.cell_weights[i], middle.cell_weights[j]];
        let mixed = [cells[0] * nodes[1], nodes[0] * cells[1]];
        let (b, w) = (components_mut(b, count), components_mut(w, count));
        for k in 0..count {
            fetch_ahead([&w[0][0]], k);
            for piece in 0..pieces::<S>() {
                let (e, curl) = neighbours.value_and_curl(simd, k, piece);
                let mut squares = curl;
                for d in 0..3 {
                    let ahead =
                        curl[d].mul_add(-leap.share * leap.tau, load_piece(simd, &b[d][k], piece));
                    store_piece::<S>(&mut b[d][k], piece, ahead);
                    let integral =
                        e[d].mul_add(leap.share * leap.dt, load_piece(simd, &w[d][k], piece));
                    store_piece::<S>(&mut w[d][k], piece, integral);
                    squares[d] = curl[d].mul_add(back[0], ahead) * curl[d].mul_add(back[1], ahead);
                }
                let on_nodes = (e[1] * e[1]).mul_add(mixed[1], squares[2] * (cells[0] * cells[1]));
                let on_nodes = (e[0] * e[0]).mul_add(mixed[0], on_nodes);
                let on_cells = squares[0].mul_add(mixed[1], squares[1] * mixed[0]);
                let on_cells = (e[2] * e[2]).mul_add(nodes[0] * nodes[1], on_cells);
                sums[0] = on_nodes.mul_add(load_piece(simd, &node[k], piece), sums[0]);
                sums[1] = on_cells.mul_add(load_piece(simd, &cell[k], piece), sums[1]);
            }
        }
    }
    0.5 * (sums[0] + sums[1]).reduce_sum()
}

/// All that the curl of one row reads.
struct Neighbours<'a> {
    here: [&'a [Pack]; 3],
    /// The neighbours along each dimension d, of the components d + 1 and d + 2.
    beside: [[&'a [Pack]; 2]; 3],
    outer_factors: [f64; 2],
    inner_factors: &'a [Pack],
}

impl<'a> Neighbours<'a> {
    #[inline(always)]
    fn new(
        layout: &'a Layout,
        field: &'a [f64],
        [i, j]: [usize; 2],
        to: Place,
        shifted: &'a mut Vec<f64>,
    ) -> Self {
        let (width, [outer, middle, inner]) = (layout.width, &layout.lines);
        let (row, count) = (i * middle.slots + j, width / LANES);
        let whole = |row: usize| &field[3 * row * width..][..3 * width];
        let of = |row: &'a [f64], component: usize| packs(&row[component * width..], count);
        let along_outer = whole(outer.difference(to).neighbour[i] * middle.slots + j);
        let along_middle = whole(i * middle.slots + middle.difference(to).neighbour[j]);
        let here = whole(row);
        // Between walls, what lies past the end of a row is padding, and zero.
        let along_inner = match to {
            Place::Cell if !inner.is_periodic => &here[1..],
            Place::Node if !inner.is_periodic && row > 0 => &field[3 * row * width - 1..],
            _ => turned(inner, to, here, shifted),
        };
        Self {
            here: [of(here, 0), of(here, 1), of(here, 2)],
            beside: [
                [of(along_outer, 1), of(along_outer, 2)],
                [of(along_middle, 2), of(along_middle, 0)],
                [of(along_inner, 0), of(along_inner, 1)],
            ],
            outer_factors: [
                outer.difference(to).factor[i],
                middle.difference(to).factor[j],
            ],
            inner_factors: packs(&inner.difference(to).factor, count),
        }
    }

    #[inline(always)]
    fn value_and_curl<S: Simd>(
        &self,
        simd: S,
        k: usize,
        piece: usize,
    ) -> ([S::f64s; 3], [S::f64s; 3]) {
        let here = [
            load_piece(simd, &self.here[0][k], piece),
            load_piece(simd, &self.here[1][k], piece),
            load_piece(simd, &self.here[2][k], piece),
        ];
        let factors = [
            S::f64s::splat(simd, self.outer_factors[0]),
            S::f64s::splat(simd, self.outer_factors[1]),
            load_piece(simd, &self.inner_factors[k], piece),
        ];
        let mut curl = here;
        for (d, curl) in curl.iter_mut().enumerate() {
            let (first, second) = ((d + 1) % 3, (d + 2) % 3);
            let rise = load_piece(simd, &self.beside[first][0][k], piece) - here[second];
            let fall = load_piece(simd, &self.beside[second][1][k], piece) - here[first];
            *curl = rise * factors[first] - fall * factors[second];
        }
        (here, curl)
    }
}

/// The first two components of a row, each moved round by one slot.
fn turned<'a>(line: &Line, to: Place, row: &[f64], out: &'a mut Vec<f64>) -> &'a [f64] {
    let (width, turn) = (row.len() / 3, line.difference(to).neighbour[0]);
    out.resize(2 * width, 0.0);
    for start in [0, width] {
        let (head, tail) = row[start..][..line.slots].split_at(turn);
        out[start..][..tail.len()].copy_from_slice(tail);
        out[start + tail.len()..][..turn].copy_from_slice(head);
    }
    out
}

#[inline(always)]
fn packs(values: &[f64], count: usize) -> &[Pack] {
    &values.as_chunks().0[..count]
}

#[inline(always)]
fn components_mut(row: &mut [f64], count: usize) -> [&mut [Pack]; 3] {
    let (first, rest) = row.as_chunks_mut().0.split_at_mut(count);
    let (second, third) = rest.split_at_mut(count);
    [first, second, &mut third[..count]]
}
