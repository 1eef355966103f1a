//! The integral solver as a [`Resolvent`] for the time schemes.

use std::sync::OnceLock;

use super::{
    Integral, Inverse,
    level::{AtProbe, Level},
    mesh::Components,
};
use crate::{
    field::{Points, ProbeReading},
    geometry::Axis,
    solver::time::{
        Flow, Observation, Power, Resolvent, Seed, Slot, Solve, State, Sum, Watch, Write,
    },
    support::error::Result,
};

impl Resolvent for Integral {
    fn resize(&mut self, slots: usize) {
        self.slots.resize_with(slots, Level::default);
    }

    fn load(&mut self, slot: Slot, seed: Seed) -> Result<()> {
        self.slots[slot.0] = match seed {
            Seed::InitialE => std::mem::take(&mut self.start.e),
            Seed::ExactW(time) => self.exact_level(time)?,
        };
        Ok(())
    }

    fn combine(&mut self, writes: &[Write]) {
        self.write(writes, &Level::default());
    }

    /// It has no wall term: the wall condition is imposed at every stage, and contains no ∂ₜₜw.
    fn accelerate(&mut self, time: f64, _e: Slot, into: Slot) -> Result<()> {
        let mut force = Level {
            cells: self.solved_curl_b.clone().unwrap_or_else(|| {
                let b = self.magnetic_field(Sum::ZERO);
                Axis::ALL.map(|axis| self.setting.cells.curl(&b, axis))
            }),
            ..Level::default()
        };
        self.setting.currents.add(time, -1.0, &mut force.cells);
        self.setting.split_current(&mut force, time)?;
        self.slots[into.0] = Level::sum([(1.0 / self.setting.spec.epsilon, &force)]);
        Ok(())
    }

    fn solve(
        &mut self,
        solve: &Solve<'_>,
        watch: &Watch<'_>,
        seen: &mut Observation,
    ) -> Result<()> {
        let kappa = solve.shift.volume.sqrt();
        let fits = |inverse: &Inverse| (inverse.kappa / kappa - 1.0).abs() < 1e-14;
        let mut inverse = match self.inverse.take().filter(fits) {
            Some(inverse) => inverse,
            None => {
                let mut inverse = Inverse::new(&self.setting, kappa, &self.setting.progress)?;
                inverse.set_probes(&self.probes);
                inverse
            }
        };
        let outcome = self.solve_with(&mut inverse, solve);
        self.inverse = Some(inverse);
        let (solution, terms, iterations) = outcome?;
        self.write(solve.writes, &solution);
        self.terms = OnceLock::from(terms);
        self.solved_curl_b = None;
        seen.iterations = iterations;
        self.observe(watch, seen)
    }

    fn observe(&mut self, watch: &Watch<'_>, seen: &mut Observation) -> Result<()> {
        if let Some(state) = &watch.state {
            let half_square = |part: Vec<f64>| 0.5 * self.setting.cells.inner_product(&part, &part);
            seen.electric = self.setting.electric_energy(&self.level(state.kinetic));
            seen.magnetic = self.magnetic_field(state.w).map(half_square).iter().sum();
            seen.probes = self.readings(state);
        }
        if let Some(flow) = &watch.flow {
            seen.power = self.power(flow);
        }
        Ok(())
    }
}

impl Integral {
    pub(super) fn levels(&self, sum: &Sum) -> impl Iterator<Item = (f64, &Level)> {
        sum.terms()
            .map(|(slot, weight)| (weight, &self.slots[slot.0]))
    }

    pub(super) fn level(&self, sum: Sum) -> Level {
        Level::sum(self.levels(&sum))
    }

    fn write(&mut self, writes: &[Write], solution: &Level) {
        let written = |write: &Write| {
            Level::sum(self.levels(&write.rest).chain([(write.solution, solution)]))
        };
        let levels: Vec<Level> = writes.iter().map(written).collect();
        for (write, level) in writes.iter().zip(levels) {
            self.slots[write.slot.0] = level;
        }
    }

    fn exact_level(&self, time: f64) -> Result<Level> {
        let mut level = self.setting.exact_level(time)?;
        level.move_probes(&self.setting.cells, &[], &self.probes);
        Ok(level)
    }

    fn readings(&self, state: &State) -> Vec<ProbeReading> {
        if self.probes.is_empty() {
            return Vec::new();
        }
        let (setting, start, none) = (&self.setting, &self.start, Level::default());
        let [w_gradient, e_gradient] = [(&state.w, &start.w_offset), (&state.e, &none)]
            .map(|(sum, base)| setting.gradient(&self.potential(sum, base).total()));
        let reading = |(probe, &at): (usize, _)| {
            let sum = |sum: &Sum, base: &Level, part: fn(AtProbe) -> [f64; 3], d: usize| -> f64 {
                let levels = self.levels(sum).chain([(1.0, base)]);
                levels
                    .map(|(weight, level)| weight * part(level.at_probe(probe))[d])
                    .sum()
            };
            let read = |values: &[f64]| setting.cells.read(values, &Points::single(at)).sum();
            let curl = |d| sum(&state.w, &start.carried_w, |at| at.curl, d);
            ProbeReading::in_vacuum(
                [0, 1, 2].map(|d| {
                    sum(&state.w, &start.w_offset, |at| at.value, d) + read(&w_gradient[d])
                }),
                [0, 1, 2].map(|d| sum(&state.e, &none, |at| at.value, d) + read(&e_gradient[d])),
                [0, 1, 2]
                    .map(|d| start.b.at_probe(probe).value[d] - curl(d) / setting.spec.epsilon),
            )
        };
        self.probes.iter().enumerate().map(reading).collect()
    }

    fn power(&self, flow: &Flow<'_>) -> Power {
        let (setting, e) = (&self.setting, self.level(flow.velocity));
        let mut current = Components::default();
        for instant in flow.sources {
            (setting.currents).add(instant.time, instant.weight, &mut current);
        }
        let mut power = setting.gradient_power(&e, flow.sources);
        for (e, current) in e.cells.iter().zip(&current) {
            power.supplied -= setting.cells.inner_product(e, current);
        }
        power.absorbed += setting.on_absorbing_walls(&e.walls, &e.walls)
            - setting.on_absorbing_walls(&e.walls, &setting.incoming(flow.sources));
        power.supplied /= setting.spec.epsilon;
        power.absorbed /= setting.spec.epsilon;
        power
    }
}
