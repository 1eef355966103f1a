//! Cut cells (Dey and Mittra, 1997): each edge keeps its length outside the metal, and each face its
//! area.
//!
//! They start from the staircase, which has the right topology. An edge of it is given back its
//! free part unless that would open a closed region or break a contact.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::{
    halves::{HalfGrid, Index, Raster, SAMPLES, is_odd, moved},
    seal::{Surfaces, crossing},
};
use crate::{
    geometry::{Axis, Point},
    solver::yee::{
        Site,
        quadrature::{FOUR_POINTS, Interfaces, along},
    },
    support::{error::Result, progress::Progress},
};

/// An edge with less than this share outside the metal is metal, and no face has less.
const LEAST_SHARE: f64 = 1e-3;
/// A share this near to 1 is whole.
const ROUND_OFF: f64 = 1e-5;

/// The share of an edge or a face that lies outside the metal.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub site: Site,
    /// Its index on a grid that stores every node.
    pub point: [usize; 3],
    pub share: f64,
}

/// The spans of an edge that lie outside the metal.
type Free = Vec<[f64; 2]>;

/// Takes the cut edges out of `metal`, but for those that are `kept` or whose free ends are.
pub(super) fn cut(
    grid: &HalfGrid<'_>,
    surfaces: &Surfaces,
    kept: &Raster<'_>,
    metal: &mut Raster<'_>,
    progress: &Progress,
) -> Result<Vec<Cut>> {
    let spec = grid.spec;
    let is_cut = Vec::from_iter(spec.objects.iter().map(|object| spec.is_cut(object)));
    let cells = surfaces
        .0
        .iter()
        .filter(|(_, near)| near.iter().any(|&it| is_cut[it]));
    let (mut edges, mut faces) = (BTreeSet::new(), BTreeSet::new());
    for (&cell, _) in cells {
        for offset in ndarray::indices([3; 3]) {
            let offset: [usize; 3] = offset.into();
            let index = grid.canonical([0, 1, 2].map(|d| cell[d] + offset[d] as isize - 1));
            match offset.iter().filter(|&&it| it == 1).count() {
                1 => edges.extend(index),
                2 => faces.extend(index),
                _ => {}
            }
        }
    }
    let interfaces = |index: Index| {
        let near = surfaces
            .numbers(grid, index.map(|at| [at; 2]), 3)
            .into_iter();
        Interfaces {
            objects: near
                .filter(|&it| is_cut[it])
                .map(|it| &spec.objects[it])
                .collect(),
            slack: grid.slack,
        }
    };
    progress.check()?;
    let free: BTreeMap<Index, Free> = (edges.par_iter())
        .map(|&edge| (edge, free_spans(&interfaces(edge), ends(grid, edge))))
        .collect();
    progress.check()?;
    let is_releasable = |edge: &Index| {
        let Some(&[[low, high]]) = free.get(edge).map(Vec::as_slice) else {
            return false;
        };
        let along = edge.iter().position(|&at| is_odd(at)).unwrap_or_default();
        let nodes = [(low < ROUND_OFF, -1), (high > 1.0 - ROUND_OFF, 1)];
        let mut free_nodes = nodes
            .iter()
            .filter(|it| it.0)
            .map(|it| moved(*edge, along, it.1));
        let is_needed =
            free_nodes.clone().next().is_some() && free_nodes.all(|it| kept.contains(it));
        high - low >= LEAST_SHARE && !kept.contains(*edge) && !is_needed
    };
    // A point of the edge's free part, unless it is sure to be metal.
    let anchor = |edge: Index| {
        let stored = grid.canonical(edge)?;
        let share = match metal.contains(edge) {
            false => 0.5,
            true => is_releasable(&stored).then(|| 0.5 * free[&stored][0].iter().sum::<f64>())?,
        };
        Some(along(ends(grid, edge), share))
    };
    let joins_nothing_closed = |edge: &Index| {
        let normals = grid.dimensions().filter(|&d| !is_odd(edge[d]));
        let faces = normals.flat_map(|d| [-1, 1].map(|by| moved(*edge, d, by)));
        faces.filter_map(|face| grid.canonical(face)).all(|face| {
            let anchors = Vec::from_iter(grid.sides(face).filter_map(anchor));
            are_connected(grid, surfaces, face, &anchors)
        })
    };
    let released: Vec<Index> = (edges.par_iter().copied())
        .filter(|edge| metal.contains(*edge) && is_releasable(edge) && joins_nothing_closed(edge))
        .collect();
    released
        .into_iter()
        .for_each(|edge| metal.remove_edge(edge));
    progress.check()?;

    let cut = |index: Index, site: fn(Axis) -> Site, is_own: bool, share: f64| {
        let axis = Axis::ALL
            .into_iter()
            .find(|axis| is_odd(index[axis.index()]) == is_own)?;
        (share < 1.0 - ROUND_OFF).then(|| Cut {
            site: site(axis),
            point: index.map(|at| at as usize / 2),
            share: share.max(LEAST_SHARE),
        })
    };
    let mut cuts = Vec::new();
    for (&edge, spans) in &free {
        match length(spans) {
            share if share < LEAST_SHARE => metal.add_edge(edge),
            share if !metal.contains(edge) => cuts.extend(cut(edge, Site::Edge, true, share)),
            _ => {}
        }
    }
    cuts.par_extend(faces.par_iter().filter_map(|&face| {
        grid.sides(face).find(|&side| !metal.contains(side))?;
        cut(
            face,
            Site::Face,
            false,
            free_area(grid, &interfaces(face), face),
        )
    }));
    Ok(cuts)
}

