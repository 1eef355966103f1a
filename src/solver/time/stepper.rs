//! Running a scheme on a resolvent: its start, its steps and its energy.

use super::{
    Integrator, Observation, Power, PowerRule, Resolvent, Rule, SLOTS, Slot, State, Sum, Tableau,
    Watch, Write, esdirk4,
    multistep::Multistep,
    runge_kutta::{self, RungeKutta},
    verlet,
};
use crate::{scenario::Difference, support::error::Result};

/// Equal steps from a starting time. Counting them keeps round-off out of the time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub epsilon: f64,
    pub dt: f64,
    start: f64,
    steps: u64,
}

impl Clock {
    pub fn new(epsilon: f64, dt: f64, start: f64) -> Self {
        Self {
            epsilon,
            dt,
            start,
            steps: 0,
        }
    }

    pub fn now(&self) -> f64 {
        self.after(0.0)
    }

    pub fn after(&self, steps: f64) -> f64 {
        self.start + (self.steps as f64 + steps) * self.dt
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn tick(&mut self) {
        self.steps += 1;
    }
}

/// How a multistep scheme gets its history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Startup {
    /// From its own first step.
    Own,
    /// From the exact solution.
    Exact,
    /// From fourth-order steps. The scheme's own first step loses energy, so a slider that
    /// restarted it at every step would damp even the dispersive scheme.
    Bridged,
}

pub(crate) struct Stepper {
    clock: Clock,
    phase: Phase,
    held: bool,
    /// ½∫|B|² at the present level.
    magnetic: f64,
    energy: f64,
}

enum Phase {
    Multistep(Multistep),
    RungeKutta(RungeKutta),
    Leapfrog,
    /// Runge-Kutta steps that make the levels for a multistep scheme.
    Bridge {
        scheme: RungeKutta,
        then: &'static Rule,
        difference: Difference,
        steps_left: u32,
    },
}

pub(super) const BRIDGE: &Tableau = &esdirk4::TABLEAU;
const BRIDGE_STEPS: u32 = 2;
/// Where a bridge keeps the two levels before the present one.
const BRIDGE_LEVELS: [Slot; 2] = [Slot(BRIDGE.slots()), Slot(BRIDGE.slots() + 1)];

