//! Integrals of the modified Helmholtz kernel G = exp(−κr)/(4πr) over one cell or one panel,
//! with their gradients at the target.
//!
//! Far away they are Gauss sums. Near by, polar coordinates about the target's foot turn each into
//! smooth integrals along the element's edges, so they are exact wherever the target lies.

use std::{array, f64::consts::PI, sync::LazyLock};

use nalgebra::DMatrix;

use super::mesh::{Mesh, measure};
use crate::{
    geometry::{Axis, Point, Vector},
    scenario::{Solver, Summation},
    support::{error::Result, progress::Progress},
    treecode::{Accuracy, Elements, Interactions, Parts},
};

/// An integral, then its derivatives along x, y and z.
pub(super) type Weight = [f64; 4];

/// The place in a [`Weight`] of the integral or one of its derivatives.
pub(super) fn place(derivative: Option<Axis>) -> usize {
    derivative.map_or(0, |axis| axis.index() + 1)
}

/// Beyond this many decay lengths an element's weight is lost in round-off.
const REACH: f64 = 45.0;
/// The Gauss points along each side that keep seven digits, from this many longest sides away.
const FAR_RULES: [(f64, usize); 3] = [(24.0, 2), (7.0, 3), (3.0, 4)];
const EDGE_POINTS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Kernel {
    pub mesh: Mesh,
    pub kappa: f64,
    /// If not, cells other than the target's own take the midpoint rule, and nothing is corrected.
    pub is_corrected: bool,
}

impl Kernel {
    /// The quadrature's weight for an element with these sides, at a target `offset` from its centre.
    pub fn weight(&self, widths: [f64; 3], offset: [f64; 3]) -> Weight {
        let is_own = (0..3).all(|d| offset[d].abs() < 0.499 * widths[d]);
        if !self.is_corrected && !widths.contains(&0.0) && !is_own {
            gauss_sum(self.kappa, widths, offset, 1)
        } else {
            integral(self.kappa, widths, offset)
        }
    }
}

/// Prepares a sum in space. `fft` comes here only where it is no convolution, and takes the treecode.
pub(super) fn interactions(
    sources: &impl Elements,
    targets: &[[f64; 3]],
    kappa: f64,
    solver: &Solver,
    parts: Parts,
    progress: &Progress,
) -> Result<Interactions> {
    let accuracy = Accuracy {
        kappa,
        theta: solver.theta,
        order: solver.order,
    };
    match solver.summation {
        Summation::Fft | Summation::Treecode => {
            Interactions::new(sources, targets, accuracy, parts, progress)
        }
        Summation::Pairwise => Interactions::pairwise(sources, targets, parts, progress),
    }
}

/// The true integral over a box, or over a rectangle if one width is zero, at a target `offset` from
/// its centre. In a rectangle's own plane its normal derivative is the principal value, zero.
pub(super) fn integral(kappa: f64, widths: [f64; 3], offset: [f64; 3]) -> Weight {
    let distance = offset.iter().map(|x| x * x).sum::<f64>().sqrt();
    let longest = widths.into_iter().fold(0.0, f64::max);
    if kappa * (distance - longest) > REACH {
        return [0.0; 4];
    }
    let rule = FAR_RULES.iter().find(|rule| distance / longest >= rule.0);
    let normal = Axis::ALL
        .into_iter()
        .find(|axis| widths[axis.index()] == 0.0);
    match (rule, normal) {
        (Some(&(_, points)), _) => gauss_sum(kappa, widths, offset, points),
        (None, Some(normal)) => near_panel(kappa, widths, normal, offset).weight,
        (None, None) => near_cell(kappa, widths, offset),
    }
}

fn gauss_sum(kappa: f64, widths: [f64; 3], offset: [f64; 3], points: usize) -> Weight {
    let rules = widths.map(|width| gauss(if width > 0.0 { points } else { 1 }));
    let mut sum = [0.0; 4];
    for x in rules[0] {
        for y in rules[1] {
            for z in rules[2] {
                let nodes = [x.at, y.at, z.at];
                let d: [f64; 3] = array::from_fn(|d| offset[d] - widths[d] * nodes[d]);
                let r = (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]).sqrt();
                let inverse = 1.0 / r;
                let value = x.weight * y.weight * z.weight * (-kappa * r).exp() * inverse;
                let slope = -value * inverse * (inverse + kappa);
                sum[0] += value;
                (0..3).for_each(|axis| sum[axis + 1] += slope * d[axis]);
            }
        }
    }
    let scale = measure(widths) / (4.0 * PI);
    sum.map(|part| part * scale)
}

