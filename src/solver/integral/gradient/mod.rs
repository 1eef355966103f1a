//! The gradient part of w, which is solved for on its own: w = ∇φ + r.
//!
//! Charge, and the current in an absorbing wall, give w a gradient part that does not shrink with ε.
//! B = B₀ − (curl w)/ε would divide the error in its curl by ε. So φ obeys the scheme restricted to
//! gradients, on which K vanishes: the electroquasistatic equation
//!
//! ```text
//! (κ² L + a L_Γ) φ = L u + L_Γ v + ε Σ weight·(inflow of g − J)
//! ```
//!
//! What is left of the sources has no divergence, and drives r through the integral equations. The
//! split is exact at any ε, r is O(ε), and B is the curl of r alone.

mod inflow;
mod network;

use std::sync::{Arc, OnceLock};

use inflow::Terminals;
use ndarray::Array3;
use network::{Matrix, Network, Solver};

use super::{
    Setting, charge, is_corrected,
    level::{Level, grow_by},
    mesh::{Components, dot},
};
use crate::{
    field::Points,
    geometry::Axis,
    scenario::Spec,
    solver::time::{Power, Solve, Sum, WeightedTime},
    support::error::{Diagnostic, Result},
};

/// Inflows below this share of a field's own size are round-off.
const ROUND_OFF: f64 = 1e-13;

/// φ on the network's unknowns, in two parts that do not act on each other. An empty one is zero.
#[derive(Clone, Default)]
pub(super) struct Potential {
    /// Zero on the walls: the potential of the charge.
    grounded: Vec<f64>,
    /// Without charge: the potential that the absorbing walls hold.
    harmonic: Vec<f64>,
}

impl Potential {
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        grow_by(&mut self.grounded, factor, &other.grounded);
        grow_by(&mut self.harmonic, factor, &other.harmonic);
    }

    pub fn total(&self) -> Vec<f64> {
        let mut total = self.grounded.clone();
        grow_by(&mut total, 1.0, &self.harmonic);
        total
    }

    pub fn grounded(&self) -> &[f64] {
        &self.grounded
    }
}

/// What a scenario needs for its gradient part. The network is built when it is first used.
pub(super) struct Gradients {
    network: Arc<OnceLock<Network>>,
    terminals: OnceLock<Vec<Terminals>>,
    /// Whether the currents leave charge, and whether those that fill a volume do.
    leaves_charge: bool,
    density_leaves_charge: bool,
    /// The published quadrature keeps an absorbing wall's potential in the integral equations.
    pub has_harmonic_part: bool,
}

/// The solvers of one run. Each is built when it is first used.
#[derive(Default)]
pub(super) struct Solvers {
    grounded: Option<Solver>,
    free: Option<Solver>,
}

/// A solve's gradient part, and what that adds to the sources of the rest.
#[derive(Default)]
pub(super) struct GradientStep {
    pub potential: Potential,
    pub cells: Components,
    pub walls: Components,
}

impl Gradients {
    /// `earlier` belongs to the same grid, walls and objects.
    pub fn new(spec: &Spec, is_open: bool, earlier: Option<&Self>) -> Self {
        let density_leaves_charge = charge::density_leaves_charge(spec);
        Self {
            network: earlier
                .map(|it| Arc::clone(&it.network))
                .unwrap_or_default(),
            terminals: OnceLock::new(),
            leaves_charge: density_leaves_charge || charge::has_loose_ends(spec),
            density_leaves_charge,
            has_harmonic_part: is_open && is_corrected(spec),
        }
    }
}

impl Setting {
    fn network(&self) -> &Network {
        let new = || Network::new(&self.mesh, &self.boundary, self.cells.solids());
        self.gradients.network.get_or_init(new)
    }

    fn solve_grounded(&self, solvers: &mut Solvers, inflow: &[f64]) -> Result<Vec<f64>> {
        let (network, tolerance) = (self.network(), self.spec.solver.tolerance);
        let solver = solvers
            .grounded
            .get_or_insert_with(|| Solver::grounded(network));
        solver.solve(network, Matrix::VOLUME, inflow, tolerance, &self.progress)
    }

