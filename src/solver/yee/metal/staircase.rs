//! The staircase approximation of one object, and the cells that its surface passes through.

use std::collections::BTreeSet;

use ndarray::{Array3, Zip};

use super::halves::{HalfGrid, Index, Raster, SAMPLES, Window, is_odd, moved};
use crate::{
    geometry::Point,
    scenario::{Object, Shape},
    solver::yee::Place,
    support::{error::Result, progress::Progress},
};

pub(super) type Cells = BTreeSet<Index>;

/// Supersets of the cells that hold an object's surface, and of those where its staircase may leak.
#[derive(Default)]
pub(super) struct Outline {
    pub surface: Cells,
    pub thin: Cells,
}

/// What thin metal needs to hold together is also marked as `kept`.
pub(super) fn draw(
    grid: &HalfGrid<'_>,
    object: &Object,
    raster: &mut Raster<'_>,
    kept: &mut Raster<'_>,
    progress: &Progress,
) -> Result<Outline> {
    if object.is_sampled() {
        draw_formula(grid, object, raster, progress)?;
        return outline_of_formula(grid, object, progress);
    }
    progress.check()?;
    let widest = (grid.lines).map(|line| {
        line.weights(Place::Cell)
            .iter()
            .copied()
            .fold(0.0, f64::max)
    });
    let farthest = grid.radius(widest) + grid.slack;
    let surface = Cells::from_iter(candidates(grid, object, [true; 3]).filter(|&cell| {
        let middle = grid.point(cell);
        let distance = object.level(middle).abs();
        distance <= farthest && distance <= grid.radius(grid.widths(middle)) + grid.slack
    }));
    if object.is_box() {
        draw_box(grid, object, raster);
        return Ok(Outline {
            surface,
            thin: Cells::new(),
        });
    }
    for along in 0..3 {
        for edge in candidates(grid, object, [0, 1, 2].map(|d| d == along)) {
            if object.level(grid.inner_point(grid.point(edge))) <= grid.slack {
                raster.add_edge(edge);
            }
        }
    }
    // A thin rod or a small ball may hold no midpoint, so its core is drawn as well.
    let cores = object.images.iter().filter_map(Shape::core);
    for (core, radius) in cores.filter(|_| !object.outside) {
        let Some(core) = grid.spec.clip(core, grid.slack) else {
            continue;
        };
        let is_thin =
            |point| radius < grid.radius(grid.widths(point)) && object.level(point) <= grid.slack;
        raster.add_staircase(core, is_thin);
        kept.add_staircase(core, is_thin);
    }
    Ok(Outline {
        thin: surface.clone(),
        surface,
    })
}

/// The indices, odd along the given axes, that lie within a cell of a named shape's metal.
fn candidates(
    grid: &HalfGrid<'_>,
    object: &Object,
    odd: [bool; 3],
) -> impl Iterator<Item = Index> + use<> {
    let bounds: Vec<_> = object.images.iter().filter_map(Shape::bounds).collect();
    let [xs, ys, zs] = [0, 1, 2].map(|d| {
        let [first, last] = grid.whole()[d];
        let is_near = |&index: &isize| {
            let [below, above] = [
                (index - 1).max(0),
                (index + 1).min(2 * grid.lines[d].cells() as isize),
            ];
            let meets = |[low, high]: &[Point; 2]| {
                low[d] <= grid.coordinate(d, above) + grid.slack
                    && high[d] >= grid.coordinate(d, below) - grid.slack
            };
            object.outside || bounds.iter().any(meets)
        };
        let indices = (first..=last).filter(|&index| is_odd(index) == odd[d]);
        indices.filter(is_near).collect::<Vec<_>>()
    });
    let shape = [xs.len(), ys.len(), zs.len()];
    ndarray::indices(shape)
        .into_iter()
        .map(move |(i, j, k)| [xs[i], ys[j], zs[k]])
}

/// A box's corners move to the nearest nodes, and from the middle of a cell to the side that gives
/// more metal. That keeps the order of coordinates, so boxes that meet still meet.
fn draw_box(grid: &HalfGrid<'_>, object: &Object, raster: &mut Raster<'_>) {
    if object.outside {
        raster.fill(grid.whole(), true);
    }
    // The raster wraps, so one image is all of them.
    let Some([low, high]) = object.images.first().and_then(Shape::bounds) else {
        return;
    };
    const NOTHING: [isize; 2] = [0, -1];
    let window: Window = [0, 1, 2].map(|d| {
        let (line, low, high, slack) = (grid.lines[d], low[d], high[d], grid.slack);
        let [first, last] = [low, high].map(|at| grid.nearest_nodes(d, at));
        let (is_sheet, has_walls) = (low == high, !line.is_periodic());
        let depth = high.min(line.length() - low);
        match object.outside {
            _ if has_walls && depth < if is_sheet { -slack } else { slack } => NOTHING,
            true if is_sheet => NOTHING,
            _ if line.is_flat() => [0, isize::from(!is_sheet)],
            false => [first[0], last[1]],
            // A hollow that reaches a wall is open there.
            true => [
                first[1] + isize::from(!has_walls || low > slack),
                last[0] - isize::from(!has_walls || high < line.length() - slack),
            ],
        }
    });
    raster.fill(window, !object.outside);
}

