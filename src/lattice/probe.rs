//! Probes: each is one contraction of the modes, done row by row inside the step's pass.

use fearless_simd::prelude::*;

use super::{
    lanes::{Block, Lanes, Triple},
    space::{Row, Space},
};
use crate::{field::ProbeReading, geometry::Point, grid::Place};

/// w, E and B of eight modes, as [`Frame::tilt_out`](super::space::Frame::tilt_out) leaves them,
/// or a probe's running sums of them by dimension.
pub(super) type Fields = [Block; 3];

/// The values at a probe of the modes of one kind of point.
struct Factors {
    outer: [Vec<f64>; 2],
    inner: Vec<Lanes>,
}

pub(super) struct Probe {
    node: Factors,
    cell: Factors,
}

impl Probe {
    pub fn new(space: &Space, at: Point) -> Self {
        let factors = |place: Place| {
            let [first, second, inner] = space.axes.map(|axis| {
                space.basis(axis).read(
                    place,
                    space.grid.axis(axis).reading(place, at[axis.index()]),
                )
            });
            Factors {
                outer: [first, second],
                inner: Lanes::pack(&inner, 0.0),
            }
        };
        Self {
            node: factors(Place::Node),
            cell: factors(Place::Cell),
        }
    }

    #[inline(always)]
    pub fn add_row<S: Simd>(&self, simd: S, row: &Row, fields: &[Fields], sums: &mut Fields) {
        let [mut w, mut e, mut b] = [Triple::zero(simd); 3];
        for ((fields, node), cell) in fields.iter().zip(&self.node.inner).zip(&self.cell.inner) {
            let (node, cell) = (node.load(simd), cell.load(simd));
            let (on_edges, on_faces) = (Triple(node, node, cell), Triple(cell, cell, node));
            w = add_products(w, on_edges, Triple::load(simd, &fields[0]));
            e = add_products(e, on_edges, Triple::load(simd, &fields[1]));
            b = add_products(b, on_faces, Triple::load(simd, &fields[2]));
        }
        let [i, j] = row.index;
        let node = [self.node.outer[0][i], self.node.outer[1][j]];
        let cell = [self.cell.outer[0][i], self.cell.outer[1][j]];
        let on_edges = [cell[0] * node[1], node[0] * cell[1], node[0] * node[1]];
        let on_faces = [node[0] * cell[1], cell[0] * node[1], cell[0] * cell[1]];
        add_turned(&mut sums[0], row, on_edges, w);
        add_turned(&mut sums[1], row, on_edges, e);
        add_turned(&mut sums[2], row, on_faces, b);
    }
}

#[inline(always)]
fn add_products<S: Simd>(sum: Triple<S>, left: Triple<S>, right: Triple<S>) -> Triple<S> {
    Triple(
        left.0.mul_add(right.0, sum.0),
        left.1.mul_add(right.1, sum.1),
        left.2.mul_add(right.2, sum.2),
    )
}

#[inline(always)]
fn add_turned<S: Simd>(sum: &mut Block, row: &Row, weights: [f64; 3], v: Triple<S>) {
    let turned = Triple(
        v.0.mul_sub(row.cos, v.1 * row.sin),
        v.0.mul_add(row.sin, v.1 * row.cos),
        v.2,
    );
    let simd = v.0.simd;
    let weights = Triple(
        weights[0].simd_into(simd),
        weights[1].simd_into(simd),
        weights[2].simd_into(simd),
    );
    add_products(Triple::load(simd, sum), weights, turned).store(sum);
}

/// Adds one task's sums to a reading.
pub(super) fn add_to_reading(space: &Space, sums: &Fields, reading: &mut ProbeReading) {
    for (vector, sum) in [&mut reading.w, &mut reading.e, &mut reading.b]
        .into_iter()
        .zip(sums)
    {
        for (axis, lanes) in space.axes.iter().zip(sum) {
            vector[axis.index()] += lanes.sum();
        }
    }
}
