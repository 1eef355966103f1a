//! Between a grid and the next coarser one.
//!
//! Along an axis, values on the nodes are interpolated linearly, and an integral over a cell is
//! divided by width. Then interpolation commutes with the gradient and the curl.

use super::{
    Layout, Line, Widths,
    coarsen::Merges,
    vector::{Real, share},
};
use crate::{
    geometry::Axis,
    solver::yee::{Place, Site},
};

/// For each slot of the result, the slots that it reads and their weights. Spare weights are zero.
type Table<T> = Vec<[(usize, T); 3]>;

/// What a coarse value takes from the fine ones.
#[derive(Clone, Copy)]
pub(super) enum Gather {
    /// The transpose of interpolation.
    Residual,
    /// Galerkin's product for a diagonal matrix, lumped to the diagonal. That never lowers an
    /// energy, so no coarse correction overshoots.
    Coefficient,
    /// Only those that lie in the same place.
    Injection,
}

pub(super) struct Transfer<T> {
    /// Coarse across the rows, and fine along them.
    between: Layout,
    scratch: Vec<T>,
    /// By axis, for nodes and for cells.
    up: [[Table<T>; 2]; 3],
    down: [[Table<T>; 2]; 3],
}

impl<T: Real> Transfer<T> {
    pub fn new(
        [fine, coarse]: [&Layout; 2],
        widths: &Widths,
        merges: &Merges,
        gather: Gather,
    ) -> Self {
        let lines = Axis::ALL.map(|axis| match axis == fine.order[2] {
            true => fine.line(axis),
            false => coarse.line(axis),
        });
        let between = Layout::in_order(lines, fine.order);
        let tables = |is_up: bool| {
            Axis::ALL.map(|axis| {
                let (d, fine, coarse) = (axis.index(), fine.line(axis), coarse.line(axis));
                [Place::Node, Place::Cell].map(|place| {
                    let entries = interpolation(coarse, &widths[d], &merges[d], place).into_iter();
                    if is_up {
                        return table(fine, coarse, entries);
                    }
                    let transposed = entries.map(|(fine, coarse, weight)| match (gather, place) {
                        (Gather::Coefficient, Place::Cell) => (coarse, fine, weight * weight),
                        (Gather::Injection, Place::Node) => (coarse, fine, weight.floor()),
                        _ => (coarse, fine, weight),
                    });
                    table(coarse, fine, transposed)
                })
            })
        };
        Self {
            scratch: between.zeros(1),
            between,
            up: tables(true),
            down: tables(false),
        }
    }

    pub fn restrict(
        &mut self,
        [fine, coarse]: [&Layout; 2],
        sites: &[Site],
        from: &[T],
        to: &mut [T],
    ) {
        for (block, &site) in sites.iter().enumerate() {
            let [outer, middle, inner] = pick(&self.down, fine, site);
            let (from, to) = (fine.block(from, block), coarse.block_mut(to, block));
            let layouts = [fine, &self.between];
            across_rows(layouts, [outer, middle], from, None, &mut self.scratch);
            along_rows([&self.between, coarse], inner, &self.scratch, to);
        }
    }

    /// Adds the interpolated values wherever `mask` is positive.
    pub fn prolong(
        &mut self,
        [fine, coarse]: [&Layout; 2],
        sites: &[Site],
        [from, mask]: [&[T]; 2],
        to: &mut [T],
    ) {
        for (block, &site) in sites.iter().enumerate() {
            let [outer, middle, inner] = pick(&self.up, fine, site);
            let (from, to) = (coarse.block(from, block), fine.block_mut(to, block));
            along_rows([coarse, &self.between], inner, from, &mut self.scratch);
            let mask = Some(fine.block(mask, block));
            across_rows(
                [&self.between, fine],
                [outer, middle],
                &self.scratch,
                mask,
                to,
            );
        }
    }
}