/// An edge is metal if its midpoint is in the metal or on its surface.
fn draw_formula(
    grid: &HalfGrid<'_>,
    object: &Object,
    raster: &mut Raster<'_>,
    progress: &Progress,
) -> Result<()> {
    for along in 0..3 {
        // A formula does not wrap, so the node of a periodic wall is looked at from both sides.
        let [(is, xs), (js, ys), (ks, zs)] = [0, 1, 2].map(|d| {
            let line = grid.lines[d];
            let last = 2 * line.cells() as isize - isize::from(line.is_flat());
            let indices = (isize::from(d == along)..=last).step_by(2);
            let sample = |index| (index, grid.off_walls(d, grid.coordinate(d, index)));
            indices.map(sample).unzip::<_, _, Vec<_>, Vec<_>>()
        });
        let mut is_metal = Array3::from_elem([xs.len(), ys.len(), zs.len()], false);
        let is_needed =
            |corner: &usize| (0..3).all(|d| corner >> d & 1 == 0 || !grid.lines[d].is_flat());
        for corner in (0..8).filter(is_needed) {
            progress.check()?;
            let [xs, ys, zs] = [(0, &xs), (1, &ys), (2, &zs)].map(|(d, places)| {
                let nudge = [-grid.slack, grid.slack][corner >> d & 1];
                places.iter().map(|at| at + nudge).collect::<Vec<_>>()
            });
            is_metal.zip_mut_with(&object.sample([&xs, &ys, &zs]), |is_metal, inside| {
                *is_metal |= inside
            });
        }
        for ((i, j, k), _) in is_metal.indexed_iter().filter(|(_, is_metal)| **is_metal) {
            raster.add_edge([is[i], js[j], ks[k]]);
        }
    }
    Ok(())
}

/// A formula is no distance, so it is sampled along the lines through the cells' middles.
fn outline_of_formula(
    grid: &HalfGrid<'_>,
    object: &Object,
    progress: &Progress,
) -> Result<Outline> {
    let shape = grid.lines.map(|line| line.cells());
    let (mut surface, mut thin) = (Cells::new(), Cells::new());
    for d in grid.dimensions() {
        let line = grid.lines[d];
        let mut counts = Array3::<u8>::zeros(shape);
        for sample in 0..SAMPLES {
            progress.check()?;
            let share = (sample as f64 + 0.5) / SAMPLES as f64;
            let cells = line.bounds().iter().zip(line.weights(Place::Cell));
            let places: Vec<f64> = cells.map(|(low, width)| low + share * width).collect();
            let mut axes = grid.lines.map(|line| line.points(Place::Cell));
            axes[d] = &places;
            Zip::from(&mut counts)
                .and(&object.sample(axes))
                .for_each(|count, &is_inside| *count += u8::from(is_inside));
        }
        for (at, _) in counts.indexed_iter().filter(|(_, count)| **count > 0) {
            let at: [usize; 3] = at.into();
            let is_full = |by: isize| {
                let mut other = at;
                other[d] = at[d].wrapping_add_signed(by);
                counts
                    .get(other)
                    .is_some_and(|&count| usize::from(count) == SAMPLES)
            };
            let cell = at.map(|at| 2 * at as isize + 1);
            if ![-1, 0, 1].into_iter().all(is_full) {
                surface.insert(cell);
            }
            if [-1, 1]
                .into_iter()
                .all(|way| !(is_full(way) && is_full(2 * way)))
            {
                thin.insert(cell);
            }
        }
    }
    Ok(Outline {
        surface: widened(grid, &surface),
        thin: widened(grid, &thin),
    })
}

/// The cells, and all that touch them.
pub(super) fn widened(grid: &HalfGrid<'_>, cells: &Cells) -> Cells {
    grid.dimensions().fold(cells.clone(), |cells, d| {
        let row = |&cell| [-2, 0, 2].map(|by| grid.canonical(moved(cell, d, by)));
        cells.iter().flat_map(row).flatten().collect()
    })
}
