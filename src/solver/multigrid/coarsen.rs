//! Which cells each coarser grid merges.
//!
//! Point relaxation smooths only along the directions in which cells are short. So a level merges
//! only those, two at a time, and longer ones wait for their turn. That serves graded axes, the
//! stretched cells of a matched layer, and odd counts alike.

use crate::geometry::Axis;

/// A cell is short up to this multiple of the level's nominal width.
const SHORT: f64 = 1.5;
/// A level is the last once the mass is this share of the diagonal, since relaxation then solves.
const DOMINANT_MASS: f64 = 0.08;

/// The cells' widths along each axis.
pub(crate) type Widths = [Vec<f64>; 3];

/// Along each axis, the first fine cell of each coarse one, and at the end their number.
pub(super) type Merges = [Vec<usize>; 3];

/// The grids of a hierarchy, one after another.
pub(super) struct Coarsening {
    pub widths: Widths,
    nominal: f64,
    /// κ²: a lower bound on the mass, where the stiffness is that of a unit Laplacian.
    screening: f64,
}

impl Coarsening {
    pub fn new(widths: Widths, screening: f64) -> Self {
        let mut grid = Self {
            widths,
            nominal: 0.0,
            screening,
        };
        grid.nominal = grid.narrowest().fold(f64::INFINITY, f64::min);
        grid
    }

    /// The narrowest cell of each axis that has several.
    fn narrowest(&self) -> impl Iterator<Item = f64> {
        (self.widths.iter().filter(|widths| widths.len() > 1))
            .map(|widths| widths.iter().copied().fold(f64::INFINITY, f64::min))
    }

    /// The ratio of the matrix's lowest eigenvalue to its highest, if relaxation alone will do.
    pub fn dominance(&self) -> Option<f64> {
        let stiffness: f64 = self.narrowest().map(|width| 4.0 / (width * width)).sum();
        Some(self.screening / (self.screening + stiffness)).filter(|&it| it >= DOMINANT_MASS)
    }

    /// Moves on to the next grid, if there is one.
    pub fn advance(&mut self) -> Option<Merges> {
        if self.dominance().is_some() || !self.nominal.is_finite() {
            return None;
        }
        self.narrowest().next()?;
        loop {
            let merges = (self.widths.each_ref()).map(|widths| merge(widths, self.nominal));
            self.nominal *= 2.0;
            if (0..3).any(|d| merges[d].len() <= self.widths[d].len()) {
                for d in Axis::ALL.map(Axis::index) {
                    let width = |cells: &[usize]| self.widths[d][cells[0]..cells[1]].iter().sum();
                    self.widths[d] = merges[d].windows(2).map(width).collect();
                }
                return Some(merges);
            }
        }
    }
}

fn merge(widths: &[f64], nominal: f64) -> Vec<usize> {
    let is_short = |cell: usize| widths[cell] <= SHORT * nominal;
    let (mut starts, mut cell) = (Vec::new(), 0);
    while cell < widths.len() {
        let end = (cell..widths.len()).find(|&other| !is_short(other));
        let mut end = end.unwrap_or(widths.len()).max(cell + 1);
        // A sliver between long cells would outlast every level.
        if end == cell + 1 && end < widths.len() && SHORT * widths[cell] < nominal {
            end += 1;
        }
        // Of an odd number, the widest that can stays single.
        let single = (cell..end).step_by(2).filter(|_| (end - cell) % 2 == 1);
        let single = single.max_by(|&a, &b| widths[a].total_cmp(&widths[b]));
        while cell < end {
            starts.push(cell);
            cell += if single == Some(cell) { 1 } else { 2 };
        }
    }
    starts.push(widths.len());
    starts
}

/// The nodes of all levels together, over those of the finest.
pub(crate) fn hierarchy_size(widths: Widths, screening: f64) -> f64 {
    let nodes = |widths: &Widths| {
        let along = |widths: &Vec<f64>| (widths.len() + usize::from(widths.len() > 1)) as f64;
        widths.iter().map(along).product::<f64>()
    };
    let (finest, mut grid) = (nodes(&widths), Coarsening::new(widths, screening));
    let mut total = finest;
    while grid.advance().is_some() {
        total += nodes(&grid.widths);
    }
    total / finest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_odd_count_leaves_no_sliver_on_any_level() {
        for cells in [3, 17, 33, 65, 100, 127, 129] {
            let mut grid = Coarsening::new([vec![1.0; cells], vec![1.0], vec![1.0]], 0.0);
            while grid.advance().is_some() {
                let widths = grid.widths[0].iter().copied();
                let [low, high] = [f64::min, f64::max].map(|pick| widths.clone().reduce(pick));
                assert!(high.unwrap() <= 2.0 * low.unwrap(), "{:?}", grid.widths[0]);
                assert_eq!(widths.sum::<f64>(), cells as f64);
            }
            assert_eq!(grid.widths[0].len(), 1);
        }
    }

    #[test]
    fn long_cells_wait_until_the_short_ones_have_caught_up() {
        let mut grid = Coarsening::new([vec![1.0; 16], vec![4.0; 16], vec![1.0]], 0.0);
        let mut counts = Vec::new();
        while grid.advance().is_some() {
            counts.push([grid.widths[0].len(), grid.widths[1].len()]);
        }
        assert_eq!(counts[..4], [[8, 16], [4, 16], [2, 8], [1, 4]]);
    }
}
