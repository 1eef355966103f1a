//! How much of B an abrupt start leaves in the modes that a step cannot resolve.
//!
//! A mode of frequency ω with ω δt ≫ 1 should follow the sources, K w = f. A run starts from w = 0,
//! so the mode is off by K⁻¹f at the start, and the dispersive scheme keeps that error for ever, with
//! a period of four steps. With G = (2s² M + s Z + K)⁻¹, the inverse of the scheme's own operator,
//!
//! ```text
//! H = G K = (ω δt)²/(2 + (ω δt)²)
//! ```
//!
//! is a high-pass filter, and H⁴ K⁻¹f = H³ G f is the part of the error that rings.

use super::{
    Clock, Observation, Resolvent, Shift, Slot, Solve, State, Sum, Watch, WeightedTime, Write,
};
use crate::support::error::Result;

/// So many passes keep 90% of a mode with ω δt = 9, and 0.4% of one with eight steps a period.
const PASSES: usize = 4;

/// ½∫|B|² of the ringing. `shift` is that of the scheme's solves, and `scratch` is overwritten.
pub(super) fn energy(
    clock: &Clock,
    shift: Shift,
    scratch: Slot,
    resolvent: &mut dyn Resolvent,
) -> Result<f64> {
    let (time, mut seen) = (clock.now(), Observation::default());
    for pass in 0..PASSES {
        let is_first = pass == 0;
        let last = if is_first {
            Sum::ZERO
        } else {
            Sum::of(scratch)
        };
        let solve = Solve {
            shift,
            volume: shift.volume * last,
            wall: shift.wall * last,
            guess: Sum::ZERO,
            sources: &[WeightedTime {
                time,
                weight: f64::from(is_first),
            }],
            writes: &[Write {
                slot: scratch,
                solution: if is_first { 1.0 } else { -1.0 },
                rest: last,
            }],
        };
        resolvent.solve(&solve, &Watch::default(), &mut seen)?;
    }
    // The magnetic energy is quadratic in w, so its second difference leaves B₀ out.
    let mut magnetic = |factor: f64| {
        let state = State {
            time,
            w: factor * Sum::of(scratch),
            e: Sum::ZERO,
            kinetic: Sum::ZERO,
        };
        let watch = Watch {
            state: Some(state),
            flow: None,
        };
        resolvent.observe(&watch, &mut seen).map(|()| seen.magnetic)
    };
    Ok(0.5 * (magnetic(1.0)? + magnetic(-1.0)?) - magnetic(0.0)?)
}
