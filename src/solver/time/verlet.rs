//! Yee's leapfrog as a scheme on a resolvent, in the form of velocity Verlet.
//!
//! It is the implicit midpoint rule with K alone taken explicitly, at wⁿ + ½δt Eⁿ. That is u/κ² of
//! the solve, and a resolvent that runs this scheme applies K there. Conduction, a plasma and the
//! walls stay implicit, so they cost no stability.

use super::{
    Clock, Flow, Observation, Resolvent, Seed, Shift, Slot, Solve, State, Sum, Watch, WeightedTime,
    Write,
};
use crate::support::error::Result;

const W: Slot = Slot(0);
const E: Slot = Slot(1);
const MEAN_E: Slot = Slot(2);
pub(super) const SLOTS: usize = 3;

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
    let (w, e, half) = (Sum::of(W), Sum::of(E), 0.5 * clock.dt);
    let rate = clock.epsilon / half;
    let sources = &[WeightedTime::whole(clock.after(0.5))];
    let write = |slot, solution, rest| Write {
        slot,
        solution,
        rest,
    };
    let solve = Solve {
        shift: Shift {
            volume: rate * rate,
            wall: rate,
        },
        volume: rate * rate * (w + half * e),
        wall: rate * w,
        sources,
        writes: &[
            write(W, 2.0, -1.0 * w),
            write(E, 2.0 / half, -2.0 / half * w - e),
            write(MEAN_E, 1.0 / half, w / -half),
        ],
    };
    let watch = Watch {
        state: Some(state(clock.after(1.0))),
        flow: Some(Flow {
            velocity: Sum::of(MEAN_E),
            position: Some(w - half * e),
            sources,
        }),
    };
    resolvent.solve(&solve, &watch, seen)
}
