//! The grid in half cells, where nodes, edges, faces and cells share one kind of index.

use ndarray::{Array3, s};

use crate::{
    geometry::{Axis, Point},
    scenario::{Object, Spec},
    solver::yee::{AxisGrid, Edge, Grid, Place, Site, axis::NUDGE},
};

/// Along each axis, 2i is node i, counted from the low wall, and 2i + 1 is cell i. So a node has no
/// odd entry, an edge one, a face two and a cell three. A periodic axis goes on past its walls.
pub(super) type Index = [isize; 3];

/// The first and the last index along each axis.
pub(super) type Window = [[isize; 2]; 3];

/// The samples of a formula in a cell's width. They cannot miss metal a sixteenth of a cell thick.
pub(super) const SAMPLES: usize = 18;

pub(super) fn moved(mut index: Index, d: usize, by: isize) -> Index {
    index[d] += by;
    index
}

pub(super) fn is_odd(index: isize) -> bool {
    index % 2 != 0
}

pub(super) struct HalfGrid<'a> {
    pub spec: &'a Spec,
    pub lines: [&'a AxisGrid; 3],
    /// Places this near each other are the same, so that round-off decides no tie.
    pub slack: f64,
    shape: [usize; 3],
}

impl<'a> HalfGrid<'a> {
    pub fn new(spec: &'a Spec, grid: &'a Grid) -> Self {
        let lines = Axis::ALL.map(|axis| grid.axis(axis));
        let longest = spec.domain.size.into_iter().fold(0.0, f64::max);
        Self {
            spec,
            lines,
            slack: (1e-9 * spec.domain.smallest_spacing()).max(1e-14 * longest),
            shape: lines.map(|line| 2 * line.cells() + usize::from(!line.is_periodic())),
        }
    }

