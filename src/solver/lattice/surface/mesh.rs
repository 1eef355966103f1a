//! The edges that carry an unknown current, as a network.
//!
//! A branch's current is its edge's load over its length, and its voltage is w times its length.
//! A node's charge is the current that flows into it.

use std::collections::HashMap;

use crate::{
    geometry::Axis,
    solver::yee::{Edge, Grid, Metal, Place, Site, WallEdge},
};

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub edge: Edge,
    pub length: f64,
    pub volume: f64,
    /// Its share of the absorbing walls; zero if it is metal.
    pub area: f64,
    /// The nodes at its start and its end. One in a conducting wall is `None`.
    pub ends: [Option<usize>; 2],
    /// The diagonal of K from its faces that are not metal all round: 2/h² in a flat sheet.
    pub openness: f64,
}

impl Branch {
    pub fn is_metal(&self) -> bool {
        self.area == 0.0
    }

    /// The area of its dual face over its length.
    pub fn section(&self) -> f64 {
        self.volume / self.length.powi(2)
    }

    /// The rise of a potential along it.
    pub fn rise(&self, potential: &[f64]) -> f64 {
        let [start, end] = self
            .ends
            .map(|node| node.map_or(0.0, |node| potential[node]));
        end - start
    }

    pub fn deposit(&self, current: f64, charges: &mut [f64]) {
        for (node, sign) in self.ends.into_iter().zip([-1.0, 1.0]) {
            if let Some(node) = node {
                charges[node] += sign * current;
            }
        }
    }
}

/// A face of the grid with metal branches all round.
pub(super) struct MetalFace {
    /// Its branches, each with its sense. An absent side has the sense zero.
    pub sides: [(usize, f64); 4],
    /// Its volume over its area squared.
    pub stiffness: f64,
}

/// The volume around a node.
pub(super) struct DualCell {
    pub volume: f64,
    /// The sum of [`Branch::section`] over all the edges that meet at the node.
    pub section: f64,
}

impl DualCell {
    fn new(grid: &Grid, node: [usize; 3]) -> Self {
        let volume = grid.volume(Site::Node, node);
        let sections = Axis::ALL
            .into_iter()
            .filter(|&axis| !grid.axis(axis).is_flat())
            .flat_map(|axis| {
                let (line, at) = (grid.axis(axis), node[axis.index()]);
                let area = volume / line.weights(Place::Node)[at];
                line.cells_of(at)
                    .into_iter()
                    .flatten()
                    .map(move |cell| area / line.weights(Place::Cell)[cell])
            });
        Self {
            volume,
            section: sections.sum(),
        }
    }
}

pub(super) struct Mesh {
    /// Sorted by edge, so that each component's are together.
    pub branches: Vec<Branch>,
    /// Indices on `Site::Node`.
    pub nodes: Vec<[usize; 3]>,
    pub dual_cells: Vec<DualCell>,
    pub metal_faces: Vec<MetalFace>,
}

impl Mesh {
    /// A metal edge that shares no face with a free edge is shielded, and needs no unknown.
    pub fn new(grid: &Grid, metal: Option<&Metal>, absorbing: &[WallEdge]) -> Self {
        let is_metal = |edge| metal.is_some_and(|metal| metal.contains(edge));
        let is_exposed = |&edge: &Edge| {
            faces_of(grid, edge).any(|face| face.sides().any(|(side, _)| !is_metal(side)))
        };
        let exposed = metal.into_iter().flat_map(Metal::edges).filter(is_exposed);
        let mut areas: Vec<(Edge, f64)> = exposed
            .map(|edge| (edge, 0.0))
            .chain(absorbing.iter().map(|on_wall| (on_wall.edge, on_wall.area)))
            .collect();
        areas.sort_by_key(|&(edge, _)| edge);

        let (mut nodes, mut numbers) = (Vec::new(), HashMap::new());
        let mut number = |index: [usize; 3]| {
            *numbers.entry(index).or_insert_with(|| {
                nodes.push(index);
                nodes.len() - 1
            })
        };
        let branch = |shares: &[(Edge, f64)]| {
            let edge @ Edge { along, index } = shares[0].0;
            let (line, cell) = (grid.axis(along), index[along.index()]);
            let end = |node: Option<usize>| {
                let node = node.filter(|_| !line.is_flat())?;
                Some(number(moved(index, along, node)))
            };
            Branch {
                edge,
                length: line.weights(Place::Cell)[cell],
                volume: grid.volume(Site::Edge(along), index),
                area: shares.iter().map(|(_, area)| area).sum(),
                ends: line.nodes_of(cell).map(end),
                openness: 0.0,
            }
        };
        let branches = areas.chunk_by(|a, b| a.0 == b.0).map(branch).collect();
        let mut mesh = Self {
            branches,
            dual_cells: nodes
                .iter()
                .map(|&node| DualCell::new(grid, node))
                .collect(),
            nodes,
            metal_faces: Vec::new(),
        };
        mesh.find_metal_faces(grid);
        mesh
    }

