//! The vector method on cut cells and curved panels: w = V F + S q, with q constant on each panel.
//!
//! A panel's three equations are held as one vector. Its normal part is div w. Its tangential part
//! is w on a conductor, and a w + curl w × n on an absorbing wall.

use std::sync::Arc;

use nalgebra::Matrix3;

use super::{
    Cut, Panel,
    calibration::{Calibration, FIELDS, Quadratic, Samples},
    elements::{CellSources, PanelSources},
};
use crate::{
    geometry::{Point, Vector},
    scenario::Solver,
    solver::{
        integral::{
            corrections::Forcing, kernel::interactions, mesh::Components, operator::Solution,
        },
        krylov::Gmres,
    },
    support::{error::Result, progress::Progress},
    treecode::{Elements, Interactions, Parts},
};

/// The calibration sets in between these values of κh. Below, errors are neither local nor magnified.
const CALIBRATED_FROM: [f64; 2] = [0.15, 0.4];

pub(in crate::solver::integral) struct CutOperator {
    cut: Arc<Cut>,
    kappa: f64,
    /// From the cells, then from the panels.
    to_cells: [Interactions; 2],
    to_panels: [Interactions; 2],
    /// Each panel's single layer at its own collocation point.
    diagonal: Vec<f64>,
    gmres: Gmres,
    /// The wall coefficient a for which all below, and GMRES's earlier solutions, are valid.
    absorption: Option<f64>,
    calibration: Option<Calibration>,
    constraints: Vec<Constraint>,
    progress: Progress,
}

/// A floating conductor's charge lies in the gradient part, so the solves must give it none.
struct Constraint {
    /// The conductor's own field.
    field: Vec<Vector>,
    /// The solution that this field drives, scaled to carry a unit of it. It is the Lagrange
    /// multiplier's term. It meets the earlier constraints.
    response: Samples,
}

/// What a sum gives at one target: the value and the three derivatives.
type Jet = [[f64; 3]; 4];

struct Solved {
    samples: Samples,
    volume_term: Vec<Vector>,
    iterations: u32,
}

impl CutOperator {
    pub fn new(cut: &Arc<Cut>, kappa: f64, solver: &Solver, progress: &Progress) -> Result<Self> {
        let particles: Vec<[f64; 3]> = cut.particles.iter().map(|it| it.at.into()).collect();
        let panels: Vec<[f64; 3]> = cut.panels.iter().map(|it| it.at.into()).collect();
        let layer = |targets| PanelSources {
            cut,
            kappa,
            targets,
        };
        let sums = Sums {
            kappa,
            solver,
            progress,
        };
        let (cells, own) = (
            CellSources::new(cut, kappa, &particles).tabulated(),
            layer(&panels),
        );
        Ok(Self {
            to_cells: [
                sums.prepare(0, &cells, &particles, Parts::Value)?,
                sums.prepare(1, &layer(&particles), &particles, Parts::Value)?,
            ],
            to_panels: [
                sums.prepare(
                    2,
                    &CellSources::new(cut, kappa, &panels),
                    &panels,
                    Parts::WithGradient,
                )?,
                sums.prepare(3, &own, &panels, Parts::WithGradient)?,
            ],
            diagonal: (0..panels.len())
                .map(|panel| own.weight(panel, panel)[0])
                .collect(),
            cut: Arc::clone(cut),
            kappa,
            gmres: Gmres::new(solver.tolerance),
            absorption: None,
            calibration: None,
            constraints: Vec::new(),
            progress: progress.clone(),
        })
    }