    /// The axes that are not flat.
    pub fn dimensions(&self) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(|&d| !self.lines[d].is_flat())
    }

    /// The index wrapped into the box, or `None` beyond a wall.
    fn stored(&self, d: usize, index: isize) -> Option<usize> {
        let count = self.shape[d] as isize;
        match index {
            _ if (0..count).contains(&index) => Some(index as usize),
            _ if self.lines[d].is_periodic() => Some(index.rem_euclid(count) as usize),
            _ => None,
        }
    }

    pub fn wrapped(&self, [i, j, k]: Index) -> Option<[usize; 3]> {
        Some([self.stored(0, i)?, self.stored(1, j)?, self.stored(2, k)?])
    }

    pub fn canonical(&self, index: Index) -> Option<Index> {
        Some(self.wrapped(index)?.map(|at| at as isize))
    }

    pub fn whole(&self) -> Window {
        self.shape.map(|count| [0, count as isize - 1])
    }

    /// The indices in a window that is widened by `reach` along the axes that are not flat.
    pub fn around(&self, window: Window, reach: isize) -> impl Iterator<Item = Index> + '_ {
        let [xs, ys, zs] = [0, 1, 2].map(|d| {
            let reach = if self.lines[d].is_flat() { 0 } else { reach };
            window[d][0] - reach..=window[d][1] + reach
        });
        let rows = xs.flat_map(move |i| ys.clone().map(move |j| (i, j)));
        (rows.flat_map(move |(i, j)| zs.clone().map(move |k| [i, j, k])))
            .filter(|&index| self.wrapped(index).is_some())
    }

    pub fn coordinate(&self, d: usize, index: isize) -> f64 {
        let line = self.lines[d];
        if line.is_flat() {
            return 0.5 * line.length();
        }
        let own = self.stored(d, index).unwrap_or_default();
        let turns = (index - own as isize) / self.shape[d] as isize;
        let places = [line.bounds(), line.points(Place::Cell)];
        places[own % 2][own / 2] + turns as f64 * line.length()
    }

    pub fn point(&self, index: Index) -> Point {
        Point::from([0, 1, 2].map(|d| self.coordinate(d, index[d])))
    }

    /// A coordinate moved off the walls, so that a shape that ends at one counts as it is inside.
    pub fn off_walls(&self, d: usize, at: f64) -> f64 {
        let (line, widths) = (self.lines[d], self.lines[d].weights(Place::Cell));
        at.clamp(
            NUDGE * widths[0],
            line.length() - NUDGE * widths[line.cells() - 1],
        )
    }

    /// The same, but for walls that are periodic and so are no walls.
    pub fn inner_point(&self, point: Point) -> Point {
        Point::from([0, 1, 2].map(|d| match self.lines[d].is_periodic() {
            true => point[d],
            false => self.off_walls(d, point[d]),
        }))
    }

    /// The sizes of a cell that holds the point. Where two do, the smaller counts.
    pub fn widths(&self, point: Point) -> [f64; 3] {
        [0, 1, 2].map(|d| {
            let line = self.lines[d];
            let width = |at: f64| {
                let at = if line.is_periodic() {
                    at.rem_euclid(line.length())
                } else {
                    at
                };
                line.weights(Place::Cell)[line.cell_at(at)]
            };
            width(point[d] - self.slack).min(width(point[d] + self.slack))
        })
    }

    /// The distance from a cell's middle to its corners.
    pub fn radius(&self, widths: [f64; 3]) -> f64 {
        0.5 * self
            .dimensions()
            .map(|d| widths[d].powi(2))
            .sum::<f64>()
            .sqrt()
    }

    /// The nearest node twice, or at a cell's middle both its nodes. A flat axis is all one place.
    pub fn nearest_nodes(&self, d: usize, at: f64) -> [isize; 2] {
        let line = self.lines[d];
        if line.is_flat() {
            return [0, 1];
        }
        let turns = match line.is_periodic() {
            true => (at / line.length()).floor().clamp(-1e12, 1e12),
            false => 0.0,
        };
        [-self.slack, self.slack].map(|slack| {
            let at = at - turns * line.length() + slack;
            let node = line
                .points(Place::Cell)
                .partition_point(|&centre| centre < at);
            2 * node as isize + turns as isize * self.shape[d] as isize
        })
    }

    pub fn nearest(&self, point: Point) -> Window {
        [0, 1, 2].map(|d| self.nearest_nodes(d, point[d]))
    }

    /// A segment's ends, and in order between them the points at which its nearest node changes or
    /// it passes the middle of a flat axis. It must lie in the box along the periodic axes.
    pub fn stations(&self, [from, to]: [Point; 2]) -> Vec<Point> {
        let mut cuts = vec![0.0, 1.0];
        for d in 0..3 {
            let centres = self.lines[d].points(Place::Cell).iter();
            let shares = centres.map(|centre| (centre - from[d]) / (to[d] - from[d]));
            cuts.extend(shares.filter(|&cut| cut > 0.0 && cut < 1.0));
        }
        cuts.sort_by(f64::total_cmp);
        cuts.into_iter()
            .map(|cut| from + (to - from) * cut)
            .collect()
    }

    /// The edges that count in a face's curl. Along a flat axis two sides are one edge, and cancel.
    pub fn sides(&self, face: Index) -> impl Iterator<Item = Index> + Clone {
        (self.dimensions().filter(move |&d| is_odd(face[d])))
            .flat_map(move |d| [-1, 1].map(|by| moved(face, d, by)))
    }

    /// As [`Object::spans`], for a segment that may pass periodic walls.
    pub fn spans(&self, object: &Object, segment: [Point; 2], samples: usize) -> Vec<[f64; 2]> {
        let length = (segment[1] - segment[0]).norm().max(f64::MIN_POSITIVE);
        let (mut spans, mut passed) = (Vec::new(), 0.0);
        for piece in self.spec.wrap_segment(segment) {
            let share = (piece[1] - piece[0]).norm() / length;
            let samples = (share * samples as f64).round().max(1.0) as usize;
            let own = object.spans(piece, self.slack, samples).into_iter();
            spans.extend(own.map(|span| span.map(|at| passed + share * at)));
            passed += share;
        }
        spans
    }

    /// The index of a stored edge.
    pub fn index(&self, edge: Edge) -> Index {
        Axis::ALL.map(|axis| {
            let (d, site) = (axis.index(), Site::Edge(edge.along));
            let is_first_removed = self.lines[d].node(0).is_none();
            2 * edge.index[d] as isize
                + match site.place(axis) {
                    Place::Cell => 1,
                    Place::Node => 2 * isize::from(is_first_removed),
                }
        })
    }
}

/// A set of nodes and edges. It also marks the faces and cells of a filled window, to no effect.
pub(super) struct Raster<'a> {
    grid: &'a HalfGrid<'a>,
    marks: Array3<bool>,
    /// Along each axis, the first marked index and one past the last.
    used: [[usize; 2]; 3],
}

impl<'a> Raster<'a> {
    const UNUSED: [[usize; 2]; 3] = [[usize::MAX, 0]; 3];

