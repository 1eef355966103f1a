//! Laplace's operator on the grid's nodes, as a network of conductances.
//!
//! All nodes of one conductor share an unknown. An edge that a surface cuts counts only its free
//! length, which keeps the potential second order (Gibou, Fedkiw, Cheng and Kang, 2002).

use fearless_simd::Level;
use ndarray::{Array2, Array3, Zip};

use crate::{
    field::Points,
    geometry::{Axis, Point, Side},
    solver::{
        integral::{
            boundary::Boundary,
            cut::Solids,
            mesh::{Components, Mesh, Panel, Set, flat},
            polynomial::Stencil,
        },
        krylov::{
            ConjugateGradients, System,
            lanes::{LANES, Lanes},
        },
        yee::modes::along,
    },
    support::{error::Result, progress::Progress},
};

/// A cut edge counts as at least this share of its length.
const MIN_FREE: f64 = 0.01;

pub(in crate::solver::integral) struct Network {
    pub(super) mesh: Mesh,
    pub(super) unknown_of: Array3<u32>,
    /// Whether each unknown lies on a wall, or is a conductor that touches one.
    pub(super) is_on_wall: Vec<bool>,
    /// The unknowns of the conductors that touch no wall.
    pub(super) floating: Vec<usize>,
    pub(super) solids: Option<Solids>,
    /// Each edge's share outside the objects, if there are any.
    free: Option<[Array3<f64>; 3]>,
    pub(super) links: [Vec<Link>; 3],
}

/// An edge between two unknowns, from its low end to its high one.
pub(super) struct Link {
    pub ends: [u32; 2],
    /// Its place among the edges along its axis.
    pub edge: u32,
    /// The cross-section that it stands for.
    pub area: f64,
    /// The width of absorbing wall that it stands for.
    pub width: f64,
    pub length: f64,
}

/// The matrix volume·L + wall·L_Γ, where L is −Δ in the box and L_Γ on the absorbing walls.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Matrix {
    pub volume: f64,
    pub wall: f64,
}

impl Matrix {
    pub const VOLUME: Self = Self {
        volume: 1.0,
        wall: 0.0,
    };
    pub const WALL: Self = Self {
        volume: 0.0,
        wall: 1.0,
    };

    fn conductance(self, link: &Link) -> f64 {
        (self.volume * link.area + self.wall * link.width) / link.length
    }
}