    /// `floating` gives the field of each floating conductor, if it is asked for.
    pub fn solve(
        &mut self,
        forcing: &Forcing,
        floating: impl FnOnce() -> Result<Vec<Components>>,
    ) -> Result<Solution> {
        let is_open = self.absorbing().next().is_some();
        let absorption = if is_open { forcing.absorption } else { 0.0 };
        if self.absorption != Some(absorption) {
            self.prepare(absorption, floating()?)?;
        }
        let given = |panel: &Panel| {
            let data = panel
                .absorbing
                .map(|place| vector_at(&forcing.tangential, place));
            data.map_or(Vector::zeros(), |data| {
                data - panel.normal * panel.normal.dot(&data)
            })
        };
        let data: Vec<Vector> = self.cut.panels.iter().map(given).collect();
        let solved = self.solve_raw(&forcing.total(), &data, absorption)?;
        let samples = self.corrected(solved.samples);
        let (cells, on_walls) = samples.split_at(self.cut.particles.len());
        let mut walls = Components::default();
        for ((_, place), value) in self.absorbing().zip(on_walls) {
            for (d, wall) in walls.iter_mut().enumerate() {
                wall.resize(self.cut.mesh.panel_count(), 0.0);
                wall[place] = value[d];
            }
        }
        Ok(Solution {
            cells: components(cells),
            walls,
            volume_term: components(&solved.volume_term),
            probes: Vec::new(),
            iterations: solved.iterations,
        })
    }

    /// Each absorbing panel's index, and its place in a field on all walls.
    fn absorbing(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let panels = self.cut.panels.iter().enumerate();
        panels.filter_map(|(index, panel)| Some((index, panel.absorbing?)))
    }

    fn prepare(&mut self, absorption: f64, floating: Vec<Components>) -> Result<()> {
        (self.absorption, self.calibration) = (None, None);
        self.gmres.reset();
        self.constraints.clear();
        let [low, high] = CALIBRATED_FROM;
        let strength = ((self.kappa * self.cut.mesh.coarsest() - low) / (high - low)).min(1.0);
        if strength > 0.0 {
            self.calibration = Some(self.calibrate(absorption, strength)?);
        }
        for field in floating {
            let no_data = vec![Vector::zeros(); self.cut.panels.len()];
            let solved = self.solve_raw(&field, &no_data, absorption)?;
            let mut response = self.corrected(solved.samples);
            let field: Vec<Vector> = (0..field[0].len())
                .map(|at| vector_at(&field, at))
                .collect();
            let overlap = self.inner_product(&field, &response);
            response.iter_mut().for_each(|value| *value /= overlap);
            self.constraints.push(Constraint { field, response });
        }
        self.absorption = Some(absorption);
        Ok(())
    }

    fn calibrate(&mut self, absorption: f64, strength: f64) -> Result<Calibration> {
        let cut = Arc::clone(&self.cut);
        let mut solved = Vec::new();
        for field in (0..FIELDS).map(Quadratic) {
            let done = field.0 as f64 / FIELDS as f64;
            self.progress.report("calibrating the cut cells", done)?;
            let source = |at: Point| self.kappa.powi(2) * field.value(at) - field.laplacian();
            let source: Vec<Vector> = cut.particles.iter().map(|it| source(it.at)).collect();
            let data = |panel: &Panel| {
                condition(
                    panel,
                    absorption,
                    field.value(panel.at),
                    field.slopes(panel.at),
                )
            };
            let data: Vec<Vector> = cut.panels.iter().map(data).collect();
            solved.push(
                self.solve_raw(&components(&source), &data, absorption)?
                    .samples,
            );
        }
        let particles = cut
            .particles
            .iter()
            .enumerate()
            .map(|(index, it)| (it.at, index));
        let panels = self.absorbing().map(|(index, _)| {
            let panel = &cut.panels[index];
            let reaches = [1, usize::MAX / 2].into_iter();
            let nearest = reaches
                .filter_map(|reach| cut.nearest(panel.at, panel.cell, reach))
                .next();
            (panel.at, nearest.expect("there are particles"))
        });
        let points: Vec<_> = particles.chain(panels).collect();
        Ok(Calibration::new(&cut, &points, &solved, strength))
    }

    fn corrected(&self, samples: Samples) -> Samples {
        let mut samples = match &self.calibration {
            Some(calibration) => calibration.apply(&samples),
            None => samples,
        };
        for Constraint { field, response } in &self.constraints {
            let excess = self.inner_product(field, &samples);
            (samples.iter_mut().zip(response)).for_each(|(own, it)| *own -= excess * it);
        }
        samples
    }

    fn inner_product(&self, first: &[Vector], second: &[Vector]) -> f64 {
        let terms = self.cut.particles.iter().zip(first).zip(second);
        terms
            .map(|((particle, a), b)| particle.volume * a.dot(b))
            .sum()
    }

