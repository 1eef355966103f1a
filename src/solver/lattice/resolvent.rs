//! The lattice's [`Resolvent`]: each request of a scheme becomes one or two passes over the modes.

use super::{
    Lattice, gauss, metal,
    pass::{Context, Equation, Pass, Terms, Traced},
    project_finite,
    read::Expression,
    tasks::{Chunk, EXCHANGE},
    walls::Green,
};
use crate::{
    field::Quantity,
    scenario::FormulaFields,
    solver::time::{
        Flow, Observation, Power, Resolvent, SLOTS, Seed, Slot, Solve, Stages, State, Sum, Watch,
        WeightedTime, Write,
    },
    support::{error::Result, platform::pool},
};

/// An [`Equation`], before it borrows the wall currents.
#[derive(Clone, Copy)]
struct Problem<'a> {
    equation: Equation<'static>,
    sources: &'a [WeightedTime],
    with_wall_currents: bool,
}

impl Resolvent for Lattice {
    fn resize(&mut self, slots: usize) {
        (slots.min(self.slots.len())..SLOTS).for_each(|slot| self.probes.forget(Slot(slot)));
        if slots == 0 {
            return self.spare.append(&mut self.slots);
        }
        self.slots.resize_with(slots, || match self.spare.pop() {
            Some(mut field) => {
                field.fill(Default::default());
                field
            }
            None => self.space.zeros(),
        });
    }

    fn load(&mut self, slot: Slot, seed: Seed) -> Result<()> {
        self.probes.forget(slot);
        let field = match seed {
            Seed::InitialE => self.start.e.take(),
            Seed::ExactW(time) => {
                let exact = FormulaFields::exact(&self.setting.spec.exact, time);
                project_finite(&self.space, &exact, Quantity::W, "exact")?
            }
        };
        match field {
            Some(field) => {
                self.slots[slot.0] = field;
                self.clear_in_metal(slot);
            }
            None => self.slots[slot.0].fill(Default::default()),
        }
        if let Seed::InitialE = seed {
            self.enforce_gauss(self.start.time, Sum::of(slot), &[Write::solution(slot)]);
        }
        Ok(())
    }

    fn combine(&mut self, writes: &[Write]) {
        self.run(
            None,
            Pass {
                writes,
                ..Pass::default()
            },
            &[],
        );
    }

    fn accelerate(&mut self, time: f64, e: Slot, into: Slot) -> Result<()> {
        let epsilon = self.setting.spec.epsilon;
        let sources = &[WeightedTime::whole(time)];
        if self.has_wall_unknowns() {
            let traced = Traced {
                solution: 0.0,
                rest: (-epsilon * Sum::of(e)).into(),
            };
            self.run(
                None,
                Pass {
                    traced: Some(traced),
                    ..Pass::default()
                },
                &[],
            );
            self.setting
                .walls
                .impose(&self.space, sources, epsilon, &mut self.tasks);
        }
        if let Some(surface) = &mut self.setting.surface {
            let e = Expression::of(&self.slots[e.0]);
            surface.impose(
                &self.space,
                &e,
                sources,
                epsilon,
                &mut self.setting.exchange,
            );
        }
        let equation = Equation {
            kappa_squared: epsilon * epsilon,
            stiffness: 0.0,
            transverse_mass: 1.0,
            volume: Terms::default(),
            steady: epsilon,
            wall_currents: None,
            surface_currents: self.setting.surface.is_some(),
        };
        let problem = Problem {
            equation,
            sources,
            with_wall_currents: self.has_wall_unknowns(),
        };
        self.run(
            Some(problem),
            Pass {
                writes: &[Write::solution(into)],
                ..Pass::default()
            },
            &[],
        );
        self.clear_in_metal(into);
        Ok(())
    }

    fn solve(
        &mut self,
        solve: &Solve<'_>,
        watch: &Watch<'_>,
        seen: &mut Observation,
    ) -> Result<()> {
        // Only currents on walls and objects take more than one pass.
        let has_currents = self.setting.surface.is_some() || self.setting.walls.planes.blocks > 0;
        pool::enter(self.tasks.len() > 1 && has_currents, || {
            self.solve_here(solve, watch, seen)
        })
    }

