//! The box: its axes, its walls and its cells. It runs from the origin to `size`.

use std::{fmt, sync::Arc};

pub(crate) type Point = nalgebra::Point3<f64>;
pub(crate) type Vector = nalgebra::Vector3<f64>;

/// A coordinate axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub enum Axis {
    /// The first axis.
    X,
    /// The second axis.
    Y,
    /// The third axis.
    Z,
}

impl Axis {
    /// The three axes in order.
    pub const ALL: [Self; 3] = [Self::X, Self::Y, Self::Z];

    /// 0, 1 or 2.
    pub fn index(self) -> usize {
        self as usize
    }

    /// The other two axes, in x, y, z order.
    pub fn others(self) -> [Self; 2] {
        match self {
            Self::X => [Self::Y, Self::Z],
            Self::Y => [Self::X, Self::Z],
            Self::Z => [Self::X, Self::Y],
        }
    }

    /// The other two axes in right-handed order, so that `self = first × second`.
    pub(crate) fn cyclic(self) -> [Self; 2] {
        [1, 2].map(|turn| Self::ALL[(self.index() + turn) % 3])
    }

    /// The axis that is neither this one nor `other`, if those two differ.
    pub(crate) fn third(self, other: Self) -> Option<Self> {
        (self != other).then(|| Self::ALL[3 - self.index() - other.index()])
    }

    pub(crate) fn name(self) -> &'static str {
        ["x", "y", "z"][self.index()]
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Side {
    Min,
    Max,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Min, Self::Max];
}

/// One of the box's six faces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Face {
    pub axis: Axis,
    pub side: Side,
}

impl Face {
    /// In the order x_min, x_max, y_min, y_max, z_min, z_max.
    pub const ALL: [Self; 6] = {
        let mut faces = [Self {
            axis: Axis::X,
            side: Side::Min,
        }; 6];
        let mut index = 0;
        while index < 6 {
            faces[index] = Self {
                axis: Axis::ALL[index / 2],
                side: Side::BOTH[index % 2],
            };
            index += 1;
        }
        faces
    };

    pub fn index(self) -> usize {
        2 * self.axis.index() + self.side as usize
    }

    /// The face's key in a scenario's `[walls]`.
    pub fn name(self) -> &'static str {
        ["x_min", "x_max", "y_min", "y_max", "z_min", "z_max"][self.index()]
    }

    /// The outward normal's one non-zero component.
    pub fn outward(self) -> f64 {
        match self.side {
            Side::Min => -1.0,
            Side::Max => 1.0,
        }
    }

    pub fn opposite(self) -> Self {
        Self::ALL[self.index() ^ 1]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Domain {
    pub size: [f64; 3],
    pub cells: [usize; 3],
    /// Along a graded axis, the cells' boundaries as shares of its length.
    pub grading: [Option<Arc<[f64]>>; 3],
}

impl Domain {
    /// The width of the cells along an axis; on a graded one, of the narrowest.
    pub fn spacing(&self, axis: Axis) -> f64 {
        let size = self.size[axis.index()];
        match &self.grading[axis.index()] {
            Some(shares) => {
                size * shares
                    .windows(2)
                    .map(|pair| pair[1] - pair[0])
                    .fold(1.0, f64::min)
            }
            None => size / self.cells[axis.index()] as f64,
        }
    }

    /// Whether every axis has several cells.
    pub fn is_solid(&self) -> bool {
        self.resolved_axes().count() == 3
    }

    pub fn is_graded(&self) -> bool {
        self.grading.iter().any(Option::is_some)
    }

    /// The axes with more than one cell: those along which a field can vary.
    pub fn resolved_axes(&self) -> impl Iterator<Item = Axis> + '_ {
        Axis::ALL
            .into_iter()
            .filter(|axis| self.cells[axis.index()] > 1)
    }

    /// The box's longest side that has several cells, or else zero.
    pub fn longest_side(&self) -> f64 {
        self.resolved_axes()
            .map(|axis| self.size[axis.index()])
            .fold(0.0, f64::max)
    }

    /// The h of δt = CFL·h: the smallest cell width, ignoring one-cell axes if there is another.
    pub fn smallest_spacing(&self) -> f64 {
        let resolved = self
            .resolved_axes()
            .map(|axis| self.spacing(axis))
            .reduce(f64::min);
        resolved.unwrap_or_else(|| self.size.into_iter().fold(f64::INFINITY, f64::min))
    }

    pub fn cell_count(&self) -> u64 {
        self.cells.iter().map(|&cells| cells as u64).product()
    }

    /// The cells with `count` along the axis that has most, and the others in proportion.
    /// An axis with one cell keeps it.
    pub fn refined_cells(&self, count: usize) -> [usize; 3] {
        let longest = self.max_cells();
        self.cells.map(|cells| match cells {
            _ if cells == longest => count,
            1 => 1,
            _ => ((cells as f64 * count as f64 / longest as f64).round() as usize).max(2),
        })
    }

    /// The cells along the axis that has most.
    pub fn max_cells(&self) -> usize {
        self.cells.into_iter().max().unwrap_or(1)
    }

    /// The cells' boundaries, from 0 to the box's size.
    pub fn bounds(&self, axis: Axis) -> Vec<f64> {
        let (size, cells) = (self.size[axis.index()], self.cells[axis.index()]);
        match &self.grading[axis.index()] {
            Some(shares) => shares.iter().map(|share| size * share).collect(),
            None => (0..=cells)
                .map(|bound| size * (bound as f64 / cells as f64))
                .collect(),
        }
    }

    pub fn centres(&self, axis: Axis) -> Vec<f64> {
        self.bounds(axis)
            .windows(2)
            .map(|pair| 0.5 * (pair[0] + pair[1]))
            .collect()
    }

    pub fn widths(&self, axis: Axis) -> Vec<f64> {
        self.bounds(axis)
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect()
    }

    /// The face's coordinate along its own axis.
    pub fn position(&self, face: Face) -> f64 {
        match face.side {
            Side::Min => 0.0,
            Side::Max => self.size[face.axis.index()],
        }
    }
}
