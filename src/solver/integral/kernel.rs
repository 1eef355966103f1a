//! Integrals of the modified Helmholtz kernel G = exp(−κr)/(4πr) over one cell or one panel,
//! with their gradients at the target.
//!
//! Far away they are Gauss sums. Near by, polar coordinates about the target's foot turn each into
//! smooth integrals along the element's edges, so they are exact wherever the target lies.

use std::{array, f64::consts::PI, sync::LazyLock};

use nalgebra::DMatrix;

use super::mesh::{Mesh, Set};
use crate::geometry::Axis;

/// An integral, then its derivatives along x, y and z.
pub(super) type Weight = [f64; 4];

/// The place in a [`Weight`] of the integral or one of its derivatives.
pub(super) fn place(derivative: Option<Axis>) -> usize {
    derivative.map_or(0, |axis| axis.index() + 1)
}

/// Beyond this many decay lengths an element's weight is lost in round-off.
const REACH: f64 = 45.0;
/// The Gauss points along each side that keep seven digits, from this many cells away.
const FAR_RULES: [(f64, usize); 3] = [(24.0, 2), (7.0, 3), (3.0, 4)];
const EDGE_POINTS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Kernel {
    pub mesh: Mesh,
    pub kappa: f64,
    /// If not, cells other than the target's own take the midpoint rule, and nothing is corrected.
    pub is_corrected: bool,
}

impl Kernel {
    /// The quadrature's weight for an element of `source`, at a target `offset` from its centre.
    pub fn weight(&self, source: Set, offset: [f64; 3]) -> Weight {
        let is_own = (0..3).all(|d| offset[d].abs() < 0.499 * self.mesh.spacing[d]);
        if !self.is_corrected && source == Set::Cells && !is_own {
            self.gauss_sum(source, offset, 1)
        } else {
            self.integral(source, offset)
        }
    }

    /// The true integral. In a panel's own plane its normal derivative is the principal value, zero.
    pub fn integral(&self, source: Set, offset: [f64; 3]) -> Weight {
        let distance = offset.iter().map(|x| x * x).sum::<f64>().sqrt();
        let cells_away = distance / self.mesh.coarsest();
        if self.kappa * (distance - self.mesh.coarsest()) > REACH {
            return [0.0; 4];
        }
        match (FAR_RULES.iter().find(|rule| cells_away >= rule.0), source) {
            (Some(&(_, points)), _) => self.gauss_sum(source, offset, points),
            (None, Set::Walls(normal)) => self.near_panel(normal, offset).weight,
            (None, Set::Cells) => self.near_cell(offset),
        }
    }