    fn solve_stages(&mut self, stages: &Stages, seen: &mut Observation) -> Result<Option<Power>> {
        let is_coupled = self.has_wall_unknowns()
            || self.setting.surface.is_some()
            || self.setting.gauss.is_some();
        if is_coupled || !self.setting.currents.weigh_stages(stages.times) {
            return Ok(None);
        }
        self.progress.check()?;
        self.spare.clear();
        stages
            .slots
            .iter()
            .for_each(|&slot| self.probes.forget(slot));
        let pass = Pass {
            stages: Some(stages),
            state: Some(stages.end),
            ..Pass::default()
        };
        self.run(None, pass, &[]);
        self.read_state(stages.end, seen);
        let [mean, at_end] = [2, 3].map(|work| Power {
            supplied: 0.0 - self.integral(work) / self.setting.spec.epsilon,
            ..Power::default()
        });
        (seen.power, seen.iterations) = (mean, 0);
        Ok(Some(at_end))
    }

    fn observe(&mut self, watch: &Watch<'_>, seen: &mut Observation) -> Result<()> {
        self.watch(None, &[], watch, seen);
        Ok(())
    }
}

impl Lattice {
    fn solve_here(
        &mut self,
        solve: &Solve<'_>,
        watch: &Watch<'_>,
        seen: &mut Observation,
    ) -> Result<()> {
        self.progress.check()?;
        self.spare.clear();
        let (epsilon, transverse_mass) =
            (self.setting.spec.epsilon, self.setting.transverse_mass());
        let equation = Equation {
            kappa_squared: solve.shift.volume,
            stiffness: 1.0,
            transverse_mass,
            volume: solve.volume.into(),
            steady: epsilon
                * solve
                    .sources
                    .iter()
                    .map(|instant| instant.weight)
                    .sum::<f64>(),
            wall_currents: None,
            surface_currents: false,
        };
        let mut problem = Problem {
            equation,
            sources: solve.sources,
            with_wall_currents: false,
        };
        seen.iterations = self.find_currents(solve, &mut problem)?;
        match watch.state {
            Some(State { time, e, .. }) if self.setting.gauss.is_some() => {
                self.run(
                    Some(problem),
                    Pass {
                        writes: solve.writes,
                        ..Pass::default()
                    },
                    &[],
                );
                self.enforce_gauss(time, e, solve.writes);
                self.watch(None, &[], watch, seen);
            }
            _ => self.watch(Some(problem), solve.writes, watch, seen),
        }
        Ok(())
    }

    fn has_wall_unknowns(&self) -> bool {
        !self.setting.walls.planes.is_empty()
    }

    fn clear_in_metal(&mut self, slot: Slot) {
        if let Some(metal) = &self.setting.metal {
            metal::clear(&self.space, metal, &mut self.slots[slot.0]);
        }
    }

    /// Adds the currents on the walls and objects to `problem`, and returns their solve's iterations.
    fn find_currents(&mut self, solve: &Solve<'_>, problem: &mut Problem<'_>) -> Result<u32> {
        let (epsilon, rest) = (self.setting.spec.epsilon, solve.wall / solve.shift.wall);
        let green = Green {
            shift: solve.shift,
            transverse_mass: self.setting.transverse_mass(),
            base_tolerance: self.setting.spec.solver.tolerance,
        };
        let mismatch = Write {
            slot: EXCHANGE,
            solution: -1.0,
            rest,
        };
        let pass = match self.setting.surface {
            Some(_) => Pass {
                writes: &[mismatch],
                ..Pass::default()
            },
            None if self.has_wall_unknowns() => Pass {
                traced: Some(Traced {
                    solution: -1.0,
                    rest: rest.into(),
                }),
                ..Pass::default()
            },
            None => return Ok(0),
        };
        self.run(Some(*problem), pass, &[]);
        let (space, setting, progress) = (&self.space, &mut self.setting, &self.progress);
        if let Some(surface) = &mut setting.surface {
            problem.equation.surface_currents = true;
            return surface.solve(
                space,
                green,
                epsilon,
                solve.sources,
                &mut setting.exchange,
                progress,
            );
        }
        problem.with_wall_currents = true;
        setting.walls.solve(
            space,
            green,
            epsilon,
            solve.sources,
            &mut self.tasks,
            progress,
        )
    }

