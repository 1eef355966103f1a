//! Linear multistep schemes on three levels of w, and a first step that needs no earlier level.
//!
//! With s = ε/δt, a step is the modified Helmholtz solve
//!
//! ```text
//! (mass·s² M + damping·s Z + K) x = s² M Σⱼ volumeⱼ wⁿ⁻ʲ + s Z Σⱼ wallⱼ wⁿ⁻ʲ + f
//! ```
//!
//! E is the BDF2 difference (3wⁿ⁺¹ − 4wⁿ + wⁿ⁻¹)/(2δt). With `solver.difference = 3` a fourth level
//! is kept, and once it is known E is the BDF3 difference (11wⁿ⁺¹ − 18wⁿ + 9wⁿ⁻¹ − 2wⁿ⁻²)/(6δt).
//!
//! The work and the outflow are each O(1/ε), and their difference is O(1). So both are taken from
//! the ∂ₜw of the step's own wall condition, with the step's own J and g: only then do they cancel.

use nalgebra::Complex;

use super::{
    Clock, Flow, Observation, Power, PowerRule, Resolvent, Seed, Shift, Slot, Solve, State, Sum,
    Watch, WeightedTime, Write, ringing,
};
use crate::{scenario::Difference, support::error::Result};

/// The coefficients of a step. Weights on levels go from the newest to the oldest.
pub(crate) struct Rule {
    pub mass: f64,
    pub damping: f64,
    pub volume: [f64; 3],
    pub wall: [f64; 3],
    /// Whether x is wⁿ⁺¹ + wⁿ⁻¹ and f is fⁿ⁺¹ + fⁿ⁻¹. If not, they are wⁿ⁺¹ and fⁿ⁺¹.
    pub is_averaged: bool,
    /// As [`step_factor`](super::step_factor).
    pub step_factor: fn(f64) -> Complex<f64>,
}

pub(super) struct Multistep {
    rule: &'static Rule,
    /// Newest first.
    levels: [Slot; 3],
    difference: Difference,
    /// Where the third-order difference finds its fourth level, once there is one.
    fourth_level: Option<Slot>,
    start: Option<FirstStep>,
    /// The last step's, and its power before the quadrature.
    pub power_rule: Option<PowerRule>,
    power: Power,
}

/// Where E₀ is kept until the first step, and how that step is taken.
#[derive(Clone, Copy)]
enum FirstStep {
    /// There is no history, and E₀ lies in the second level's place.
    Own,
    /// The history is exact, and E₀ lies in a fourth slot.
    Exact,
}

const LEVELS: [Slot; 3] = [Slot(0), Slot(1), Slot(2)];
const SPARE: Slot = Slot(3);

/// The slots that are kept from step to step.
pub(super) fn slots(difference: Difference) -> usize {
    match difference {
        Difference::SecondOrder => LEVELS.len(),
        Difference::ThirdOrder => LEVELS.len() + 1,
    }
}

impl Multistep {
    pub fn from_rest(
        rule: &'static Rule,
        difference: Difference,
        resolvent: &mut dyn Resolvent,
    ) -> Result<Self> {
        resolvent.resize(slots(difference));
        resolvent.load(LEVELS[1], Seed::InitialE)?;
        Ok(Self {
            rule,
            levels: LEVELS,
            difference,
            fourth_level: None,
            start: Some(FirstStep::Own),
            power_rule: None,
            power: Power::default(),
        })
    }

    pub fn from_exact(
        rule: &'static Rule,
        difference: Difference,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
    ) -> Result<Self> {
        resolvent.resize(LEVELS.len() + 1);
        for (back, level) in LEVELS.into_iter().enumerate() {
            resolvent.load(level, Seed::ExactW(clock.after(-(back as f64))))?;
        }
        resolvent.load(SPARE, Seed::InitialE)?;
        Ok(Self {
            rule,
            levels: LEVELS,
            difference,
            fourth_level: None,
            start: Some(FirstStep::Exact),
            power_rule: None,
            power: Power::at(clock.now(), Sum::of(SPARE), resolvent)?,
        })
    }

    /// Goes on from three levels that another scheme computed, newest first, and its last power.
    pub fn from_levels(
        rule: &'static Rule,
        difference: Difference,
        levels: [Slot; 3],
        power: Power,
        resolvent: &mut dyn Resolvent,
    ) -> Self {
        resolvent.combine(&[0, 1, 2].map(|age| Write::sum(LEVELS[age], Sum::of(levels[age]))));
        resolvent.resize(slots(difference));
        Self {
            rule,
            levels: LEVELS,
            difference,
            fourth_level: None,
            start: None,
            power_rule: None,
            power,
        }
    }

    pub fn state(&self, clock: &Clock) -> State {
        let e = match self.start {
            Some(FirstStep::Own) => Sum::of(self.levels[1]),
            Some(FirstStep::Exact) => Sum::of(SPARE),
            None => return state_of(self.levels, self.fourth_level, clock.now(), clock.dt),
        };
        State {
            time: clock.now(),
            w: Sum::of(self.levels[0]),
            e,
            kinetic: e,
        }
    }

    /// As [`ringing::energy`]. Only the scheme's own first step starts the ringing.
    pub fn ringing_energy(&self, clock: &Clock, resolvent: &mut dyn Resolvent) -> Result<f64> {
        match self.start {
            Some(FirstStep::Own) => {
                ringing::energy(clock, first_shift(clock), self.levels[2], resolvent)
            }
            Some(FirstStep::Exact) | None => Ok(0.0),
        }
    }