impl Network {
    pub fn new(mesh: &Mesh, boundary: &Boundary, solids: Option<&Solids>) -> Self {
        let shape = mesh.cells.map(|cells| cells + 1);
        let position = |node: [usize; 3]| {
            Point::from(Axis::ALL.map(|axis| mesh.line(axis).bounds[node[axis.index()]]))
        };
        let is_metal = Array3::from_shape_fn(shape, |node| {
            solids.is_some_and(|solids| solids.is_metal(position(node.into())))
        });
        let mut sets = DisjointSets::new(shape);
        let mut widths = Axis::ALL.map(|axis| Array3::<f64>::zeros(edge_shape(mesh, axis)));
        for (panel, &absorbs) in boundary.panels.iter().zip(&boundary.absorbs) {
            let sides = mesh.element(Set::Cells, panel.cell).widths;
            for (axis, across, edge) in edges_of(panel) {
                match absorbs {
                    true => widths[axis.index()][edge] += 0.5 * sides[across.index()],
                    false => sets.join(edge, next(edge, axis)),
                }
            }
        }
        let free = Axis::ALL.map(|axis| {
            Array3::from_shape_fn(edge_shape(mesh, axis), |edge| {
                let ends = [edge.into(), next(edge.into(), axis)];
                let ([metal, vacuum], solids) = match (ends.map(|end| is_metal[end]), solids) {
                    ([true, true], _) => {
                        sets.join(ends[0], ends[1]);
                        return 0.0;
                    }
                    ([true, false], Some(solids)) => (ends.map(position), solids),
                    ([false, true], Some(solids)) => ([ends[1], ends[0]].map(position), solids),
                    _ => return 1.0,
                };
                let free = (solids.exit(metal, vacuum) - vacuum).norm();
                (free / (metal - vacuum).norm()).max(MIN_FREE)
            })
        });
        let (unknown_of, count) = sets.numbered();
        let (mut is_on_wall, mut is_conductor) = (vec![false; count], vec![false; count]);
        for (node, &unknown) in unknown_of.indexed_iter() {
            let index: [usize; 3] = node.into();
            is_on_wall[unknown as usize] |= (0..3).any(|d| index[d].is_multiple_of(mesh.cells[d]));
            is_conductor[unknown as usize] |= is_metal[node];
        }
        let duals = Axis::ALL.map(|axis| dual_widths(mesh, axis));
        let links = Axis::ALL.map(|axis| {
            let (d, [j, k]) = (axis.index(), axis.others().map(Axis::index));
            let link = |(place, (edge, &free)): (usize, ((usize, usize, usize), &f64))| {
                let edge: [usize; 3] = edge.into();
                let ends = [unknown_of[edge], unknown_of[next(edge, axis)]];
                (ends[0] != ends[1]).then(|| Link {
                    ends,
                    edge: place as u32,
                    area: duals[j][edge[j]] * duals[k][edge[k]],
                    width: widths[d][edge],
                    length: free * mesh.line(axis).widths[edge[d]],
                })
            };
            free[d]
                .indexed_iter()
                .enumerate()
                .filter_map(link)
                .collect()
        });
        Self {
            mesh: mesh.clone(),
            floating: (0..count)
                .filter(|&it| is_conductor[it] && !is_on_wall[it])
                .collect(),
            unknown_of,
            is_on_wall,
            solids: solids.cloned(),
            free: solids.map(|_| free),
            links,
        }
    }

