//! The integral solver as a [`Resolvent`] for the time schemes.

use std::sync::OnceLock;

use super::{
    Integral,
    kernel::gauss,
    level::{AtProbe, Level},
    mesh::{Components, Set, dot, flat},
    operator::Operator,
    polynomial::{Reader, curl},
};
use crate::{
    field::{ProbeReading, Quantity},
    geometry::Axis,
    scenario::FormulaFields,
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
                let read = |reader: &Reader, axis| self.magnetic(reader, axis, Sum::ZERO);
                Axis::ALL.map(|axis| flat(curl(&self.setting.centres(), axis, read)))
            }),
            ..Level::default()
        };
        self.setting.currents.add(time, -1.0, &mut force.cells);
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
        let fits = |operator: &Operator| (operator.kappa() / kappa - 1.0).abs() < 1e-14;
        let mut operator = match self.operator.take().filter(fits) {
            Some(operator) => operator,
            None => {
                let mut operator = self.setting.operator(kappa)?;
                operator.set_probes(&self.probes);
                operator
            }
        };
        let outcome = self.solve_with(&mut operator, solve);
        self.operator = Some(operator);
        let (solution, terms, iterations) = outcome?;
        self.write(solve.writes, &solution);
        self.terms = OnceLock::from(terms);
        self.solved_curl_b = None;
        seen.iterations = iterations;
        self.observe(watch, seen)
    }

    fn observe(&mut self, watch: &Watch<'_>, seen: &mut Observation) -> Result<()> {
        if let Some(state) = &watch.state {
            let (centres, mesh) = (self.setting.centres(), &self.setting.mesh);
            let half_square = |values: &[f64]| 0.5 * mesh.measure(Set::Cells) * dot(values, values);
            let kinetic = self.electric(state.kinetic);
            seen.electric = kinetic.cells.iter().map(|part| half_square(part)).sum();
            let magnetic = |axis| half_square(&flat(self.magnetic(&centres, axis, state.w)));
            seen.magnetic = Axis::ALL.map(magnetic).iter().sum();
            let readings = (0..self.probes.len()).map(|probe| self.reading(probe, state));
            seen.probes = readings.collect();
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

    /// The whole E, given an estimate of ∂ₜw.
    fn electric(&self, rate: Sum) -> Level {
        Level::sum(self.levels(&rate).chain([(1.0, &self.start.coulomb)]))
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
        let setting = &self.setting;
        let exact = FormulaFields::exact(&setting.spec.exact, time);
        let mut level = setting.sample_level(&exact, Quantity::W, "exact")?;
        // ∫ρ dt from 0, over two steps at most.
        for node in gauss(4) {
            let charge = setting.charge_at(time * (0.5 + node.at));
            level.divergence.add_scaled(time * node.weight, &charge);
        }
        level.add_scaled(-time, &self.start.coulomb);
        level.move_probes(&setting.mesh, &[], &self.probes);
        Ok(level)
    }

    fn reading(&self, probe: usize, state: &State) -> ProbeReading {
        let sum = |sum: &Sum, base: &Level, part: fn(AtProbe) -> [f64; 3]| -> [f64; 3] {
            std::array::from_fn(|d| {
                let levels = self.levels(sum).chain([(1.0, base)]);
                levels
                    .map(|(weight, level)| weight * part(level.at_probe(probe))[d])
                    .sum()
            })
        };
        let (start, epsilon) = (&self.start, self.setting.spec.epsilon);
        let curl = sum(&state.w, &start.carried_w, |at| at.curl);
        let w = sum(&state.w, &start.w_offset, |at| at.value);
        let coulomb = start.coulomb.at_probe(probe).value;
        ProbeReading {
            w: std::array::from_fn(|d| w[d] + (state.time - start.time) * coulomb[d]),
            e: sum(&state.e, &start.coulomb, |at| at.value),
            b: std::array::from_fn(|d| start.b.at_probe(probe).value[d] - curl[d] / epsilon),
        }
    }

    fn power(&self, flow: &Flow<'_>) -> Power {
        let (setting, boundary) = (&self.setting, &self.setting.boundary);
        let mut current = Components::default();
        let mut incoming = [(); 3].map(|()| vec![0.0; boundary.panels.len()]);
        for instant in flow.sources {
            (setting.currents).add(instant.time, instant.weight, &mut current);
            boundary.add_incoming(instant.time, instant.weight, &mut incoming);
        }
        let (velocity, mut power) = (self.electric(flow.velocity), Power::default());
        let areas = Set::WALLS.map(|set| setting.mesh.measure(set));
        for (d, axis) in Axis::ALL.into_iter().enumerate() {
            power.supplied -=
                setting.mesh.measure(Set::Cells) * dot(&velocity.cells[d], &current[d]);
            for (panel, (e, g)) in velocity.walls[d].iter().zip(&incoming[d]).enumerate() {
                if boundary.absorbs_component(panel, axis) {
                    power.absorbed += areas[boundary.panels[panel].normal.index()] * e * (e - g);
                }
            }
        }
        power.supplied /= setting.spec.epsilon;
        power.absorbed /= setting.spec.epsilon;
        power
    }
}
