//! Gauss's law for a given ρ: div (εr E) = ρ + the charge that currents in matter have left.
//!
//! A gradient restores it after each step. Its potential is zero on every wall that can hold a
//! charge, and leaves the total on each floating conductor as it is.

use std::sync::Arc;

use ndarray::Array3;

use super::{
    General,
    model::Model,
    poisson::{Nodes, Poisson},
    potentials::Potentials,
};
use crate::{
    formula::Formula,
    geometry::Face,
    scenario::Boundary,
    solver::{
        multigrid::{
            Goal,
            vector::{add, clear, update},
        },
        time::{Leap, Solve, State, Sum, Write},
        yee::{
            Site,
            source::{self, Deposit},
        },
    },
    support::{error::Result, progress::Progress},
};

pub(super) struct Gauss {
    pub density: Formula,
    potentials: Potentials,
    /// The charge that matter had gathered on each node by the start. Empty if none.
    induced: Vec<f64>,
    /// With the weights and the rate of [`Model::admittance`] that it is for.
    poisson: Option<([f64; 3], Poisson)>,
    /// The last change to the fields, as a stored field.
    correction: Vec<f64>,
}

impl Gauss {
    /// `None` if the scenario gives no ρ.
    pub fn new(model: &Model) -> Option<Self> {
        let (spec, space, mesh) = (&model.spec, &model.space, &model.space.mesh);
        let density = source::charge_density(spec)?;
        let walls = Face::ALL.into_iter().flat_map(|face| {
            let nodes = mesh.plane(Site::Node, face.axis, mesh.wall_nodes(face)[1]);
            let is_grounded = move |&node: &[usize; 3]| {
                let at = mesh
                    .whole
                    .position(Site::Node, mesh.nearest(Site::Node, node));
                let part =
                    Boundary::at(spec, face, face.axis.others().map(|axis| at[axis.index()]));
                part.condition(spec).kind.grounds_charge()
            };
            nodes
                .filter(move |_| !spec.walls.is_periodic(face.axis))
                .filter(is_grounded)
        });
        let grounded = walls.map(|node| space.layout().index(node)).collect();
        Some(Self {
            density,
            potentials: Potentials::grounded_at(space, &model.circuit, grounded),
            induced: Vec::new(),
            poisson: None,
            correction: model.zeros(),
        })
    }

    /// On each node, the charge that a flux through the dual faces ends on, less what it should.
    pub fn excess(&self, model: &Model, flux: &[f64], time: f64) -> Vec<f64> {
        let (space, mesh, mut excess) = (
            &model.space,
            &model.space.mesh,
            vec![0.0; self.potentials.len()],
        );
        if excess.is_empty() {
            return excess;
        }
        self.potentials.inflow(space, flux, &mut excess);
        add(&mut excess[..self.induced.len()], 1.0, &self.induced);
        let mut charges = Array3::zeros(mesh.whole.shape(Site::Node));
        Deposit::of(&self.density, time, &mesh.whole, Site::Node).add_to(&mut charges, 1.0);
        let index = |node: (usize, usize, usize)| space.layout().index(mesh.of_whole(node.into()));
        charges
            .indexed_iter()
            .for_each(|(node, charge)| excess[index(node)] += charge);
        excess.iter_mut().for_each(|charge| *charge = -*charge);
        self.clear_on_conductors(model, &mut excess);
        if self.potentials.grounded.is_empty() {
            // No field has a net charge as its divergence, so an even background takes it.
            let mut volumes = vec![0.0; excess.len()];
            for (node, _) in charges.indexed_iter() {
                volumes[index(node)] = mesh.whole.volume(Site::Node, node.into());
            }
            self.clear_on_conductors(model, &mut volumes);
            let [net, volume] = [&excess, &volumes].map(|it| space.layout().sum(it));
            add(&mut excess, -net / volume.max(f64::MIN_POSITIVE), &volumes);
        }
        excess
    }