    /// ∮ V·(V − g), after a pass that traced V.
    fn outflow(&mut self, flow: Flow<'_>) -> f64 {
        match &mut self.setting.surface {
            Some(surface) => surface.outflow(
                &self.space,
                &Expression::sum(&self.slots, flow.velocity),
                flow.sources,
            ),
            None => self
                .setting
                .walls
                .outflow(&self.space, flow.sources, &mut self.tasks),
        }
    }

    /// One pass, in which the work of J is measured at the instants `flow`.
    fn run(&mut self, problem: Option<Problem<'_>>, pass: Pass<'_>, flow: &[WeightedTime]) {
        pass.writes
            .iter()
            .for_each(|write| self.probes.forget(write.slot));
        let sampled = pass
            .state
            .map(|state| self.probes.unsampled(&state))
            .unwrap_or_default();
        let setting = &mut self.setting;
        let epsilon = setting.spec.epsilon;
        setting.currents.weigh(
            &self.space,
            problem.map_or(&[], |problem| problem.sources),
            -epsilon,
            flow,
        );
        let equation = problem.map(|problem| Equation {
            wall_currents: problem
                .with_wall_currents
                .then_some(&setting.walls.currents),
            ..problem.equation
        });
        let context = Context {
            space: &self.space,
            epsilon,
            transverse_mass: setting.transverse_mass(),
            initial_b: self.start.b.as_ref(),
            currents: &setting.currents,
            planes: &setting.walls.planes,
            probes: &self.probes,
        };
        let chunk = Chunk::whole(&self.space, &mut self.slots, &mut setting.exchange);
        Pass {
            equation,
            sampled,
            ..pass
        }
        .run(context, chunk, &mut self.tasks);
        self.probes.collect(&self.space, sampled, &self.tasks);
    }

    /// One pass that also observes.
    fn watch(
        &mut self,
        problem: Option<Problem<'_>>,
        writes: &[Write],
        watch: &Watch<'_>,
        seen: &mut Observation,
    ) {
        let flow = watch
            .flow
            .filter(|_| self.has_wall_unknowns() || !self.setting.currents.is_empty());
        let traced = flow.map(|flow| Traced {
            solution: 0.0,
            rest: flow.velocity.into(),
        });
        let pass = Pass {
            writes,
            state: watch.state,
            traced,
            ..Pass::default()
        };
        self.run(problem, pass, flow.map_or(&[], |flow| flow.sources));

        watch.state.inspect(|&state| self.read_state(state, seen));
        if let Some(flow) = watch.flow {
            let epsilon = self.setting.spec.epsilon;
            seen.power = Power {
                supplied: 0.0 - self.integral(2) / epsilon,
                absorbed: self.outflow(flow) / epsilon,
                heat: 0.0,
            };
        }
    }

    /// One of the last pass's integrals.
    fn integral(&self, number: usize) -> f64 {
        self.tasks
            .iter()
            .map(|task| task.integrals[number].sum())
            .sum()
    }

    /// After a pass that has observed `state`.
    fn read_state(&self, state: State, seen: &mut Observation) {
        seen.electric = 0.5 * self.integral(0);
        seen.magnetic = 0.5 * self.integral(1) + self.start.flux.energy;
        seen.probes.clear();
        (seen.probes).extend(self.probes.readings(state, self.setting.spec.epsilon));
    }

    /// Makes div `e` = ρ, if the scenario gives a ρ, by amending the solution that went into `writes`.
    fn enforce_gauss(&mut self, time: f64, e: Sum, writes: &[Write]) {
        let Some(gauss) = &self.setting.gauss else {
            return;
        };
        let potential = gauss.potential(&self.space, &Expression::sum(&self.slots, e), time);
        let weight_in_e = |write: &Write| {
            e.terms()
                .find(|&(slot, _)| slot == write.slot)
                .map(|(_, weight)| weight)
        };
        let sensitivity: f64 = writes
            .iter()
            .filter_map(|write| Some(weight_in_e(write)? * write.solution))
            .sum();
        for write in writes.iter().filter(|write| weight_in_e(write).is_some()) {
            let scale = -write.solution / sensitivity;
            self.probes.forget(write.slot);
            gauss::add_gradient(
                &self.space,
                &potential,
                scale,
                &mut self.slots[write.slot.0],
            );
        }
    }
}
