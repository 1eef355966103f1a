//! One scheme at work: its start, its steps and its energy.

use super::{
    Observation, Resolvent, Rule, SLOTS, Slot, State, Sum, Watch, Write,
    esdirk::{self, Esdirk},
    multistep::Multistep,
};
use crate::support::error::Result;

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

    pub fn tick(&mut self) {
        self.steps += 1;
    }
}

/// How a multistep scheme gets its history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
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
    FourthOrder(Esdirk),
    Bridge {
        scheme: Esdirk,
        then: Rule,
        steps_left: u32,
    },
}

const BRIDGE_STEPS: u32 = 2;
/// Where a bridge keeps the two levels before the present one.
const BRIDGE_LEVELS: [Slot; 2] = [Slot(esdirk::SLOTS_USED), Slot(esdirk::SLOTS_USED + 1)];

impl Stepper {
    /// Starts `rule`, or the fourth order if there is none, on an emptied bank, and observes.
    pub fn start(
        rule: Option<Rule>,
        opening: Opening,
        clock: Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<Self> {
        resolvent.resize(0);
        let phase = match (rule, opening) {
            (None, _) => Phase::FourthOrder(Esdirk::from_rest(&clock, resolvent)?),
            (Some(rule), Opening::Own) => Phase::Multistep(Multistep::from_rest(rule, resolvent)?),
            (Some(rule), Opening::Exact) => {
                Phase::Multistep(Multistep::from_exact(rule, &clock, resolvent)?)
            }
            (Some(then), Opening::Bridged) => {
                let scheme = Esdirk::from_rest(&clock, resolvent)?;
                resolvent.resize(SLOTS);
                Phase::Bridge {
                    scheme,
                    then,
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
            Phase::FourthOrder(_) | Phase::Bridge { .. } => Esdirk::state(self.clock.now()),
        }
    }

    /// The energy in the form that the scheme conserves, or loses steadily.
    pub fn energy(&self) -> f64 {
        self.energy
    }

    /// Takes one step; `seen.power` is the mean over it. A failed step can be taken again.
    pub fn step(&mut self, resolvent: &mut dyn Resolvent, seen: &mut Observation) -> Result<()> {
        let [older, oldest] = BRIDGE_LEVELS;
        if let Phase::Bridge {
            then,
            steps_left: 0,
            ..
        } = self.phase
        {
            let levels = [esdirk::W, older, oldest];
            self.phase = Phase::Multistep(Multistep::from_levels(then, levels, resolvent));
        }
        let mut share_of_old_level = 0.0;
        match &mut self.phase {
            Phase::Multistep(scheme) => {
                scheme.step(&self.clock, resolvent, seen)?;
                share_of_old_level = 0.5;
            }
            Phase::FourthOrder(scheme) => scheme.step(&self.clock, resolvent, seen)?,
            Phase::Bridge {
                scheme, steps_left, ..
            } => {
                if self.held {
                    *steps_left = BRIDGE_STEPS;
                } else {
                    let level = BRIDGE_LEVELS[*steps_left as usize - 1];
                    resolvent.combine(&[Write::sum(level, Sum::of(esdirk::W))]);
                }
                scheme.step(&self.clock, resolvent, seen)?;
                *steps_left -= u32::from(!self.held);
            }
        }
        self.clock.tick();
        let before = std::mem::replace(&mut self.magnetic, seen.magnetic);
        self.energy = seen.electric + seen.magnetic + share_of_old_level * (before - seen.magnetic);
        Ok(())
    }
}