/// By the divergence theorem, from the cell's six faces.
fn near_cell(kappa: f64, widths: [f64; 3], offset: [f64; 3]) -> Weight {
    let mut sum = [0.0; 4];
    for normal in Axis::ALL {
        let d = normal.index();
        for outward in [-1.0, 1.0] {
            let mut from_face = offset;
            from_face[d] -= 0.5 * outward * widths[d];
            let face = near_panel(kappa, widths, normal, from_face);
            sum[0] -= outward * face.flux;
            sum[d + 1] -= outward * face.weight[0];
        }
    }
    sum
}

fn near_panel(kappa: f64, widths: [f64; 3], normal: Axis, offset: [f64; 3]) -> PanelIntegrals {
    let [first, second] = normal.others().map(Axis::index);
    let edges = [(first, second), (second, first)]
        .into_iter()
        .flat_map(|(across, along)| {
            [-1.0, 1.0].map(|outward| Edge {
                outward: Vector::ith(across, outward),
                gap: 0.5 * widths[across] - outward * offset[across],
                ends: [-0.5, 0.5].map(|side| side * widths[along] - offset[along]),
            })
        });
    PanelIntegrals::new(
        kappa,
        Vector::ith(normal.index(), 1.0),
        offset[normal.index()],
        edges,
    )
}

/// The integrals over a triangle, whose corners run anticlockwise about its normal.
pub(super) fn triangle(kappa: f64, corners: &[Point; 3], at: Point) -> PanelIntegrals {
    let area = (corners[1] - corners[0]).cross(&(corners[2] - corners[0]));
    let Some(normal) = area.try_normalize(0.0) else {
        return PanelIntegrals::default();
    };
    let edges = (0..3).map(|side| {
        let [from, to] = [side, (side + 1) % 3].map(|corner| corners[corner] - at);
        let along = (to - from).normalize();
        let outward = along.cross(&normal);
        Edge {
            outward,
            gap: outward.dot(&from),
            ends: [along.dot(&from), along.dot(&to)],
        }
    });
    PanelIntegrals::new(kappa, normal, normal.dot(&(at - corners[0])), edges)
}

/// The weight of an element that is small enough to count as a point.
pub(super) fn point(kappa: f64, offset: Vector, measure: f64) -> Weight {
    let r = offset.norm();
    let value = measure * (-kappa * r).exp() / (4.0 * PI * r);
    let slope = offset * (-value * (1.0 / r + kappa) / r);
    [value, slope.x, slope.y, slope.z]
}

pub(super) fn total(weights: impl Iterator<Item = Weight>) -> Weight {
    weights.fold([0.0; 4], |sum, weight| {
        array::from_fn(|part| sum[part] + weight[part])
    })
}

/// A side of a flat panel, measured from the target's foot on the panel's plane.
struct Edge {
    /// In that plane.
    outward: Vector,
    /// Positive if the foot is on the panel's side of it.
    gap: f64,
    ends: [f64; 2],
}

#[derive(Default)]
pub(super) struct PanelIntegrals {
    pub weight: Weight,
    normal: Vector,
    /// The target's offset times the integral of the φ(r) for which div(x φ) = G.
    flux: f64,
}

impl PanelIntegrals {
    /// The target lies `offset` along the normal from the panel's plane.
    fn new(kappa: f64, normal: Vector, offset: f64, edges: impl Iterator<Item = Edge>) -> Self {
        let height = offset.abs();
        let above = f64::from(height > 0.0) * offset.signum();
        let (screening, flux_below) = ((-kappa * height).exp(), height * ramp(kappa * height));
        let (mut value, mut gradient, mut flux) = (0.0, Vector::zeros(), 0.0);
        for Edge { outward, gap, ends } in edges {
            let closest = gap.hypot(height).max(1e-9 * (ends[1] - ends[0]));
            // With the place on the edge written as closest·sinh u, nothing is sharp in u.
            let [from, to] = ends.map(|end| (end / closest).asinh());
            for node in composite(from, to) {
                let (r, weight) = (closest * node.at.cosh(), node.weight / (4.0 * PI));
                let rise = (r - height).max(0.0);
                let (mean, turn) = (mean_decay(kappa * rise), weight * gap / (r + height));
                value += turn * screening * r * mean;
                gradient -= normal * (above * turn * screening * (1.0 + kappa * height * mean))
                    + outward * (weight * (-kappa * r).exp());
                if rise > 0.0 {
                    flux += turn * r * (r * ramp(kappa * r) - flux_below) / rise;
                }
            }
        }
        Self {
            weight: [value, gradient.x, gradient.y, gradient.z],
            normal,
            flux: offset * flux,
        }
    }

    /// Its share of the weight of a solid that it bounds, by the divergence theorem.
    pub fn of_solid(&self) -> Weight {
        let gradient = self.normal * -self.weight[0];
        [-self.flux, gradient.x, gradient.y, gradient.z]
    }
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
