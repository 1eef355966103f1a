//! One axis of the staggered grid: its nodes, its cells and the walls at its ends.

use crate::{geometry::Side, scenario::WallKind};

/// The share of a cell by which a point is moved to see what lies beside it.
pub(super) const NUDGE: f64 = 1e-6;

/// Where along one axis a value is stored: on the cells' boundaries, or in their middles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Node,
    Cell,
}

/// Interpolation weights for at most two stored points.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stencil([(usize, f64); 2]);

impl Stencil {
    fn between(low: Option<usize>, high: Option<usize>, towards_high: f64) -> Self {
        let tap = |point: Option<usize>, weight| point.map_or((0, 0.0), |point| (point, weight));
        Self([tap(low, 1.0 - towards_high), tap(high, towards_high)])
    }

    /// The points that count, with their weights.
    pub fn taps(self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.0.into_iter().filter(|&(_, weight)| weight != 0.0)
    }

    pub fn apply(self, value: impl Fn(usize) -> f64) -> f64 {
        self.taps()
            .fold(0.0, |sum, (point, weight)| sum + weight * value(point))
    }
}

/// How a value on the cells (normal E, or tangential B) continues past a wall.
#[derive(Clone, Copy)]
enum Extension {
    Even,
    Odd,
    Linear,
    Periodic,
}

impl Extension {
    fn of(kind: WallKind) -> Self {
        match kind {
            WallKind::Conductor => Self::Even,
            WallKind::Magnetic => Self::Odd,
            WallKind::Absorbing | WallKind::Open | WallKind::Impedance => Self::Linear,
            WallKind::Periodic => Self::Periodic,
        }
    }
}

/// The node in a conducting wall is not stored, nor is the last node of a periodic axis. Any other
/// wall's node has half a cell's weight, which gives a magnetic wall unless a current flows there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct AxisGrid {
    bounds: Vec<f64>,
    ends: [WallKind; 2],
    /// Whether the node in each wall is left out.
    is_removed: [bool; 2],
    nodes: Vec<f64>,
    node_weights: Vec<f64>,
    centres: Vec<f64>,
    widths: Vec<f64>,
}

impl AxisGrid {
    /// `bounds` are the cells' boundaries, from 0 to the box's size.
    pub fn new(bounds: Vec<f64>, ends: [WallKind; 2]) -> Self {
        Self::storing(bounds, ends, ends.map(WallKind::fixes_tangential_e))
    }

    /// The same axis, with the nodes in conducting walls too.
    pub fn whole(&self) -> Self {
        Self::storing(self.bounds.clone(), self.ends, [false; 2])
    }

    fn storing(bounds: Vec<f64>, ends: [WallKind; 2], is_removed: [bool; 2]) -> Self {
        let widths = bounds.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let centres = bounds
            .windows(2)
            .map(|pair| 0.5 * (pair[0] + pair[1]))
            .collect();
        let mut axis = Self {
            bounds,
            ends,
            is_removed,
            nodes: Vec::new(),
            node_weights: Vec::new(),
            centres,
            widths,
        };
        let last = axis.cells() - usize::from(axis.is_periodic());
        axis.nodes = (0..=last)
            .filter(|&b| axis.node(b).is_some())
            .map(|b| axis.bounds[b])
            .collect();
        if axis.is_flat() {
            axis.nodes.clone_from(&axis.centres);
        }
        let mut weights = vec![0.0; axis.nodes.len()];
        for (cell, width) in axis.widths.iter().enumerate() {
            for node in axis.nodes_of(cell).into_iter().flatten() {
                weights[node] += 0.5 * width;
            }
        }
        Self {
            node_weights: weights,
            ..axis
        }
    }

    pub fn cells(&self) -> usize {
        self.widths.len()
    }

    pub fn bounds(&self) -> &[f64] {
        &self.bounds
    }

    pub fn length(&self) -> f64 {
        self.bounds[self.cells()]
    }

    /// A wall with patches of another type is given as absorbing.
    pub fn ends(&self) -> [WallKind; 2] {
        self.ends
    }

    pub fn is_periodic(&self) -> bool {
        self.ends[0].is_periodic()
    }

    /// Whether all its cells are equally wide.
    pub fn is_uniform(&self) -> bool {
        let width = self.length() / self.cells() as f64;
        let is_in_place =
            |(bound, at): (usize, &f64)| (at - bound as f64 * width).abs() < 2e-14 * self.length();
        self.bounds.iter().enumerate().all(is_in_place)
    }

