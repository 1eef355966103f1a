//! The modes of one axis, for the fast diagonalisation method (Lynch, Rice and Thomas, 1964).
//!
//! They are the singular vectors of the difference D from nodes to cells:
//!
//! ```text
//! D (node mode m) = σₘ (cell mode m)
//! ```
//!
//! Both sets are orthonormal under the grid's weights. Where one set lacks a mode, σ is zero and
//! that set's column is zero. On uniform cells they are sines and cosines.

use std::f64::consts::{FRAC_PI_2, PI};

use ndarray::{Array1, Array2, s};

use crate::{
    scenario::WallKind,
    solver::yee::{AxisGrid, Place, Stencil, svd::Svd},
    support::{error::Result, progress::Progress},
};

#[derive(Clone, Debug)]
pub(crate) struct Basis {
    /// In rising order.
    pub sigma: Vec<f64>,
    node: Array2<f64>,
    cell: Array2<f64>,
}

impl Basis {
    pub fn new(axis: &AxisGrid, progress: &Progress) -> Result<Self> {
        let mut basis = if axis.is_uniform() {
            Self::of_uniform_cells(axis)
        } else {
            Self::of_graded_cells(axis, progress)?
        };
        for place in [Place::Node, Place::Cell] {
            let vectors = if place == Place::Node {
                &mut basis.node
            } else {
                &mut basis.cell
            };
            normalise_columns(vectors, axis.weights(place));
        }
        Ok(basis)
    }

    /// Mode m is cos(kx − phase) on the nodes, and σ = 2 sin(kh/2)/h.
    fn of_uniform_cells(axis: &AxisGrid) -> Self {
        let (cells, nodes) = (axis.cells(), axis.points(Place::Node).len());
        let [low, high] = axis.ends().map(WallKind::fixes_tangential_e);
        let count = cells.max(nodes);
        // k as quarter waves over the box, and the phase as quarter turns.
        let wave = |mode: usize| match axis.is_periodic() {
            true => (
                4 * mode.div_ceil(2),
                usize::from(mode > 0 && mode.is_multiple_of(2)),
            ),
            false => (2 * mode + usize::from(low != high), usize::from(low)),
        };
        // Whole-number angles make the table small, and the zeros and symmetries exact.
        let quarter = 2 * cells;
        let cosines: Vec<f64> = (0..4 * quarter)
            .map(|angle| cosine(angle, quarter))
            .collect();
        let value = |half_cells: usize, mode: usize, extra_quarters: usize| {
            let (quarter_waves, phase) = wave(mode);
            cosines[(quarter_waves * half_cells + (4 + extra_quarters - phase) * quarter)
                % cosines.len()]
        };
        let first_node = usize::from(low);
        let spacing = axis.length() / cells as f64;
        let sigma = |mode| 2.0 * (wave(mode).0 as f64 * PI / (4 * cells) as f64).sin() / spacing;
        // A periodic axis has a uniform cell mode too, though no node mode has it as its difference.
        let cell_turn = |mode| usize::from(!(axis.is_periodic() && mode == 0));
        Self {
            sigma: (0..count).map(sigma).collect(),
            node: Array2::from_shape_fn((nodes, count), |(i, m)| value(2 * (i + first_node), m, 0)),
            cell: Array2::from_shape_fn((cells, count), |(i, m)| value(2 * i + 1, m, cell_turn(m))),
        }
    }

    /// By a singular value decomposition. The uniform mode, where there is one, is set exactly.
    fn of_graded_cells(axis: &AxisGrid, progress: &Progress) -> Result<Self> {
        let [node_roots, cell_roots] = [Place::Node, Place::Cell]
            .map(|place| Array1::from_iter(axis.weights(place).iter().map(|weight| weight.sqrt())));
        let (cells, nodes) = (cell_roots.len(), node_roots.len());
        let count = cells.max(nodes);
        let mut difference = Array2::zeros((count, count));
        for cell in 0..cells {
            for (node, sign) in axis.nodes_of(cell).into_iter().zip([-1.0, 1.0]) {
                if let Some(node) = node {
                    difference[(cell, node)] += sign / (cell_roots[cell] * node_roots[node]);
                }
            }
        }
        let mut svd = Svd::new(difference, progress)?;
        let uniform_on_nodes = nodes > cells || axis.is_periodic();
        let uniform_on_cells = cells > nodes || axis.is_periodic();
        let first = usize::from(uniform_on_nodes || uniform_on_cells);
        svd.values[..first].fill(0.0);
        let unweighted = |vectors: Array2<f64>, roots: &Array1<f64>, has_uniform: bool| {
            let mut vectors = vectors.slice(s![.., ..roots.len()]).to_owned();
            for mut vector in vectors.rows_mut().into_iter().filter(|_| has_uniform) {
                let uniform = vector.dot(roots) / roots.dot(roots);
                vector.scaled_add(-uniform, roots);
            }
            Array2::from_shape_fn((roots.len(), count), |(point, mode)| match mode < first {
                true => f64::from(has_uniform),
                false => vectors[(mode, point)] / roots[point],
            })
        };
        Ok(Self {
            sigma: svd.values,
            node: unweighted(svd.right, &node_roots, uniform_on_nodes),
            cell: unweighted(svd.left, &cell_roots, uniform_on_cells),
        })
    }

