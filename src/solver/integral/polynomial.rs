//! Reading values on the cells anywhere in the box, through local polynomials.
//!
//! Derivatives are taken at the centres, then interpolated. Those along different axes commute, so
//! the divergence of a curl is zero to round-off.

use std::ops::Range;

use ndarray::{Array3, ArrayView3, Slice, Zip};

use super::mesh::{Mesh, Set};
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

    /// Between the two nearest centres, and level from the last one to the wall. Its weights are
    /// never negative, and add up to one.
    pub fn linear(mesh: &Mesh, axis: Axis, at: f64) -> Self {
        let cells = mesh.cells[axis.index()];
        let place = place(mesh, axis, at).clamp(0.0, (cells - 1) as f64);
        Self::lagrange((place as usize).min(cells - 2), 2, place)
    }

    fn cubic(mesh: &Mesh, axis: Axis, at: f64) -> Self {
        let (cells, place) = (mesh.cells[axis.index()], place(mesh, axis, at));
        if (place - place.round()).abs() < 1e-11 {
            return Self::lagrange(place.round() as usize, 1, place);
        }
        Self::lagrange(((place - 1.0) as usize).min(cells - 4), 4, place)
    }

    fn lagrange(first: usize, count: usize, place: f64) -> Self {
        let weight = |own: usize| {
            let others = (0..count).filter(|&other| other != own);
            let factor = |other| (place - (first + other) as f64) / (own as f64 - other as f64);
            others.map(factor).product()
        };
        Self {
            first,
            weights: (0..count).map(weight).collect(),
        }
    }

    /// The same reading, of the derivative at the centres.
    fn differentiated(&self, mesh: &Mesh, axis: Axis) -> Self {
        let (cells, h) = (mesh.cells[axis.index()], mesh.spacing[axis.index()]);
        // In twelfths: the quartic about an inner cell, and the cubic through the four at an end.
        let slope = |cell: usize| -> (usize, &[f64]) {
            match (cell, cells - 1 - cell) {
                (0, _) => (0, &[-22.0, 36.0, -18.0, 4.0]),
                (1, _) => (0, &[-4.0, -6.0, 12.0, -2.0]),
                (_, 1) => (cells - 4, &[2.0, -12.0, 6.0, 4.0]),
                (_, 0) => (cells - 4, &[-4.0, 18.0, -36.0, 22.0]),
                _ => (cell - 2, &[1.0, -8.0, 0.0, 8.0, -1.0]),
            }
        };
        let starts = self.taps().map(|(cell, _)| slope(cell).0);
        let (first, mut weights) = (starts.min().unwrap_or(0), Vec::new());
        for (cell, weight) in self.taps() {
            let (start, taps) = slope(cell);
            weights.resize(weights.len().max(start - first + taps.len()), 0.0);
            for (total, tap) in weights[start - first..].iter_mut().zip(taps) {
                *total += weight * tap / (12.0 * h);
            }
        }
        Self { first, weights }
    }
}

/// In cells from the first centre.
fn place(mesh: &Mesh, axis: Axis, at: f64) -> f64 {
    let d = axis.index();
    at.clamp(0.0, mesh.size[d]) / mesh.spacing[d] - 0.5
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
            mesh: *mesh,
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

    /// Reads a weighted sum of fields on the cells, adding up only the cells that it touches.
    pub fn read<'a>(&self, terms: impl IntoIterator<Item = (f64, &'a [f64])>) -> Array3<f64> {
        let window = self.window();
        let mut values = Array3::zeros(window.each_ref().map(Range::len));
        for (factor, field) in terms.into_iter().filter(|(_, field)| !field.is_empty()) {
            let field = self.mesh.view(Set::Cells, field);
            let part = field.slice_each_axis(|axis| Slice::from(window[axis.axis.0].clone()));
            values.scaled_add(factor, &part);
        }
        self.finish(values)
    }

    pub fn read_one(&self, field: &[f64]) -> Array3<f64> {
        self.read([(1.0, field)])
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

/// One component of the curl of the field that `read` gives.
pub(super) fn curl(
    reader: &Reader,
    component: Axis,
    read: impl Fn(&Reader, Axis) -> Array3<f64>,
) -> Array3<f64> {
    let [j, k] = component.cyclic();
    read(&reader.derivative(j), k) - read(&reader.derivative(k), j)
}

/// The divergence of the field that `read` gives.
pub(super) fn divergence(
    reader: &Reader,
    read: impl Fn(&Reader, Axis) -> Array3<f64>,
) -> Array3<f64> {
    let [x, y, z] = Axis::ALL.map(|axis| read(&reader.derivative(axis), axis));
    x + y + z
}
