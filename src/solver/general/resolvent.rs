//! The general solver's [`Resolvent`].

use super::{
    General,
    equation::{Equation, Workspace},
    handover, start,
};
use crate::{
    field::Quantity,
    scenario::FormulaFields,
    solver::{
        multigrid::vector::{GRAIN, clear, update},
        time::{Leap, Observation, Resolvent, Seed, Slot, Solve, Watch, WeightedTime, Write},
        yee::Site,
    },
    support::{error::Result, platform::pool},
};

impl Resolvent for General {
    fn resize(&mut self, slots: usize) {
        self.slots.0.resize_with(slots, || self.model.zeros());
    }

    fn load(&mut self, slot: Slot, seed: Seed) -> Result<()> {
        let Seed::ExactW(time) = seed else {
            self.slots.0[slot.0] = self.start.e.take().unwrap_or_else(|| self.model.zeros());
            return Ok(());
        };
        let (model, mut field) = (&self.model, self.model.zeros());
        let exact = FormulaFields::exact(&model.spec.exact, time);
        for (axis, start) in model.space.edges() {
            let voltages =
                handover::continued(&model.space.mesh, &exact, Quantity::W, Site::Edge(axis));
            start::add_free_parts(model, &voltages, start, &mut field, "exact.w")?;
        }
        self.slots.0[slot.0] = field;
        Ok(())
    }

    fn combine(&mut self, writes: &[Write]) {
        self.slots.write(writes, &mut self.field);
    }

    /// Only what the matter sees of it counts, so the memories' own accelerations are left at zero.
    fn accelerate(&mut self, time: f64, e: Slot, into: Slot) -> Result<()> {
        let (model, [seen, faces]) = (&self.model, &mut self.work);
        let (circuit, epsilon, load) = (&model.circuit, model.spec.epsilon, &mut self.load);
        model.seen_by_matter(&mut self.slots.0[e.0], seen);
        let (_, memories) = model.split(&mut self.slots.0[e.0]);
        clear(load);
        update(
            &mut load[..circuit.conductance.len()],
            [&circuit.conductance, seen],
            |_, [it, seen]| -it * seen,
        );
        for (edge, memory) in circuit.walls.iter().zip(memories.walls) {
            load[edge.index] -= edge.conductance * (seen[edge.index] - edge.damping * *memory);
        }
        for (edge, memory) in circuit.plasma.iter().zip(memories.plasma) {
            load[edge.index] -= epsilon * edge.strength * *memory;
        }
        let nodes = model.stores_potentials.then(|| model.nodes());
        self.sources.add_to(
            &model.space,
            nodes,
            &[WeightedTime::whole(time)],
            -1.0,
            load,
        );
        if let Some(flux) = self.start.seen_flux() {
            update(
                &mut faces[..flux.len()],
                [flux, &circuit.reluctance],
                |_, [flux, it]| it * flux,
            );
            model.add_dual_curl(faces, load);
        }
        let rate = &mut self.slots.0[into.0];
        clear(rate);
        update(
            &mut rate[..circuit.capacitance.len()],
            [load, &circuit.capacitance],
            |_, [load, it]| {
                if it > 0.0 { load / (epsilon * it) } else { 0.0 }
            },
        );
        Ok(())
    }

    fn solve(
        &mut self,
        solve: &Solve<'_>,
        watch: &Watch<'_>,
        seen: &mut Observation,
    ) -> Result<()> {
        pool::enter(self.is_parallel(), || self.solve_here(solve, watch, seen))
    }

    fn leap(&mut self, leap: &Leap, seen: &mut Observation) -> Result<()> {
        pool::enter(self.is_parallel(), || self.leap_here(leap, seen))
    }

    fn observe(&mut self, watch: &Watch<'_>, seen: &mut Observation) -> Result<()> {
        watch
            .state
            .map(|state| self.observe_state(&state, seen))
            .transpose()?;
        watch.flow.inspect(|&flow| seen.power = self.power(flow));
        Ok(())
    }
}

impl General {
    fn is_parallel(&self) -> bool {
        self.model.unknowns() > GRAIN / 2
    }

    fn solve_here(
        &mut self,
        solve: &Solve<'_>,
        watch: &Watch<'_>,
        seen: &mut Observation,
    ) -> Result<()> {
        self.progress.check()?;
        let weight: f64 = solve.sources.iter().map(|at| at.weight).sum();
        // The old one goes first, so that the two are never in memory together.
        let known = self.equation.take().filter(|it| it.shift == solve.shift);
        let equation = known.map_or_else(
            || Equation::new(&self.model, solve.shift, &self.progress),
            Ok,
        )?;
        self.equation = Some(equation);
        self.load_history(solve, weight)?;
        let (model, epsilon) = (&self.model, self.model.spec.epsilon);
        let nodes = model.stores_potentials.then(|| model.nodes());
        (self.sources).add_to(&model.space, nodes, solve.sources, -epsilon, &mut self.load);
        self.load_magnetic(solve, weight);
        if let Some(equation) = &mut self.equation {
            let work = Workspace {
                vectors: &mut self.work,
                projection: self.projection.as_mut(),
                progress: &self.progress,
            };
            let x = &mut self.field[..self.model.unknowns()];
            seen.iterations = equation.solve(&self.model, [x, &mut self.load], work)?;
        }
        self.advance_memories(solve.shift.wall);
        if let Some(state) = watch.state {
            self.find_gauss_correction(solve, &state)?;
        }
        self.slots.write(solve.writes, &mut self.field);
        if let Some(state) = watch.state {
            self.apply_gauss_correction(solve, &state);
        }
        self.observe(watch, seen)
    }
}
