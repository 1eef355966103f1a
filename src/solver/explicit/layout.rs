//! How a vector field on the grid lies in memory.
//!
//! The axes are permuted cyclically so that the longest runs innermost; call them 0, 1 and 2. Slot i
//! of an axis holds both node i and cell i, so all components have one shape. Every axis wraps
//! round. Slots that the grid does not store have no weight, take part in no difference, and so
//! stay zero: that is all that a conducting or a magnetic wall needs.

use std::ops::Range;

use crate::{
    geometry::Axis,
    solver::{
        krylov::lanes::LANES,
        multigrid::vector::Aligned,
        yee::{AxisGrid, Grid, Place, Site},
    },
};

/// Row after row, each with its three components one after another.
pub(super) type Vectors = Aligned<f64>;

/// The derivative at a slot is `factor × (the neighbour's value − its own)`.
pub(super) struct Difference {
    pub neighbour: Vec<usize>,
    pub factor: Vec<f64>,
}

pub(super) struct Line {
    /// Without the padding of the vectors below. Between walls there is always some.
    pub slots: usize,
    pub is_periodic: bool,
    first_node: usize,
    pub node_weights: Vec<f64>,
    pub cell_weights: Vec<f64>,
    pub to_cells: Difference,
    pub to_nodes: Difference,
}

impl Line {
    fn new(axis: &AxisGrid) -> Self {
        let slots = axis.cells() + usize::from(!axis.is_periodic());
        let first_node = usize::from(axis.node(0).is_none());
        let padded = |place: Place, first: usize| {
            let mut weights =
                vec![0.0; (slots + usize::from(!axis.is_periodic())).next_multiple_of(LANES)];
            let stored = axis.weights(place);
            weights[first..first + stored.len()].copy_from_slice(stored);
            weights
        };
        let difference = |weights: &[f64], sign: f64, turn: usize| Difference {
            neighbour: (0..slots).map(|slot| (slot + turn) % slots).collect(),
            factor: (weights.iter())
                .map(|&weight| if weight > 0.0 { sign / weight } else { 0.0 })
                .collect(),
        };
        let (node_weights, cell_weights) =
            (padded(Place::Node, first_node), padded(Place::Cell, 0));
        Self {
            slots,
            is_periodic: axis.is_periodic(),
            first_node,
            to_cells: difference(&cell_weights, 1.0, 1),
            to_nodes: difference(&node_weights, -1.0, slots - 1),
            node_weights,
            cell_weights,
        }
    }

    pub fn weights(&self, place: Place) -> &[f64] {
        match place {
            Place::Node => &self.node_weights,
            Place::Cell => &self.cell_weights,
        }
    }

    pub fn difference(&self, to: Place) -> &Difference {
        match to {
            Place::Node => &self.to_nodes,
            Place::Cell => &self.to_cells,
        }
    }
}

/// A slot along each dimension.
pub(super) type Slots = [usize; 3];

pub(super) struct Layout {
    pub grid: Grid,
    /// The physical axis of each dimension.
    pub axes: [Axis; 3],
    pub lines: [Line; 3],
    /// The length of one component of a row.
    pub width: usize,
}

impl Layout {
    pub fn new(grid: Grid) -> Self {
        let longest = Axis::ALL
            .into_iter()
            .max_by_key(|&axis| grid.axis(axis).cells());
        let inner = longest.unwrap_or(Axis::Z);
        let [outer, middle] = inner.cyclic();
        let axes = [outer, middle, inner];
        let lines = axes.map(|axis| Line::new(grid.axis(axis)));
        Self {
            width: lines[2].node_weights.len(),
            grid,
            axes,
            lines,
        }
    }

    pub fn rows(&self) -> usize {
        self.lines[0].slots * self.lines[1].slots
    }

    /// Where some rows lie in a field.
    pub fn values(&self, rows: Range<usize>) -> Range<usize> {
        3 * self.width * rows.start..3 * self.width * rows.end
    }

    /// How many rows away a row's neighbours lie at most, unless the first and the last are joined.
    pub fn reach(&self) -> Option<usize> {
        match &self.lines {
            [outer, middle, _] if outer.slots == 1 => (!middle.is_periodic).then_some(1),
            [outer, middle, _] => (!outer.is_periodic).then_some(middle.slots),
        }
    }

    pub fn zeros(&self) -> Vectors {
        Aligned::zeros(self.rows() * 3 * self.width)
    }

    pub fn dimension(&self, axis: Axis) -> usize {
        (axis.index() + 3 - self.axes[0].index()) % 3
    }

    /// The slots of one of a site's stored points.
    #[inline]
    pub fn slots(&self, site: Site, point: [usize; 3]) -> Slots {
        std::array::from_fn(|dimension| {
            let axis = self.axes[dimension];
            point[axis.index()]
                + usize::from(site.place(axis) == Place::Node) * self.lines[dimension].first_node
        })
    }

    /// Where a value lies in a field.
    #[inline]
    pub fn index(&self, component: Axis, slots: Slots) -> usize {
        let row = slots[0] * self.lines[1].slots + slots[1];
        (3 * row + self.dimension(component)) * self.width + slots[2]
    }

    /// The derivative of a component along an axis, on its nodes or its cells.
    #[inline]
    pub fn slope(&self, field: &[f64], component: Axis, along: Axis, to: Place, at: Slots) -> f64 {
        let dimension = self.dimension(along);
        let difference = self.lines[dimension].difference(to);
        let mut beside = at;
        beside[dimension] = difference.neighbour[at[dimension]];
        let [there, here] = [beside, at].map(|slots| field[self.index(component, slots)]);
        difference.factor[at[dimension]] * (there - here)
    }

    pub fn volume(&self, site: Site, slots: Slots) -> f64 {
        (0..3)
            .map(|d| self.lines[d].weights(site.place(self.axes[d]))[slots[d]])
            .product()
    }
}