    /// Takes one step. `seen.power` is its mean over the step.
    pub fn step(
        &mut self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<()> {
        let rule = match self.start {
            Some(FirstStep::Own) => self.first_step(clock, resolvent, seen)?,
            Some(FirstStep::Exact) | None => self.later_step(clock, resolvent, seen)?,
        };
        let (now, mut before) = (seen.power, self.power);
        if rule.carried > 0.0 {
            // A first step's net power holds the jump of an abrupt start, which must count only
            // once. So it is limited by the second step's, as by minmod.
            if self.power_rule.is_some_and(|last| last.carried == 0.0) && before.net() != 0.0 {
                before = before.with_net_scaled((now.net() / before.net()).clamp(0.0, 1.0));
            }
            seen.power.add_scaled(-rule.carried, now);
            seen.power.add_scaled(rule.carried, before);
        }
        (self.power, self.power_rule) = (now, Some(rule));
        if self.start.take().is_some() {
            resolvent.resize(slots(self.difference));
        }
        Ok(())
    }

    /// The dispersive step, with the level before 0 taken as w¹ − 2δt E₀.
    fn first_step(
        &self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<PowerRule> {
        let (s, dt) = (clock.epsilon / clock.dt, clock.dt);
        let [new, at_zero, before_zero] = self.levels;
        let e0 = Sum::of(at_zero);
        let solve = Solve {
            shift: first_shift(clock),
            volume: 2.0 * s * clock.epsilon * e0,
            wall: Sum::ZERO,
            guess: dt * e0,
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
        let rule = PowerRule {
            e: Sum::of(new) / dt,
            w: Sum::of(new),
            times: [clock.after(1.0); 2],
            carried: 0.0,
        };
        advance(
            &solve,
            state_of(self.levels, None, clock.after(1.0), dt),
            rule,
            resolvent,
            seen,
        )
    }

    fn later_step(
        &mut self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<PowerRule> {
        let s = clock.epsilon / clock.dt;
        let (rule, [w, older, oldest]) = (self.rule, self.levels.map(Sum::of));
        let weighted = |[a, b, c]: [f64; 3]| a * w + b * older + c * oldest;
        let [next, previous] = [1.0, -1.0].map(|steps| WeightedTime::whole(clock.after(steps)));
        let (new, fourth_level) = match self.difference {
            Difference::SecondOrder => (self.levels[2], None),
            Difference::ThirdOrder => (self.fourth_level.unwrap_or(SPARE), Some(self.levels[2])),
        };
        let (sources, rest): (&[WeightedTime], _) = match rule.is_averaged {
            true => (&[next, previous], -1.0 * older),
            false => (&[next], Sum::ZERO),
        };
        let solve = Solve {
            shift: Shift {
                volume: rule.mass * s * s,
                wall: rule.damping * s,
            },
            volume: s * s * weighted(rule.volume),
            wall: s * weighted(rule.wall),
            guess: weighted([3.0, -3.0, 1.0]) - rest,
            sources,
            writes: &[Write {
                slot: new,
                solution: 1.0,
                rest,
            }],
        };
        let levels = [new, self.levels[0], self.levels[1]];
        let state = state_of(levels, fourth_level, next.time, clock.dt);
        let power_rule = match rule.is_averaged {
            // This one makes the balance exact.
            true => PowerRule {
                e: (Sum::of(new) - older) / (2.0 * clock.dt),
                w: 0.5 * (Sum::of(new) + older),
                times: [next.time, previous.time],
                carried: 0.0,
            },
            false => PowerRule::trapezoidal(second_order(levels) / clock.dt, state.w, next.time),
        };
        advance(&solve, state, power_rule, resolvent, seen)
            .inspect(|_| (self.levels, self.fourth_level) = (levels, fourth_level))
    }
}

fn first_shift(clock: &Clock) -> Shift {
    let s = clock.epsilon / clock.dt;
    Shift {
        volume: 2.0 * s * s,
        wall: s,
    }
}

/// Solves, and observes the new state and the power.
fn advance(
    solve: &Solve<'_>,
    state: State,
    rule: PowerRule,
    resolvent: &mut dyn Resolvent,
    seen: &mut Observation,
) -> Result<PowerRule> {
    let (mean, single) = (
        rule.times.map(|time| WeightedTime { time, weight: 0.5 }),
        [WeightedTime::whole(rule.times[0])],
    );
    let sources: &[_] = if rule.times[0] == rule.times[1] {
        &single
    } else {
        &mean
    };
    let watch = Watch {
        state: Some(state),
        flow: Some(Flow {
            velocity: rule.e,
            position: Some(rule.w),
            sources,
        }),
    };
    resolvent.solve(solve, &watch, seen).map(|()| rule)
}

/// δt times the BDF2 difference.
fn second_order(levels: [Slot; 3]) -> Sum {
    let [w, older, oldest] = levels.map(Sum::of);
    1.5 * w - 2.0 * older + 0.5 * oldest
}

fn state_of(levels: [Slot; 3], fourth_level: Option<Slot>, time: f64, dt: f64) -> State {
    let [w, older, oldest] = levels.map(Sum::of);
    let rise = match fourth_level.map(Sum::of) {
        Some(fourth) => (11.0 * w - 18.0 * older + 9.0 * oldest - 2.0 * fourth) / 6.0,
        None => second_order(levels),
    };
    State {
        time,
        w,
        e: rise / dt,
        kinetic: (w - older) / dt,
    }
}
