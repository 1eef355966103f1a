//! The local corrections that make sums over constant cells and panels converge.
//!
//! Exact integrals of piecewise constant data smooth the data by c·d², where d² is the undivided
//! second difference along an axis and c is about 1/24. So the cells are sharpened by as much
//! beforehand, and the panels' unknowns are understood as sharpened densities. Along a graded axis
//! each cell has weights of its own.

use std::f64::consts::{LN_2, TAU};

use ndarray::{ArrayView3, ArrayViewMut3};

use super::{
    boundary::Boundary,
    kernel::Kernel,
    mesh::{Components, Element, Mesh, Set, add_scaled},
    polynomial::Stencil,
    sharpening::{Sharpening, sharpening},
    system::RightSide,
};
use crate::geometry::Axis;

/// The source F and the wall data of one solve. An empty list stands for zeros.
pub(super) struct Forcing {
    /// The part of F that is made of earlier levels, with a value in every cell.
    pub history: Components,
    /// The part on wires and loops, which is too sharp to extrapolate.
    pub filaments: Components,
    /// The rest of F.
    pub sources: Components,
    /// As in [`RightSide`].
    pub tangential: Components,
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
    /// For each cell along each axis; none in the published quadrature.
    sharpening: Option<[Vec<Sharpening>; 3]>,
    /// At each wall, the weights by depth that extrapolate to the mirror image of the first cell.
    beyond: [[Stencil; 2]; 3],
    /// Each panel's single layer at its own centre.
    pub own_weights: Vec<f64>,
}

impl Corrections {
    pub fn new(kernel: &Kernel) -> Self {
        let mesh = &kernel.mesh;
        let along_axes = || Axis::ALL.map(|axis| sharpening(mesh.line(axis), kernel.kappa));
        let beyond = |axis: Axis| {
            let (centres, size) = (&mesh.line(axis).centres, mesh.size[axis.index()]);
            let from_max = centres.iter().rev().map(|centre| size - centre);
            [centres.clone(), from_max.collect()]
                .map(|depths| Stencil::lagrange(&depths, 0..3, -depths[0]))
        };
        let mut last = ([0.0; 3], 0.0);
        let own_weight = |panel: Element| {
            if panel.widths != last.0 {
                last = (panel.widths, kernel.weight(panel.widths, [0.0; 3])[0]);
            }
            last.1
        };
        let panels = Set::WALLS.into_iter().flat_map(|set| mesh.elements(set));
        Self {
            mesh: mesh.clone(),
            own_weights: panels.map(own_weight).collect(),
            kappa: kernel.kappa,
            beyond: Axis::ALL.map(beyond),
            sharpening: kernel.is_corrected.then(along_axes),
        }
    }

    /// Sharpens F to F − c Σ d²F, and allows for its steps in the derivatives that the walls are given.
    pub fn prepare(&self, forcing: &Forcing, boundary: &Boundary) -> RightSide {
        let mut right_side = RightSide {
            volume: forcing.total(),
            tangential: forcing.tangential.clone(),
            divergence: Vec::new(),
            absorption: forcing.absorption,
        };
        let Some(sharpening) = &self.sharpening else {
            return right_side;
        };
        // The potential of a staircase is right at the cells' centres, but too steep at their faces.
        let steepening = Axis::ALL.map(|axis| {
            let widths = &self.mesh.line(axis).widths;
            [widths[0], widths[widths.len() - 1]]
                .map(|h| -h * sawtooth_potential(self.kappa * h, 0.5)[1])
        });
        right_side.divergence.resize(boundary.panels.len(), 0.0);
        for (c, component) in Axis::ALL.into_iter().enumerate() {
            let plain = right_side.volume[c].clone();
            let mut sharp = self.mesh.view_mut(Set::Cells, &mut right_side.volume[c]);
            for axis in Axis::ALL {
                let plain = self.mesh.view(Set::Cells, &plain);
                add_differences(
                    sharp.view_mut(),
                    1.0,
                    &sharpening[axis.index()],
                    plain,
                    axis,
                );
            }
            for (index, panel) in boundary.panels.iter().enumerate() {
                let (d, rise) = (
                    panel.normal.index(),
                    self.rise(forcing, boundary, index, component),
                );
                sharp[panel.cell] += sharpening[d][panel.cell[d]][panel.side as usize] * rise;
                if panel.normal == component {
                    right_side.divergence[index] +=
                        panel.outward() * steepening[d][panel.side as usize] * rise;
                } else if boundary.absorbs[index] {
                    right_side.tangential[c][index] += steepening[d][panel.side as usize] * rise;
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
        let beyond = &self.beyond[panel.normal.index()][panel.side as usize];
        let parabola = |values: &[f64]| {
            let taps = beyond
                .taps()
                .map(|(depth, weight)| weight * at(values, depth));
            taps.sum::<f64>() - at(values, 0)
        };
        let (history, filaments) = (&forcing.history[c], &forcing.filaments[c]);
        let of_the_rest = if boundary.absorbs[index] {
            parabola(history)
        } else if panel.normal == component {
            0.0
        } else {
            -2.0 * (at(history, 0) + at(filaments, 0))
        };
        parabola(&forcing.sources[c]) + of_the_rest
    }

    /// The density itself at the panels' centres, as a jump term needs it.
    pub fn point_values(&self, normal: Axis, density: &[f64]) -> Vec<f64> {
        let (set, mut values) = (Set::Walls(normal), density.to_vec());
        if let Some(sharpening) = &self.sharpening {
            for axis in normal.others() {
                let total = self.mesh.view_mut(set, &mut values);
                let density = self.mesh.view(set, density);
                add_differences(total, -1.0, &sharpening[axis.index()], density, axis);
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
        if self.sharpening.is_none() {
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

/// Adds a multiple of the sharpening along an axis, with the end values repeated beyond the ends.
fn add_differences(
    mut total: ArrayViewMut3<'_, f64>,
    factor: f64,
    sharpening: &[Sharpening],
    values: ArrayView3<'_, f64>,
    axis: Axis,
) {
    let (axis, last) = (ndarray::Axis(axis.index()), sharpening.len() - 1);
    for (mut total, values) in total.lanes_mut(axis).into_iter().zip(values.lanes(axis)) {
        for (cell, [below, above]) in sharpening.iter().enumerate() {
            let rise = |to: usize| values[to] - values[cell];
            total[cell] +=
                factor * (below * rise(cell.saturating_sub(1)) + above * rise(last.min(cell + 1)));
        }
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
