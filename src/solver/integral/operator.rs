//! The inverse of the modified Helmholtz operator κ² − Δ in the box, at one κ.

use nalgebra::{Matrix3, Vector3};
use rayon::prelude::*;

use super::{
    boundary::Boundary,
    corrections::{Corrections, Forcing},
    equations::Equations,
    kernel::Kernel,
    mesh::{Components, Set},
    probe::{Jet, Probe},
    sums::Sums,
    system::{Layers, Potentials, RightSide, Solved, System},
};
use crate::{
    geometry::{Axis, Point},
    scenario::Solver,
    solver::krylov::Gmres,
    support::{error::Result, progress::Progress},
};

pub(super) struct Operator {
    potentials: Potentials,
    equations: Equations,
    gmres: Gmres,
    /// The wall coefficient a for which GMRES's earlier solutions and the response are valid.
    absorption: Option<f64>,
    response: Option<Response>,
    /// `None` for a probe that is too near a wall for the integral form.
    probes: Vec<Option<Probe>>,
    progress: Progress,
}

pub(super) struct Solution {
    pub cells: Components,
    /// Empty in a closed box.
    pub walls: Components,
    pub volume_term: Components,
    pub probes: Vec<Option<Jet>>,
    pub iterations: u32,
}

/// The computed solutions of the three problems whose exact solutions are constant unit fields.
///
/// With absorbing walls q is singular on the box's edges, and flat panels leave an error there that
/// does not shrink with them. Dividing each result by this response makes it first order.
struct Response {
    /// The inverse of the response at each point.
    cells: Vec<Matrix3<f64>>,
    walls: Vec<Matrix3<f64>>,
    /// For each constant field, the layers of each component.
    layers: Vec<[Layers; 3]>,
    /// For each probe, the response to each constant field.
    probes: Vec<Option<[Jet; 3]>>,
}

impl Operator {
    pub fn new(
        kernel: Kernel,
        boundary: &Boundary,
        solver: &Solver,
        progress: &Progress,
    ) -> Result<Self> {
        let mesh = &kernel.mesh;
        let open = Axis::ALL.map(|normal| boundary.absorbs[mesh.pair(normal)].contains(&true));
        let unit = mesh.size.into_iter().fold(f64::INFINITY, f64::min);
        let equations = Equations::new(solver.method, open, unit);
        let plans = [&equations.volume, &equations.walls, &equations.results];
        let sums = Sums::new(&kernel, solver, &plans, progress)?;
        Ok(Self {
            potentials: Potentials {
                corrections: Corrections::new(&kernel),
                kernel,
                boundary: boundary.clone(),
                sums,
            },
            equations,
            gmres: Gmres::new(solver.tolerance),
            absorption: None,
            response: None,
            probes: Vec::new(),
            progress: progress.clone(),
        })
    }

    /// Makes the solves read these probes. One that stays where it was keeps its weights.
    pub fn set_probes(&mut self, points: &[Point]) {
        let mut old = std::mem::take(&mut self.probes);
        old.resize_with(points.len(), || None);
        let kernel = &self.potentials.kernel;
        let probe = |(old, &at): (Option<Probe>, &Point)| {
            old.filter(|old| old.at == at)
                .or_else(|| Probe::new(kernel, at))
        };
        self.probes = old.into_par_iter().zip(points).map(probe).collect();
        self.probe_response();
    }

    pub fn solve(&mut self, forcing: &Forcing) -> Result<Solution> {
        self.set_absorption(forcing.absorption)?;
        let right_side = (self.potentials.corrections).prepare(forcing, &self.potentials.boundary);
        let mut solved = self.solve_system(&right_side)?;
        let layers = solved.each_ref().map(|part| &part.layers);
        let read = |probe: &Option<Probe>| Some(probe.as_ref()?.read(&right_side.volume, layers));
        let mut solution = Solution {
            probes: self.probes.par_iter().map(read).collect(),
            iterations: solved[0].iterations,
            cells: take(&mut solved, |part| &mut part.cells),
            walls: take(&mut solved, |part| &mut part.walls),
            volume_term: take(&mut solved, |part| &mut part.volume_term),
        };
        if let Some(response) = &self.response {
            multiply(&response.cells, &mut solution.cells);
            multiply(&response.walls, &mut solution.walls);
            for (jet, response) in solution.probes.iter_mut().zip(&response.probes) {
                *jet = jet.zip(*response).map(|(jet, by)| jet.divided_by(&by));
            }
        }
        Ok(solution)
    }