    fn solve_free(
        &self,
        solvers: &mut Solvers,
        matrix: Matrix,
        inflow: &[f64],
    ) -> Result<Vec<f64>> {
        let (network, tolerance) = (self.network(), self.spec.solver.tolerance);
        let solver = solvers.free.get_or_insert_with(|| Solver::free(network));
        solver.solve(network, matrix, inflow, tolerance, &self.progress)
    }

    /// The potential whose gradient has the given ρ as its divergence.
    fn coulomb(&self, solvers: &mut Solvers, sources: &[WeightedTime]) -> Result<Option<Vec<f64>>> {
        let Some(density) = &self.charge else {
            return Ok(None);
        };
        let network = self.network();
        let (mut inflow, volumes) = (network.zeros(), network.volumes());
        for instant in sources {
            let charges = density.sample(network.nodes().axes(), instant.time) * &volumes;
            for (&unknown, charge) in network.unknown_of.iter().zip(charges) {
                let unknown = unknown as usize;
                inflow[unknown] -= if network.is_on_wall[unknown] {
                    0.0
                } else {
                    instant.weight * charge
                };
            }
        }
        self.solve_grounded(solvers, &inflow).map(Some)
    }

    /// The weighted sum of J's inflows, if J has a gradient part.
    fn current_inflow(&self, sources: &[WeightedTime]) -> Option<Vec<f64>> {
        let gradients = &self.gradients;
        (gradients.leaves_charge || gradients.has_harmonic_part).then_some(())?;
        let (network, density) = (self.network(), &self.currents.distributed);
        let mut inflow = network.zeros();
        for &WeightedTime { time, weight } in sources {
            for terminals in gradients
                .terminals
                .get_or_init(|| network.terminals(&self.spec))
            {
                let current = weight * terminals.signal.eval([0.0; 3], time);
                (terminals.inflows.iter()).for_each(|&(at, share)| inflow[at] += share * current);
            }
            if density.iter().any(|part| !part.is_zero()) {
                let field =
                    |axis: Axis, points: &Points| density[axis.index()].sample(points.axes(), time);
                network.add_field(&field, gradients.density_leaves_charge, weight, &mut inflow);
            }
        }
        Some(inflow)
    }

    /// The weighted sum of the inflows of g.
    fn incoming_inflow(&self, sources: &[WeightedTime]) -> Vec<f64> {
        let (mut inflow, incoming) = (self.network().zeros(), self.incoming(sources));
        self.network()
            .add_surface_current(&incoming, 1.0, &mut inflow);
        // Most waves that are sent in have no divergence along their wall.
        let largest = incoming
            .iter()
            .flatten()
            .fold(0.0, |max, g| g.abs().max(max));
        drop_round_off(&mut inflow, largest * self.mesh.coarsest());
        inflow
    }

    /// The potential whose gradient has this inflow.
    fn potential_of(&self, mut inflow: Vec<f64>) -> Result<Potential> {
        let solvers = &mut Solvers::default();
        let grounded = self.solve_grounded(solvers, &inflow)?;
        self.network()
            .add_product(Matrix::VOLUME, -1.0, &grounded, &mut inflow);
        let harmonic = match self.gradients.has_harmonic_part {
            true => self.solve_free(solvers, Matrix::VOLUME, &inflow)?,
            false => Vec::new(),
        };
        Ok(Potential { grounded, harmonic })
    }

    /// Moves the gradient part of a level that was sampled from `field` into its potential.
    pub(super) fn split(
        &self,
        level: &mut Level,
        field: &dyn Fn(Axis, &Points) -> Array3<f64>,
        has_divergence: bool,
    ) -> Result<()> {
        // An object cuts off field lines, and so may be left with a charge.
        let has_divergence = has_divergence || self.cells.solids().is_some();
        if has_divergence || self.gradients.has_harmonic_part {
            let mut inflow = self.network().zeros();
            self.network()
                .add_field(field, has_divergence, 1.0, &mut inflow);
            let largest = level
                .cells
                .iter()
                .flatten()
                .fold(0.0, |max, it| it.abs().max(max));
            drop_round_off(&mut inflow, largest * self.mesh.coarsest().powi(2));
            self.move_to_potential(level, self.potential_of(inflow)?);
        }
        Ok(())
    }

