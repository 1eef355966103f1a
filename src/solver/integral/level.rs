//! One stored time level: a gradient, and the rest of the field on the cells, walls and probes.

use super::{
    cells::Cells,
    gradient::Potential,
    mesh::{Components, add_scaled},
};
use crate::{
    field::Points,
    geometry::{Axis, Point},
};

/// Every part is linear in the field, so a scheme combines them all alike. A part that the run does
/// not need is empty.
#[derive(Clone, Default)]
pub(super) struct Level {
    /// The other parts leave its gradient out.
    pub potential: Potential,
    pub cells: Components,
    /// On all walls, for the history that an absorbing wall needs.
    pub walls: Components,
    pub probes: Vec<AtProbe>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct AtProbe {
    pub value: [f64; 3],
    pub curl: [f64; 3],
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
        self.potential.add_scaled(factor, &other.potential);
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

    /// Sets the probes. One whose value is not `known` reads the local polynomial.
    pub fn set_probes(
        &mut self,
        cells: &Cells,
        points: &[Point],
        known: impl Fn(usize) -> Option<AtProbe>,
    ) {
        let mut curl = None;
        let probe = |(index, &at): (usize, &Point)| {
            known(index).unwrap_or_else(|| {
                let curl =
                    curl.get_or_insert_with(|| Axis::ALL.map(|axis| cells.curl(&self.cells, axis)));
                let read = |part: &Vec<f64>| cells.read(part, &Points::single(at)).sum();
                AtProbe {
                    value: self.cells.each_ref().map(read),
                    curl: curl.each_ref().map(read),
                }
            })
        };
        self.probes = points.iter().enumerate().map(probe).collect();
    }

    /// Follows the probes from `old` to `new`. One that has not moved keeps its value.
    pub fn move_probes(&mut self, cells: &Cells, old: &[Point], new: &[Point]) {
        let values: Vec<_> = (0..old.len()).map(|index| self.at_probe(index)).collect();
        let known = |index: usize| Some(values[old.iter().position(|&at| at == new[index])?]);
        self.set_probes(cells, new, known);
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