    /// The number of currents and charges.
    pub fn unknowns(&self) -> usize {
        self.branches.len() + self.nodes.len()
    }

    pub fn find(&self, edge: Edge) -> Option<usize> {
        let found = self
            .branches
            .binary_search_by_key(&edge, |branch| branch.edge);
        found.ok()
    }

    fn find_metal_faces(&mut self, grid: &Grid) {
        for number in 0..self.branches.len() {
            let branch = self.branches[number];
            for face in faces_of(grid, branch.edge) {
                match branch.is_metal().then(|| self.metal_face(&face)).flatten() {
                    // Each of the face's branches finds it, and the last one keeps it.
                    Some(metal_face)
                        if metal_face.sides.iter().all(|&(side, _)| side <= number) =>
                    {
                        self.metal_faces.push(metal_face);
                    }
                    Some(_) => {}
                    None => {
                        self.branches[number].openness +=
                            face.stiffness * branch.length.powi(2) / branch.volume;
                    }
                }
            }
        }
    }

    fn metal_face(&self, face: &GridFace) -> Option<MetalFace> {
        let mut sides = [(0, 0.0); 4];
        for (side, (edge, sense)) in sides.iter_mut().zip(face.sides()) {
            let number = self.find(edge).filter(|&n| self.branches[n].is_metal())?;
            *side = (number, sense);
        }
        Some(MetalFace {
            sides,
            stiffness: face.stiffness,
        })
    }
}

struct GridFace {
    /// In turn around it.
    edges: [Option<Edge>; 4],
    stiffness: f64,
}

impl GridFace {
    /// The edges that count in its curl, with their senses.
    fn sides(&self) -> impl Iterator<Item = (Edge, f64)> {
        let senses = self.edges.into_iter().zip([1.0, 1.0, -1.0, -1.0]);
        senses.filter_map(|(edge, sense)| Some((edge?, sense)))
    }
}

/// The faces in whose curl an edge counts.
fn faces_of(grid: &Grid, edge: Edge) -> impl Iterator<Item = GridFace> {
    let Edge { along, index } = edge;
    let [first, second] = along.others();
    let face = move |across: Axis, normal: Axis, cell: usize| {
        let centre = moved(index, across, cell);
        // Along a flat axis the two opposite sides are one edge, and cancel.
        let pair = |along: Axis, apart: Axis| {
            let line = grid.axis(apart);
            line.nodes_of(centre[apart.index()]).map(|node| {
                let index = moved(centre, apart, node.filter(|_| !line.is_flat())?);
                Some(Edge { along, index })
            })
        };
        let ([near, far], [start, end]) = (pair(along, across), pair(across, along));
        let extent = |axis: Axis, place| grid.axis(axis).weights(place)[centre[axis.index()]];
        GridFace {
            edges: [near, end, far, start],
            stiffness: extent(normal, Place::Node)
                / (extent(along, Place::Cell) * extent(across, Place::Cell)),
        }
    };
    [(first, second), (second, first)]
        .into_iter()
        .filter(|&(across, _)| !grid.axis(across).is_flat())
        .flat_map(move |(across, normal)| {
            let cells = grid.axis(across).cells_of(index[across.index()]);
            let cells = cells.into_iter().flatten();
            cells.map(move |cell| face(across, normal, cell))
        })
}

fn moved(mut index: [usize; 3], axis: Axis, to: usize) -> [usize; 3] {
    index[axis.index()] = to;
    index
}