    pub fn len(&self) -> usize {
        self.sigma.len()
    }

    /// Indexed `[point, mode]`.
    pub fn vectors(&self, place: Place) -> &Array2<f64> {
        match place {
            Place::Node => &self.node,
            Place::Cell => &self.cell,
        }
    }

    /// Each mode's value as read through a stencil.
    pub fn read(&self, place: Place, stencil: Stencil) -> Vec<f64> {
        let vectors = self.vectors(place);
        (0..self.len())
            .map(|mode| stencil.apply(|point| vectors[[point, mode]]))
            .collect()
    }

    /// The modes of a load along this axis. Round-off is set to zero, because a false gradient
    /// would be amplified by 1/κ², and because rows without a source are skipped.
    pub fn analyse(&self, place: Place, load: &[f64]) -> Vec<f64> {
        let mut modes = Array1::zeros(self.len());
        for (row, &weight) in self
            .vectors(place)
            .outer_iter()
            .zip(load)
            .filter(|(_, w)| **w != 0.0)
        {
            modes.scaled_add(weight, &row);
        }
        let noise = 2e-15
            * modes
                .iter()
                .fold(0.0, |largest: f64, mode: &f64| largest.max(mode.abs()));
        modes
            .iter()
            .map(|&mode| if mode.abs() < noise { 0.0 } else { mode })
            .collect()
    }
}

/// The cosine of `angle`, where `quarter` is a right angle.
fn cosine(angle: usize, quarter: usize) -> f64 {
    let folded = angle.min(4 * quarter - angle);
    (FRAC_PI_2 * (quarter as f64 - folded as f64) / quarter as f64).sin()
}

fn normalise_columns(vectors: &mut Array2<f64>, weights: &[f64]) {
    let mut squares = Array1::<f64>::zeros(vectors.ncols());
    for (row, weight) in vectors.outer_iter().zip(weights) {
        squares.zip_mut_with(&row, |sum, value| *sum += weight * value * value);
    }
    *vectors *= &squares.mapv(|square| {
        if square > 0.0 {
            square.sqrt().recip()
        } else {
            0.0
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::WallKind::{Absorbing, Conductor, Magnetic, Periodic};

    fn assert_singular_vectors(axis: &AxisGrid) {
        let basis = Basis::new(axis, &Progress::default()).unwrap();
        for place in [Place::Node, Place::Cell] {
            let (vectors, weights) = (basis.vectors(place), axis.weights(place));
            for ((row, column), product) in vectors.dot(&vectors.t()).indexed_iter() {
                let identity = f64::from(row == column);
                assert!(
                    (product * weights[row] - identity).abs() < 1e-11,
                    "{axis:?} {place:?}"
                );
            }
        }
        for ((cell, mode), value) in basis.cell.indexed_iter() {
            let [low, high] = axis
                .nodes_of(cell)
                .map(|node| node.map_or(0.0, |node| basis.node[[node, mode]]));
            let difference = (high - low) / axis.weights(Place::Cell)[cell];
            assert!(
                (difference - basis.sigma[mode] * value).abs() < 1e-9,
                "{axis:?} mode {mode}"
            );
        }
    }

    #[test]
    fn the_modes_are_complete_and_diagonalise_the_difference() {
        let walls = [Conductor, Magnetic, Absorbing];
        let pairs = walls
            .into_iter()
            .flat_map(|low| walls.map(|high| [low, high]));
        for ends in pairs.chain([[Periodic; 2]]) {
            for cells in 1..=9 {
                for power in [1, 3] {
                    let bound = |bound| 1.7 * (bound as f64 / cells as f64).powi(power);
                    assert_singular_vectors(&AxisGrid::new((0..=cells).map(bound).collect(), ends));
                }
            }
        }
    }
}
