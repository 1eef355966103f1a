//! Keeping contacts: between two conductors, and between a conductor and the end of a wire.
//!
//! A staircase lies up to a cell from the true surface. A contact that it breaks would be a
//! capacitor, whose charge grows as 1/ε.

use super::halves::{HalfGrid, Index, Nodes, Raster, SAMPLES, Window, is_odd, moved};
use crate::{
    geometry::{Face, Point, Vector},
    scenario::{Boundary, Object, Shape},
};

/// How many half cells from a contact a conductor's nodes are looked for.
const REACH: isize = 5;
/// A piece of staircase with fewer nodes may be a stray that is cut off from the rest.
const MIN_NODES: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Object(&'a Object),
    /// The conducting part of a wall, its patches included.
    Wall(Face),
}

pub(super) struct Conductor<'a> {
    pub body: Body<'a>,
    pub nodes: Nodes,
}

impl Conductor<'_> {
    /// The shares of a segment that lie in it.
    fn spans(&self, grid: &HalfGrid<'_>, [from, to]: [Point; 2]) -> Vec<[f64; 2]> {
        let face = match self.body {
            // The end of a cavity that stops at a wall lies outside the box, and joins nothing.
            Body::Object(object) if object.outside => {
                return grid.spans(object, [from, to].map(|end| grid.inner_point(end)), SAMPLES);
            }
            Body::Object(object) => return grid.spans(object, [from, to], SAMPLES),
            Body::Wall(face) => face,
        };
        let (spec, d) = (grid.spec, face.axis.index());
        let share = (spec.domain.position(face) - from[d]) / (to[d] - from[d]);
        let conducts = || {
            let point = spec.wrap(from + (to - from) * share);
            let at = face.axis.others().map(|axis| point[axis.index()]);
            Boundary::at(spec, face, at)
                .condition(spec)
                .kind
                .fixes_tangential_e()
        };
        Vec::from_iter(((share - 0.5).abs() < 0.5 + 1e-9 && conducts()).then_some([share; 2]))
    }

    fn touches(&self, grid: &HalfGrid<'_>, point: Point) -> bool {
        grid.dimensions().any(|d| {
            let step = Vector::ith(d, Object::CONTACT_GAP * grid.widths(point)[d]);
            !self.spans(grid, [point - step, point + step]).is_empty()
        })
    }

    /// Its nodes in and around a window, without the strays.
    fn nodes_near(
        &self,
        grid: &HalfGrid<'_>,
        metal: &Raster<'_>,
        window: Window,
        reach: isize,
    ) -> Vec<Index> {
        let own = (grid.around(window, reach))
            .filter(|&node| is_node(node) && self.nodes.contains(grid, node));
        best(
            own.map(|node| (node, -(connected_nodes(grid, metal, node) as f64))),
            0.0,
        )
    }

    fn cores(&self) -> Vec<[Point; 2]> {
        match self.body {
            Body::Object(object) => object
                .images
                .iter()
                .filter_map(Shape::core)
                .map(|(core, _)| core)
                .collect(),
            Body::Wall(_) => Vec::new(),
        }
    }
}

fn is_node(index: Index) -> bool {
    !index.into_iter().any(is_odd)
}

/// The size of the piece of metal that holds a node, counted up to [`MIN_NODES`].
fn connected_nodes(grid: &HalfGrid<'_>, metal: &Raster<'_>, node: Index) -> usize {
    let (mut found, mut next) = (vec![node], 0);
    while next < found.len() && found.len() < MIN_NODES {
        let node = found[next];
        for (d, way) in grid.dimensions().flat_map(|d| [(d, -1), (d, 1)]) {
            if metal.contains(moved(node, d, way)) && !found.contains(&moved(node, d, 2 * way)) {
                found.push(moved(node, d, 2 * way));
            }
        }
        next += 1;
    }
    found.len().min(MIN_NODES)
}

/// All the items whose cost is lowest. Keeping every tie keeps the scenario's symmetries.
fn best<T>(items: impl Iterator<Item = (T, f64)>, slack: f64) -> Vec<T> {
    let items: Vec<_> = items.collect();
    let lowest = items
        .iter()
        .map(|item| item.1)
        .fold(f64::INFINITY, f64::min);
    let ties = items.into_iter().filter(|item| item.1 <= lowest + slack);
    ties.map(|item| item.0).collect()
}

fn window_of(grid: &HalfGrid<'_>, cell: Index) -> Window {
    [0, 1, 2].map(|d| [cell[d] * isize::from(!grid.lines[d].is_flat()); 2])
}