    /// As [`Self::split`], for a level that holds −J and terms without divergence.
    pub(super) fn split_current(&self, level: &mut Level, time: f64) -> Result<()> {
        if let Some(inflow) = self.current_inflow(&[WeightedTime { time, weight: -1.0 }]) {
            self.move_to_potential(level, self.potential_of(inflow)?);
        }
        Ok(())
    }

    fn move_to_potential(&self, level: &mut Level, potential: Potential) {
        let total = potential.total();
        for (part, gradient) in level.cells.iter_mut().zip(self.gradient(&total)) {
            grow_by(part, -1.0, &gradient);
        }
        for (part, gradient) in level
            .walls
            .iter_mut()
            .zip(self.wall_gradient(&potential.harmonic))
        {
            grow_by(part, -1.0, &gradient);
        }
        level.potential = potential;
    }

    /// Gives E the scenario's ρ as its divergence. The tangential E on the walls stays.
    pub(super) fn enforce_gauss(&self, e: &mut Level, time: f64) -> Result<()> {
        if let Some(potential) =
            self.coulomb(&mut Solvers::default(), &[WeightedTime::whole(time)])?
        {
            if !potential.iter().all(|value| value.is_finite()) {
                return Err(Diagnostic::not_finite("charge.density".to_owned()).into());
            }
            e.potential.grounded = potential;
        }
        Ok(())
    }

    /// The gradient part of a solve, given those of its u and its v.
    pub(super) fn step_gradient(
        &self,
        solvers: &mut Solvers,
        solve: &Solve<'_>,
        [u, v]: [&Potential; 2],
    ) -> Result<GradientStep> {
        let (epsilon, shift) = (self.spec.epsilon, solve.shift);
        let (mut step, mut source) = (GradientStep::default(), Vec::new());
        let inflow = self.current_inflow(solve.sources);
        // J = ∇ψ + a part that leaves no charge.
        let psi = match &inflow {
            Some(inflow) => self.solve_grounded(solvers, inflow)?,
            None => Vec::new(),
        };
        grow_by(&mut source, epsilon, &psi);
        let grounded = &mut step.potential.grounded;
        if let Some(coulomb) = self.coulomb(solvers, solve.sources)? {
            // A scheme's rule for ∂ₜw is the one that it gives for the walls, a w − v = ε Σ weight·E.
            // In a first step that alone would be first order. There u/κ² is δt E₀, which makes it
            // the trapezoid rule.
            let share = if solve.wall == Sum::ZERO { 0.5 } else { 1.0 };
            grow_by(grounded, (1.0 - share) / shift.volume, &u.grounded);
            grow_by(grounded, share / shift.wall, &v.grounded);
            grow_by(grounded, share * epsilon / shift.wall, &coulomb);
        } else {
            grow_by(grounded, 1.0 / shift.volume, &u.grounded);
            grow_by(grounded, -epsilon / shift.volume, &psi);
        }
        if let Some(inflow) = inflow.filter(|_| self.gradients.has_harmonic_part) {
            let (network, mut total) = (self.network(), Vec::new());
            grow_by(&mut total, epsilon, &self.incoming_inflow(solve.sources));
            grow_by(&mut total, -epsilon, &inflow);
            network.add_product(Matrix::VOLUME, epsilon, &psi, &mut total);
            network.add_product(Matrix::VOLUME, 1.0, &u.harmonic, &mut total);
            network.add_product(Matrix::WALL, 1.0, &v.harmonic, &mut total);
            let matrix = Matrix {
                volume: shift.volume,
                wall: shift.wall,
            };
            let harmonic = self.solve_free(solvers, matrix, &total)?;
            grow_by(&mut source, 1.0, &u.harmonic);
            grow_by(&mut source, -shift.volume, &harmonic);
            let mut on_walls = v.harmonic.clone();
            grow_by(&mut on_walls, -shift.wall, &harmonic);
            step.walls = self.wall_gradient(&on_walls);
            step.potential.harmonic = harmonic;
        }
        step.cells = self.gradient(&source);
        Ok(step)
    }

