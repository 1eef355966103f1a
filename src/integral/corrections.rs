//! The local corrections that make sums over constant cells and panels converge.
//!
//! Exact integrals of piecewise constant data smooth the data by c·d², where d² is the undivided
//! second difference along an axis and c is about 1/24. So the cells are sharpened by as much
//! beforehand, and the panels' unknowns are understood as sharpened densities.

use std::f64::consts::{LN_2, TAU};

use ndarray::{ArrayView3, ArrayViewMut3, Slice};

use super::{
    boundary::Boundary,
    kernel::Kernel,
    mesh::{Mesh, Set, add_scaled},
};
use crate::{
    geometry::{Axis, Side},
    scenario::Quadrature,
};

pub(super) struct Corrections {
    mesh: Mesh,
    kappa: f64,
    /// c along each axis; none in the published quadrature.
    excess: Option<[f64; 3]>,
}

impl Corrections {
    pub fn new(kernel: &Kernel) -> Self {
        let excess = kernel.mesh.spacing.map(|h| excess(kernel.kappa * h));
        Self {
            mesh: kernel.mesh,
            kappa: kernel.kappa,
            excess: (kernel.quadrature == Quadrature::Corrected).then_some(excess),
        }
    }

    /// F − c Σ d²F for one component, given div w on the walls.
    ///
    /// Beyond a conductor F goes on as its mirror image, which keeps the operator symmetric.
    /// At an absorbing wall a cell borrows its neighbour's d².
    pub fn sharpen(
        &self,
        load: &[f64],
        component: Axis,
        boundary: &Boundary,
        divergence: &[f64],
    ) -> Vec<f64> {
        let mut sharp = load.to_vec();
        let Some(excess) = self.excess else {
            return sharp;
        };
        let plain = self.mesh.view(Set::Cells, load);
        let mut view = self.mesh.view_mut(Set::Cells, &mut sharp);
        for axis in Axis::ALL {
            add_second_difference(view.view_mut(), -excess[axis.index()], plain, axis);
        }
        for (index, panel) in boundary.panels.iter().enumerate() {
            let d = panel.normal.index();
            let [first, second, third] = [0, 1, 2].map(|depth| {
                let mut cell = panel.cell;
                cell[d] = match panel.side {
                    Side::Min => depth,
                    Side::Max => cell[d] - depth,
                };
                plain[cell]
            });
            let beyond = if boundary.absorbs[index] {
                3.0 * (first - second) + third
            } else if panel.normal == component {
                // F is close to κ²w, whose slope here is the divergence.
                let slope = self.kappa.powi(2) * divergence.get(index).unwrap_or(&0.0);
                first + panel.outward() * self.mesh.spacing[d] * slope
            } else {
                -first
            };
            view[panel.cell] -= excess[d] * (beyond - first);
        }
        sharp
    }

    /// The density itself at the panels' centres, as a jump term needs it.
    pub fn point_values(&self, normal: Axis, density: &[f64]) -> Vec<f64> {
        let (set, mut values) = (Set::Walls(normal), density.to_vec());
        if let Some(excess) = self.excess {
            for axis in normal.others() {
                let total = self.mesh.view_mut(set, &mut values);
                let density = self.mesh.view(set, density);
                add_second_difference(total, excess[axis.index()], density, axis);
            }
        }
        values
    }

    /// Adds a multiple of what flat panels miss of a single layer's derivative along its own wall:
    /// (ln 2/2π) h ∂q/∂x.
    pub fn add_slope(
        &self,
        normal: Axis,
        along: Axis,
        factor: f64,
        density: &[f64],
        total: &mut [f64],
    ) {
        if self.excess.is_none() {
            return;
        }
        let (set, axis) = (Set::Walls(normal), ndarray::Axis(along.index()));
        let (density, last) = (
            self.mesh.view(set, density),
            self.mesh.cells[along.index()] - 1,
        );
        let mut slopes = vec![0.0; total.len()];
        let mut view = self.mesh.view_mut(set, &mut slopes);
        for (index, mut line) in view.axis_iter_mut(axis).enumerate() {
            let (low, high) = (index.saturating_sub(1), (index + 1).min(last));
            let weight = 1.0 / (high - low) as f64;
            line.scaled_add(weight, &density.index_axis(axis, high));
            line.scaled_add(-weight, &density.index_axis(axis, low));
        }
        add_scaled(total, factor * LN_2 / TAU, &slopes);
    }
}

/// cosh(k/2)/(4 sinh²(k/2)) − 1/k², in a form that neither overflows nor cancels.
fn excess(k: f64) -> f64 {
    if k < 0.02 {
        return 1.0 / 24.0 - 7.0 * k * k / 1920.0;
    }
    (-0.5 * k).exp() * (1.0 + (-k).exp()) / (2.0 * (-k).exp_m1().powi(2)) - 1.0 / (k * k)
}

/// Adds a multiple of d², with the end values repeated beyond the ends.
fn add_second_difference(
    mut total: ArrayViewMut3<'_, f64>,
    factor: f64,
    values: ArrayView3<'_, f64>,
    axis: Axis,
) {
    let axis = ndarray::Axis(axis.index());
    let (lower, upper) = (Slice::from(..-1), Slice::from(1..));
    for (own, neighbour) in [(lower, upper), (upper, lower)] {
        ndarray::Zip::from(total.slice_axis_mut(axis, own))
            .and(values.slice_axis(axis, own))
            .and(values.slice_axis(axis, neighbour))
            .for_each(|total, own, neighbour| *total += factor * (neighbour - own));
    }
}
