//! The gauges' [`Resolvent`]: each solve divides every mode by κ² + |σ|².

use ndarray::Zip;

use super::{
    Gauge,
    slots::{Potentials, Terms, potentials, vector_part},
};
use crate::{
    field::Quantity,
    geometry::Vector,
    scenario::FormulaFields,
    solver::{
        time::{Observation, Resolvent, Seed, Slot, Solve, State, Sum, Watch, WeightedTime, Write},
        yee::poisson::{inverse_square, irrotational},
    },
    support::error::Result,
};

impl Resolvent for Gauge {
    fn resize(&mut self, slots: usize) {
        self.slots.resize(slots);
    }

    fn load(&mut self, slot: Slot, seed: Seed) -> Result<()> {
        // Up to a gradient, w = −εA and E = −ε ∂ₜA.
        let (field, time) = match seed {
            Seed::InitialE => (self.start.e.take(), self.start.time),
            Seed::ExactW(time) => {
                let exact = FormulaFields::exact(&self.spec.exact, time);
                let w = self.modes.project(&exact, Quantity::W, "exact")?;
                (Some(w), time)
            }
        };
        let (epsilon, modes, is_lorenz) = (self.spec.epsilon, &self.modes, self.is_lorenz());
        self.sources.prepare(modes, [self.start.time].into_iter());
        let current = &self.sources.at(self.start.time).current;
        let elapsed = (time - self.start.time) / epsilon;
        self.slots.write(&[Write::solution(slot)], |index, _| {
            let sigma = modes.sigma(index);
            let field = field.as_ref().map_or(Vector::zeros(), |field| field[index]);
            // An exact w does not give the gradient part of Lorenz's A, so that part is taken as the
            // response to the initial current.
            let response = f64::from(is_lorenz) * (1.0 - (sigma.norm() * elapsed).cos());
            let gradient = sigma.dot(&field) / epsilon
                + response * sigma.dot(&current[index]) * inverse_square(sigma);
            let a = sigma * (gradient * inverse_square(sigma)) - field / epsilon;
            potentials(a, 0.0)
        });
        Ok(())
    }

    fn combine(&mut self, writes: &[Write]) {
        self.slots.write(writes, |_, _| Potentials::zeros());
    }

    fn accelerate(&mut self, time: f64, _e: Slot, into: Slot) -> Result<()> {
        let operator = Operator {
            kappa_squared: self.spec.epsilon.powi(2),
            stiffness: 0.0,
            transverse_mass: 1.0,
        };
        let sources = &[WeightedTime::whole(time)];
        self.invert(operator, Sum::ZERO, sources, &[Write::solution(into)]);
        Ok(())
    }

    fn solve(
        &mut self,
        solve: &Solve<'_>,
        watch: &Watch<'_>,
        seen: &mut Observation,
    ) -> Result<()> {
        self.progress.check()?;
        let operator = Operator {
            kappa_squared: solve.shift.volume,
            stiffness: 1.0,
            transverse_mass: f64::from(self.spec.model.has_waves()),
        };
        self.invert(operator, solve.volume, solve.sources, solve.writes);
        if let Some(state) = &watch.state {
            self.reach(state);
        }
        self.observe(watch, seen)
    }

    fn observe(&mut self, watch: &Watch<'_>, seen: &mut Observation) -> Result<()> {
        if let Some(state) = &watch.state {
            self.measure(state, seen);
        }
        if let Some(flow) = &watch.flow {
            let times = flow.sources.iter().map(|instant| instant.time);
            self.sources.prepare(&self.modes, times);
            seen.power.supplied = self.supplied(flow);
        }
        Ok(())
    }
}

/// κ² M − stiffness × Δ.
#[derive(Clone, Copy)]
struct Operator {
    kappa_squared: f64,
    stiffness: f64,
    /// M on a field without divergence: zero in Darwin's model.
    transverse_mass: f64,
}

impl Gauge {
    /// Solves `operator` X = M `volume` + Σ weight × (J − curl B₀, ρ − ρ₀), and does the writes.
    fn invert(
        &mut self,
        operator: Operator,
        volume: Sum,
        sources: &[WeightedTime],
        writes: &[Write],
    ) {
        let (modes, start, volume) = (&self.modes, &self.start, Terms::from(volume));
        let is_lorenz = self.is_lorenz();
        (self.sources).prepare(modes, sources.iter().map(|instant| instant.time));
        let snapshot = |instant: &WeightedTime| (instant.weight, self.sources.at(instant.time));
        let sources: Vec<_> = sources.iter().map(snapshot).collect();
        self.slots.write(writes, |index, levels| {
            let (sigma, history) = (modes.sigma(index), volume.of(levels));
            let (mut drive, mut charge) = (Vector::zeros(), history.w);
            for (weight, now) in &sources {
                drive += (now.current[index] + sigma.cross(&start.b[index])) * *weight;
                charge += (now.charge[index] - start.charge[index]) * weight;
            }
            let (history, square) = (vector_part(&history), sigma.norm_squared());
            let gain =
                |mass: f64| (mass * operator.kappa_squared + operator.stiffness * square).recip();
            if inverse_square(sigma) == 0.0 {
                return potentials((history + drive) * gain(1.0), 0.0);
            }
            let mass = operator.transverse_mass;
            let across = history * mass + drive;
            let a = (across - irrotational(sigma, across)) * gain(mass);
            if is_lorenz {
                let along = irrotational(sigma, history + drive);
                potentials(a + along * gain(1.0), charge * gain(1.0))
            } else {
                potentials(a, 0.0)
            }
        });
    }

    /// Advances ρ, ψ and w to the time of `state`.
    fn reach(&mut self, state: &State) {
        let (is_lorenz, modes, level) = (self.is_lorenz(), &self.modes, Terms::from(state.w));
        self.sources.prepare(modes, [state.time].into_iter());
        self.sources.reach(state.time);
        let present = &mut self.present;
        present.charge.assign(&self.sources.at(state.time).charge);
        let half_step = 0.5 * (state.time - std::mem::replace(&mut present.time, state.time));
        Zip::indexed(&mut present.psi)
            .and(&mut present.w_rest)
            .and(&present.charge)
            .and(&self.start.charge)
            .for_each(|index, psi, w_rest, charge, first_charge| {
                let sigma = modes.sigma(index.into());
                let new = match is_lorenz {
                    true => {
                        first_charge * inverse_square(sigma)
                            + level.of(self.slots.levels(index.into())).w
                    }
                    false => charge * inverse_square(sigma),
                };
                *w_rest -= sigma * (half_step * (new + std::mem::replace(psi, new)));
            });
    }
}