    /// One component of ∇φ on the cells.
    pub(super) fn slope(&self, potential: &[f64], axis: Axis) -> Vec<f64> {
        match potential.is_empty() {
            true => Vec::new(),
            false => self
                .cells
                .gathered(self.network().gradient(potential, axis)),
        }
    }

    pub(super) fn gradient(&self, potential: &[f64]) -> Components {
        Axis::ALL.map(|axis| self.slope(potential, axis))
    }

    fn wall_gradient(&self, potential: &[f64]) -> Components {
        match potential.is_empty() {
            true => Components::default(),
            false => self.network().wall_gradient(potential),
        }
    }

    /// The field of each conductor that touches no wall, when it alone is charged.
    pub(super) fn floating_fields(&self) -> Result<Vec<Components>> {
        let field = |&conductor: &usize| {
            let mut inflow = self.network().zeros();
            inflow[conductor] = 1.0;
            Ok(self.gradient(&self.solve_grounded(&mut Solvers::default(), &inflow)?))
        };
        self.network().floating.iter().map(field).collect()
    }

    /// div ∇φ on the cells, less the given ρ at a time if there is one.
    pub(super) fn excess_charge(&self, potential: &Potential, time: f64) -> Vec<f64> {
        if potential.grounded.is_empty() && self.charge.is_none() {
            return Vec::new();
        }
        let network = self.network();
        let mut charges = network.zeros();
        network.add_product(Matrix::VOLUME, -1.0, &potential.grounded, &mut charges);
        let mut excess =
            network.unknown_of.map(|&unknown| charges[unknown as usize]) / network.volumes();
        if let Some(density) = &self.charge {
            excess -= &density.sample(network.nodes().axes(), time);
        }
        let is_free = |at: usize| !network.is_on_wall[at] && !network.floating.contains(&at);
        let counts = network
            .unknown_of
            .map(|&unknown| f64::from(is_free(unknown as usize)));
        self.cells.gathered(network.mean_at_cells(excess, counts))
    }

    /// ½∫|E|². The gradient's own share is summed over the network's edges, as its equation has it.
    pub(super) fn electric_energy(&self, e: &Level) -> f64 {
        let (mut energy, total) = (0.0, e.potential.total());
        for (rest, harmonic) in e.cells.iter().zip(self.gradient(&e.potential.harmonic)) {
            // A grounded gradient is orthogonal to the rest.
            energy += 0.5 * self.cells.inner_product(rest, rest)
                + self.cells.inner_product(rest, &harmonic);
        }
        if !total.is_empty() {
            energy += 0.5 * self.network().square(Matrix::VOLUME, &total);
        }
        energy
    }

    /// ε times what the gradient part of E adds to the power of the rest.
    pub(super) fn gradient_power(&self, e: &Level, sources: &[WeightedTime]) -> Power {
        let (mut power, harmonic) = (Power::default(), &e.potential.harmonic);
        if let Some(inflow) = self.current_inflow(sources) {
            power.supplied = -dot(&e.potential.total(), &inflow);
        }
        if !harmonic.is_empty() {
            power.absorbed = self.network().square(Matrix::WALL, harmonic)
                - dot(harmonic, &self.incoming_inflow(sources))
                + 2.0 * self.on_absorbing_walls(&self.wall_gradient(harmonic), &e.walls);
        }
        power
    }
}

fn drop_round_off(inflow: &mut [f64], size: f64) {
    if inflow.iter().all(|value| value.abs() <= ROUND_OFF * size) {
        inflow.fill(0.0);
    }
}