    /// `data` is the right side of each panel's condition.
    fn solve_raw(
        &mut self,
        source: &Components,
        data: &[Vector],
        absorption: f64,
    ) -> Result<Solved> {
        let (panels, progress) = (&self.cut.panels, &self.progress);
        let source = source.each_ref().map(Vec::as_slice);
        // Jacobi's scaling: a panel's own q gives ½ q·n in the divergence, and ½ q in the curl.
        let scaled = |index: usize, residual: Vector| -> [f64; 3] {
            let (panel, own) = (&panels[index], self.diagonal[index]);
            let normal = panel.normal * panel.normal.dot(&residual);
            let diagonal = panel.absorbing.map_or(own, |_| 0.5 + absorption * own);
            (2.0 * normal + (residual - normal) / diagonal).into()
        };
        let left_side = |index: usize, jet: &Jet, missed: Matrix3<f64>| {
            let slopes = Matrix3::from_fn(|d, along| jet[along + 1][d]);
            condition(&panels[index], absorption, jet[0].into(), slopes + missed)
        };
        let layer = |sums: &Interactions, unknowns: &[f64]| {
            let densities: Components =
                [0, 1, 2].map(|d| unknowns[d..].iter().step_by(3).copied().collect());
            sums.sum(densities.each_ref().map(Vec::as_slice), progress)
        };
        let known = self.to_panels[0].sum(source, progress)?;
        let right_side = (known.iter().enumerate()).flat_map(|(index, jet)| {
            scaled(index, data[index] - left_side(index, jet, Matrix3::zeros()))
        });
        let apply = |unknowns: &[f64]| {
            let jets = layer(&self.to_panels[1], unknowns)?;
            let rows = jets.iter().enumerate();
            Ok(rows
                .flat_map(|(index, jet)| {
                    scaled(
                        index,
                        left_side(index, jet, self.cut.slopes.missed(index, unknowns)),
                    )
                })
                .collect())
        };
        let (unknowns, iterations) = self.gmres.solve(apply, right_side.collect())?;

        let values = |jets: Vec<Jet>| jets.into_iter().map(|jet| Vector::from(jet[0]));
        let volume_term: Vec<Vector> = values(self.to_cells[0].sum(source, progress)?).collect();
        let wall_term = values(layer(&self.to_cells[1], &unknowns)?);
        let mut samples: Samples = wall_term.zip(&volume_term).map(|(a, b)| a + b).collect();
        if self.absorbing().next().is_some() {
            let of_layer = layer(&self.to_panels[1], &unknowns)?;
            let total =
                |index: usize| Vector::from(known[index][0]) + Vector::from(of_layer[index][0]);
            samples.extend(self.absorbing().map(|(index, _)| total(index)));
        }
        Ok(Solved {
            samples,
            volume_term,
            iterations,
        })
    }
}

/// The left side of a panel's condition. Column j of `slopes` is the derivative along axis j.
fn condition(panel: &Panel, absorption: f64, value: Vector, slopes: Matrix3<f64>) -> Vector {
    let n = panel.normal;
    let whole = match panel.absorbing {
        Some(_) => absorption * value + (slopes - slopes.transpose()) * n,
        None => value,
    };
    whole + n * (slopes.trace() - n.dot(&whole))
}

struct Sums<'a> {
    kappa: f64,
    solver: &'a Solver,
    progress: &'a Progress,
}

impl Sums<'_> {
    /// One of the four sums.
    fn prepare(
        &self,
        done: u8,
        sources: &impl Elements,
        targets: &[[f64; 3]],
        parts: Parts,
    ) -> Result<Interactions> {
        let Self {
            kappa,
            solver,
            progress,
        } = *self;
        progress.report("integrating the Green's function", f64::from(done) / 4.0)?;
        interactions(sources, targets, kappa, solver, parts, progress)
    }
}

/// An empty component stands for zeros.
fn vector_at(field: &Components, place: usize) -> Vector {
    Vector::from_fn(|d, _| field[d].get(place).copied().unwrap_or(0.0))
}

fn components(vectors: &[Vector]) -> Components {
    [0, 1, 2].map(|d| vectors.iter().map(|vector| vector[d]).collect())
}
