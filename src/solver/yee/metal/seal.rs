//! Keeping the two sides of thin metal apart.
//!
//! A field passes from one free edge to another only through a face that they share. So a region
//! stays closed if every two such edges are joined by a path that meets no metal. Where they are
//! not, the one nearer to the metal becomes metal.

use std::{
    cell::LazyCell,
    collections::{BTreeMap, BTreeSet, VecDeque},
};

use rayon::prelude::*;

use super::{
    halves::{HalfGrid, Index, Raster, SAMPLES, Window, is_odd, moved},
    staircase::Cells,
};
use crate::{
    geometry::Point,
    scenario::Object,
    support::{error::Result, progress::Progress},
};

/// For each cell, the indices of the objects whose surfaces come near it.
#[derive(Default)]
pub(super) struct Surfaces(pub BTreeMap<Index, Vec<usize>>);

impl Surfaces {
    /// The indices of the objects in the cells within `reach` of a window.
    pub fn numbers(&self, grid: &HalfGrid<'_>, window: Window, reach: isize) -> BTreeSet<usize> {
        let window = [0, 1, 2].map(|d| match grid.lines[d].is_flat() {
            true => [1; 2],
            false => window[d],
        });
        let cells = (grid.around(window, reach)).filter(|cell| cell.iter().all(|&at| is_odd(at)));
        let lists = cells.filter_map(|cell| self.0.get(&grid.canonical(cell)?));
        lists.flatten().copied().collect()
    }

    /// The objects that may block a path in the cells within `reach` of a window.
    pub fn around<'a>(&self, grid: &HalfGrid<'a>, window: Window, reach: isize) -> Vec<&'a Object> {
        let (spec, numbers) = (grid.spec, self.numbers(grid, window, reach));
        // A sheet across a flat axis shorts E in the plane, but separates no two places.
        let is_across =
            |[low, high]: [Point; 2]| (0..3).any(|d| grid.lines[d].is_flat() && low[d] == high[d]);
        let objects = numbers.into_iter().map(|number| &spec.objects[number]);
        objects
            .filter(|it| !it.shape.bounds().is_some_and(is_across))
            .collect()
    }
}

/// Closes the leaks in the faces of `cells`. `objects_at` gives the objects that count at a face.
/// The edges that it adds are also marked as `kept`.
pub(super) fn seal<'a>(
    grid: &HalfGrid<'_>,
    objects_at: impl Fn(Window) -> Vec<&'a Object> + Sync,
    cells: &Cells,
    raster: &mut Raster<'_>,
    kept: &mut Raster<'_>,
    progress: &Progress,
) -> Result<()> {
    let faces_of = |&cell: &Index| {
        (0..6).filter_map(move |n| grid.canonical(moved(cell, n / 2, [-1, 1][n % 2])))
    };
    let mut faces = Vec::from_iter(cells.iter().flat_map(faces_of));
    faces.sort_unstable();
    faces.dedup();
    let crossing = |objects: &[&Object], ends: [Index; 2]| {
        let halves: isize = (0..3).map(|d| (ends[1][d] - ends[0][d]).pow(2)).sum();
        let samples = 2 * (0.25 * (halves as f64).sqrt() * SAMPLES as f64).ceil() as usize;
        crossing(grid, objects, ends.map(|end| grid.point(end)), samples)
    };
    // Parallel edges come first, since alone they give a plate without spikes.
    for parallel in [true, false] {
        let cuts_of = |&face: &Index| {
            progress.check()?;
            let (window, mut cuts) = (face.map(|at| [at; 2]), Vec::new());
            let objects = LazyCell::new(|| objects_at(window));
            let crossing = |ends| crossing(&objects, ends);
            let free = Vec::from_iter(grid.sides(face).filter(|&side| !raster.contains(side)));
            let pairs = (free.iter())
                .flat_map(|&a| free.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
            for [a, b] in pairs.filter(|[a, b]| (a.map(is_odd) == b.map(is_odd)) == parallel) {
                let Some([first, last]) = crossing([a, b]) else {
                    continue;
                };
                let is_detour = |via| crossing([a, via]).is_none() && crossing([via, b]).is_none();
                if !grid.around(window, 1).any(is_detour) {
                    let lean = first + last - 1.0;
                    cuts.extend((lean < 1e-6).then_some(a));
                    cuts.extend((lean > -1e-6).then_some(b));
                }
            }
            Ok(cuts)
        };
        // The cuts of a pass are made together, so that the order of the faces does not matter.
        let cuts: Vec<_> = faces.par_iter().map(cuts_of).collect::<Result<_>>()?;
        for edge in cuts.into_iter().flatten() {
            raster.add_edge(edge);
            kept.add_edge(edge);
        }
    }
    Ok(())
}

/// The shares of a segment at which it first meets metal and last leaves it.
pub(super) fn crossing(
    grid: &HalfGrid<'_>,
    objects: &[&Object],
    segment: [Point; 2],
    samples: usize,
) -> Option<[f64; 2]> {
    let segment = segment.map(|end| grid.inner_point(end));
    (objects.iter())
        .flat_map(|object| grid.spans(object, segment, samples))
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The edges that a source at `points` can reach, if metal hides some that lie next to it.
///
/// A source is spread over the cell around it, and would otherwise reach into a closed region on
/// the far side of a thin wall. A whole region is left out at once, so no charge is left in it.
pub(super) fn reachable<'a>(
    grid: &'a HalfGrid<'a>,
    surfaces: &Surfaces,
    metal: &Raster<'_>,
    points: &[Point],
    progress: &Progress,
) -> Result<Option<Raster<'a>>> {
    let is_edge = |index: &Index| index.iter().filter(|&&at| is_odd(at)).count() == 1;
    let (mut seen, mut hidden) = (BTreeSet::new(), BTreeSet::new());
    for &point in points {
        progress.check()?;
        let edges = || grid.around(grid.nearest(point), 2).filter(is_edge);
        let is_near_metal = edges().any(|edge| metal.contains(edge));
        let objects = surfaces.around(grid, grid.nearest(point), 3);
        for edge in edges().filter(|&edge| !metal.contains(edge)) {
            let Some(stored) = grid.canonical(edge).filter(|it| !seen.contains(it)) else {
                continue;
            };
            let sight = [point, grid.point(edge)];
            match is_near_metal && crossing(grid, &objects, sight, 3 * SAMPLES).is_some() {
                true => hidden.insert(stored),
                false => seen.insert(stored),
            };
        }
    }
    hidden.retain(|edge| !seen.contains(edge));
    if hidden.is_empty() {
        return Ok(None);
    }
    let mut reached = Raster::new(grid);
    seen.iter().for_each(|&edge| reached.add_edge(edge));
    let mut queue = VecDeque::from_iter(seen);
    while let Some(edge) = queue.pop_front() {
        progress.check()?;
        let faces = (grid.dimensions().filter(|&d| !is_odd(edge[d])))
            .flat_map(|d| [-1, 1].map(|by| grid.canonical(moved(edge, d, by))));
        for side in faces
            .flatten()
            .flat_map(|face| grid.sides(face))
            .filter_map(|side| grid.canonical(side))
        {
            if !metal.contains(side) && !reached.contains(side) {
                reached.add_edge(side);
                queue.push_back(side);
                hidden.remove(&side);
            }
        }
        if hidden.is_empty() {
            return Ok(None);
        }
    }
    Ok(Some(reached))
}
