//! The capacitance matrix method for objects and patched walls: one unknown current on each of
//! their edges, found by preconditioned conjugate gradients.
//!
//! Metal is an absorbing wall whose a is infinite. With P spreading the edges' currents d into the
//! volume, Z their areas on absorbing walls, and f₀ the source without g:
//!
//! ```text
//! w = G (M u + f₀ + P d)        ((aZ)⁻¹ + Pᵀ G P) d = Pᵀ (v/a − G (M u + f₀)) + ε g/a
//! ```
//!
//! A vector of unknowns holds the branches' currents and then the charges that they leave on the
//! nodes. A right side holds the branches' voltages and then potentials, whose rise adds to those.
//! Both end with three entries for the [`Uniform`] field.

mod channels;
mod circuit;
mod cover;
mod incoming;
mod longitudinal;
mod mesh;
mod network;
mod product;
mod scatter;
mod uniform;

use bytemuck::{cast_slice, cast_slice_mut};
use channels::Channels;
use circuit::Circuit;
use incoming::Incoming;
use mesh::{Branch, Mesh};
use uniform::Uniform;

use super::{
    lanes::{LANES, Lanes},
    read::Expression,
    space::{ModeField, Space},
    walls::Green,
};
use crate::{
    scenario::Spec,
    solver::{
        krylov::{ConjugateGradients, System},
        time::WeightedTime,
        yee::{Metal, source},
    },
    support::{error::Result, progress::Progress},
};

pub(super) struct Surface {
    mesh: Mesh,
    channels: Channels,
    circuit: Circuit,
    uniform: Uniform,
    tuned_for: Option<Green>,
    incoming: Incoming,
    /// g on each branch.
    waves: Vec<f64>,
    solver: ConjugateGradients<Green>,
    absorbs: bool,
}

impl Surface {
    pub fn new(spec: &Spec, space: &Space, metal: Option<&Metal>) -> Result<Self> {
        let absorbing = space.grid.absorbing_edges(spec, metal);
        let mesh = Mesh::new(&space.grid, metal, &absorbing);
        let length = (mesh.unknowns() + 3).div_ceil(LANES);
        Ok(Self {
            circuit: Circuit::new(&mesh)?,
            uniform: Uniform::new(space, &mesh),
            tuned_for: None,
            channels: Channels::new(space, &mesh),
            incoming: Incoming::new(source::incoming(spec, &absorbing), &mesh),
            waves: vec![0.0; mesh.branches.len()],
            solver: ConjugateGradients::new(length, space.level),
            absorbs: !mesh.branches.iter().all(Branch::is_metal),
            mesh,
        })
    }

    /// Replaces v/a − G (M u + f₀) in `field` by the load P d. Returns the number of iterations.
    pub fn solve(
        &mut self,
        space: &Space,
        green: Green,
        epsilon: f64,
        sources: &[WeightedTime],
        field: &mut ModeField,
        progress: &Progress,
    ) -> Result<u32> {
        if self.tuned_for != Some(green) {
            self.tuned_for = None;
            self.circuit
                .tune(&self.mesh, green, space.span(), progress)?;
            self.uniform
                .tune(&self.mesh, &mut self.circuit, green.shift.volume);
            self.tuned_for = Some(green);
        }
        self.read(space, &Expression::of(field), sources);
        let voltages: &mut [f64] = cast_slice_mut(&mut self.solver.residual);
        for ((voltage, branch), g) in voltages
            .iter_mut()
            .zip(&self.mesh.branches)
            .zip(&self.waves)
        {
            *voltage += branch.length * epsilon * g / green.shift.wall;
        }
        let mut system = SurfaceSystem {
            space,
            green,
            mesh: &self.mesh,
            channels: &mut self.channels,
            circuit: &mut self.circuit,
            uniform: &self.uniform,
        };
        let iterations = self
            .solver
            .solve(&mut system, green, green.tolerance(space), progress)?;
        self.channels
            .spread(space, cast_slice(&self.solver.solution), field);
        Ok(iterations)
    }

    /// Sets `load` to `scale` times Z (g − `e`).
    pub fn impose(
        &mut self,
        space: &Space,
        e: &Expression<'_>,
        sources: &[WeightedTime],
        scale: f64,
        load: &mut ModeField,
    ) {
        self.read(space, e, sources);
        let mut sources = vec![0.0; self.mesh.unknowns() + 3];
        let (currents, charges) = sources.split_at_mut(self.mesh.branches.len());
        for (current, (branch, value, g)) in currents.iter_mut().zip(self.readings()) {
            *current = scale * branch.area * (g - value) / branch.length;
            branch.deposit(*current, charges);
        }
        self.uniform.complete(&mut sources);
        self.channels.spread(space, &sources, load);
    }

    /// ∮ V·(V − g) over the absorbing walls.
    pub fn outflow(
        &mut self,
        space: &Space,
        velocity: &Expression<'_>,
        sources: &[WeightedTime],
    ) -> f64 {
        if !self.absorbs {
            return 0.0;
        }
        self.read(space, velocity, sources);
        self.readings()
            .map(|(branch, v, g)| branch.area * v * (v - g))
            .sum()
    }

    /// Puts a field into the right side, and g into `waves`.
    fn read(&mut self, space: &Space, field: &Expression<'_>, sources: &[WeightedTime]) {
        self.solver.residual.fill(Lanes::default());
        self.channels
            .read(space, field, cast_slice_mut(&mut self.solver.residual));
        self.incoming.sample(sources, &mut self.waves);
    }

    /// Each branch, with the field and the g that were last read on it.
    fn readings(&self) -> impl Iterator<Item = (&Branch, f64, f64)> {
        let entries: &[f64] = cast_slice(&self.solver.residual);
        let (potentials, amplitudes) = (
            &entries[self.mesh.branches.len()..],
            &entries[self.mesh.unknowns()..],
        );
        self.mesh
            .branches
            .iter()
            .enumerate()
            .map(move |(number, branch)| {
                let voltage = entries[number]
                    + branch.rise(potentials)
                    + self.uniform.voltage(number, amplitudes);
                (branch, voltage / branch.length, self.waves[number])
            })
    }
}

struct SurfaceSystem<'a> {
    space: &'a Space,
    green: Green,
    mesh: &'a Mesh,
    channels: &'a mut Channels,
    circuit: &'a mut Circuit,
    uniform: &'a Uniform,
}

impl System for SurfaceSystem<'_> {
    fn apply(&mut self, vector: &[Lanes], image: &mut [Lanes]) {
        let (currents, voltages): (&[f64], &mut [f64]) =
            (cast_slice(vector), cast_slice_mut(image));
        self.channels
            .couple(self.space, self.green, currents, voltages);
        for ((voltage, current), branch) in
            voltages.iter_mut().zip(currents).zip(&self.mesh.branches)
        {
            if !branch.is_metal() {
                *voltage += current * branch.length.powi(2) / (self.green.shift.wall * branch.area);
            }
        }
    }

    fn precondition(&mut self, residual: &mut [Lanes], result: &mut [Lanes]) {
        let [residual, result] = [residual, result]
            .map(|vector| &mut cast_slice_mut(vector)[..self.mesh.unknowns() + 3]);
        self.uniform
            .respond(self.mesh, self.circuit, residual, result);
    }
}
