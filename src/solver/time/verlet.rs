//! Yee's leapfrog as a scheme on a resolvent that can take a [`Leap`].

use super::{Clock, Leap, Observation, Resolvent, Seed, Slot, State, Sum, Write};
use crate::support::error::Result;

/// w + ½δt E, whose curl the next step takes.
const AHEAD: Slot = Slot(0);
const E: Slot = Slot(1);
pub(super) const SLOTS: usize = 2;

pub(super) fn start(clock: &Clock, resolvent: &mut dyn Resolvent) -> Result<()> {
    resolvent.resize(SLOTS);
    resolvent.load(E, Seed::InitialE)?;
    resolvent.combine(&[Write::sum(AHEAD, 0.5 * clock.dt * Sum::of(E))]);
    Ok(())
}

pub(super) fn state(time: f64, dt: f64) -> State {
    State {
        time,
        w: Sum::of(AHEAD) - 0.5 * dt * Sum::of(E),
        e: Sum::of(E),
        kinetic: Sum::of(E),
    }
}

/// Takes one step. `seen.power` is its mean over the step.
pub(super) fn step(
    clock: &Clock,
    resolvent: &mut dyn Resolvent,
    seen: &mut Observation,
) -> Result<()> {
    let leap = Leap {
        slots: [AHEAD, E],
        dt: clock.dt,
        middle: clock.after(0.5),
        end: state(clock.after(1.0), clock.dt),
    };
    resolvent.leap(&leap, seen)
}
