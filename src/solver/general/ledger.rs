//! The energy in the box, and the powers that change it.

use std::ops::Add;

use super::{
    General,
    tiles::{self, Part},
};
use crate::{
    solver::time::{Flow, Observation, Power, State},
    support::{error::Result, progress::Progress},
};

/// ε times the power through the walls, and the power that turns into heat.
#[derive(Clone, Copy, Default)]
pub(super) struct Losses {
    pub outflow: f64,
    pub heat: f64,
}

impl Add for Losses {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            outflow: self.outflow + other.outflow,
            heat: self.heat + other.heat,
        }
    }
}

impl Losses {
    /// The whole balance, given the work that the field does on the currents and on incoming waves.
    pub fn power(self, [of_currents, of_waves]: [f64; 2], epsilon: f64) -> Power {
        Power {
            supplied: 0.0 - of_currents / epsilon,
            absorbed: (of_waves + self.outflow) / epsilon,
            heat: self.heat,
        }
    }
}

impl General {
    pub(super) fn observe_state(&mut self, state: &State, seen: &mut Observation) -> Result<()> {
        seen.electric = self.electric_energy(state)?;
        seen.magnetic = self.magnetic_energy(state) + self.plasma_energy(state);
        self.observe_points(state, seen);
        Ok(())
    }

    pub(super) fn observe_points(&self, state: &State, seen: &mut Observation) {
        seen.ports.clear();
        let terms = self.terms(&state.e);
        let voltage = |own, edge| terms.voltage(own, edge);
        seen.ports
            .extend(self.ports.amplitudes(&self.model.space, voltage));
        seen.probes.clear();
        seen.probes
            .extend(self.probes.iter().map(|&at| self.probe(state, at)));
    }

    fn electric_energy(&mut self, state: &State) -> Result<f64> {
        let (model, slots, values) = (&self.model, &self.slots, &mut self.work[0]);
        let projected = match &mut self.projection {
            Some(projection) => {
                slots.all_voltages(model, &state.kinetic, values);
                // The slots have changed by now, so this must not be interrupted.
                projection.apply(model.nodes(), values, &Progress::default())?;
                Some(&*values)
            }
            None if !model.spec.model.has_waves() => return Ok(0.0),
            None => None,
        };
        let square = tiles::for_each(
            &model.edges.all,
            [],
            #[inline(always)]
            |tile, [], scratch| {
                let own = &mut scratch.values[0][..tile.len()];
                match projected {
                    _ if !tile.counts() => return 0.0,
                    Some(values) => own.copy_from_slice(&values[tile.points.clone()]),
                    None => slots.voltages(model, &state.kinetic, tile, own),
                }
                tile.square(&model.circuit.capacitance, own)
            },
        );
        Ok(0.5 * square)
    }

    fn magnetic_energy(&self, state: &State) -> f64 {
        let (model, slots, flux) = (&self.model, &self.slots, &self.start.flux);
        // The leapfrog balances ½ Bⁿ⁻¹ᐟ²·Bⁿ⁺¹ᐟ². Past its limit that would hide the growth.
        let is_staggered =
            !model.spec.time.scheme.is_implicit() && self.has_stepped && self.is_stable;
        let (epsilon, reluctance) = (model.spec.epsilon, &model.circuit.reluctance);
        let [of_w, of_half_step] = [
            state.w / -epsilon,
            0.5 * model.spec.dt() / epsilon * state.kinetic,
        ];
        let square = tiles::for_each(
            &model.faces.all,
            [],
            #[inline(always)]
            |tile, [], scratch| {
                if !tile.counts() {
                    return 0.0;
                }
                let values = &mut scratch.values[0][..tile.len()];
                slots.curl(model, &of_w, tile, values);
                let at_start = flux.get(tile.points.clone()).unwrap_or_default();
                (values.iter_mut().zip(at_start)).for_each(|(value, flux)| *value += flux);
                let mut square = tile.square(reluctance, values);
                if is_staggered {
                    slots.curl(model, &of_half_step, tile, values);
                    square -= tile.square(reluctance, values);
                }
                square
            },
        );
        0.5 * square
    }

