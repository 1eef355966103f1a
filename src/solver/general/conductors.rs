//! The metal on the whole mesh: the objects and the conducting walls, drawn on through the layers.

use std::{collections::HashMap, ops::Index};

use ndarray::Array3;

use super::{mesh::Mesh, space::Space};
use crate::{
    geometry::{Axis, Face},
    scenario::Spec,
    solver::yee::{Metal, Site},
};

/// The share of each edge and each face that lies outside the metal. Zero on an edge of metal.
/// A face that no free edge bounds counts as whole, since its B is frozen.
pub(super) struct Shares {
    pub edges: ShareList,
    pub faces: ShareList,
}

/// Nearly every share is 0 or 1, so only the others are stored as numbers.
pub(super) struct ShareList {
    /// `None` where the metal cuts.
    is_whole: Vec<Option<bool>>,
    cut: HashMap<usize, f32>,
}

impl ShareList {
    fn new(shares: &[f32]) -> Self {
        let is_cut = |share: f32| share != 0.0 && share != 1.0;
        Self {
            is_whole: Vec::from_iter(shares.iter().map(|&it| (!is_cut(it)).then_some(it == 1.0))),
            cut: (0..)
                .zip(shares.iter().copied())
                .filter(|it| is_cut(it.1))
                .collect(),
        }
    }

    /// The share of one that is not all metal.
    #[inline]
    pub fn of_free(&self, index: usize) -> f64 {
        if self.cut.is_empty() {
            1.0
        } else {
            self[index].into()
        }
    }
}

impl Index<usize> for ShareList {
    type Output = f32;

    #[inline]
    fn index(&self, index: usize) -> &f32 {
        match self.is_whole[index] {
            Some(true) => &1.0,
            Some(false) => &0.0,
            None => &self.cut[&index],
        }
    }
}

/// The same on the box's grid with every node, by axis.
struct BoxShares {
    edges: [Array3<f32>; 3],
    faces: [Array3<f32>; 3],
}

impl BoxShares {
    fn new(mesh: &Mesh, metal: Option<&Metal>) -> Self {
        let ones = |site| Array3::ones(mesh.whole.shape(site));
        let mut shares = Self {
            edges: Axis::ALL.map(|axis| ones(Site::Edge(axis))),
            faces: Axis::ALL.map(|axis| ones(Site::Face(axis))),
        };
        for cut in metal.iter().flat_map(|metal| metal.cuts.iter()) {
            match cut.site {
                Site::Edge(axis) => shares.edges[axis.index()][cut.point] = cut.share as f32,
                Site::Face(axis) => shares.faces[axis.index()][cut.point] = cut.share as f32,
                Site::Node | Site::Cell => {}
            }
        }
        for edge in metal.into_iter().flat_map(Metal::edges) {
            shares.edges[edge.along.index()][mesh.to_whole(Site::Edge(edge.along), edge.index)] =
                0.0;
        }
        for Face { axis, side } in Face::ALL {
            let nodes = [&mesh.grid, &mesh.whole].map(|grid| grid.axis(axis).wall_node(side));
            if let [None, Some(node)] = nodes {
                for own in axis.others() {
                    let edges = &mut shares.edges[own.index()];
                    edges
                        .index_axis_mut(ndarray::Axis(axis.index()), node)
                        .fill(0.0);
                }
            }
        }
        shares
    }

    fn edge(&self, mesh: &Mesh, own: Axis, point: [usize; 3]) -> f32 {
        if !mesh.is_beyond(Site::Edge(own), own, point) {
            return self.edges[own.index()][mesh.nearest(Site::Edge(own), point)];
        }
        // It continues a node of the wall.
        let node = mesh.nearest(Site::Node, point);
        let is_metal = Axis::ALL.into_iter().any(|axis| {
            let mut cells = mesh
                .whole
                .axis(axis)
                .cells_of(node[axis.index()])
                .into_iter()
                .flatten();
            cells.any(|cell| {
                let mut edge = node;
                edge[axis.index()] = cell;
                self.edges[axis.index()][edge] == 0.0
            })
        });
        f32::from(!is_metal)
    }

    fn face(&self, mesh: &Mesh, normal: Axis, point: [usize; 3]) -> f32 {
        let (site, [first, second]) = (Site::Face(normal), normal.others());
        let share = match [first, second].map(|axis| mesh.is_beyond(site, axis, point)) {
            [false, false] => self.faces[normal.index()][mesh.nearest(site, point)],
            [true, false] => self.edge(mesh, second, point),
            [false, true] => self.edge(mesh, first, point),
            [true, true] => 1.0,
        };
        if share > 0.0 { share } else { 1.0 }
    }
}

impl Shares {
    pub fn new(spec: &Spec, space: &Space, metal: Option<&Metal>) -> Self {
        let (mesh, layout) = (&space.mesh, space.layout());
        let in_box = BoxShares::new(mesh, metal);
        let (mut edges, mut faces) = (vec![0.0; space.edge_count()], vec![0.0; space.face_count()]);
        for (own, start) in space.edges() {
            layout.fill(Site::Edge(own), &mut edges[start..], |point, _| {
                in_box.edge(mesh, own, point)
            });
        }
        layout.wrap(&mut edges);
        let floor = explicit_floor(spec, space);
        for (normal, start) in space.faces() {
            let (site, is_cut) = (
                Site::Face(normal),
                metal.is_some_and(|it| !it.cuts.is_empty()),
            );
            layout.fill(site, &mut faces[start..], |point, index| {
                let mut share = if is_cut {
                    in_box.face(mesh, normal, point)
                } else {
                    1.0
                };
                if share < 1.0 && floor > 0.0 {
                    let (mut free, mut all) = (0.0, f64::MIN_POSITIVE);
                    for side in space.differences(normal) {
                        let across = layout
                            .dimensions()
                            .find(|&it| layout.stride(it) == side.stride);
                        let weight = across.map_or(0.0, |it| mesh.size(site, it, point).powi(-2));
                        let sides = [0, side.stride].map(|step| edges[side.edges + index + step]);
                        (free, all) = (
                            free + weight * f64::from(sides[0] + sides[1]),
                            all + 2.0 * weight,
                        );
                    }
                    share = share.max((floor * free / all).min(1.0) as f32);
                }
                share
            });
        }
        layout.wrap(&mut faces);
        Self {
            edges: ShareList::new(&edges),
            faces: ShareList::new(&faces),
        }
    }
}

/// The leapfrog keeps its step if no face has a smaller share than this times the mean share of its
/// edges (after Benkler, Chavannes and Kuster, 2006). An implicit scheme needs no such floor.
fn explicit_floor(spec: &Spec, space: &Space) -> f64 {
    // In 3D the bound from the faces one by one is higher than the grid's own highest frequency.
    let margin = if space.layout().dimensions().count() == 3 {
        4.0 / 3.0
    } else {
        1.0
    };
    match spec.time.scheme.is_implicit() {
        true => 0.0,
        false => margin * (spec.dt() / spec.explicit_dt_limit()).powi(2),
    }
}