    fn clear_on_conductors(&self, model: &Model, values: &mut [f64]) {
        let floating = self
            .potentials
            .floating
            .iter()
            .flat_map(|conductor| &conductor.nodes);
        floating.for_each(|&node| values[node] = 0.0);
        self.potentials.constrain(&model.space, values);
    }

    /// Takes the excess on the nodes of matter that conducts for charge that it has gathered.
    pub fn keep_induced(&mut self, model: &Model, flux: &[f64], time: f64) {
        let (layout, mut excess) = (model.space.layout(), self.excess(model, flux, time));
        let carried = model.admittance([0.0, 1.0, 0.0], 1.0);
        layout.for_each(Site::Node, |_, node| {
            let mut edges = model
                .space
                .edges()
                .flat_map(|(axis, it)| [it + node, it + node - layout.stride(axis)]);
            if let Some(charge) = excess
                .get_mut(node)
                .filter(|_| edges.all(|edge| carried[edge] == 0.0))
            {
                *charge = 0.0;
            }
        });
        layout.wrap(&mut excess);
        self.induced = excess;
    }

    /// Finds the change to a field that mends the law, where a unit of voltage adds
    /// [`Model::admittance`] to the flux. It overwrites `flux`.
    pub fn correct(
        &mut self,
        model: &Model,
        flux: &mut [f64],
        ([of_displacement, of_matter], rate): ([f64; 2], f64),
        time: f64,
        progress: &Progress,
    ) -> Result<&[f64]> {
        let (space, mut excess) = (&model.space, self.excess(model, flux, time));
        let nodes = Nodes {
            space,
            potentials: &self.potentials,
        };
        let key = [of_displacement, of_matter, rate];
        let poisson = match self.poisson.take().filter(|(known, _)| *known == key) {
            Some((_, poisson)) => poisson,
            None => {
                let weights = Arc::new(model.admittance([of_displacement, of_matter, 0.0], rate));
                Poisson::new(
                    nodes,
                    weights,
                    space.mesh.stretched_widths(rate),
                    0.0,
                    progress,
                )?
            }
        };
        let (_, poisson) = self.poisson.insert((key, poisson));
        let flux = &mut flux[..space.edge_count()];
        let energies = flux
            .iter()
            .zip(poisson.weights.iter())
            .filter(|(_, weight)| **weight > 0.0);
        let tolerance = model.spec.solver.tolerance;
        let goal = Goal {
            known: energies.map(|(flux, weight)| flux * flux / weight).sum(),
            ..Goal::relative(tolerance, tolerance.max(1e-12), progress)
        };
        let mut potential = vec![0.0; excess.len()];
        poisson.solve(nodes, &mut potential, &mut excess, goal)?;
        clear(&mut self.correction);
        let (unknowns, mut memories) = model.split(&mut self.correction);
        clear(flux);
        self.potentials
            .add_gradient(space, &potential, (1.0, None), flux);
        // It is constant on every conductor, so it is one of the model's own potentials.
        match model.stores_potentials {
            true => {
                let own = &mut unknowns[flux.len()..][..potential.len()];
                let ground = model
                    .potentials
                    .grounded
                    .first()
                    .map_or(0.0, |&node| potential[node]);
                space.layout().for_each(Site::Node, |_, node| {
                    own.get_mut(node)
                        .into_iter()
                        .for_each(|it| *it = potential[node] - ground);
                });
                space.layout().wrap(own);
            }
            false => unknowns.copy_from_slice(flux),
        }
        model.advance_electric(rate, unknowns, &mut memories);
        // A static field has set no plasma in motion yet.
        if rate == 0.0 {
            memories.plasma.fill(0.0);
        }
        Ok(&self.correction)
    }
}

/// A sum of slots after the writes: the solution's weight in it, and the rest in the slots before.
fn before_writes(sum: Sum, writes: &[Write]) -> (f64, Sum) {
    sum.terms()
        .fold((0.0, Sum::ZERO), |(own, rest), (slot, weight)| match writes
            .iter()
            .find(|write| write.slot == slot)
        {
            Some(write) => (own + weight * write.solution, rest + weight * write.rest),
            None => (own, rest + weight * Sum::of(slot)),
        })
}