    pub(super) fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.is_on_wall.len()]
    }

    pub(super) fn nodes(&self) -> Points {
        Points(Axis::ALL.map(|axis| self.mesh.line(axis).bounds.clone()))
    }

    /// The volume that each node stands for.
    pub(super) fn volumes(&self) -> Array3<f64> {
        let [x, y, z] = Axis::ALL.map(|axis| dual_widths(&self.mesh, axis));
        Array3::from_shape_fn(self.unknown_of.dim(), |(i, j, k)| x[i] * y[j] * z[k])
    }

    pub(super) fn edges(&self, axis: Axis) -> Points {
        let mut points = self.nodes();
        points.0[axis.index()].clone_from(&self.mesh.line(axis).centres);
        points
    }

    /// Adds a multiple of the matrix times a potential. An empty potential stands for zeros.
    pub(super) fn add_product(
        &self,
        matrix: Matrix,
        factor: f64,
        potential: &[f64],
        total: &mut [f64],
    ) {
        for link in self
            .links
            .iter()
            .flatten()
            .filter(|_| !potential.is_empty())
        {
            let [low, high] = link.ends.map(|end| end as usize);
            let flow = factor * matrix.conductance(link) * (potential[high] - potential[low]);
            total[high] += flow;
            total[low] -= flow;
        }
    }

    /// φ·(the matrix times φ)
    pub(super) fn square(&self, matrix: Matrix, potential: &[f64]) -> f64 {
        let links = self
            .links
            .iter()
            .flatten()
            .filter(|_| !potential.is_empty());
        let rise =
            |link: &Link| potential[link.ends[1] as usize] - potential[link.ends[0] as usize];
        links
            .map(|link| matrix.conductance(link) * rise(link).powi(2))
            .sum()
    }

    /// ∇φ at the centres of the grid's cells.
    pub(super) fn gradient(&self, potential: &[f64], axis: Axis) -> Vec<f64> {
        let d = axis.index();
        let mut slopes = vec![0.0; edge_shape(&self.mesh, axis).iter().product()];
        for link in &self.links[d] {
            let [low, high] = link.ends.map(|end| potential[end as usize]);
            slopes[link.edge as usize] = (high - low) / link.length;
        }
        let slopes = Array3::from_shape_vec(edge_shape(&self.mesh, axis), slopes)
            .expect("one for each edge");
        // A cubic would reach into the metal, so beside objects the four nearest edges are averaged.
        let points = if self.free.is_some() { 2 } else { 4 };
        let to_centres = |values: Array3<f64>| {
            axis.others().into_iter().fold(values, |values, other| {
                along(
                    self.interpolation(other, points).view(),
                    &values,
                    other.index(),
                )
            })
        };
        flat(match &self.free {
            None => to_centres(slopes),
            Some(free) => Zip::from(&to_centres(slopes * &free[d]))
                .and(&to_centres(free[d].clone()))
                .map_collect(|sum, share| sum / share.max(f64::MIN_POSITIVE)),
        })
    }

    /// The mean of values on the nodes at the centres of the grid's cells, among those that count.
    pub(super) fn mean_at_cells(&self, values: Array3<f64>, counts: Array3<f64>) -> Vec<f64> {
        let [sum, count] = [values * &counts, counts].map(|values| {
            (Axis::ALL.into_iter()).fold(values, |values, axis| {
                along(self.interpolation(axis, 2).view(), &values, axis.index())
            })
        });
        flat(
            Zip::from(&sum)
                .and(&count)
                .map_collect(|sum, count| sum / count.max(f64::MIN_POSITIVE)),
        )
    }

    /// From the nodes along an axis to its cells' centres, by the polynomial through so many nodes.
    fn interpolation(&self, axis: Axis, points: usize) -> Array2<f64> {
        let line = self.mesh.line(axis);
        let mut matrix = Array2::zeros([line.centres.len(), line.bounds.len()]);
        for (cell, &at) in line.centres.iter().enumerate() {
            let first = (cell + 1)
                .saturating_sub(points / 2)
                .min(line.bounds.len() - points);
            for (node, weight) in Stencil::lagrange(&line.bounds, first..first + points, at).taps()
            {
                matrix[[cell, node]] = weight;
            }
        }
        matrix
    }

    /// The tangential part of ∇φ on all walls.
    pub(super) fn wall_gradient(&self, potential: &[f64]) -> Components {
        let mut gradient = [(); 3].map(|()| vec![0.0; self.mesh.panel_count()]);
        for (index, panel) in self.mesh.panels().enumerate() {
            for (axis, _, edge) in edges_of(&panel) {
                let [low, high] =
                    [edge, next(edge, axis)].map(|end| potential[self.unknown_of[end] as usize]);
                let length = self.mesh.line(axis).widths[edge[axis.index()]];
                gradient[axis.index()][index] += 0.5 * (high - low) / length;
            }
        }
        gradient
    }
}

/// Conjugate gradients on the network, which remember their last solutions.
pub(super) struct Solver {
    method: ConjugateGradients<Matrix>,
    /// The unknowns that are held at zero.
    is_held: Vec<bool>,
}

impl Solver {
    /// For potentials that are zero on the walls.
    pub fn grounded(network: &Network) -> Self {
        Self::holding(network.is_on_wall.clone())
    }

    /// For any potential, which is fixed but for a constant.
    pub fn free(network: &Network) -> Self {
        Self::holding(
            (0..network.is_on_wall.len())
                .map(|unknown| unknown == 0)
                .collect(),
        )
    }

    fn holding(is_held: Vec<bool>) -> Self {
        Self {
            method: ConjugateGradients::new(is_held.len().div_ceil(LANES), Level::new()),
            is_held,
        }
    }

