//! The normal B on conducting walls.
//!
//! It never changes there, and it enters the curl of no stored edge. So the solvers leave it out of
//! their fields, and add it to what is read: B, div B and the energy.

use ndarray::Array3;

use super::{Grid, Place, Site, resample_along};
use crate::{
    field::{Points, Quantity},
    geometry::{Axis, Face, Point, Side, Vector},
};

/// A normal B below this share of the one a cell further in is round-off.
const ROUND_OFF: f64 = 1e-12;

#[derive(Clone, Default)]
pub(crate) struct WallFlux {
    /// The walls that B threads, with its values there and one entry along the normal.
    walls: Vec<(Face, Array3<f64>)>,
    /// ½∫B² over the half cells at those walls.
    pub energy: f64,
}

impl WallFlux {
    /// `b` gives a component of B at the start.
    pub fn new(grid: &Grid, b: impl Fn(Axis, &Points) -> Option<Array3<f64>>) -> Self {
        let mut flux = Self::default();
        for face in Face::ALL {
            let (d, line) = (face.axis.index(), grid.axis(face.axis));
            if line.wall_node(face.side).is_some() {
                continue;
            }
            let (wall, width) = (wall_position(grid, face), wall_cell(grid, face).1);
            let mut at = grid.points(Site::Face(face.axis));
            at.weights[d] = vec![0.5 * width];
            let mut read = |depth: f64| {
                at.points.0[d] = vec![wall - face.outward() * depth];
                // A formula may be singular on the wall and sound everywhere else.
                let values =
                    b(face.axis, &at.points)?.mapv_into(|b| if b.is_finite() { b } else { 0.0 });
                let peak = values.fold(0.0, |peak: f64, b| peak.max(b.abs()));
                (peak > 0.0).then_some((values, peak))
            };
            if let Some((values, peak)) = read(0.0)
                && read(0.5 * width).is_none_or(|(_, inner)| peak > ROUND_OFF * inner)
            {
                flux.energy += 0.5 * at.integrate(&values, |b| b * b);
                flux.walls.push((face, values));
            }
        }
        flux
    }

    pub fn is_empty(&self) -> bool {
        self.walls.is_empty()
    }

    /// Adds its part to `values`, which were read from the stored B alone.
    pub fn complete(
        &self,
        grid: &Grid,
        quantity: Quantity,
        component: Axis,
        points: &Points,
        mut values: Array3<f64>,
    ) -> Array3<f64> {
        for (face, flux) in &self.walls {
            let (d, line, (cell, width)) = (
                face.axis.index(),
                grid.axis(face.axis),
                wall_cell(grid, *face),
            );
            let weight = |at: f64| match quantity {
                Quantity::B if component == face.axis => {
                    (1.0 - (at - wall_position(grid, *face)).abs() / width).max(0.0)
                }
                Quantity::DivB => {
                    line.reading(Place::Cell, at)
                        .apply(|own| f64::from(own == cell))
                        * face.outward()
                        / width
                }
                _ => 0.0,
            };
            if points.0[d].iter().all(|&at| weight(at) == 0.0) {
                continue;
            }
            let stencils = grid.stencils(Site::Cell, points);
            let along = |values: &Array3<f64>, axis: Axis| {
                resample_along(values, axis, &stencils[axis.index()])
            };
            let [first, second] = face.axis.others();
            let flux = along(&along(flux, first), second).index_axis_move(ndarray::Axis(d), 0);
            for (mut plane, &at) in values.axis_iter_mut(ndarray::Axis(d)).zip(&points.0[d]) {
                plane.scaled_add(weight(at), &flux);
            }
        }
        values
    }

    /// Its part of B at a point.
    pub fn at(&self, grid: &Grid, point: Point) -> Vector {
        let points = Points::single(point);
        let part = |axis| self.complete(grid, Quantity::B, axis, &points, Array3::zeros([1; 3]));
        Vector::from(Axis::ALL.map(|axis| part(axis)[[0; 3]]))
    }

    /// Its part of div B in every cell, unless that is zero.
    pub fn divergence(&self, grid: &Grid) -> Option<Array3<f64>> {
        (!self.is_empty()).then(|| {
            let (cells, zeros) = (
                grid.points(Site::Cell).points,
                Array3::zeros(grid.shape(Site::Cell)),
            );
            self.complete(grid, Quantity::DivB, Axis::X, &cells, zeros)
        })
    }
}

fn wall_position(grid: &Grid, face: Face) -> f64 {
    f64::from(face.side == Side::Max) * grid.axis(face.axis).length()
}

/// The cell next to a wall, and its width.
fn wall_cell(grid: &Grid, face: Face) -> (usize, f64) {
    let line = grid.axis(face.axis);
    let cell = line.cell_at(wall_position(grid, face));
    (cell, line.weights(Place::Cell)[cell])
}
