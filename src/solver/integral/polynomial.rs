//! Reading values on the cells anywhere in the box, through local polynomials.
//!
//! Derivatives are taken at the centres, then interpolated. Those along different axes commute, so
//! the divergence of a curl is zero to round-off.

use std::ops::Range;

use ndarray::{Array3, ArrayView3, Slice, Zip};

use super::mesh::{Line, Mesh, Set};
use crate::{field::Points, geometry::Axis};

/// The fewest cells along an axis: those of one cubic.
pub(super) const MIN_CELLS: usize = 4;

/// Weights on a run of cells.
#[derive(Clone)]
pub(super) struct Stencil {
    first: usize,
    weights: Vec<f64>,
}

impl Stencil {
    pub fn taps(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        (self.first..).zip(self.weights.iter().copied())
    }

    /// The weights of one stencil along each axis.
    pub fn product([x, y, z]: &[Self; 3]) -> Vec<([usize; 3], f64)> {
        let pairs = x.taps().flat_map(|x| y.taps().map(move |y| (x, y)));
        let taps =
            pairs.flat_map(|((i, x), (j, y))| z.taps().map(move |(k, z)| ([i, j, k], x * y * z)));
        taps.collect()
    }

    /// Between the two nearest centres, and level from the last one to the wall. Its weights are
    /// never negative, and add up to one.
    pub fn linear(mesh: &Mesh, axis: Axis, at: f64) -> Self {
        let (line, cells) = (mesh.line(axis), mesh.cells[axis.index()]);
        let at = at.clamp(line.centres[0], line.centres[cells - 1]);
        let below = line.centres.partition_point(|&centre| centre <= at);
        let first = below.clamp(1, cells - 1) - 1;
        Self::lagrange(&line.centres, first..first + 2, at)
    }

    fn cubic(mesh: &Mesh, axis: Axis, at: f64) -> Self {
        let (line, cells) = (mesh.line(axis), mesh.cells[axis.index()]);
        let at = at.clamp(0.0, mesh.size[axis.index()]);
        let own = line.cell_at(at);
        if (at - line.centres[own]).abs() < 1e-11 * line.widths[own] {
            return Self::lagrange(&line.centres, own..own + 1, at);
        }
        let below = own + usize::from(at > line.centres[own]);
        let first = below.saturating_sub(2).min(cells - 4);
        Self::lagrange(&line.centres, first..first + 4, at)
    }

    /// The value at a coordinate of the polynomial through a run of the points `x`.
    pub fn lagrange(x: &[f64], cells: Range<usize>, at: f64) -> Self {
        let weight = |own: usize| {
            let others = cells.clone().filter(|&other| other != own);
            others
                .map(|other| (at - x[other]) / (x[own] - x[other]))
                .product()
        };
        Self {
            first: cells.start,
            weights: cells.clone().map(weight).collect(),
        }
    }

    /// The slope of the same polynomial.
    pub fn slope(line: &Line, cells: Range<usize>, at: f64) -> Self {
        let x = &line.centres;
        let weight = |own: usize| {
            let others = cells.clone().filter(|&other| other != own);
            let (_, slope) = others.fold((1.0, 0.0), |(value, slope), other| {
                let (factor, gap) = (at - x[other], x[own] - x[other]);
                (value * factor / gap, (slope * factor + value) / gap)
            });
            // The middle weight of a central difference is zero, and is then skipped.
            slope * f64::from(f64::abs(slope) * line.widths[own] > 1e-12)
        };
        Self {
            first: cells.start,
            weights: cells.clone().map(weight).collect(),
        }
    }

    /// The same reading, of the derivative at the centres.
    fn differentiated(&self, mesh: &Mesh, axis: Axis) -> Self {
        let (line, cells) = (mesh.line(axis), mesh.cells[axis.index()]);
        // The quartic about an inner cell, and the cubic through the four at an end.
        let run = |cell: usize| match (cell, cells - 1 - cell) {
            (0 | 1, _) => 0..4,
            (_, 0 | 1) => cells - 4..cells,
            _ => cell - 2..cell + 3,
        };
        let starts = self.taps().map(|(cell, _)| run(cell).start);
        let (first, mut weights) = (starts.min().unwrap_or(0), Vec::new());
        for (cell, weight) in self.taps() {
            weights.resize(weights.len().max(run(cell).end - first), 0.0);
            for (other, tap) in Self::slope(line, run(cell), line.centres[cell]).taps() {
                weights[other - first] += weight * tap;
            }
        }
        Self { first, weights }
    }
}

