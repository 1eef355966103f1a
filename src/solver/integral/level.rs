//! One stored time level: a field on the cells, with its wall values, divergence and probe values.

use super::{
    mesh::{Components, Mesh, Set, add_scaled, flat},
    polynomial::{Reader, curl},
};
use crate::{
    field::Points,
    geometry::{Axis, Point},
};

/// Every part is linear in the field, so a scheme combines them all alike. A part that the run does
/// not need is empty.
#[derive(Clone, Default)]
pub(super) struct Level {
    pub cells: Components,
    /// On all walls, for the history that an absorbing wall needs.
    pub walls: Components,
    /// Its divergence according to Gauss's law.
    pub divergence: Scalar,
    pub probes: Vec<AtProbe>,
}

#[derive(Clone, Default)]
pub(super) struct Scalar {
    pub cells: Vec<f64>,
    pub walls: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct AtProbe {
    pub value: [f64; 3],
    pub curl: [f64; 3],
}

impl Scalar {
    /// Fills it from a function that gives the values on a tensor grid.
    pub fn sample(mesh: &Mesh, values: impl Fn(&Points) -> ndarray::Array3<f64>) -> Self {
        let on = |set| flat(values(&mesh.points(set)));
        Self {
            cells: on(Set::Cells),
            walls: Set::WALLS.map(on).concat(),
        }
    }

    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        grow_by(&mut self.cells, factor, &other.cells);
        grow_by(&mut self.walls, factor, &other.walls);
    }

    pub fn is_finite(&self) -> bool {
        self.cells.iter().chain(&self.walls).all(|v| v.is_finite())
    }
}

impl Level {
    pub fn sum<'a>(terms: impl IntoIterator<Item = (f64, &'a Self)>) -> Self {
        let mut sum = Self::default();
        for (factor, level) in terms {
            sum.add_scaled(factor, level);
        }
        sum
    }

    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        if factor == 0.0 {
            return;
        }
        for d in 0..3 {
            grow_by(&mut self.cells[d], factor, &other.cells[d]);
            grow_by(&mut self.walls[d], factor, &other.walls[d]);
        }
        self.divergence.add_scaled(factor, &other.divergence);
        let count = self.probes.len().max(other.probes.len());
        self.probes.resize(count, AtProbe::default());
        for (own, other) in self.probes.iter_mut().zip(&other.probes) {
            add_scaled(&mut own.value, factor, &other.value);
            add_scaled(&mut own.curl, factor, &other.curl);
        }
    }

    pub fn at_probe(&self, index: usize) -> AtProbe {
        self.probes.get(index).copied().unwrap_or_default()
    }

    /// The field at a point by the local polynomial, where there is no integral form to read.
    pub fn interpolate(&self, mesh: &Mesh, at: Point) -> AtProbe {
        let reader = Reader::cubic(mesh, &Points::single(at));
        let read = |reader: &Reader, axis: Axis| reader.read_one(&self.cells[axis.index()]);
        AtProbe {
            value: Axis::ALL.map(|axis| read(&reader, axis).sum()),
            curl: Axis::ALL.map(|axis| curl(&reader, axis, read).sum()),
        }
    }

    /// Follows the probes from `old` to `new`. One that has not moved keeps its value.
    pub fn move_probes(&mut self, mesh: &Mesh, old: &[Point], new: &[Point]) {
        let value = |&at: &Point| match old.iter().position(|&other| other == at) {
            Some(index) => self.at_probe(index),
            None => self.interpolate(mesh, at),
        };
        self.probes = new.iter().map(value).collect();
    }
}

/// `total += factor * values`, where an empty list stands for zeros.
pub(super) fn grow_by(total: &mut Vec<f64>, factor: f64, values: &[f64]) {
    if total.is_empty() {
        total.extend(values.iter().map(|value| factor * value));
    } else {
        add_scaled(total, factor, values);
    }
}