    /// The potential, or nothing if it is zero.
    pub fn solve(
        &mut self,
        network: &Network,
        matrix: Matrix,
        inflow: &[f64],
        tolerance: f64,
        progress: &Progress,
    ) -> Result<Vec<f64>> {
        if (inflow.iter().zip(&self.is_held)).all(|(&inflow, &is_held)| is_held || inflow == 0.0) {
            return Ok(Vec::new());
        }
        let mut diagonal = network.zeros();
        for link in network.links.iter().flatten() {
            (link.ends.iter()).for_each(|&end| diagonal[end as usize] += matrix.conductance(link));
        }
        let invert =
            |(diagonal, &is_held): (f64, &bool)| if is_held { 0.0 } else { diagonal.recip() };
        let mut system = Jacobi {
            network,
            matrix,
            inverse_diagonal: diagonal
                .into_iter()
                .zip(&self.is_held)
                .map(invert)
                .collect(),
        };
        self.method.residual = Lanes::pack(inflow, 0.0);
        self.method
            .solve(&mut system, matrix, tolerance, progress)?;
        Ok(bytemuck::cast_slice(&self.method.solution)[..inflow.len()].to_vec())
    }
}

struct Jacobi<'a> {
    network: &'a Network,
    matrix: Matrix,
    /// Zero for an unknown that is held.
    inverse_diagonal: Vec<f64>,
}

impl System for Jacobi<'_> {
    fn apply(&mut self, vector: &[Lanes], image: &mut [Lanes]) {
        image.fill(Lanes::default());
        let (potential, image) = (
            bytemuck::cast_slice(vector),
            bytemuck::cast_slice_mut(image),
        );
        self.network.add_product(self.matrix, 1.0, potential, image);
    }

    fn precondition(&mut self, residual: &mut [Lanes], result: &mut [Lanes]) {
        let (residual, result): (&[f64], &mut [f64]) = (
            bytemuck::cast_slice(residual),
            bytemuck::cast_slice_mut(result),
        );
        for ((result, residual), factor) in
            result.iter_mut().zip(residual).zip(&self.inverse_diagonal)
        {
            *result = factor * residual;
        }
    }
}

pub(super) fn next(mut node: [usize; 3], axis: Axis) -> [usize; 3] {
    node[axis.index()] += 1;
    node
}

fn edge_shape(mesh: &Mesh, axis: Axis) -> [usize; 3] {
    Axis::ALL.map(|other| mesh.cells[other.index()] + usize::from(other != axis))
}

fn dual_widths(mesh: &Mesh, axis: Axis) -> Vec<f64> {
    let widths = &mesh.line(axis).widths;
    let half = |cell: usize| widths.get(cell).map_or(0.0, |width| 0.5 * width);
    (0..=widths.len())
        .map(|node| half(node.wrapping_sub(1)) + half(node))
        .collect()
}

/// A panel's four edges: each with its axis, the axis across it, and its low node.
pub(super) fn edges_of(panel: &Panel) -> [(Axis, Axis, [usize; 3]); 4] {
    let (mut low, [first, second]) = (panel.cell, panel.normal.others());
    low[panel.normal.index()] += usize::from(panel.side == Side::Max);
    [
        (first, second, low),
        (first, second, next(low, second)),
        (second, first, low),
        (second, first, next(low, first)),
    ]
}

/// Union-find on the nodes.
struct DisjointSets {
    shape: [usize; 3],
    /// No node's parent comes after it.
    parents: Vec<usize>,
}

impl DisjointSets {
    fn new(shape: [usize; 3]) -> Self {
        Self {
            shape,
            parents: (0..shape.iter().product()).collect(),
        }
    }

    fn root(&mut self, [i, j, k]: [usize; 3]) -> usize {
        let mut node = (i * self.shape[1] + j) * self.shape[2] + k;
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    fn join(&mut self, first: [usize; 3], second: [usize; 3]) {
        let (first, second) = (self.root(first), self.root(second));
        self.parents[first.max(second)] = first.min(second);
    }

    /// The number of each node's set, and how many sets there are.
    fn numbered(self) -> (Array3<u32>, usize) {
        let (mut numbers, mut count) = (Vec::with_capacity(self.parents.len()), 0);
        for (node, &parent) in self.parents.iter().enumerate() {
            numbers.push(if parent == node {
                count
            } else {
                numbers[parent]
            });
            count += u32::from(parent == node);
        }
        let numbers = Array3::from_shape_vec(self.shape, numbers).expect("one for each node");
        (numbers, count as usize)
    }
}