/// For each conductor, a bit for each of the 4³ nodes around `cell` that it holds and that is no
/// stray. Two that share a bit are joined already, which settles most pairs at little cost.
pub(super) fn joints<'a>(
    grid: &HalfGrid<'_>,
    metal: &Raster<'_>,
    conductors: impl Iterator<Item = &'a Conductor<'a>>,
    cell: Index,
) -> Vec<u64> {
    let is_firm = |&node: &Index| is_node(node) && connected_nodes(grid, metal, node) == MIN_NODES;
    let nodes = Vec::from_iter(grid.around(window_of(grid, cell), 3).filter(is_firm));
    let bits = |conductor: &Conductor<'_>| {
        let held = nodes
            .iter()
            .map(|&node| conductor.nodes.contains(grid, node));
        held.fold(0, |bits, is_held| bits << 1 | u64::from(is_held))
    };
    conductors.map(bits).collect()
}

/// The shortest lines between two staircases that are apart, though their conductors touch in `cell`.
pub(super) fn bridges(
    grid: &HalfGrid<'_>,
    metal: &Raster<'_>,
    pair: [&Conductor<'_>; 2],
    cell: Index,
) -> Vec<[Point; 2]> {
    if !touch_in(grid, pair, cell) {
        return Vec::new();
    }
    let window = window_of(grid, cell);
    let [first, second] = pair.map(|it| it.nodes_near(grid, metal, window, REACH));
    let lines = (first.iter()).flat_map(|&a| {
        second
            .iter()
            .map(move |&b| [a, b].map(|node| grid.point(node)))
    });
    let mut shortest = best(lines.map(|[a, b]| ([a, b], (b - a).norm())), grid.slack);
    shortest.retain(|[a, b]| a != b);
    shortest
}

/// Looks along lines through the cell, parallel to the axes and along a rod's own axis.
fn touch_in(grid: &HalfGrid<'_>, pair: [&Conductor<'_>; 2], cell: Index) -> bool {
    const LINES: isize = 4;
    let [low, high] = [-1, 1].map(|by| grid.point(cell.map(|at| at + by)));
    let mut lines = Vec::new();
    for d in grid.dimensions() {
        let counts = [0, 1, 2].map(|e| {
            if e == d || grid.lines[e].is_flat() {
                1
            } else {
                LINES as usize + 1
            }
        });
        for (i, j, k) in ndarray::indices(counts) {
            let shares = Vector::new(i as f64, j as f64, k as f64) / LINES as f64;
            let from = low + (high - low).component_mul(&shares);
            lines.push([from, from + Vector::ith(d, high[d] - low[d])]);
        }
    }
    let inside = Shape::Box { low, high };
    for [from, to] in pair.iter().flat_map(|it| it.cores()) {
        let chord = inside.chord([from, to], grid.slack);
        lines.extend(chord.map(|chord| chord.map(|share| from + (to - from) * share)));
    }
    lines.into_iter().any(|line| {
        let first = pair[0].spans(grid, line);
        let meets = |b: &[f64; 2]| {
            first
                .iter()
                .any(|a| a[0].max(b[0]) - a[1].min(b[1]) <= Object::CONTACT_GAP + 1e-9)
        };
        !first.is_empty() && pair[1].spans(grid, line).iter().any(meets)
    })
}

/// The nearest points of the grid's metal to a wire's end, if that touches a conductor but would
/// leave charge on a node outside it.
pub(super) fn terminals(
    grid: &HalfGrid<'_>,
    metal: &Raster<'_>,
    conductors: &[Conductor<'_>],
    end: Point,
) -> Vec<Point> {
    let nearest = grid.nearest(end);
    let touched = conductors.iter().filter(|it| it.touches(grid, end));
    let nodes: Vec<Index> = touched
        .flat_map(|it| it.nodes_near(grid, metal, nearest, REACH))
        .collect();
    if nodes.is_empty() {
        return Vec::new();
    }
    // Along each axis the end moves to a node, or stays and is shared by the two beside it.
    let [xs, ys, zs] = [0, 1, 2].map(|d| {
        if grid.lines[d].is_flat() {
            return vec![(end[d], [0; 2])];
        }
        let mut own: Vec<isize> = nodes.iter().map(|node| node[d]).collect();
        own.sort_unstable();
        own.dedup();
        let (node, offset) = (nearest[d][0], end[d] - grid.coordinate(d, nearest[d][0]));
        let stay = (offset.abs() > grid.slack)
            .then_some((end[d], [node, node + 2 * offset.signum() as isize]));
        own.into_iter()
            .map(|node| (grid.coordinate(d, node), [node; 2]))
            .chain(stay)
            .collect()
    });
    let places = ndarray::indices([xs.len(), ys.len(), zs.len()])
        .into_iter()
        .filter_map(|(i, j, k)| {
            let (x, y, z) = (xs[i], ys[j], zs[k]);
            let mut corners = (0..8).map(|n| [x.1[n & 1], y.1[n >> 1 & 1], z.1[n >> 2]]);
            let place = Point::new(x.0, y.0, z.0);
            corners
                .all(|corner| nodes.contains(&corner))
                .then(|| (place, (place - end).norm()))
        });
    let mut terminals = best(places, grid.slack);
    terminals.retain(|&place| (place - end).norm() > grid.slack);
    terminals
}
