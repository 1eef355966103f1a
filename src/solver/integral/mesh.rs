//! Where values live: at the centres of equal cells, and of the panels that these cut from the walls.
//!
//! Values are flat, in `[x, y, z]` order. Two opposite walls make one array that is two points thick.
//! A field on all walls holds the pairs for x, y and z in turn.

use std::ops::Range;

use ndarray::{ArrayView3, ArrayViewMut3};

pub(super) use crate::solver::krylov::{add_scaled, dot};
use crate::{
    field::Points,
    geometry::{Axis, Domain, Side},
};

/// Three components, each on the cells or each on the walls.
pub(super) type Components = [Vec<f64>; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Set {
    Cells,
    /// The two walls normal to an axis.
    Walls(Axis),
}

impl Set {
    pub const WALLS: [Self; 3] = [
        Self::Walls(Axis::X),
        Self::Walls(Axis::Y),
        Self::Walls(Axis::Z),
    ];

    /// Whether it has a point in every cell along the axis.
    pub fn spans(self, axis: Axis) -> bool {
        self != Self::Walls(axis)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mesh {
    pub cells: [usize; 3],
    pub size: [f64; 3],
    pub spacing: [f64; 3],
}

/// A panel, and the cell behind it.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub normal: Axis,
    pub side: Side,
    pub cell: [usize; 3],
}

impl Panel {
    /// The outward normal's one non-zero component.
    pub fn outward(self) -> f64 {
        if self.side == Side::Min { -1.0 } else { 1.0 }
    }
}

impl Mesh {
    pub fn new(domain: &Domain) -> Self {
        Self {
            cells: domain.cells,
            size: domain.size,
            spacing: Axis::ALL.map(|axis| domain.spacing(axis)),
        }
    }

    pub fn shape(&self, set: Set) -> [usize; 3] {
        Axis::ALL.map(|axis| {
            if set.spans(axis) {
                self.cells[axis.index()]
            } else {
                2
            }
        })
    }

    pub fn count(&self, set: Set) -> usize {
        self.shape(set).iter().product()
    }

    /// The sides of one element. A panel has no thickness.
    pub fn widths(&self, set: Set) -> [f64; 3] {
        Axis::ALL.map(|axis| self.spacing[axis.index()] * f64::from(set.spans(axis)))
    }

    /// A cell's volume or a panel's area.
    pub fn measure(&self, set: Set) -> f64 {
        let widths = self.widths(set).into_iter();
        widths.filter(|&width| width > 0.0).product()
    }

    /// The longest side of a cell.
    pub fn coarsest(&self) -> f64 {
        self.spacing.into_iter().fold(0.0, f64::max)
    }

    /// The set's coordinates along an axis, in half cells.
    pub fn half_steps(&self, set: Set, axis: Axis) -> Vec<i32> {
        let cells = self.cells[axis.index()] as i32;
        if set.spans(axis) {
            (0..cells).map(|cell| 2 * cell + 1).collect()
        } else {
            vec![0, 2 * cells]
        }
    }

    /// Every point of the set, in half cells.
    pub fn sites(&self, set: Set) -> Vec<[i32; 3]> {
        let [x, y, z] = Axis::ALL.map(|axis| self.half_steps(set, axis));
        let site = |(i, j, k): (usize, usize, usize)| [x[i], y[j], z[k]];
        let indices = ndarray::indices(self.shape(set));
        indices.into_iter().map(site).collect()
    }

    /// From half cells to lengths.
    pub fn position(&self, site: [i32; 3]) -> [f64; 3] {
        Axis::ALL.map(|axis| self.coordinate(axis, site[axis.index()]))
    }

    fn coordinate(&self, axis: Axis, half_steps: i32) -> f64 {
        let d = axis.index();
        self.size[d] * (f64::from(half_steps) / (2 * self.cells[d]) as f64)
    }

    pub fn points(&self, set: Set) -> Points {
        Points(Axis::ALL.map(|axis| {
            let steps = self.half_steps(set, axis).into_iter();
            steps.map(|step| self.coordinate(axis, step)).collect()
        }))
    }

    pub fn panel_count(&self) -> usize {
        self.pair(Axis::Z).end
    }

    /// Where the two walls normal to `axis` lie in a field on all walls.
    pub fn pair(&self, axis: Axis) -> Range<usize> {
        let earlier = &Set::WALLS[..axis.index()];
        let start = earlier.iter().map(|&set| self.count(set)).sum();
        start..start + self.count(Set::Walls(axis))
    }

    /// All panels, in the order of a field on all walls.
    pub fn panels(&self) -> impl Iterator<Item = Panel> + use<> {
        let mesh = *self;
        Axis::ALL.into_iter().flat_map(move |normal| {
            let indices = ndarray::indices(mesh.shape(Set::Walls(normal)));
            indices.into_iter().map(move |index| {
                let (mut cell, d): ([usize; 3], _) = (index.into(), normal.index());
                let side = Side::BOTH[cell[d]];
                cell[d] *= mesh.cells[d] - 1;
                Panel { normal, side, cell }
            })
        })
    }

    pub fn view<'a>(&self, set: Set, values: &'a [f64]) -> ArrayView3<'a, f64> {
        ArrayView3::from_shape(self.shape(set), values).expect("one value for each point")
    }

    pub fn view_mut<'a>(&self, set: Set, values: &'a mut [f64]) -> ArrayViewMut3<'a, f64> {
        ArrayViewMut3::from_shape(self.shape(set), values).expect("one value for each point")
    }
}

/// An array's values in `[x, y, z]` order.
pub(super) fn flat(values: ndarray::Array3<f64>) -> Vec<f64> {
    match values.as_slice() {
        Some(ordered) => ordered.to_vec(),
        None => values.iter().copied().collect(),
    }
}