    fn solve_system(&mut self, right_side: &RightSide) -> Result<[Solved; 3]> {
        let system = System {
            potentials: &self.potentials,
            equations: &self.equations,
            right_side,
        };
        system.solve(&mut self.gmres)
    }

    fn set_absorption(&mut self, absorption: f64) -> Result<()> {
        if !self.potentials.boundary.is_open() || self.absorption == Some(absorption) {
            return Ok(());
        }
        self.absorption = None;
        self.gmres.reset();
        if self.potentials.kernel.is_corrected {
            self.response = Some(self.respond(absorption)?);
            self.probe_response();
        }
        self.absorption = Some(absorption);
        Ok(())
    }

    fn respond(&mut self, absorption: f64) -> Result<Response> {
        let (mut cells, mut walls, mut layers) = (Vec::new(), Vec::new(), Vec::new());
        for axis in Axis::ALL {
            let done = axis.index() as f64 / 3.0;
            self.progress
                .report("calibrating the absorbing walls", done)?;
            let mut tangential = Components::default();
            let given = |&absorbs: &bool| if absorbs { absorption } else { 1.0 };
            tangential[axis.index()] = self.potentials.boundary.absorbs.iter().map(given).collect();
            let mut solved = self.solve_system(&RightSide {
                volume: self.constant_source(axis),
                tangential,
                divergence: Vec::new(),
                absorption,
            })?;
            cells.push(take(&mut solved, |part| &mut part.cells));
            walls.push(take(&mut solved, |part| &mut part.walls));
            layers.push(take(&mut solved, |part| &mut part.layers));
        }
        Ok(Response {
            cells: inverses(&cells),
            walls: inverses(&walls),
            layers,
            probes: Vec::new(),
        })
    }

    /// The F of the unit field along an axis.
    fn constant_source(&self, axis: Axis) -> Components {
        let kernel = &self.potentials.kernel;
        let mut source = Components::default();
        source[axis.index()] = vec![kernel.kappa.powi(2); kernel.mesh.count(Set::Cells)];
        source
    }

    fn probe_response(&mut self) {
        let Some(mut response) = self.response.take() else {
            return;
        };
        let sources = Axis::ALL.map(|axis| self.constant_source(axis));
        let read = |probe: &Option<Probe>| {
            let probe = probe.as_ref()?;
            Some([0, 1, 2].map(|d| probe.read(&sources[d], response.layers[d].each_ref())))
        };
        response.probes = self.probes.iter().map(read).collect();
        self.response = Some(response);
    }
}

fn take<T: Default>(solved: &mut [Solved; 3], part: impl Fn(&mut Solved) -> &mut T) -> [T; 3] {
    solved.each_mut().map(|solved| std::mem::take(part(solved)))
}

/// At each point, the inverse of the matrix whose columns are the three fields.
fn inverses(columns: &[Components]) -> Vec<Matrix3<f64>> {
    let at = |point: usize| {
        let matrix = Matrix3::from_fn(|row, column| columns[column][row][point]);
        matrix.try_inverse().unwrap_or_else(Matrix3::identity)
    };
    (0..columns[0][0].len()).map(at).collect()
}

fn multiply(matrices: &[Matrix3<f64>], [x, y, z]: &mut Components) {
    for (((matrix, x), y), z) in matrices.iter().zip(x).zip(y).zip(z) {
        [*x, *y, *z] = (matrix * Vector3::new(*x, *y, *z)).into();
    }
}
