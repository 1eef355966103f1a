//! Reading values on the particles near a curved surface, by weighted least-squares quadratics.

use nalgebra::{SMatrix, SVector};
use ndarray::Array3;
use rayon::prelude::*;

use super::{Cut, around};
use crate::{
    geometry::{Axis, Point, Vector},
    solver::integral::mesh::Set,
};

pub(super) const MONOMIALS: usize = 10;

/// The powers of x, y and z in each monomial.
pub(super) const POWERS: [[i32; 3]; MONOMIALS] = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [2, 0, 0],
    [0, 2, 0],
    [0, 0, 2],
    [1, 1, 0],
    [1, 0, 1],
    [0, 1, 1],
];

/// Next to a surface a fit reaches this many cells, so that it has three layers to go by.
const REACH: f64 = 2.7;
/// The weight that holds a fit's curvature at zero where the particles do not settle it.
pub(super) const RIDGE: f64 = 1e-6;

pub(super) fn monomials(at: Vector) -> SVector<f64, MONOMIALS> {
    let product = |powers: [i32; 3]| (0..3).map(|d| at[d].powi(powers[d])).product();
    POWERS.map(product).into()
}

/// A particle that takes part in a fit.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub particle: usize,
    pub weight: f64,
}

/// Weights on the particles.
pub(super) struct Stencil(pub Vec<(u32, f64)>);

impl Stencil {
    pub fn scaled(mut self, factor: f64) -> Self {
        self.0.iter_mut().for_each(|tap| tap.1 *= factor);
        self
    }

    pub fn apply(&self, values: &[f64]) -> f64 {
        let taps = self.0.iter();
        taps.map(|&(particle, weight)| weight * values[particle as usize])
            .sum()
    }
}

/// The stencils that stand in for the grid's own near a surface.
pub(in crate::solver::integral) struct Fits {
    /// The derivatives at each particle that lacks two whole cells to some side.
    slopes: Vec<(usize, [Stencil; 3])>,
    /// The value at the centre of each cell that is cut, or lies within two cells of the vacuum.
    centres: Vec<([usize; 3], Stencil)>,
}

impl Fits {
    pub fn new(cut: &Cut) -> Self {
        let cells = cut.mesh.cells;
        let slopes = cut
            .particles
            .par_iter()
            .enumerate()
            .filter_map(|(index, own)| {
                let is_in_line =
                    |cell: &[usize; 3]| (0..3).filter(|&d| cell[d] != own.cell[d]).count() < 2;
                // At a wall the grid's stencil is one-sided, and reaches further.
                let is_at_wall = (0..3).any(|d| own.cell[d] == 0 || own.cell[d] + 1 == cells[d]);
                let mut lines =
                    around(own.cell, 2 + usize::from(is_at_wall), cells).filter(is_in_line);
                (!lines.all(|cell| cut.is_whole(cell))).then(|| {
                    let widths = cut.widths(own.cell);
                    let slope = |d: usize| cut.stencil(index, SVector::ith(d + 1, 1.0 / widths[d]));
                    (index, [0, 1, 2].map(slope))
                })
            });
        let all: Vec<[usize; 3]> = ndarray::indices(cells)
            .into_iter()
            .map(Into::into)
            .collect();
        let centres = all
            .into_par_iter()
            .filter(|&cell| !cut.is_whole(cell))
            .filter_map(|cell| {
                let centre = Point::from(cut.mesh.element(Set::Cells, cell).centre);
                let index = cut.nearest(centre, cell, 3)?;
                let own = &cut.particles[index];
                let offset = (centre - own.at).component_div(&cut.widths(own.cell));
                Some((cell, cut.stencil(index, monomials(offset))))
            });
        Self {
            slopes: slopes.collect(),
            centres: centres.collect(),
        }
    }

    /// Mends a derivative that was taken on the grid.
    pub fn mend_slopes(&self, values: &[f64], axis: Axis, slopes: &mut [f64]) {
        for (particle, stencils) in &self.slopes {
            slopes[*particle] = stencils[axis.index()].apply(values);
        }
    }

    /// Continues the values smoothly to the centres of the cells at and beyond the surface.
    pub fn extend(&self, values: &[f64], grid: &mut Array3<f64>) {
        for (cell, stencil) in &self.centres {
            grid[*cell] = stencil.apply(values);
        }
    }
}

impl Cut {
    fn is_whole(&self, cell: [usize; 3]) -> bool {
        self.particle_of[cell].is_some_and(|index| self.particles[index as usize].is_whole())
    }

    /// Whether a particle's cell and all that touch it are whole.
    pub(super) fn is_inner(&self, particle: usize) -> bool {
        let cells = around(self.particles[particle].cell, 1, self.mesh.cells);
        cells.filter(|&cell| self.is_whole(cell)).count() == 27
    }

    fn particles_around(&self, cell: [usize; 3], reach: usize) -> impl Iterator<Item = usize> {
        let cells = around(cell, reach, self.mesh.cells);
        cells.filter_map(|cell| Some(self.particle_of[cell]? as usize))
    }

    /// The particle nearest to a point, among those within `reach` of its cell.
    pub(super) fn nearest(&self, at: Point, cell: [usize; 3], reach: usize) -> Option<usize> {
        let distance = |&index: &usize| (self.particles[index].at - at).norm_squared();
        (self.particles_around(cell, reach)).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// The particles of a fit about one of them, itself included. None lies beyond metal.
    pub(super) fn neighbours(&self, particle: usize) -> Vec<Neighbour> {
        let own = &self.particles[particle];
        let widths = self.widths(own.cell);
        let is_inner = self.is_inner(particle);
        let neighbour = |particle: usize| {
            let at = self.particles[particle].at;
            let square = (at - own.at).component_div(&widths).norm_squared();
            let is_seen = is_inner || !self.solids.is_metal(nalgebra::center(&at, &own.at));
            (square < REACH * REACH && (is_seen || square < 1.5)).then(|| Neighbour {
                particle,
                weight: (1.0 + 4.0 * square).powi(-3) * 125.0,
            })
        };
        let candidates = self.particles_around(own.cell, if is_inner { 1 } else { 3 });
        candidates.filter_map(neighbour).collect()
    }

    /// The weights that give `wanted`·c, where c holds the coefficients of the fit about a particle.
    pub(super) fn stencil(&self, particle: usize, wanted: SVector<f64, MONOMIALS>) -> Stencil {
        let (own, neighbours) = (&self.particles[particle], self.neighbours(particle));
        let widths = self.widths(own.cell);
        let row = |neighbour: &Neighbour| {
            monomials((self.particles[neighbour.particle].at - own.at).component_div(&widths))
        };
        let mut normal = SMatrix::<f64, MONOMIALS, MONOMIALS>::identity() * RIDGE;
        normal[(0, 0)] = 0.0;
        for neighbour in &neighbours {
            normal += row(neighbour) * row(neighbour).transpose() * neighbour.weight;
        }
        let solved = normal
            .cholesky()
            .expect("the ridge makes it definite")
            .solve(&wanted);
        let tap = |it: &Neighbour| (it.particle as u32, it.weight * row(it).dot(&solved));
        Stencil(neighbours.iter().map(tap).collect())
    }
}
