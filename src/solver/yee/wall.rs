//! The condition on each tangential edge of a wall, patches included.

use super::{Edge, Grid, Place, Site, axis::NUDGE};
use crate::{
    geometry::{Axis, Face, Point},
    scenario::{Spec, Wall, WallKind},
};

/// A stored edge that lies in a wall. One where two walls meet is listed for each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WallEdge<'a> {
    pub edge: Edge,
    pub midpoint: Point,
    /// Its share of the wall.
    pub area: f64,
    /// Its condition and its g. Where [`Metal`](super::Metal) contains the edge, that overrules it.
    pub wall: &'a Wall,
    /// The index of the patch that gives `wall`, or `None` for the wall itself.
    pub patch: Option<usize>,
}

/// How the grid ends at a face. A wall of mixed types keeps its nodes and has no symmetry, as an
/// absorbing one does.
pub(super) fn end(spec: &Spec, face: Face) -> WallKind {
    let kind = spec.walls[face].kind;
    let mut patches = spec.patches.iter().filter(|patch| patch.face == face);
    if patches.all(|patch| patch.wall.kind == kind) {
        kind
    } else {
        WallKind::Absorbing
    }
}

impl Grid {
    /// The tangential edges of a wall; none if it is periodic, or a conductor throughout.
    ///
    /// An edge takes the condition at its midpoint. On a border a conductor wins, and otherwise the
    /// later patch.
    pub fn wall_edges<'a>(&self, spec: &'a Spec, face: Face) -> Vec<WallEdge<'a>> {
        let normal = self.axis(face.axis);
        let Some(node) = normal
            .wall_node(face.side)
            .filter(|_| !normal.is_periodic())
        else {
            return Vec::new();
        };
        let [first, second] = face.axis.others();
        let mut edges = Vec::new();
        for along in [first, second] {
            let site = Site::Edge(along);
            let [rows, columns] = [first, second].map(|axis| self.sides(axis, site.place(axis)));
            for (row, us) in rows.iter().enumerate() {
                for (column, vs) in columns.iter().enumerate() {
                    let (wall, patch) = [0, 1]
                        .map(|side| condition_at(spec, face, [us[side], vs[side]]))
                        .into_iter()
                        .max_by_key(|(wall, patch)| (wall.kind == WallKind::Conductor, *patch))
                        .unwrap_or((&spec.walls[face], None));
                    let mut index = [node; 3];
                    (index[first.index()], index[second.index()]) = (row, column);
                    let mut midpoint = self.position(site, index);
                    midpoint[face.axis.index()] = spec.domain.position(face);
                    edges.push(WallEdge {
                        edge: Edge { along, index },
                        midpoint,
                        area: self.volume(site, index) / normal.weights(Place::Node)[node],
                        wall,
                        patch,
                    });
                }
            }
        }
        edges
    }

    /// For each stored point, a coordinate just below it and one just above.
    fn sides(&self, axis: Axis, place: Place) -> Vec<[f64; 2]> {
        let line = self.axis(axis);
        let (centres, bounds) = (line.points(Place::Cell), line.bounds());
        if place == Place::Cell || line.is_flat() {
            return centres.iter().map(|&centre| [centre; 2]).collect();
        }
        let widths = line.weights(Place::Cell);
        let sides = |node| {
            let [below, above] = line.cells_of(node);
            let below = below.map(|cell| bounds[cell + 1] - NUDGE * widths[cell]);
            let above = above.map(|cell| bounds[cell] + NUDGE * widths[cell]);
            [below.or(above), above.or(below)].map(Option::unwrap_or_default)
        };
        (0..line.points(Place::Node).len()).map(sides).collect()
    }
}

/// The condition at a point of a wall, and the patch that gives it.
fn condition_at(spec: &Spec, face: Face, at: [f64; 2]) -> (&Wall, Option<usize>) {
    let mut patches = spec.patches.iter();
    let patch = patches.rposition(|patch| patch.face == face && patch.covers(at));
    let wall = patch.map_or(&spec.walls[face], |patch| &spec.patches[patch].wall);
    (wall, patch)
}