impl General {
    /// The flux of D through the dual faces, plus the charge that matter has carried through them.
    /// Each of E and w is a multiple of `field` plus a sum of the slots.
    pub(super) fn gauss_flux(&self, [e, w]: [(f64, Sum); 2]) -> Vec<f64> {
        let (model, circuit) = (&self.model, &self.model.circuit);
        let (mut field, mut flux) = (model.zeros(), vec![0.0; model.space.edge_count()]);
        let mut read = |(own, rest): (f64, Sum), out: &mut [f64]| {
            self.slots.sum(rest, 0, &mut field);
            if own != 0.0 {
                add(&mut field, own, &self.field);
            }
            model.seen_by_matter(&mut field, out);
        };
        read(e, &mut flux);
        update(&mut flux, [&circuit.capacitance], |voltage, [it]| {
            it * voltage
        });
        if model.spec.has_losses() {
            let (mut voltages, epsilon) = (vec![0.0; flux.len()], model.spec.epsilon);
            read(w, &mut voltages);
            let conducting = &mut flux[..circuit.conductance.len()];
            update(
                conducting,
                [&circuit.conductance, &voltages],
                |sum, [it, voltage]| sum + it * voltage / epsilon,
            );
            for (edge, memory) in circuit.plasma.iter().zip(&field[model.starts().plasma..]) {
                flux[edge.index] += edge.strength * memory;
            }
            model.space.layout().wrap(&mut flux);
        }
        flux
    }

    /// It comes before the writes, so that a failure leaves the slots as they were.
    pub(super) fn find_gauss_correction(&mut self, solve: &Solve<'_>, state: &State) -> Result<()> {
        if self.gauss.is_none() {
            return Ok(());
        }
        let [e, w] = [state.e, state.w].map(|sum| before_writes(sum, solve.writes));
        let mut flux = self.gauss_flux([e, w]);
        let response = ([e.0, w.0 / self.model.spec.epsilon], solve.shift.wall);
        if let Some(gauss) = &mut self.gauss {
            gauss.correct(&self.model, &mut flux, response, state.time, &self.progress)?;
        }
        Ok(())
    }

    /// The leapfrog mends its fields once they are written, so it must not be interrupted here.
    pub(super) fn enforce_gauss(&mut self, leap: &Leap, rate: f64) -> Result<()> {
        if self.gauss.is_none() {
            return Ok(());
        }
        let mut flux = self.gauss_flux([(0.0, leap.end.e), (0.0, leap.end.w)]);
        // The correction is to the change in w over half a step.
        let (of_w, of_e, model) = (2.0, 4.0 / leap.dt, &self.model);
        let response = ([of_e, of_w / model.spec.epsilon], rate);
        if let Some(gauss) = &mut self.gauss {
            let change = gauss.correct(
                model,
                &mut flux,
                response,
                leap.end.time,
                &Progress::default(),
            )?;
            let weights = [of_w + 0.5 * leap.dt * of_e, of_e];
            for (slot, weight) in leap.slots.into_iter().zip(weights) {
                add(&mut self.slots.0[slot.0], weight, change);
            }
        }
        Ok(())
    }

    /// An acceleration is left alone, since the correction is an impulse and no lasting force.
    pub(super) fn apply_gauss_correction(&mut self, solve: &Solve<'_>, state: &State) {
        let Some(gauss) = &self.gauss else {
            return;
        };
        let is_read = |write: &&Write| {
            state
                .e
                .terms()
                .chain(state.w.terms())
                .any(|it| it.0 == write.slot)
        };
        for write in solve.writes.iter().filter(is_read) {
            add(
                &mut self.slots.0[write.slot.0],
                write.solution,
                &gauss.correction,
            );
        }
    }
}
