//! The kernel's integrals over cut cells and curved panels, for the treecode.

use ndarray::Array3;

use super::{Cut, Particle, Triangle};
use crate::{
    geometry::{Point, Vector},
    solver::integral::{
        kernel::{self, Weight},
        mesh::Set,
    },
    treecode::{Elements, Piece},
};

/// From this many cells away, each tetrahedron and each triangle counts as a point.
const CLEARANCE: f64 = 2.0;

pub(super) struct CellSources<'a> {
    cut: &'a Cut,
    kappa: f64,
    targets: &'a [[f64; 3]],
    /// Where the targets are the particles of an even grid, a whole cell's weight at each offset.
    table: Option<Array3<f64>>,
}

pub(super) struct PanelSources<'a> {
    pub cut: &'a Cut,
    pub kappa: f64,
    pub targets: &'a [[f64; 3]],
}

impl<'a> CellSources<'a> {
    pub fn new(cut: &'a Cut, kappa: f64, targets: &'a [[f64; 3]]) -> Self {
        Self {
            cut,
            kappa,
            targets,
            table: None,
        }
    }

    /// For values alone, at targets that are the particles themselves.
    pub fn tabulated(mut self) -> Self {
        let (mesh, widths) = (&self.cut.mesh, self.cut.widths([0; 3]));
        self.table = (!mesh.is_graded()).then(|| {
            Array3::from_shape_fn(mesh.cells, |(i, j, k)| {
                let offset = Vector::new(i as f64, j as f64, k as f64).component_mul(&widths);
                kernel::integral(self.kappa, widths.into(), offset.into())[0]
            })
        });
        self
    }

    fn of_whole_cell(&self, source: &Particle, target: usize) -> Weight {
        if let Some(table) = &self.table
            && self.cut.particles[target].is_whole()
        {
            let cell = self.cut.particles[target].cell;
            return [
                table[[0, 1, 2].map(|d| cell[d].abs_diff(source.cell[d]))],
                0.0,
                0.0,
                0.0,
            ];
        }
        let cell = self.cut.mesh.element(Set::Cells, source.cell);
        kernel::integral(self.kappa, cell.widths, cell.offset(self.targets[target]))
    }
}

impl Elements for CellSources<'_> {
    fn count(&self) -> usize {
        self.cut.particles.len()
    }

    fn pieces(&self, source: usize) -> impl Iterator<Item = Piece> {
        let particle = &self.cut.particles[source];
        let cell = self.cut.mesh.element(Set::Cells, particle.cell);
        let whole = particle.fills_cell.then(|| Piece {
            centre: cell.centre,
            half_widths: cell.widths.map(|width| 0.5 * width),
            measure: cell.measure(),
        });
        let tetrahedra = particle.tetrahedra.iter();
        (whole.into_iter()).chain(tetrahedra.map(|&(at, volume)| point(at, volume)))
    }

    fn clearance(&self, source: usize) -> f64 {
        CLEARANCE * self.cut.widths(self.cut.particles[source].cell).max()
    }

    fn weight(&self, source: usize, target: usize) -> Weight {
        let (particle, at) = (
            &self.cut.particles[source],
            Point::from(self.targets[target]),
        );
        let whole = particle
            .fills_cell
            .then(|| self.of_whole_cell(particle, target));
        let rest = if (at - particle.at).norm() < self.clearance(source) {
            let of_face = |face: &Triangle| kernel::triangle(self.kappa, &face.0, at).of_solid();
            kernel::total(particle.boundary.iter().map(of_face))
        } else {
            let tetrahedra = particle.tetrahedra.iter();
            kernel::total(
                tetrahedra.map(|&(from, size)| kernel::point(self.kappa, at - from, size)),
            )
        };
        kernel::total(whole.into_iter().chain([rest]))
    }
}

impl Elements for PanelSources<'_> {
    fn count(&self) -> usize {
        self.cut.panels.len()
    }

    fn pieces(&self, source: usize) -> impl Iterator<Item = Piece> {
        let triangles = self.cut.panels[source].triangles.iter();
        triangles.map(|triangle| point(triangle.centroid(), triangle.area().norm()))
    }

    fn clearance(&self, source: usize) -> f64 {
        // The collocation point, from which `weight` measures, lies a little off the centroid.
        (CLEARANCE + 0.25) * self.cut.widths(self.cut.panels[source].cell).max()
    }

    fn weight(&self, source: usize, target: usize) -> Weight {
        let (panel, at) = (&self.cut.panels[source], Point::from(self.targets[target]));
        let is_near = (at - panel.at).norm() < CLEARANCE * self.cut.widths(panel.cell).max();
        kernel::total(panel.triangles.iter().map(|triangle| match is_near {
            true => kernel::triangle(self.kappa, &triangle.0, at).weight,
            false => kernel::point(self.kappa, at - triangle.centroid(), triangle.area().norm()),
        }))
    }
}

fn point(at: Point, measure: f64) -> Piece {
    Piece {
        centre: at.into(),
        half_widths: [0.0; 3],
        measure,
    }
}
