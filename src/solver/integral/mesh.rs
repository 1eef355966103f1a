//! Where values live: at the centres of the cells, and of the panels that these cut from the walls.
//!
//! Values are flat, in `[x, y, z]` order. Two opposite walls make one array that is two points thick.
//! A field on all walls holds the pairs for x, y and z in turn.

use std::{array, ops::Range, sync::Arc};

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

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Mesh {
    pub cells: [usize; 3],
    pub size: [f64; 3],
    lines: Arc<[Line; 3]>,
}

/// The cells along one axis.
#[derive(Debug, PartialEq)]
pub(super) struct Line {
    /// From 0 to the box's size.
    pub bounds: Vec<f64>,
    pub centres: Vec<f64>,
    pub widths: Vec<f64>,
    pub is_graded: bool,
}

impl Line {
    fn new(domain: &Domain, axis: Axis) -> Self {
        let (size, cells) = (domain.size[axis.index()], domain.cells[axis.index()]);
        let is_graded = domain.grading[axis.index()].is_some();
        let (centres, widths) = if is_graded {
            (domain.centres(axis), domain.widths(axis))
        } else {
            // Differences of the bounds would be equal only to round-off.
            let centre = |cell: usize| size * ((cell as f64 + 0.5) / cells as f64);
            let centres = (0..cells).map(centre).collect();
            (centres, vec![domain.spacing(axis); cells])
        };
        Self {
            bounds: domain.bounds(axis),
            centres,
            widths,
            is_graded,
        }
    }

    /// The cell that holds a coordinate, or the nearest one.
    pub fn cell_at(&self, at: f64) -> usize {
        let inner = &self.bounds[1..self.widths.len()];
        inner.partition_point(|&bound| bound <= at)
    }

    pub fn widest(&self) -> f64 {
        self.widths.iter().copied().fold(0.0, f64::max)
    }
}

/// A cell or a panel. A panel has no thickness.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub centre: [f64; 3],
    pub widths: [f64; 3],
}

impl Element {
    /// From its centre to a point.
    pub fn offset(&self, to: [f64; 3]) -> [f64; 3] {
        array::from_fn(|d| to[d] - self.centre[d])
    }

    pub fn measure(&self) -> f64 {
        measure(self.widths)
    }
}

/// A box's volume, or a rectangle's area if one width is zero.
pub(super) fn measure(widths: [f64; 3]) -> f64 {
    widths.into_iter().filter(|&width| width > 0.0).product()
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
            lines: Arc::new(Axis::ALL.map(|axis| Line::new(domain, axis))),
        }
    }

    pub fn line(&self, axis: Axis) -> &Line {
        &self.lines[axis.index()]
    }

    pub fn is_graded(&self) -> bool {
        self.lines.iter().any(|line| line.is_graded)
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

    /// The element at an index of the set's array.
    pub fn element(&self, set: Set, index: [usize; 3]) -> Element {
        let along = Axis::ALL.map(|axis| {
            let (line, index) = (self.line(axis), index[axis.index()]);
            if set.spans(axis) {
                (line.centres[index], line.widths[index])
            } else {
                (index as f64 * self.size[axis.index()], 0.0)
            }
        });
        Element {
            centre: along.map(|(centre, _)| centre),
            widths: along.map(|(_, width)| width),
        }
    }

    /// Every element of the set, in the order of its values.
    pub fn elements(&self, set: Set) -> impl Iterator<Item = Element> + '_ {
        let indices = ndarray::indices(self.shape(set)).into_iter();
        indices.map(move |index| self.element(set, index.into()))
    }

    /// The cells' volumes or the panels' areas.
    pub fn measures(&self, set: Set) -> Vec<f64> {
        self.elements(set).map(|it| it.measure()).collect()
    }

    /// The sides that all elements of the set have, on a mesh that is not graded.
    pub fn even_widths(&self, set: Set) -> [f64; 3] {
        debug_assert!(!self.is_graded());
        self.element(set, [0; 3]).widths
    }

    /// The integral over the box of the product of two fields on the cells, by the midpoint rule.
    pub fn inner_product(&self, first: &[f64], second: &[f64]) -> f64 {
        if !self.is_graded() {
            return measure(self.even_widths(Set::Cells)) * dot(first, second);
        }
        let cells = self.elements(Set::Cells).zip(first).zip(second);
        cells.map(|((cell, a), b)| cell.measure() * a * b).sum()
    }

    /// The longest side of any cell.
    pub fn coarsest(&self) -> f64 {
        self.lines.iter().map(Line::widest).fold(0.0, f64::max)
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
        let (line, index) = (self.line(axis), half_steps as usize / 2);
        match half_steps % 2 {
            0 => line.bounds[index],
            _ => line.centres[index],
        }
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
        let mesh = self.clone();
        Axis::ALL.into_iter().flat_map(move |normal| {
            let indices = ndarray::indices(mesh.shape(Set::Walls(normal)));
            let cells = mesh.cells;
            indices.into_iter().map(move |index| {
                let (mut cell, d): ([usize; 3], _) = (index.into(), normal.index());
                let side = Side::BOTH[cell[d]];
                cell[d] *= cells[d] - 1;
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