/// The low and the high corner of an edge or a face, moved off the walls.
fn ends(grid: &HalfGrid<'_>, index: Index) -> [Point; 2] {
    [-1, 1]
        .map(|by| grid.inner_point(grid.point(index.map(|at| at + by * isize::from(is_odd(at))))))
}

fn free_spans(interfaces: &Interfaces<'_>, segment: [Point; 2]) -> Free {
    let mut free = Free::new();
    for [low, high] in interfaces.spans([segment]) {
        if interfaces
            .holder(along(segment, 0.5 * (low + high)))
            .is_none()
        {
            match free.last_mut() {
                Some(last) if last[1] == low => last[1] = high,
                _ => free.push([low, high]),
            }
        }
    }
    free
}

fn length(spans: &Free) -> f64 {
    spans.iter().map(|[low, high]| high - low).sum()
}

/// It is the mean of the integrals along each of the face's axes, which keeps the symmetries.
fn free_area(grid: &HalfGrid<'_>, interfaces: &Interfaces<'_>, face: Index) -> f64 {
    let [low, high] = ends(grid, face);
    let axes = Vec::from_iter(grid.dimensions().filter(|&d| is_odd(face[d])));
    let &[first, second] = &axes[..] else {
        return length(&free_spans(interfaces, [low, high]));
    };
    let line = |along: usize, across: usize, share: f64| {
        let mut ends = [low; 2];
        ends[1][along] = high[along];
        (ends.iter_mut()).for_each(|end| end[across] += share * (high[across] - low[across]));
        ends
    };
    let integral = |along: usize, across: usize| -> f64 {
        let borders = [0.0, 0.5, 1.0].map(|share| line(across, along, share));
        let free = |at| length(&free_spans(interfaces, line(along, across, at)));
        (interfaces
            .points(borders, FOUR_POINTS)
            .map(|(at, weight)| weight * free(at)))
        .sum()
    };
    0.5 * (integral(first, second) + integral(second, first))
}

/// Whether paths that meet no metal join these points of a face, by way of its corners if need be.
fn are_connected(grid: &HalfGrid<'_>, surfaces: &Surfaces, face: Index, anchors: &[Point]) -> bool {
    let window = face.map(|at| [at; 2]);
    let objects = surfaces.around(grid, window, 1);
    let in_plane = |index: &Index| (0..3).all(|d| is_odd(face[d]) || index[d] == face[d]);
    let mut detours = grid
        .around(window, 1)
        .filter(in_plane)
        .map(|it| grid.point(it));
    let mut unreached = Vec::from_iter(anchors.iter().copied().enumerate().skip(1));
    let mut reached = anchors[..1].to_vec();
    // The corners are tried only if the points do not see each other.
    for _ in 0..2 {
        let mut next = 0;
        while let Some(&from) = reached.get(next) {
            if unreached
                .first()
                .is_none_or(|&(number, _)| number >= anchors.len())
            {
                return true;
            }
            let is_seen = |(_, to): &mut (usize, Point)| {
                crossing(grid, &objects, [from, *to], 2 * SAMPLES).is_none()
            };
            reached.extend(unreached.extract_if(.., is_seen).map(|(_, point)| point));
            next += 1;
        }
        unreached.extend((anchors.len()..).zip(&mut detours));
    }
    false
}