fn pick<'a, T>(tables: &'a [[Table<T>; 2]; 3], layout: &Layout, site: Site) -> [&'a Table<T>; 3] {
    (layout.order).map(|axis| &tables[axis.index()][site.place(axis) as usize])
}

/// The entries of the interpolation along one axis: the fine point, the coarse one and the weight.
fn interpolation(
    coarse: Line,
    widths: &[f64],
    starts: &[usize],
    place: Place,
) -> Vec<(usize, usize, f64)> {
    let mut entries = Vec::new();
    for (cell, range) in starts.windows(2).enumerate() {
        let total: f64 = widths[range[0]..range[1]].iter().sum();
        for (fine, width) in (range[0]..range[1]).zip(&widths[range[0]..]) {
            let share = width / total;
            match place {
                Place::Cell => entries.push((fine, cell, share)),
                Place::Node if fine == range[0] => entries.push((fine, cell, 1.0)),
                Place::Node => {
                    entries.extend([(fine, cell, share), (fine, coarse.next(cell), 1.0 - share)]);
                }
            }
        }
    }
    if coarse.count(place) > coarse.cells {
        entries.push((widths.len(), coarse.cells, 1.0));
    }
    entries
}

/// A ghost reads what its own point does, so the result needs no wrapping.
fn table<T: Real>(
    to: Line,
    from: Line,
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> Table<T> {
    let mut points = vec![Vec::new(); to.slots()];
    for (point, source, weight) in entries {
        points[point].push((source + from.first(), T::of(weight)));
    }
    let taps = |slot| {
        let taps: &Vec<_> = &points[to.point(slot)];
        [0, 1, 2].map(|tap| taps.get(tap).copied().unwrap_or_default())
    };
    (0..to.slots()).map(taps).collect()
}

/// Calls `work` on each row of a block, with the row's number.
#[inline(always)]
fn for_rows<T: Real>(layout: &Layout, block: &mut [T], work: impl Fn(usize, &mut [T]) + Sync) {
    let [outer, middle, width] = layout.order.map(|axis| layout.line(axis).slots());
    share(
        [&mut block[layout.margin..][..outer * middle * width]],
        width,
        #[inline(always)]
        |offset, [rows]| {
            for (number, row) in rows.chunks_exact_mut(width).enumerate() {
                work(offset / width + number, row);
            }
            0.0
        },
    );
}

fn along_rows<T: Real>([source, target]: [&Layout; 2], table: &Table<T>, from: &[T], to: &mut [T]) {
    let width = source.line(source.order[2]).slots();
    for_rows(target, to, |number, row| {
        let from = &from[source.margin + number * width..][..width];
        for (out, [a, b, c]) in row.iter_mut().zip(table) {
            *out = a.1 * from[a.0] + b.1 * from[b.0] + c.1 * from[c.0];
        }
    });
}

/// Sets each row to a sum of rows, or with a mask adds the sum to it.
fn across_rows<T: Real>(
    [source, target]: [&Layout; 2],
    [outer, middle]: [&Table<T>; 2],
    from: &[T],
    mask: Option<&[T]>,
    to: &mut [T],
) {
    let (rows, zero) = (source.line(source.order[1]).slots(), T::default());
    for_rows(
        target,
        to,
        #[inline(always)]
        |number, row| {
            let width = row.len();
            if mask.is_none() {
                row.fill(zero);
            }
            let [a, b, c] = middle[number % middle.len()];
            for (plane, weight) in outer[number / middle.len()] {
                if weight == zero {
                    continue;
                }
                let read = |j: usize| &from[source.margin + (plane * rows + j) * width..][..width];
                let (first, second, third) = (read(a.0), read(b.0), read(c.0));
                for k in 0..width {
                    row[k] = row[k] + weight * (a.1 * first[k] + b.1 * second[k] + c.1 * third[k]);
                }
            }
            if let Some(mask) = mask {
                for (out, &mask) in row.iter_mut().zip(&mask[target.margin + number * width..]) {
                    *out = if mask > zero { *out } else { zero };
                }
            }
        },
    );
}
