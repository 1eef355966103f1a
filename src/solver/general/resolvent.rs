//! The general solver's [`Resolvent`]: the load of a solve, and the memories that follow from it.
//!
//! The memories of the layers, the walls and a plasma are local, so they are eliminated before the
//! solve and brought up to date after it. Like w they start from zero; what they held at the start
//! acts as a steady source.

use super::{
    General,
    equation::{Equation, Solved, Workspace},
    handover, start,
};
use crate::{
    field::Quantity,
    scenario::FormulaFields,
    solver::{
        multigrid::vector::{GRAIN, add, clear, update},
        time::{Observation, Resolvent, Seed, Shift, Slot, Solve, Watch, WeightedTime, Write},
        yee::Site,
    },
    support::error::Result,
};

/// Until so many solves are done, the slots hold initial fields whose gradients are not stored
/// apart, and would spoil a first guess.
const SOLVES_WITHOUT_GUESS: u64 = 10;
/// Adding and subtracting this rounds a wave's precursor to zero before it gets subnormal and slow.
const FLOOR: f64 = 1e-100;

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
        self.slots.write(writes, &self.field);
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
            model.space.add_dual_curl(faces, load);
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
        // Many short parallel passes follow. They start much sooner from one of the pool's threads.
        match self.model.space.layout().len > GRAIN {
            true => rayon::scope(|_| self.solve_here(solve, watch, seen)),
            false => self.solve_here(solve, watch, seen),
        }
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
        let model = &self.model;
        let nodes = model.stores_potentials.then(|| model.nodes());
        (self.sources).add_to(
            &model.space,
            nodes,
            solve.sources,
            -model.spec.epsilon,
            &mut self.load,
        );
        self.load_magnetic(solve.shift, weight);
        seen.iterations = self.find_unknowns(solve, weight)?;
        self.advance_memories(solve.shift.wall);
        if let Some(state) = watch.state {
            self.find_gauss_correction(solve, &state)?;
        }
        self.slots.write(solve.writes, &self.field);
        if let Some(state) = watch.state {
            self.apply_gauss_correction(solve, &state);
        }
        self.solves += 1;
        self.observe(watch, seen)
    }

    /// Sets the load to what the earlier levels give on the edges. `field` becomes u/κ², with the v
    /// of each memory.
    fn load_history(&mut self, solve: &Solve<'_>, weight: f64) -> Result<()> {
        let (model, field, [voltages, at_rest]) = (&self.model, &mut self.field, &mut self.work);
        let (circuit, epsilon, alpha) =
            (&model.circuit, model.spec.epsilon, model.space.mesh.alpha);
        let (
            Shift {
                volume: inertia,
                wall: rate,
            },
            count,
        ) = (solve.shift, model.unknowns());
        let load = &mut self.load[..model.space.edge_count()];
        self.slots.sum(
            solve.volume / inertia,
            0..count + model.electric.len(),
            field,
        );
        model.seen_by_matter(field, voltages);
        if !model.spec.model.has_waves() {
            match &mut self.projection {
                Some(projection) => projection.apply(model.nodes(), voltages, &self.progress)?,
                None => clear(voltages),
            }
        }
        update(
            load,
            [&circuit.capacitance, voltages],
            |_, [it, voltage]| inertia * it * voltage,
        );

        self.slots.sum(solve.wall, count..model.stored(), field);
        if !(circuit.conductance.is_empty() && circuit.walls.is_empty()) {
            let (_, memories) = model.split(field);
            self.slots.sum(solve.wall, 0..count, at_rest);
            model.total(at_rest, voltages);
            model.electric.output(voltages, memories.electric);
            let conducting = &mut load[..circuit.conductance.len()];
            update(
                conducting,
                [&circuit.conductance, voltages],
                |sum, [it, voltage]| sum + it * voltage,
            );
            for (edge, known) in circuit.walls.iter().zip(memories.walls) {
                load[edge.index] +=
                    edge.conductance * (voltages[edge.index] - edge.damping * *known);
            }
        }
        let rates = &self.start.rates;
        add(&mut field[count..][..rates.len()], epsilon * weight, rates);

        // What the matter would see if the unknowns were zero.
        let (_, memories) = model.split(field);
        if !model.electric.is_empty() {
            clear(&mut at_rest[..load.len()]);
            model.electric.respond(rate, at_rest, memories.electric);
            update(
                load,
                [&circuit.capacitance, at_rest],
                |sum, [it, voltage]| sum - inertia * it * voltage,
            );
            let conducting = &mut load[..circuit.conductance.len()];
            update(
                conducting,
                [&circuit.conductance, at_rest],
                |sum, [it, voltage]| sum - rate * it * voltage,
            );
            for (edge, known) in circuit.walls.iter().zip(memories.walls) {
                let memory = (*known + at_rest[edge.index]) / (rate + alpha + edge.damping);
                load[edge.index] -=
                    rate * edge.conductance * (at_rest[edge.index] - edge.damping * memory);
            }
        }
        for (number, (edge, known)) in circuit.plasma.iter().zip(memories.plasma).enumerate() {
            let voltage = if model.electric.is_empty() {
                0.0
            } else {
                at_rest[edge.index]
            };
            let velocity = (rate * voltage - edge.collisions * *known)
                / (rate + epsilon * edge.collisions)
                + weight * self.start.plasma_velocity(model, number);
            load[edge.index] -= epsilon * epsilon * edge.strength * velocity;
        }
        Ok(())
    }

    /// Adds the curl of the H that is known before the solve. In the explicit scheme that is all of it.
    fn load_magnetic(&mut self, shift: Shift, weight: f64) {
        let (model, faces) = (
            &self.model,
            &mut self.work[0][..self.model.space.face_count()],
        );
        let ((unknowns, memories), flux) = (model.split(&mut self.field), self.start.seen_flux());
        if !model.spec.time.scheme.is_implicit() {
            model.space.curl(unknowns, faces);
            model.magnetic.advance(shift.wall, faces, memories.magnetic);
        } else if flux.is_some() || !model.magnetic.is_empty() {
            clear(faces);
            model.magnetic.respond(shift.wall, faces, memories.magnetic);
        } else {
            return;
        }
        let reluctance = &model.circuit.reluctance;
        let factor = flux.map_or(0.0, |_| weight * model.spec.epsilon);
        update(
            faces,
            [reluctance, flux.unwrap_or(reluctance)],
            |curl, [it, flux]| it * (factor * flux - curl),
        );
        model.space.add_dual_curl(faces, &mut self.load);
    }

    fn find_unknowns(&mut self, solve: &Solve<'_>, weight: f64) -> Result<u32> {
        let (model, Some(equation)) = (&self.model, &mut self.equation) else {
            return Ok(0);
        };
        let (x, load) = (&mut self.field[..model.unknowns()], &mut self.load);
        if !model.spec.time.scheme.is_implicit() {
            update(x, [load, &equation.mass], |_, [load, mass]| {
                if mass > 0.0 {
                    (load / mass + FLOOR) - FLOOR
                } else {
                    0.0
                }
            });
            return Ok(0);
        }
        if model.stores_potentials && self.solves < SOLVES_WITHOUT_GUESS {
            clear(x);
        }
        let work = Workspace {
            correction: &mut self.correction,
            vectors: &mut self.work,
            projection: self.projection.as_mut(),
        };
        let (field, count) = (&mut self.field, model.unknowns());
        let Solved {
            share_of_guess,
            iterations,
        } = equation.solve(model, [field, load], work, &self.progress)?;
        // The solve has worked in the field to save memory, so that is summed again.
        self.slots.sum(
            share_of_guess * solve.volume / solve.shift.volume,
            0..count,
            field,
        );
        add(&mut field[..count], 1.0, &self.correction);
        equation.move_gradient(model, field, &mut self.work[0]);
        self.slots.sum(solve.wall, count..model.stored(), field);
        let rates = &self.start.rates;
        add(
            &mut field[count..][..rates.len()],
            model.spec.epsilon * weight,
            rates,
        );
        Ok(iterations)
    }

    fn advance_memories(&mut self, rate: f64) {
        let (model, values) = (&self.model, &mut self.work[0]);
        let (unknowns, mut memories) = model.split(&mut self.field);
        if !(model.electric.is_empty() && model.circuit.plasma.is_empty()) {
            model.total(unknowns, values);
            model.advance_electric(rate, values, &mut memories);
        } else {
            memories.walls.fill(0.0);
        }
        if !model.magnetic.is_empty() && model.spec.time.scheme.is_implicit() {
            model.space.curl(unknowns, values);
            model.magnetic.advance(rate, values, memories.magnetic);
        }
    }
}