    pub fn new(grid: &'a HalfGrid<'a>) -> Self {
        Self {
            grid,
            marks: Array3::from_elem(grid.shape, false),
            used: Self::UNUSED,
        }
    }

    pub fn contains(&self, index: Index) -> bool {
        self.grid.wrapped(index).is_some_and(|at| self.marks[at])
    }

    pub fn fill(&mut self, window: Window, value: bool) {
        let [xs, ys, zs] = [0, 1, 2].map(|d| {
            let indices = (window[d][0]..=window[d][1]).take(self.grid.shape[d]);
            indices
                .filter_map(|index| self.grid.stored(d, index))
                .collect::<Vec<_>>()
        });
        for &i in &xs {
            for &j in &ys {
                zs.iter().for_each(|&k| self.set([i, j, k], value));
            }
        }
    }

    /// Marks an edge and its two nodes.
    pub fn add_edge(&mut self, edge: Index) {
        let along = edge.into_iter().position(is_odd).unwrap_or_default();
        for at in [-1, 0, 1].map(|by| self.grid.wrapped(moved(edge, along, by))) {
            at.into_iter().for_each(|at| self.set(at, true));
        }
    }

    /// Leaves its nodes marked.
    pub fn remove_edge(&mut self, edge: Index) {
        (self.grid.wrapped(edge).into_iter()).for_each(|at| self.set(at, false));
    }

    /// Marks in `kept` all that it has, or only the nodes that it shares with `total`.
    pub fn keep_in(&self, kept: &mut Self, total: &Self, is_whole: bool) {
        let [xs, ys, zs] = self.used.map(|[first, end]| first.min(end)..end);
        for (i, j, k) in ndarray::indices([xs.len(), ys.len(), zs.len()]) {
            let at = [xs.start + i, ys.start + j, zs.start + k];
            let is_shared = total.marks[at] && at.iter().all(|at| at % 2 == 0);
            kept.marks[at] |= self.marks[at] && (is_whole || is_shared);
        }
    }

    /// Marks a connected staircase along the part of a segment that `keeps`.
    pub fn add_staircase(&mut self, segment: [Point; 2], keeps: impl Fn(Point) -> bool) {
        let pieces = self.grid.spec.wrap_segment(segment).into_iter();
        for point in pieces.flat_map(|piece| self.grid.stations(piece)) {
            if keeps(point) {
                self.fill(self.grid.nearest(point), true);
            }
        }
    }

    fn set(&mut self, at: [usize; 3], value: bool) {
        self.marks[at] = value;
        for (used, at) in self.used.iter_mut().zip(at) {
            *used = [used[0].min(at), used[1].max(at + 1)];
        }
    }

    /// Moves everything into `total`, and returns the nodes that it had.
    pub fn drain_into(&mut self, total: &mut Self) -> Nodes {
        let used = std::mem::replace(&mut self.used, Self::UNUSED);
        let [xs, ys, zs] = used.map(|[first, end]| first.min(end) / 2 * 2..end);
        let first = [xs.start, ys.start, zs.start];
        let part = s![xs, ys, zs];
        let mut own = self.marks.slice_mut(part);
        (total.marks.slice_mut(part)).zip_mut_with(&own, |total, own| *total |= own);
        let marks = own.slice(s![..;2, ..;2, ..;2]).to_owned();
        own.fill(false);
        Nodes { first, marks }
    }

    /// The marks on the stored edges, shaped like the values on `Site::Edge`.
    pub fn masks(&self, grid: &Grid) -> [Array3<bool>; 3] {
        Axis::ALL.map(|along| {
            let [i, j, k] = self
                .grid
                .index(Edge {
                    along,
                    index: [0; 3],
                })
                .map(|at| at as usize);
            let [x, y, z] = grid.shape(Site::Edge(along));
            let edges = self.marks.slice(s![i..;2, j..;2, k..;2]);
            edges
                .slice(s![..x, ..y, ..z])
                .as_standard_layout()
                .into_owned()
        })
    }
}

/// The nodes of one conductor, stored within their bounding box.
pub(super) struct Nodes {
    first: [usize; 3],
    marks: Array3<bool>,
}

impl Nodes {
    pub fn contains(&self, grid: &HalfGrid<'_>, node: Index) -> bool {
        let own = |at: [usize; 3]| [0, 1, 2].map(|d| at[d].wrapping_sub(self.first[d]) / 2);
        (grid.wrapped(node)).is_some_and(|at| self.marks.get(own(at)) == Some(&true))
    }
}
