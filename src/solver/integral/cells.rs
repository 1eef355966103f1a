//! Fields on the cells, whether those are the grid's own or are cut by objects.
//!
//! A field has one value for each particle. An empty list stands for zeros.

use std::sync::{Arc, OnceLock};

use ndarray::Array3;

use super::{
    boundary::Boundary,
    cut::{Cut, Filter, Fits, Solids},
    level::grow_by,
    mesh::{Components, Mesh, Set, flat},
    polynomial::Reader,
};
use crate::{
    field::Points,
    geometry::{Axis, Point},
    scenario::Spec,
    support::{error::Result, progress::Progress},
    treecode::ClusterBox,
};

pub(super) struct Cells {
    mesh: Mesh,
    /// Reads the grid's cells at their own centres.
    centres: Reader,
    cut: Option<(Arc<Cut>, Fits)>,
    pub filter: Option<Filter>,
    /// The area of each of the walls' panels that absorbs, and zero for the others.
    pub absorbing_areas: Vec<f64>,
    /// The treecode's, once a picture has asked for them.
    pub clusters: OnceLock<Vec<ClusterBox>>,
}

impl Cells {
    pub fn new(spec: &Spec, mesh: &Mesh, boundary: &Boundary, progress: &Progress) -> Result<Self> {
        let cut = (!spec.objects.is_empty()).then(|| Cut::new(spec, mesh, boundary, progress));
        let cut = cut.transpose()?;
        let mut areas = Set::WALLS.map(|set| mesh.measures(set)).concat();
        for (area, &absorbs) in areas.iter_mut().zip(&boundary.absorbs) {
            *area *= f64::from(absorbs && cut.is_none());
        }
        for panel in cut.iter().flat_map(|cut| &cut.panels) {
            panel
                .absorbing
                .into_iter()
                .for_each(|place| areas[place] = panel.area);
        }
        Ok(Self {
            mesh: mesh.clone(),
            centres: Reader::cubic(mesh, &mesh.points(Set::Cells)),
            filter: cut.as_ref().map(Filter::new),
            cut: cut.map(|cut| {
                let fits = Fits::new(&cut);
                (Arc::new(cut), fits)
            }),
            absorbing_areas: areas,
            clusters: OnceLock::new(),
        })
    }

    pub fn cut(&self) -> Option<&Arc<Cut>> {
        self.cut.as_ref().map(|(cut, _)| cut)
    }

    pub fn solids(&self) -> Option<&Solids> {
        self.cut().map(|cut| &cut.solids)
    }

    pub fn count(&self) -> usize {
        self.cut()
            .map_or(self.mesh.count(Set::Cells), |cut| cut.particles.len())
    }

    /// The particle of one of the grid's cells, if it has one.
    pub fn particle_of(&self, [i, j, k]: [usize; 3]) -> Option<usize> {
        match self.cut() {
            Some(cut) => cut.particle_of[[i, j, k]].map(|particle| particle as usize),
            None => Some((i * self.mesh.cells[1] + j) * self.mesh.cells[2] + k),
        }
    }

    /// Gives each particle the value of its cell on the grid.
    pub fn gathered(&self, grid: Vec<f64>) -> Vec<f64> {
        let Some(cut) = self.cut() else {
            return grid;
        };
        let grid = self.mesh.view(Set::Cells, &grid);
        cut.particles
            .iter()
            .map(|particle| grid[particle.cell])
            .collect()
    }

    /// The values at the particles of a function that gives them on any tensor grid.
    pub fn sample(&self, function: impl Fn(&Points) -> Array3<f64>) -> Vec<f64> {
        let mut values = self.gathered(flat(function(&self.mesh.points(Set::Cells))));
        let particles = self.cut().into_iter().flat_map(|cut| &cut.particles);
        for (value, particle) in values
            .iter_mut()
            .zip(particles)
            .filter(|it| !it.1.is_whole())
        {
            *value = function(&Points::single(particle.at)).sum();
        }
        values
    }

    /// The field anywhere in the box, by local polynomials. It is zero in the metal.
    pub fn read(&self, values: &[f64], points: &Points) -> Array3<f64> {
        let reader = Reader::cubic(&self.mesh, points);
        let Some((cut, fits)) = self.cut.as_ref().filter(|_| !values.is_empty()) else {
            return reader.read_one(values);
        };
        let mut grid = scattered(cut, values);
        fits.extend(values, &mut grid);
        self.outside_metal(reader.read_one(&flat(grid)), points)
    }

    /// As [`Self::read`], but linearly, for what is too sharp for a polynomial.
    pub fn read_linearly(&self, values: &[f64], points: &Points) -> Array3<f64> {
        let value = |cell| {
            self.particle_of(cell)
                .and_then(|particle| values.get(particle))
        };
        let read = Reader::linear(&self.mesh, points)
            .read_with(|cell| value(cell).copied().unwrap_or(0.0));
        self.outside_metal(read, points)
    }

    pub fn outside_metal(
        &self,
        mut values: Array3<f64>,
        Points([x, y, z]): &Points,
    ) -> Array3<f64> {
        if let Some(solids) = self.solids() {
            for ((i, j, k), value) in values.indexed_iter_mut() {
                if solids.is_metal(Point::new(x[i], y[j], z[k])) {
                    *value = 0.0;
                }
            }
        }
        values
    }

    fn derivative(&self, values: &[f64], axis: Axis) -> Vec<f64> {
        let on_grid = |grid: &[f64]| flat(self.centres.derivative(axis).read_one(grid));
        match &self.cut {
            _ if values.is_empty() => Vec::new(),
            None => on_grid(values),
            Some((cut, fits)) => {
                let mut slopes = self.gathered(on_grid(&flat(scattered(cut, values))));
                fits.mend_slopes(values, axis, &mut slopes);
                slopes
            }
        }
    }

    /// One component of the curl.
    pub fn curl(&self, field: &Components, component: Axis) -> Vec<f64> {
        let [j, k] = component.cyclic();
        let mut curl = self.derivative(&field[k.index()], j);
        grow_by(&mut curl, -1.0, &self.derivative(&field[j.index()], k));
        curl
    }

    pub fn divergence(&self, field: &Components) -> Vec<f64> {
        let mut divergence = Vec::new();
        for (axis, part) in Axis::ALL.into_iter().zip(field) {
            grow_by(&mut divergence, 1.0, &self.derivative(part, axis));
        }
        divergence
    }

    /// The integral of the product of two fields, by the midpoint rule.
    pub fn inner_product(&self, first: &[f64], second: &[f64]) -> f64 {
        let Some(cut) = self.cut() else {
            return self.mesh.inner_product(first, second);
        };
        let terms = cut.particles.iter().zip(first).zip(second);
        terms
            .map(|((particle, a), b)| particle.volume * a * b)
            .sum()
    }
}

fn scattered(cut: &Cut, values: &[f64]) -> Array3<f64> {
    cut.particle_of
        .map(|particle| particle.map_or(0.0, |particle| values[particle as usize]))
}
