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
    mesh::{Components, Mesh, Set, add_scaled},
    system::RightSide,
};
use crate::geometry::Axis;

/// The source F and the wall data of one solve. An empty list stands for zeros.
pub(super) struct Forcing {
    /// The part of F that is made of earlier levels, with a value in every cell.
    pub history: Components,
    /// Its divergence, on all walls.
    pub history_divergence: Vec<f64>,
    /// The part on wires and loops, which is too sharp to extrapolate.
    pub filaments: Components,
    /// The rest of F.
    pub sources: Components,
    /// As in [`RightSide`].
    pub tangential: Components,
    pub divergence: Vec<f64>,
    pub absorption: f64,
}

impl Forcing {
    /// F
    pub fn total(&self) -> Components {
        let mut total = self.history.clone();
        for (d, total) in total.iter_mut().enumerate() {
            add_scaled(total, 1.0, &self.sources[d]);
            add_scaled(total, 1.0, &self.filaments[d]);
        }
        total
    }
}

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
            excess: kernel.is_corrected.then_some(excess),
        }
    }

    /// Sharpens F to F − c Σ d²F, and allows for its steps in the derivatives that the walls are given.
    pub fn prepare(&self, forcing: &Forcing, boundary: &Boundary) -> RightSide {
        let mut right_side = RightSide {
            volume: forcing.total(),
            tangential: forcing.tangential.clone(),
            divergence: forcing.divergence.clone(),
            absorption: forcing.absorption,
        };
        let Some(excess) = self.excess else {
            return right_side;
        };
        // The potential of a staircase is right at the cells' centres, but too steep at their faces.
        let steepening =
            (self.mesh.spacing).map(|h| -h * sawtooth_potential(self.kappa * h, 0.5)[1]);
        right_side.divergence.resize(boundary.panels.len(), 0.0);
        for (c, component) in Axis::ALL.into_iter().enumerate() {
            let plain = right_side.volume[c].clone();
            let mut sharp = self.mesh.view_mut(Set::Cells, &mut right_side.volume[c]);
            for axis in Axis::ALL {
                let plain = self.mesh.view(Set::Cells, &plain);
                add_second_difference(sharp.view_mut(), -excess[axis.index()], plain, axis);
            }
            for (index, panel) in boundary.panels.iter().enumerate() {
                let (d, rise) = (
                    panel.normal.index(),
                    self.rise(forcing, boundary, index, component),
                );
                sharp[panel.cell] -= excess[d] * rise;
                if panel.normal == component {
                    right_side.divergence[index] += panel.outward() * steepening[d] * rise;
                } else if boundary.absorbs[index] {
                    right_side.tangential[c][index] += steepening[d] * rise;
                }
            }
        }
        right_side
    }

    /// By how much F rises from the cell behind a panel to a cell beyond the wall.
    ///
    /// The history meets a conductor's conditions, so it continues as its mirror image. That keeps the
    /// operator symmetric, where extrapolating it would make the dispersive scheme grow.
    fn rise(&self, forcing: &Forcing, boundary: &Boundary, index: usize, component: Axis) -> f64 {
        let (panel, c) = (boundary.panels[index], component.index());
        let [_, rows, columns] = self.mesh.cells;
        let at = |values: &[f64], depth: usize| {
            let (mut cell, d) = (panel.cell, panel.normal.index());
            cell[d] = cell[d].abs_diff(depth);
            let place = (cell[0] * rows + cell[1]) * columns + cell[2];
            values.get(place).copied().unwrap_or(0.0)
        };
        let parabola = |values: &[f64]| 2.0 * at(values, 0) - 3.0 * at(values, 1) + at(values, 2);
        let (history, filaments) = (&forcing.history[c], &forcing.filaments[c]);
        let of_the_rest = if boundary.absorbs[index] {
            parabola(history)
        } else if panel.normal == component {
            let slope = forcing.history_divergence.get(index).unwrap_or(&0.0);
            panel.outward() * self.mesh.spacing[c] * slope
        } else {
            -2.0 * (at(history, 0) + at(filaments, 0))
        };
        parabola(&forcing.sources[c]) + of_the_rest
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

/// The periodic s with k²s − s″ = x on [−½, ½], and its slope.
pub(super) fn sawtooth_potential(k: f64, x: f64) -> [f64; 2] {
    if k < 0.01 {
        return [x * (0.25 - x * x) / 6.0, (0.25 - 3.0 * x * x) / 6.0];
    }
    let [right, left] = [x, -x].map(|x| 0.5 * (k * (x - 0.5)).exp() / -(-k).exp_m1());
    [x - (right - left), 1.0 - k * (right + left)].map(|part| part / (k * k))
}
