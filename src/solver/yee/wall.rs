//! The condition on each tangential edge of a wall, patches included.

use super::{Edge, Grid, Metal, Place, Site, axis::NUDGE};
use crate::{
    geometry::{Axis, Face, Point},
    scenario::{Boundary, Spec, WallKind},
};

/// What a wall does to an edge that lies in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Nothing. Tangential B is then zero: the natural condition of curl curl.
    Natural,
    /// The edge carries the surface current (E − g)/Z.
    SilverMuller,
    /// w = 0.
    Metal,
}

impl Condition {
    fn of(kind: WallKind) -> Self {
        match kind {
            WallKind::Conductor => Self::Metal,
            WallKind::Absorbing | WallKind::Impedance => Self::SilverMuller,
            WallKind::Magnetic | WallKind::Open | WallKind::Periodic => Self::Natural,
        }
    }
}

/// A stored edge that lies in a wall. An edge where two walls meet is listed for each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WallEdge {
    pub edge: Edge,
    pub midpoint: Point,
    /// Its share of the wall.
    pub area: f64,
    /// The wall or the patch that gives its condition and its g.
    pub boundary: Boundary,
    pub condition: Condition,
}

/// How the grid ends at a face. A wall of mixed types counts as absorbing, because it too
/// keeps its nodes and has no mirror symmetry.
pub(super) fn end(spec: &Spec, face: Face) -> WallKind {
    spec.wall_kind(face).unwrap_or(WallKind::Absorbing)
}

impl Grid {
    /// The edges under the Silver-Müller condition. Metal overrules it.
    pub fn absorbing_edges(&self, spec: &Spec, metal: Option<&Metal>) -> Vec<WallEdge> {
        let is_metal = |edge| metal.is_some_and(|metal| metal.contains(edge));
        (Face::ALL.into_iter())
            .flat_map(|face| self.wall_edges(spec, face))
            .filter(|at| at.condition == Condition::SilverMuller && !is_metal(at.edge))
            .collect()
    }

    /// The tangential edges of a wall; none if it is periodic, or a conductor throughout.
    ///
    /// An edge takes the condition at its midpoint. On a border a conductor wins, and otherwise the
    /// later patch.
    pub(super) fn wall_edges(&self, spec: &Spec, face: Face) -> Vec<WallEdge> {
        let normal = self.axis(face.axis);
        let Some(node) = normal
            .wall_node(face.side)
            .filter(|_| !normal.is_periodic())
        else {
            return Vec::new();
        };
        let [first, second] = face.axis.others();
        let condition = |boundary: Boundary| Condition::of(boundary.condition(spec).kind);
        let rank =
            |&boundary: &Boundary| (condition(boundary) == Condition::Metal, patch(boundary));
        let mut edges = Vec::new();
        for along in [first, second] {
            let site = Site::Edge(along);
            let [rows, columns] = [first, second].map(|axis| self.sides(axis, site.place(axis)));
            for (row, us) in rows.iter().enumerate() {
                for (column, vs) in columns.iter().enumerate() {
                    let [below, above] =
                        [0, 1].map(|side| Boundary::at(spec, face, [us[side], vs[side]]));
                    let boundary = std::cmp::max_by_key(below, above, rank);
                    let mut index = [node; 3];
                    (index[first.index()], index[second.index()]) = (row, column);
                    let mut midpoint = self.position(site, index);
                    midpoint[face.axis.index()] = spec.domain.position(face);
                    edges.push(WallEdge {
                        edge: Edge { along, index },
                        midpoint,
                        area: self.volume(site, index) / normal.weights(Place::Node)[node],
                        boundary,
                        condition: condition(boundary),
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

fn patch(boundary: Boundary) -> Option<usize> {
    match boundary {
        Boundary::Wall(_) => None,
        Boundary::Patch(index) => Some(index),
    }
}
