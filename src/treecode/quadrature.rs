//! The integral of the kernel over a source's pieces, by Gauss rules, for a batch of targets at a time.

use std::{array, f64::consts::PI};

use fearless_simd::{f64x8, prelude::*};

use super::{
    Piece,
    pairs::{add_charge, offsets},
    tree::BATCH,
};

const MAX_POINTS: usize = 8;

pub(super) struct Quadrature {
    kappa: f64,
    /// By rising number of points.
    rules: [Rule; MAX_POINTS],
}

struct Rule {
    /// The least gap between a target and a box at which the rule will do, in half widths.
    min_gap: f64,
    /// Places in [−1, 1], and weights that add up to 1.
    nodes: Vec<[f64; 2]>,
}

impl Quadrature {
    /// The error of n points falls as ρ⁻²ⁿ, where ρ names the Bernstein ellipse through the target.
    pub fn new(kappa: f64, tolerance: f64) -> Self {
        let rule = |points: usize| Rule {
            min_gap: (-tolerance.ln() / (2 * points) as f64).sinh(),
            nodes: (0..points)
                .map(|index| legendre_node(points, index))
                .collect(),
        };
        Self {
            kappa,
            rules: array::from_fn(|index| rule(index + 1)),
        }
    }

    /// The integral over the pieces, and if N is 4 its gradient. A target that `is_left` marks gets
    /// no usable result, and those too near a box for any rule are marked too.
    #[inline(always)]
    pub fn integrate<S: Simd, const N: usize>(
        &self,
        simd: S,
        pieces: &[Piece],
        batch: &[[f64; BATCH]; 3],
        is_left: &mut [bool; BATCH],
    ) -> [f64x8<S>; N] {
        let mut sums = [f64x8::splat(simd, 0.0); N];
        for piece in pieces {
            let (d, widths) = (offsets(simd, piece.centre, batch), piece.half_widths);
            if widths == [0.0; 3] {
                add_charge(self.kappa, piece.measure, d, &mut sums);
                continue;
            }
            let mut squares = f64x8::splat(simd, 0.0);
            for axis in 0..3 {
                let beyond = (d[axis].abs() - widths[axis]).max(0.0);
                squares = beyond.mul_add(beyond, squares);
            }
            let min_gap =
                self.rules[MAX_POINTS - 1].min_gap * widths[0].max(widths[1]).max(widths[2]);
            let (gaps, mut gap) = (squares.sqrt(), f64::INFINITY);
            for (lane, is_left) in is_left.iter_mut().enumerate() {
                *is_left |= gaps[lane] < min_gap;
                if !*is_left {
                    gap = gap.min(gaps[lane]);
                }
            }
            let [along_x, along_y, along_z] = widths.map(|width| self.nodes(gap, width));
            for [x, x_weight] in along_x {
                for [y, y_weight] in along_y {
                    let (dx, dy) = (d[0] - x * widths[0], d[1] - y * widths[1]);
                    let charge = piece.measure * x_weight * y_weight;
                    for [z, z_weight] in along_z {
                        add_charge(
                            self.kappa,
                            charge * z_weight,
                            [dx, dy, d[2] - z * widths[2]],
                            &mut sums,
                        );
                    }
                }
            }
        }
        sums
    }

    fn nodes(&self, gap: f64, half_width: f64) -> &[[f64; 2]] {
        let mut rules = self.rules.iter();
        let rule = rules.find(|rule| gap >= rule.min_gap * half_width);
        &rule.unwrap_or(&self.rules[MAX_POINTS - 1]).nodes
    }
}

/// A root of the Legendre polynomial by Newton's method, and half its Gauss weight.
fn legendre_node(points: usize, index: usize) -> [f64; 2] {
    let n = points as f64;
    let (mut x, mut slope) = ((PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 1.0);
    for _ in 0..6 {
        let (mut value, mut previous) = (x, 1.0);
        for k in (1..points).map(|k| k as f64) {
            (value, previous) = (
                ((2.0 * k + 1.0) * x * value - k * previous) / (k + 1.0),
                value,
            );
        }
        slope = n * (previous - x * value) / (1.0 - x * x);
        x -= value / slope;
    }
    [x, 1.0 / ((1.0 - x * x) * slope * slope)]
}