/// The stencils for a tensor grid of points.
#[derive(Clone)]
pub(super) struct Reader {
    mesh: Mesh,
    stencils: [Vec<Stencil>; 3],
}

impl Reader {
    pub fn cubic(mesh: &Mesh, points: &Points) -> Self {
        Self::new(mesh, points, Stencil::cubic)
    }

    /// For what is too sharp for a cubic.
    pub fn linear(mesh: &Mesh, points: &Points) -> Self {
        Self::new(mesh, points, Stencil::linear)
    }

    fn new(mesh: &Mesh, points: &Points, stencil: fn(&Mesh, Axis, f64) -> Stencil) -> Self {
        let along = |axis: Axis| {
            let coordinates = points.0[axis.index()].iter();
            coordinates.map(|&at| stencil(mesh, axis, at)).collect()
        };
        Self {
            mesh: mesh.clone(),
            stencils: Axis::ALL.map(along),
        }
    }

    /// Reads the derivative along an axis, at the same points.
    pub fn derivative(&self, axis: Axis) -> Self {
        let mut reader = self.clone();
        for stencil in &mut reader.stencils[axis.index()] {
            *stencil = stencil.differentiated(&self.mesh, axis);
        }
        reader
    }

    /// The cells that it touches.
    fn window(&self) -> [Range<usize>; 3] {
        self.stencils.each_ref().map(|stencils| {
            let first = stencils.iter().map(|stencil| stencil.first).min();
            let end = stencils.iter().map(|s| s.first + s.weights.len()).max();
            first.unwrap_or(0)..end.unwrap_or(0)
        })
    }

    /// An empty field stands for zeros.
    pub fn read_one(&self, field: &[f64]) -> Array3<f64> {
        if field.is_empty() {
            return Array3::zeros(self.stencils.each_ref().map(Vec::len));
        }
        let (window, field) = (self.window(), self.mesh.view(Set::Cells, field));
        let part = field.slice_each_axis(|axis| Slice::from(window[axis.axis.0].clone()));
        self.finish(part.to_owned())
    }

    /// Reads a field that is worked out cell by cell.
    pub fn read_with(&self, value: impl Fn([usize; 3]) -> f64) -> Array3<f64> {
        let window = self.window();
        let [x, y, z] = window.each_ref().map(|range| range.start);
        let shape = window.each_ref().map(Range::len);
        self.finish(Array3::from_shape_fn(shape, |(i, j, k)| {
            value([x + i, y + j, z + k])
        }))
    }

    fn finish(&self, mut values: Array3<f64>) -> Array3<f64> {
        let window = self.window();
        let mut order = [0, 1, 2];
        order.sort_by_key(|&d| self.stencils[d].len());
        for d in order {
            let stencils = &self.stencils[d];
            let is_own_cell = |(stencil, cell): (&Stencil, usize)| {
                stencil.first == cell && stencil.weights == [1.0]
            };
            let mut pairs = stencils.iter().zip(window[d].start..);
            if !pairs.all(is_own_cell) {
                values = apply(values.view(), d, stencils, window[d].start);
            }
        }
        values
    }
}

fn apply(values: ArrayView3<'_, f64>, d: usize, stencils: &[Stencil], start: usize) -> Array3<f64> {
    let (mut shape, axis): ([usize; 3], _) = (values.dim().into(), ndarray::Axis(d));
    shape[d] = stencils.len();
    let mut result = Array3::zeros(shape);
    if shape[d + 1..].iter().all(|&length| length == 1) {
        let lines = Zip::from(result.lanes_mut(axis)).and(values.lanes(axis));
        lines.for_each(|out, line| {
            Zip::from(out).and(stencils).for_each(|out, stencil| {
                *out = (stencil
                    .taps()
                    .map(|(cell, weight)| weight * line[cell - start]))
                .sum();
            });
        });
        return result;
    }
    for (mut layer, stencil) in result.axis_iter_mut(axis).zip(stencils) {
        for (cell, weight) in stencil.taps().filter(|&(_, weight)| weight != 0.0) {
            layer.scaled_add(weight, &values.index_axis(axis, cell - start));
        }
    }
    result
}
