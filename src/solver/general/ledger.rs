//! The energy in the box, and the powers that change it.

use super::General;
use crate::{
    solver::{
        multigrid::vector::{clear, update},
        time::{Flow, Observation, Power, State},
    },
    support::{error::Result, progress::Progress},
};

impl General {
    pub(super) fn observe_state(&mut self, state: &State, seen: &mut Observation) -> Result<()> {
        let (model, field, [values, ..]) = (&self.model, &mut self.field, &mut self.work);
        let (space, circuit, epsilon) = (&model.space, &model.circuit, model.spec.epsilon);
        let (edges, faces) = (&space.form.unknowns, &space.form.links);
        self.slots.sum(state.kinetic, 0..model.unknowns(), field);
        model.total(field, values);
        match &mut self.projection {
            // The slots have changed by now, so this must not be interrupted.
            Some(projection) => projection.apply(model.nodes(), values, &Progress::default())?,
            None if !model.spec.model.has_waves() => clear(values),
            None => {}
        }
        seen.electric = 0.5 * space.square(edges, &circuit.capacitance, values);

        // The leapfrog balances ½ Bⁿ⁻¹ᐟ²·Bⁿ⁺¹ᐟ². Past its limit that would hide the growth.
        let is_staggered =
            !model.spec.time.scheme.is_implicit() && self.solves > 0 && self.is_stable;
        seen.magnetic = 0.0;
        if is_staggered {
            space.curl(field, values);
            let tau = model.spec.dt() / epsilon;
            seen.magnetic -= tau * tau / 8.0 * space.square(faces, &circuit.reluctance, values);
        }
        self.slots
            .sum(state.w / -epsilon, 0..model.unknowns(), field);
        space.curl(field, values);
        update(
            &mut values[..self.start.flux.len()],
            [&self.start.flux],
            |change, [flux]| flux + change,
        );
        seen.magnetic += 0.5 * space.square(faces, &circuit.reluctance, values);

        if !circuit.plasma.is_empty() {
            model.total(field, values);
            self.slots.sum(state.w, model.plasma_memories(), field);
            let plasma = circuit
                .plasma
                .iter()
                .zip(&field[model.plasma_memories()])
                .enumerate();
            for (number, (edge, memory)) in plasma.filter(|(_, (edge, _))| edge.counts) {
                let velocity = self.start.plasma_velocity(model, number)
                    - epsilon * values[edge.index]
                    - edge.collisions * memory;
                seen.magnetic += 0.5 * edge.strength * velocity * velocity;
            }
        }
        seen.ports.clear();
        let voltage = |own, edge| self.voltage(&state.e, own, edge);
        seen.ports
            .extend(self.ports.amplitudes(&self.model.space, voltage));
        seen.probes.clear();
        seen.probes
            .extend(self.probes.iter().map(|&at| self.probe(state, at)));
        Ok(())
    }

    pub(super) fn power(&mut self, flow: Flow<'_>) -> Power {
        let (model, field, [voltages, faces]) = (&self.model, &mut self.field, &mut self.work);
        let (space, circuit, epsilon) = (&model.space, &model.circuit, model.spec.epsilon);
        if !model.exits.is_empty() {
            let first = model.unknowns() + model.electric.len();
            for range in [0..space.edge_count(), first..first + model.magnetic.len()] {
                flow.position.inspect(|&w| self.slots.sum(w, range, field));
            }
            let (unknowns, memories) = model.split(field);
            space.curl(unknowns, faces);
            model.magnetic.output(faces, memories.magnetic);
        }
        self.slots.sum(flow.velocity, 0..model.unknowns(), field);
        self.slots
            .sum(flow.velocity, model.plasma_memories(), field);
        model.total(field, voltages);
        let [of_currents, mut outflow] = self.sources.work(space, flow.sources, voltages);
        let walls = circuit.walls.iter().filter(|edge| edge.counts);
        outflow += walls
            .map(|edge| edge.conductance * voltages[edge.index].powi(2))
            .sum::<f64>();
        let plasma = circuit.plasma.iter().zip(&field[model.plasma_memories()]);
        let mut heat = (plasma.filter(|(edge, _)| edge.counts))
            .fold(0.0, |sum, (edge, velocity)| {
                sum + edge.strength * edge.collisions * velocity * velocity
            });
        if !circuit.conductance.is_empty() {
            heat += space.square(&space.form.unknowns, &circuit.conductance, voltages) / epsilon;
        }
        for exit in &model.exits {
            let flux =
                self.start.seen_flux().map_or(0.0, |it| it[exit.face]) - faces[exit.face] / epsilon;
            outflow += exit.sign * voltages[exit.edge] * circuit.reluctance[exit.face] * flux;
        }
        Power {
            supplied: 0.0 - of_currents / epsilon,
            absorbed: outflow / epsilon,
            heat,
        }
    }
}