    pub(super) fn plasma_energy(&self, state: &State) -> f64 {
        let (model, slots) = (&self.model, &self.slots);
        let tiles = if model.circuit.plasma.is_empty() {
            &[]
        } else {
            &model.edges.all[..]
        };
        tiles::for_each(
            tiles,
            [],
            #[inline(always)]
            |tile, [], scratch| {
                let ([w, memories, ..], mut energy) = (&mut scratch.values, 0.0);
                let (first, edges) = (
                    model.starts().plasma + tile.plasma.start,
                    &model.circuit.plasma[tile.plasma.clone()],
                );
                if !edges.is_empty() {
                    slots.voltages(model, &state.w, tile, &mut w[..tile.len()]);
                    slots.sum_here(&state.w, first, &mut memories[..edges.len()]);
                }
                for (number, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.counts) {
                    let velocity = self.start.rate(model, first + number)
                        + w[edge.index - tile.points.start]
                        - edge.collisions * memories[number];
                    energy += 0.5 * edge.strength * velocity * velocity;
                }
                energy
            },
        )
    }

    pub(super) fn power(&mut self, flow: Flow<'_>) -> Power {
        let (model, slots) = (&self.model, &self.slots);
        let (space, circuit, epsilon) = (&model.space, &model.circuit, model.spec.epsilon);
        let (voltages, firsts, flux) = (&mut self.work[0], model.starts(), self.start.seen_flux());
        let position = match &flow.position {
            Some(sum) => Vec::from_iter(sum.terms().map(|(slot, it)| (it, &slots.0[slot.0]))),
            None => vec![(1.0, &self.field)],
        };
        let lists = [(Part::Points, &mut voltages[..])];
        let losses = tiles::for_each(
            &model.edges.all,
            lists,
            #[inline(always)]
            |tile, [kept], scratch| {
                let (first, mut losses) = (tile.points.start, Losses::default());
                let (walls, plasma) = (
                    &circuit.walls[tile.walls.clone()],
                    &circuit.plasma[tile.plasma.clone()],
                );
                let exits = &model.exits[tile.exits.clone()];
                let is_driven = tile.is_driven;
                let may_lose = !(circuit.conductance.is_empty()
                    && walls.is_empty()
                    && plasma.is_empty()
                    && exits.is_empty());
                if !(is_driven || (tile.counts() && may_lose)) {
                    return losses;
                }
                let [own, velocities, ..] = &mut scratch.values;
                let voltages = if is_driven {
                    kept
                } else {
                    &mut own[..tile.len()]
                };
                slots.voltages(model, &flow.velocity, tile, voltages);
                for edge in walls.iter().filter(|edge| edge.counts) {
                    losses.outflow += edge.conductance * voltages[edge.index - first].powi(2);
                }
                let velocities = &mut velocities[..plasma.len()];
                slots.sum_here(
                    &flow.velocity,
                    firsts.plasma + tile.plasma.start,
                    velocities,
                );
                losses.heat = plasma
                    .iter()
                    .zip(velocities)
                    .map(|(edge, it)| edge.heat(*it))
                    .sum();
                if !circuit.conductance.is_empty() {
                    losses.heat += tile.square(&circuit.conductance, voltages) / epsilon;
                }
                for exit in exits {
                    let ((memory, gain), index) = (exit.filter, exit.face % space.layout().len);
                    let mut curl = 0.0;
                    for (weight, field) in &position {
                        curl += weight
                            * (space.curl_at(exit.normal, index, field)
                                + gain * field[firsts.magnetic + memory]);
                    }
                    let flux = flux.map_or(0.0, |it| it[exit.face]) - curl / epsilon;
                    losses.outflow += exit.sign
                        * voltages[exit.edge - first]
                        * circuit.reluctance[exit.face]
                        * flux;
                }
                losses
            },
        );
        losses.power(self.sources.work(space, flow.sources, voltages), epsilon)
    }
}
