//! Yee's leapfrog as a scheme on a resolvent that can take a [`Leap`].

use super::{Clock, Leap, Observation, Resolvent, Seed, Slot, State, Sum};
use crate::support::error::Result;

const W: Slot = Slot(0);
const E: Slot = Slot(1);
pub(super) const SLOTS: usize = 2;

pub(super) fn start(resolvent: &mut dyn Resolvent) -> Result<()> {
    resolvent.resize(SLOTS);
    resolvent.load(E, Seed::InitialE)
}

pub(super) fn state(time: f64) -> State {
    State {
        time,
        w: Sum::of(W),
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
        slots: [W, E],
        dt: clock.dt,
        middle: clock.after(0.5),
        end: state(clock.after(1.0)),
    };
    resolvent.leap(&leap, seen)
}
