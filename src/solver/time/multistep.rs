//! The two second-order schemes of Cheng, Christlieb, Guo and Ong, and a first step for both.
//!
//! They keep three levels of w, and take E by the second-order backward difference.

use super::{
    Clock, Flow, Observation, Resolvent, Seed, Shift, Slot, Solve, State, Sum, Watch, WeightedTime,
    Write,
};
use crate::support::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    Dissipative,
    Dispersive,
}

pub(super) struct Multistep {
    rule: Rule,
    /// Newest first.
    levels: [Slot; 3],
    start: Option<Opening>,
}

/// Where E₀ is kept until the first step, and how that step is taken.
#[derive(Clone, Copy)]
enum Opening {
    /// There is no history, and E₀ lies in the second level's place.
    Own,
    /// The history is exact, and E₀ lies in a fourth slot.
    Exact,
}

const LEVELS: [Slot; 3] = [Slot(0), Slot(1), Slot(2)];
const SPARE: Slot = Slot(3);

impl Multistep {
    pub fn from_rest(rule: Rule, resolvent: &mut dyn Resolvent) -> Result<Self> {
        resolvent.resize(LEVELS.len());
        resolvent.load(LEVELS[1], Seed::InitialE)?;
        Ok(Self {
            rule,
            levels: LEVELS,
            start: Some(Opening::Own),
        })
    }

    pub fn from_exact(rule: Rule, clock: &Clock, resolvent: &mut dyn Resolvent) -> Result<Self> {
        resolvent.resize(LEVELS.len() + 1);
        for (back, level) in LEVELS.into_iter().enumerate() {
            resolvent.load(level, Seed::ExactW(clock.after(-(back as f64))))?;
        }
        resolvent.load(SPARE, Seed::InitialE)?;
        Ok(Self {
            rule,
            levels: LEVELS,
            start: Some(Opening::Exact),
        })
    }

    /// Goes on from three levels that another scheme computed, newest first.
    pub fn from_levels(rule: Rule, levels: [Slot; 3], resolvent: &mut dyn Resolvent) -> Self {
        resolvent.combine(&[0, 1, 2].map(|age| Write::sum(LEVELS[age], Sum::of(levels[age]))));
        resolvent.resize(LEVELS.len());
        Self {
            rule,
            levels: LEVELS,
            start: None,
        }
    }

    pub fn state(&self, clock: &Clock) -> State {
        let e = match self.start {
            Some(Opening::Own) => Sum::of(self.levels[1]),
            Some(Opening::Exact) => Sum::of(SPARE),
            None => return state_of(self.levels, clock.now(), clock.dt),
        };
        State {
            time: clock.now(),
            w: Sum::of(self.levels[0]),
            e,
            kinetic: e,
        }
    }

    /// Takes one step. `seen.power` is its mean over the step.
    pub fn step(
        &mut self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<()> {
        match self.start {
            Some(Opening::Own) => self.first_step(clock, resolvent, seen)?,
            _ => self.later_step(clock, resolvent, seen)?,
        }
        if self.start.take().is_some() {
            resolvent.resize(LEVELS.len());
        }
        Ok(())
    }

    /// The dispersive step, with the level before 0 taken as w¹ − 2δt E₀.
    fn first_step(
        &self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<()> {
        let (s, dt) = (clock.epsilon / clock.dt, clock.dt);
        let [new, at_zero, before_zero] = self.levels;
        let e0 = Sum::of(at_zero);
        let solve = Solve {
            shift: Shift {
                volume: 2.0 * s * s,
                wall: s,
            },
            volume: 2.0 * s * clock.epsilon * e0,
            wall: Sum::ZERO,
            sources: &[WeightedTime::whole(clock.after(1.0))],
            writes: &[
                Write::solution(new),
                Write::sum(at_zero, Sum::ZERO),
                Write {
                    slot: before_zero,
                    solution: 1.0,
                    rest: -2.0 * dt * e0,
                },
            ],
        };
        let sources = &mean_of(clock.after(1.0), clock.now());
        let watch = Watch {
            state: Some(state_of(self.levels, clock.after(1.0), dt)),
            flow: Some(Flow {
                velocity: Sum::of(new) / dt,
                sources,
            }),
        };
        resolvent.solve(&solve, &watch, seen)
    }

    fn later_step(
        &mut self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<()> {
        let s = clock.epsilon / clock.dt;
        let [w, older, oldest] = self.levels.map(Sum::of);
        let [next, previous] = [1.0, -1.0].map(|steps| WeightedTime::whole(clock.after(steps)));
        let new = self.levels[2];
        let solve = match self.rule {
            // ∂ₜₜw ≈ (2wⁿ⁺¹ − 5wⁿ + 4wⁿ⁻¹ − wⁿ⁻²)/δt², and a backward difference on the walls.
            Rule::Dissipative => Solve {
                shift: Shift {
                    volume: 2.0 * s * s,
                    wall: 1.5 * s,
                },
                volume: s * s * (5.0 * w - 4.0 * older + oldest),
                wall: s * (2.0 * w - 0.5 * older),
                sources: &[next],
                writes: &[Write::solution(new)],
            },
            // Centred differences, with K and f averaged over n ± 1. It solves for wⁿ⁺¹ + wⁿ⁻¹.
            Rule::Dispersive => Solve {
                shift: Shift {
                    volume: 2.0 * s * s,
                    wall: s,
                },
                volume: 4.0 * s * s * w,
                wall: 2.0 * s * older,
                sources: &[next, previous],
                writes: &[Write {
                    slot: new,
                    solution: 1.0,
                    rest: -1.0 * older,
                }],
            },
        };
        let levels = [new, self.levels[0], self.levels[1]];
        let watch = Watch {
            state: Some(state_of(levels, next.time, clock.dt)),
            flow: Some(Flow {
                velocity: (Sum::of(new) - older) / (2.0 * clock.dt),
                sources: &mean_of(next.time, previous.time),
            }),
        };
        resolvent.solve(&solve, &watch, seen)?;
        self.levels = levels;
        Ok(())
    }
}

fn state_of(levels: [Slot; 3], time: f64, dt: f64) -> State {
    let [w, older, oldest] = levels.map(Sum::of);
    State {
        time,
        w,
        e: (1.5 * w - 2.0 * older + 0.5 * oldest) / dt,
        kinetic: (w - older) / dt,
    }
}

fn mean_of(later: f64, earlier: f64) -> [WeightedTime; 2] {
    [later, earlier].map(|time| WeightedTime { time, weight: 0.5 })
}
