//! w and its derivatives at a point, from the integral form itself.

use std::array;

use nalgebra::{Matrix3, Vector3};

use super::{
    corrections::sawtooth_potential,
    kernel::{Kernel, Weight, integral, place},
    mesh::{Components, Element, Set},
    polynomial::Stencil,
    system::Layers,
};
use crate::geometry::{Axis, Point};

/// Nearer to a wall than this many cells, the steps between its panels would show.
const CLEARANCE: f64 = 1.5;

/// A field at one point.
#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub value: Vector3<f64>,
    /// Column j is the derivative along axis j.
    slopes: Matrix3<f64>,
}

impl Jet {
    pub fn curl(&self) -> [f64; 3] {
        Axis::ALL.map(|axis| {
            let [j, k] = axis.cyclic().map(Axis::index);
            self.slopes[(k, j)] - self.slopes[(j, k)]
        })
    }

    /// The field whose components weight these three to make this one.
    pub fn divided_by(self, columns: &[Self; 3]) -> Self {
        let matrix = Matrix3::from_columns(&columns.map(|column| column.value));
        let inverse = matrix.try_inverse().unwrap_or_else(Matrix3::identity);
        let value = inverse * self.value;
        let carried: Matrix3<f64> = (0..3).map(|d| columns[d].slopes * value[d]).sum();
        Self {
            value,
            slopes: inverse * (self.slopes - carried),
        }
    }
}

/// The weight of every cell and panel at one point.
pub(super) struct Probe {
    pub at: Point,
    cells: Vec<Weight>,
    single: Vec<Weight>,
    /// For each pair of walls.
    double: [Vec<Weight>; 3],
}

impl Probe {
    /// `None` if the point is too near a wall.
    pub fn new(kernel: &Kernel, at: Point) -> Option<Self> {
        let mesh = &kernel.mesh;
        let own = Axis::ALL.map(|axis| mesh.line(axis).cell_at(at[axis.index()]));
        let widths = mesh.element(Set::Cells, own).widths;
        let clearance = CLEARANCE * widths.into_iter().fold(0.0, f64::max);
        if (0..3).any(|d| at[d] < clearance || at[d] > mesh.size[d] - clearance) {
            return None;
        }
        // The published rule would be infinite on a particle, so both quadratures integrate here.
        let weight = |it: Element| integral(kernel.kappa, it.widths, it.offset(at.into()));
        let integrals = |set: Set| mesh.elements(set).map(weight);
        let mut cells: Vec<Weight> = integrals(Set::Cells).collect();
        add_slopes_within_cells(kernel, at, own, &mut cells);
        Some(Self {
            at,
            cells,
            single: Set::WALLS.into_iter().flat_map(integrals).collect(),
            double: Axis::ALL.map(|normal| {
                let step = 0.01 * widths[normal.index()];
                mesh.elements(Set::Walls(normal))
                    .map(|panel| double_layer(kernel.kappa, panel, normal, at, step))
                    .collect()
            }),
        })
    }

    pub fn read(&self, source: &Components, layers: [&Layers; 3]) -> Jet {
        let sums: [Weight; 3] = array::from_fn(|d| {
            let mut sum = [0.0; 4];
            for (weights, densities) in [
                (&self.cells, &source[d]),
                (&self.single, &layers[d].single),
                (&self.double[d], &layers[d].double),
            ] {
                for (weight, density) in weights.iter().zip(densities) {
                    (0..4).for_each(|part| sum[part] += weight[part] * density);
                }
            }
            sum
        });
        Jet {
            value: Vector3::from_fn(|d, _| sums[d][0]),
            slopes: Matrix3::from_fn(|d, along| sums[d][along + 1]),
        }
    }
}

/// The derivative of a panel's weight along its normal, by a central difference.
fn double_layer(kappa: f64, panel: Element, normal: Axis, at: Point, step: f64) -> Weight {
    let [below, above] = [-step, step].map(|shift| {
        let mut moved = panel.offset(at.into());
        moved[normal.index()] += shift;
        integral(kappa, panel.widths, moved)
    });
    let mut weight: Weight = array::from_fn(|part| (above[part] - below[part]) / (2.0 * step));
    weight[0] = 0.5 * (above[place(Some(normal))] + below[place(Some(normal))]);
    weight
}

/// Constant cells leave a sawtooth of F out of the integral. Its potential vanishes at the cells'
/// centres, but its gradient would put an error of (κh)²/24 into B. It is known in closed form, and
/// is added here as weights on the cells that give F's slope.
fn add_slopes_within_cells(kernel: &Kernel, at: Point, own: [usize; 3], weights: &mut [Weight]) {
    let cells = kernel.mesh.cells;
    let strides = [cells[1] * cells[2], cells[2], 1];
    let centre: usize = (0..3).map(|d| own[d] * strides[d]).sum();
    for (d, axis) in Axis::ALL.into_iter().enumerate() {
        let line = kernel.mesh.line(axis);
        let h = line.widths[own[d]];
        let [value, slope] =
            sawtooth_potential(kernel.kappa * h, (at[d] - line.centres[own[d]]) / h);
        // The slope at the point, of the parabola through three cells.
        for (cell, tap) in Stencil::slope(line, own[d] - 1..own[d] + 2, at[d]).taps() {
            let weight = &mut weights[centre + cell * strides[d] - own[d] * strides[d]];
            weight[0] += tap * h * h * h * value;
            weight[d + 1] += tap * h * h * slope;
        }
    }
}
