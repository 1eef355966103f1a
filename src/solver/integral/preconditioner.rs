//! A right preconditioner for the first-kind equations, which give a single layer's value.
//!
//! The single layer S smooths a density: on a flat wall it divides a wave k by 2√(κ² + k²). The
//! difference operator 1 − β d² approximates its inverse, and saves about a quarter of the iterations.

use std::ops::Range;

use super::{
    equations::{Condition, Equations},
    mesh::{Set, add_scaled},
    system::Potentials,
};
use crate::geometry::Axis;

pub(super) struct Preconditioner<'a> {
    pairs: Vec<Pair<'a>>,
}

/// A block of unknowns on two opposite walls.
struct Pair<'a> {
    unknowns: Range<usize>,
    /// An absorbing panel's equation has a jump term, and needs no preconditioner.
    absorbs: &'a [bool],
    directions: [Direction; 2],
}

struct Direction {
    beta: f64,
    stride: usize,
    count: usize,
}

impl<'a> Preconditioner<'a> {
    pub fn new(potentials: &'a Potentials, equations: &Equations) -> Self {
        let (kernel, mesh) = (&potentials.kernel, &potentials.kernel.mesh);
        let (mut pairs, mut end) = (Vec::new(), 0);
        for block in &equations.blocks {
            let set = Set::Walls(block.normal);
            let (shape, start) = (mesh.shape(set), end);
            end += mesh.count(set);
            let direction = |axis: Axis| {
                let (d, mut offset) = (axis.index(), [0.0; 3]);
                let widths = mesh.element(set, shape.map(|count| count / 2)).widths;
                let [own, ..] = kernel.weight(widths, offset);
                offset[d] = widths[d];
                // If 1/κ is shorter than a panel, S is nearly diagonal and β falls to zero.
                let neighbour = (kernel.weight(widths, offset)[0] / own).min(0.29);
                Direction {
                    beta: neighbour / (1.0 - 3.0 * neighbour),
                    stride: shape[d + 1..].iter().product(),
                    count: shape[d],
                }
            };
            if let Condition::Value(_) | Condition::Mixed { .. } = block.condition {
                pairs.push(Pair {
                    unknowns: start..end,
                    absorbs: &potentials.boundary.absorbs[mesh.pair(block.normal)],
                    directions: block.normal.others().map(direction),
                });
            }
        }
        Self { pairs }
    }

    pub fn apply(&self, input: &[f64]) -> Vec<f64> {
        let mut output = input.to_vec();
        for pair in &self.pairs {
            let (input, output) = (
                &input[pair.unknowns.clone()],
                &mut output[pair.unknowns.clone()],
            );
            let betas: f64 = pair.directions.iter().map(|direction| direction.beta).sum();
            // This scale puts the eigenvalues near 1, where those of the other equations are.
            let scale = 1.0 / (1.0 + 1.4 * betas);
            (output.iter_mut()).for_each(|value| *value *= scale * (1.0 + 2.0 * betas));
            for &Direction {
                beta,
                stride,
                count,
            } in &pair.directions
            {
                let runs = output.chunks_exact_mut(stride * count);
                for (output, input) in runs.zip(input.chunks_exact(stride * count)) {
                    add_scaled(output, -scale * beta, &input[stride..]);
                    add_scaled(&mut output[stride..], -scale * beta, input);
                }
            }
            for panel in (0..output.len()).filter(|&panel| pair.absorbs[panel]) {
                output[panel] = input[panel];
            }
        }
        output
    }
}
