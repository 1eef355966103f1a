//! How values on the grid lie in memory.
//!
//! Slot i of an axis holds both node i and cell i, so every site has one shape, and a neighbour is
//! a fixed stride away. A periodic axis has a ghost slot at each end, which repeats the opposite
//! one. A field is one block of `len` values for each of its components.

use std::ops::Range;

use rayon::prelude::*;

use super::vector::{GRAIN, SINGLE_LANES, sum_of_products};
use crate::{
    geometry::Axis,
    solver::yee::{Place, Site},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ends {
    Walls,
    Periodic,
    /// One periodic cell, along which nothing varies.
    Flat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    pub cells: usize,
    pub ends: Ends,
}

impl Line {
    pub fn count(self, place: Place) -> usize {
        self.cells + usize::from(place == Place::Node && self.ends == Ends::Walls)
    }

    pub fn slots(self) -> usize {
        self.count(Place::Node) + 2 * self.first()
    }

    /// The slot of point 0.
    pub(super) fn first(self) -> usize {
        usize::from(self.ends == Ends::Periodic)
    }

    /// The slots that are no ghosts.
    pub fn own_slots(self) -> Range<usize> {
        self.first()..self.slots() - self.first()
    }

    /// The point whose value a slot holds.
    pub fn point(self, slot: usize) -> usize {
        match self.ends {
            Ends::Periodic => (slot + self.cells - 1) % self.cells,
            Ends::Walls | Ends::Flat => slot,
        }
    }

    /// The widths of the nodes' own cells, given those of the cells.
    pub fn dual_widths(self, widths: &[f64]) -> Vec<f64> {
        let mut duals = vec![0.0; self.count(Place::Node)];
        for (cell, width) in widths.iter().enumerate() {
            duals[cell] += 0.5 * width;
            duals[self.next(cell)] += 0.5 * width;
        }
        duals
    }

    /// The node at the high end of a cell.
    pub fn next(self, cell: usize) -> usize {
        (cell + 1) % self.count(Place::Node)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    lines: [Line; 3],
    /// From the outermost axis to the innermost.
    pub order: [Axis; 3],
    /// Zero along a flat axis.
    strides: [usize; 3],
    /// The zeros at each end of a block, which let a stencil reach past the first and the last slot.
    pub margin: usize,
    pub len: usize,
    /// Each ghost slot, and the slot that it repeats.
    ghosts: Vec<[usize; 2]>,
}

impl Layout {
    /// The longest axis runs innermost.
    pub fn new(lines: [Line; 3]) -> Self {
        let mut order = Axis::ALL;
        order.sort_by_key(|axis| lines[axis.index()].slots());
        Self::in_order(lines, order)
    }

    pub(super) fn in_order(lines: [Line; 3], order: [Axis; 3]) -> Self {
        let (mut strides, mut size) = ([0; 3], 1);
        for d in order.map(Axis::index).into_iter().rev() {
            strides[d] = size * usize::from(lines[d].ends != Ends::Flat);
            size *= lines[d].slots();
        }
        let margin = (strides.iter().sum::<usize>() + 1).next_multiple_of(SINGLE_LANES);
        let mut ghosts = Vec::new();
        if lines.iter().any(|line| line.ends == Ends::Periodic) {
            for slots in ndarray::indices(lines.map(Line::slots)) {
                let slots: [usize; 3] = slots.into();
                let own = [0, 1, 2].map(|d| lines[d].point(slots[d]) + lines[d].first());
                let index = |slots: [usize; 3]| {
                    margin + (0..3).map(|d| slots[d] * strides[d]).sum::<usize>()
                };
                ghosts.extend((own != slots).then(|| [slots, own].map(index)));
            }
        }
        ghosts.sort_unstable();
        Self {
            lines,
            order,
            strides,
            margin,
            len: 2 * margin + size.next_multiple_of(SINGLE_LANES),
            ghosts,
        }
    }

    pub fn line(&self, axis: Axis) -> Line {
        self.lines[axis.index()]
    }

    pub fn stride(&self, axis: Axis) -> usize {
        self.strides[axis.index()]
    }

    /// The axes that are not flat.
    pub fn dimensions(&self) -> impl Iterator<Item = Axis> + Clone + '_ {
        Axis::ALL.into_iter().filter(|&axis| self.stride(axis) > 0)
    }

    /// The slots of a block, which follow its margin.
    pub fn slots(&self) -> usize {
        self.lines.map(Line::slots).iter().product()
    }

    pub fn is_periodic(&self) -> bool {
        !self.ghosts.is_empty()
    }

    /// How many points to take through several passes before going on, so that they stay in the
    /// cache. Where the ends are joined, each pass must be whole before the next. Several threads
    /// need more each, since they read the ends of each other's parts.
    pub fn band(&self) -> usize {
        match rayon::current_num_threads() {
            _ if self.is_periodic() => self.len,
            1 => GRAIN,
            threads => 2 * GRAIN * threads,
        }
    }

    pub fn shape(&self, site: Site) -> [usize; 3] {
        Axis::ALL.map(|axis| self.line(axis).count(site.place(axis)))
    }

    /// Where a point lies in a block.
    #[inline]
    pub fn index(&self, point: [usize; 3]) -> usize {
        let offset = |d: usize| (point[d] + self.lines[d].first()) * self.strides[d];
        self.margin + offset(0) + offset(1) + offset(2)
    }

    /// The index itself, or for a ghost the one that it repeats.
    #[inline]
    pub fn own(&self, index: usize) -> usize {
        match self.ghosts.binary_search_by_key(&index, |ghost| ghost[0]) {
            Ok(found) => self.ghosts[found][1],
            Err(_) => index,
        }
    }

    /// The same for a place in a field of several blocks.
    #[inline]
    pub fn own_in_field(&self, place: usize) -> usize {
        place - place % self.len + self.own(place % self.len)
    }

    /// Visits a site's points and their indices, in the order of memory.
    #[inline]
    pub fn for_each(&self, site: Site, mut visit: impl FnMut([usize; 3], usize)) {
        let (shape, [outer, middle, inner]) = (self.shape(site), self.order.map(Axis::index));
        let mut point = [0; 3];
        for i in 0..shape[outer] {
            for j in 0..shape[middle] {
                (point[outer], point[middle], point[inner]) = (i, j, 0);
                let start = self.index(point);
                for k in 0..shape[inner] {
                    point[inner] = k;
                    visit(point, start + k);
                }
            }
        }
    }

    /// As [`Self::for_each`], on all threads, and sets each point of a block to the result.
    pub fn fill<T: Send>(
        &self,
        site: Site,
        block: &mut [T],
        value: impl Fn([usize; 3], usize) -> T + Sync,
    ) {
        let (shape, [outer, middle, inner]) = (self.shape(site), self.order.map(Axis::index));
        let [_, rows, width] = self.order.map(|axis| self.line(axis).slots());
        let first = self.lines.map(Line::first);
        let slots = block[self.margin..][..self.slots()]
            .par_chunks_mut(width)
            .enumerate();
        slots
            .with_min_len(GRAIN / 4 / width + 1)
            .for_each(|(row, slots)| {
                let mut point = [0; 3];
                point[outer] = (row / rows).wrapping_sub(first[outer]);
                point[middle] = (row % rows).wrapping_sub(first[middle]);
                if point[outer] < shape[outer] && point[middle] < shape[middle] {
                    let start = self.index(point);
                    for (k, slot) in slots[first[inner]..][..shape[inner]].iter_mut().enumerate() {
                        point[inner] = k;
                        *slot = value(point, start + k);
                    }
                }
            });
    }

    pub fn zeros<T: Clone + Default>(&self, blocks: usize) -> Vec<T> {
        vec![T::default(); blocks * self.len]
    }

    pub fn block<'a, T>(&self, field: &'a [T], block: usize) -> &'a [T] {
        &field[block * self.len..][..self.len]
    }

    pub fn block_mut<'a, T>(&self, field: &'a mut [T], block: usize) -> &'a mut [T] {
        &mut field[block * self.len..][..self.len]
    }

    /// A block without its margins.
    pub fn body_mut<'a, T>(&self, field: &'a mut [T], block: usize) -> &'a mut [T] {
        &mut self.block_mut(field, block)[self.margin..self.len - self.margin]
    }

    /// Sets the ghosts of every block, and clears what a stencil has spread from them into the padding.
    pub fn wrap<T: Copy + Default>(&self, field: &mut [T]) {
        let end = self.margin + self.slots();
        for block in field.chunks_exact_mut(self.len) {
            block[end..self.len - self.margin].fill(T::default());
            for &[ghost, own] in &self.ghosts {
                block[ghost] = block[own];
            }
        }
    }

    /// The sum of one block, in which each point counts once.
    pub fn sum(&self, block: &[f64]) -> f64 {
        sum_of_products([block])
            - self
                .ghosts
                .iter()
                .map(|&[ghost, _]| block[ghost])
                .sum::<f64>()
    }

    /// The inner product of two fields, in which each point counts once.
    pub fn dot(&self, left: &[f64], right: &[f64]) -> f64 {
        sum_of_products([left, right]) - self.dot_of_ghosts(left, right)
    }

    pub(super) fn dot_of_ghosts(&self, left: &[f64], right: &[f64]) -> f64 {
        let blocks = left
            .chunks_exact(self.len)
            .zip(right.chunks_exact(self.len));
        let repeated = blocks.flat_map(|(left, right)| {
            (self.ghosts.iter()).map(|&[ghost, _]| left[ghost] * right[ghost])
        });
        repeated.sum()
    }
}