    fn gauss_sum(&self, source: Set, offset: [f64; 3], points: usize) -> Weight {
        let widths = self.mesh.widths(source);
        let rules = widths.map(|width| gauss(if width > 0.0 { points } else { 1 }));
        let mut sum = [0.0; 4];
        for x in rules[0] {
            for y in rules[1] {
                for z in rules[2] {
                    let nodes = [x.at, y.at, z.at];
                    let d: [f64; 3] = array::from_fn(|d| offset[d] - widths[d] * nodes[d]);
                    let r = (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]).sqrt();
                    let inverse = 1.0 / r;
                    let value = x.weight * y.weight * z.weight * (-self.kappa * r).exp() * inverse;
                    let slope = -value * inverse * (inverse + self.kappa);
                    sum[0] += value;
                    (0..3).for_each(|axis| sum[axis + 1] += slope * d[axis]);
                }
            }
        }
        let scale = self.mesh.measure(source) / (4.0 * PI);
        sum.map(|part| part * scale)
    }

    /// By the divergence theorem, from the cell's six faces.
    fn near_cell(&self, offset: [f64; 3]) -> Weight {
        let mut sum = [0.0; 4];
        for normal in Axis::ALL {
            let d = normal.index();
            for outward in [-1.0, 1.0] {
                let mut from_face = offset;
                from_face[d] -= 0.5 * outward * self.mesh.spacing[d];
                let face = self.near_panel(normal, from_face);
                sum[0] -= outward * from_face[d] * face.flux;
                sum[d + 1] -= outward * face.weight[0];
            }
        }
        sum
    }

    fn near_panel(&self, normal: Axis, offset: [f64; 3]) -> PanelIntegrals {
        let (kappa, spacing) = (self.kappa, self.mesh.spacing);
        let height = offset[normal.index()].abs();
        let above = f64::from(height > 0.0) * offset[normal.index()].signum();
        let (screening, flux_below) = ((-kappa * height).exp(), height * ramp(kappa * height));
        let mut sum = PanelIntegrals::default();
        let [first, second] = normal.others().map(Axis::index);
        for (across, along) in [(first, second), (second, first)] {
            for outward in [-1.0, 1.0] {
                // Positive if the target's foot is on the panel's side of this edge.
                let gap = 0.5 * spacing[across] - outward * offset[across];
                let closest = gap.hypot(height).max(1e-9 * spacing[across]);
                // With the place on the edge written as closest·sinh u, nothing is sharp in u.
                let end = |side: f64| (side * spacing[along] - offset[along]) / closest;
                for node in composite(end(-0.5).asinh(), end(0.5).asinh()) {
                    let (r, weight) = (closest * node.at.cosh(), node.weight / (4.0 * PI));
                    let rise = (r - height).max(0.0);
                    let (mean, turn) = (mean_decay(kappa * rise), weight * gap / (r + height));
                    sum.weight[0] += turn * screening * r * mean;
                    sum.weight[normal.index() + 1] -=
                        above * turn * screening * (1.0 + kappa * height * mean);
                    sum.weight[across + 1] -= outward * weight * (-kappa * r).exp();
                    if rise > 0.0 {
                        sum.flux += turn * r * (r * ramp(kappa * r) - flux_below) / rise;
                    }
                }
            }
        }
        sum
    }
}

#[derive(Default)]
struct PanelIntegrals {
    weight: Weight,
    /// The integral of the φ(r) for which div(x φ) = G.
    flux: f64,
}

/// (1 − e⁻ˣ)/x
fn mean_decay(x: f64) -> f64 {
    if x > 0.0 { -(-x).exp_m1() / x } else { 1.0 }
}

/// (x − 1 + e⁻ˣ)/x²
fn ramp(x: f64) -> f64 {
    if x > 0.02 {
        return (1.0 - mean_decay(x)) / x;
    }
    (3..10)
        .rev()
        .fold(1.0, |sum, n| 1.0 - x * sum / f64::from(n))
        / 2.0
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub at: f64,
    pub weight: f64,
}

/// The Gauss-Legendre rule on [−½, ½], by the method of Golub and Welsch.
pub(super) fn gauss(points: usize) -> &'static [Node] {
    static RULES: LazyLock<Vec<Vec<Node>>> = LazyLock::new(|| {
        let rule = |points: usize| {
            let jacobi = DMatrix::from_fn(points, points, |row, column| {
                let n = row.max(column) as f64;
                f64::from(row.abs_diff(column) == 1) * n / (4.0 * n * n - 1.0).abs().sqrt()
            });
            let eigen = jacobi.symmetric_eigen();
            let node = |index: usize| Node {
                at: 0.5 * eigen.eigenvalues[index],
                weight: eigen.eigenvectors[(0, index)].powi(2),
            };
            (0..points).map(node).collect()
        };
        (1..=EDGE_POINTS).map(rule).collect()
    });
    &RULES[points - 1]
}

/// Gauss rules on pieces no longer than 1.
fn composite(from: f64, to: f64) -> impl Iterator<Item = Node> {
    let pieces = (to - from).ceil().max(1.0);
    let length = (to - from) / pieces;
    (0..pieces as usize).flat_map(move |piece| {
        gauss(EDGE_POINTS).iter().map(move |node| Node {
            at: from + length * (piece as f64 + 0.5 + node.at),
            weight: length * node.weight,
        })
    })
}