    /// Whether it is one periodic cell, along which nothing varies. Its node lies in the middle.
    pub fn is_flat(&self) -> bool {
        self.is_periodic() && self.cells() == 1
    }

    pub fn points(&self, place: Place) -> &[f64] {
        match place {
            Place::Node => &self.nodes,
            Place::Cell => &self.centres,
        }
    }

    pub fn weights(&self, place: Place) -> &[f64] {
        match place {
            Place::Node => &self.node_weights,
            Place::Cell => &self.widths,
        }
    }

    /// The stored node at a cell boundary, counted from 0 at the low wall.
    pub fn node(&self, bound: usize) -> Option<usize> {
        let removed_first = usize::from(self.is_removed[0]);
        match self.ends[1] {
            _ if bound == self.cells() && self.is_removed[1] => None,
            end if bound == self.cells() && end.is_periodic() => Some(0),
            _ => bound.checked_sub(removed_first),
        }
    }

    /// The stored nodes at a cell's low and high side.
    pub fn nodes_of(&self, cell: usize) -> [Option<usize>; 2] {
        [self.node(cell), self.node(cell + 1)]
    }

    /// The cells below and above a stored node.
    pub fn cells_of(&self, node: usize) -> [Option<usize>; 2] {
        let bound = node + usize::from(self.is_removed[0]);
        let wrapped = self.is_periodic().then(|| self.cells() - 1);
        [
            bound.checked_sub(1).or(wrapped),
            (bound < self.cells()).then_some(bound),
        ]
    }

    pub fn wall_node(&self, side: Side) -> Option<usize> {
        self.node(if side == Side::Min { 0 } else { self.cells() })
    }

    pub fn cell_at(&self, at: f64) -> usize {
        self.bounds
            .partition_point(|&bound| bound <= at)
            .clamp(1, self.cells())
            - 1
    }

    /// Linear interpolation. In a wall's half cell it follows the wall's symmetry.
    pub fn reading(&self, place: Place, at: f64) -> Stencil {
        self.stencil(place, at, self.ends.map(Extension::of))
    }

    /// Linear weights for a point source, whose total is kept up to a wall.
    pub fn spreading(&self, place: Place, at: f64) -> Stencil {
        let extension = match self.is_periodic() {
            true => Extension::Periodic,
            false => Extension::Even,
        };
        self.stencil(place, at, [extension; 2])
    }

    /// Reads a scalar on the nodes as zero on an absorbing wall, whose node holds surface charge.
    pub fn inner_reading(&self, at: f64) -> Stencil {
        let mut stencil = self.reading(Place::Node, at);
        for (point, weight) in &mut stencil.0 {
            let absorbs = |side: Side| self.ends[side as usize].absorbs();
            if Side::BOTH
                .into_iter()
                .any(|side| absorbs(side) && self.wall_node(side) == Some(*point))
            {
                *weight = 0.0;
            }
        }
        stencil
    }

    fn stencil(&self, place: Place, at: f64, ends: [Extension; 2]) -> Stencil {
        let cell = self.cell_at(at);
        if place == Place::Node {
            let [low, high] = self.nodes_of(cell);
            return Stencil::between(low, high, (at - self.bounds[cell]) / self.widths[cell]);
        }
        let (last, offset) = (self.cells() - 1, at - self.centres[cell]);
        let towards =
            |other: Option<usize>, gap: f64| Stencil::between(Some(cell), other, offset / gap);
        let neighbour =
            |other: usize| towards(Some(other), self.centres[other] - self.centres[cell]);
        let (side, sign) = if offset < 0.0 {
            (Side::Min, -1.0)
        } else {
            (Side::Max, 1.0)
        };
        match (side, ends[side as usize]) {
            (Side::Min, _) if cell > 0 => neighbour(cell - 1),
            (Side::Max, _) if cell < last => neighbour(cell + 1),
            (_, Extension::Periodic) => towards(
                Some(last - cell),
                sign * 0.5 * (self.widths[0] + self.widths[last]),
            ),
            (_, Extension::Odd) => towards(None, sign * 0.5 * self.widths[cell]),
            (Side::Min, Extension::Linear) if last > 0 => neighbour(1),
            (Side::Max, Extension::Linear) if last > 0 => neighbour(last - 1),
            (_, Extension::Even | Extension::Linear) => Stencil::between(Some(cell), None, 0.0),
        }
    }
}