impl Stepper {
    /// Empties the resolvent's slots, starts the scheme, and observes.
    pub fn start(
        integrator: Integrator,
        startup: Startup,
        difference: Difference,
        clock: Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<Self> {
        resolvent.resize(0);
        let phase = match (integrator, startup) {
            (Integrator::RungeKutta(tableau), _) => {
                Phase::RungeKutta(RungeKutta::from_rest(tableau, &clock, resolvent)?)
            }
            (Integrator::Leapfrog, _) => {
                verlet::start(&clock, resolvent).map(|()| Phase::Leapfrog)?
            }
            (Integrator::Multistep(rule), Startup::Own) => {
                Phase::Multistep(Multistep::from_rest(rule, difference, resolvent)?)
            }
            (Integrator::Multistep(rule), Startup::Exact) => {
                Phase::Multistep(Multistep::from_exact(rule, difference, &clock, resolvent)?)
            }
            (Integrator::Multistep(then), Startup::Bridged) => {
                let scheme = RungeKutta::from_rest(BRIDGE, &clock, resolvent)?;
                resolvent.resize(SLOTS);
                Phase::Bridge {
                    scheme,
                    then,
                    difference,
                    steps_left: BRIDGE_STEPS,
                }
            }
        };
        let mut stepper = Self {
            clock,
            phase,
            held: false,
            magnetic: 0.0,
            energy: 0.0,
        };
        resolvent.observe(
            &Watch {
                state: Some(stepper.state()),
                flow: None,
            },
            seen,
        )?;
        stepper.magnetic = seen.magnetic;
        stepper.energy = seen.electric + seen.magnetic;
        Ok(stepper)
    }

    /// While held, a bridge goes on: the settings are about to change again.
    pub fn hold(&mut self, held: bool) {
        self.held = held;
    }

    pub fn state(&self) -> State {
        match &self.phase {
            Phase::Multistep(scheme) => scheme.state(&self.clock),
            Phase::RungeKutta(_) | Phase::Bridge { .. } => RungeKutta::state(self.clock.now()),
            Phase::Leapfrog => verlet::state(self.clock.now(), self.clock.dt),
        }
    }

    /// The energy in the form that the scheme conserves, or loses steadily.
    pub fn energy(&self) -> f64 {
        self.energy
    }

    /// A Runge-Kutta step sums over its stages, which the trapezoidal rule only approximates.
    pub fn power_rule(&self) -> PowerRule {
        let own = match &self.phase {
            Phase::Multistep(scheme) => scheme.power_rule,
            Phase::RungeKutta(_) | Phase::Bridge { .. } | Phase::Leapfrog => None,
        };
        let State { time, w, e, .. } = self.state();
        own.unwrap_or_else(|| PowerRule::trapezoidal(e, w, time))
    }

    /// Before the first step: ½∫|B|² of what will ring, if the scheme is one that rings.
    pub fn ringing_energy(&self, resolvent: &mut dyn Resolvent) -> Result<f64> {
        match &self.phase {
            Phase::Multistep(scheme) => scheme.ringing_energy(&self.clock, resolvent),
            Phase::RungeKutta(_) | Phase::Bridge { .. } | Phase::Leapfrog => Ok(0.0),
        }
    }

    /// Takes one step; `seen.power` is the mean over it. A failed step can be taken again.
    pub fn step(&mut self, resolvent: &mut dyn Resolvent, seen: &mut Observation) -> Result<()> {
        let [older, oldest] = BRIDGE_LEVELS;
        if let Phase::Bridge {
            then,
            difference,
            steps_left: 0,
            scheme: RungeKutta { power, .. },
        } = self.phase
        {
            let levels = [runge_kutta::W, older, oldest];
            self.phase = Phase::Multistep(Multistep::from_levels(
                then, difference, levels, power, resolvent,
            ));
        }
        let mut is_multistep = false;
        match &mut self.phase {
            Phase::Multistep(scheme) => {
                scheme.step(&self.clock, resolvent, seen)?;
                is_multistep = true;
            }
            Phase::RungeKutta(scheme) => scheme.step(&self.clock, resolvent, seen)?,
            Phase::Leapfrog => verlet::step(&self.clock, resolvent, seen)?,
            Phase::Bridge {
                scheme, steps_left, ..
            } => {
                if self.held {
                    *steps_left = BRIDGE_STEPS;
                } else {
                    let level = BRIDGE_LEVELS[*steps_left as usize - 1];
                    resolvent.combine(&[Write::sum(level, Sum::of(runge_kutta::W))]);
                }
                scheme.step(&self.clock, resolvent, seen)?;
                *steps_left -= u32::from(!self.held);
            }
        }
        let before = std::mem::replace(&mut self.magnetic, seen.magnetic);
        let share_of_old_level = 0.5 * f64::from(is_multistep);
        let energy = seen.electric + seen.magnetic + share_of_old_level * (before - seen.magnetic);
        if self.clock.steps == 0
            && matches!(self.phase, Phase::RungeKutta(_) | Phase::Bridge { .. })
        {
            let imbalance =
                |power: Power| (self.energy + self.clock.dt * power.net() - energy).abs();
            if imbalance(seen.power) > 0.1 * energy.max(self.energy) {
                let of_means = RungeKutta::power_of_means(&self.clock, resolvent)?;
                if imbalance(of_means) < imbalance(seen.power) {
                    seen.power = of_means;
                }
            }
        }
        self.energy = energy;
        self.clock.tick();
        Ok(())
    }
}
