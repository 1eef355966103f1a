//! Piecewise Lagrange interpolation of high order, on unevenly spaced nodes.
//!
//! ```text
//! f(x) ≈ Σᵢ f(xᵢ) Πⱼ (x − xⱼ)/(xᵢ − xⱼ),   j ≠ i
//! ```

use ndarray::{Array3, Axis, Zip};

use crate::field::Points;

/// The weights of consecutive nodes, from the index `first` on.
pub(super) struct Lagrange {
    pub first: usize,
    pub weights: Vec<f64>,
}

impl Lagrange {
    /// Through the `width` nodes around `at`, or all of them if there are fewer.
    pub fn new(nodes: &[f64], at: f64, width: usize) -> Self {
        let width = width.min(nodes.len());
        let above = nodes.partition_point(|&node| node < at);
        let first = above.saturating_sub(width / 2).min(nodes.len() - width);
        let nodes = &nodes[first..first + width];
        let weight = |own: &f64| {
            let others = nodes.iter().filter(|&other| other != own);
            others.map(|other| (at - other) / (own - other)).product()
        };
        Self {
            first,
            weights: nodes.iter().map(weight).collect(),
        }
    }
}

/// Interpolates from one tensor grid to another, at eighth order.
pub(super) fn resample(mut values: Array3<f64>, from: &Points, to: &Points) -> Array3<f64> {
    for (axis, (from, to)) in from.axes().into_iter().zip(to.axes()).enumerate() {
        let stencils: Vec<_> = to.iter().map(|&at| Lagrange::new(from, at, 8)).collect();
        let mut shape: [usize; 3] = values.dim().into();
        shape[axis] = to.len();
        let mut result = Array3::zeros(shape);
        Zip::from(result.lanes_mut(Axis(axis)))
            .and(values.lanes(Axis(axis)))
            .for_each(|mut out, line| {
                for (out, Lagrange { first, weights }) in out.iter_mut().zip(&stencils) {
                    *out = weights.iter().zip(*first..).map(|(w, i)| w * line[i]).sum();
                }
            });
        values = result;
    }
    values
}
