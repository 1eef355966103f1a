//! Flexible conjugate gradients (Notay, 2000) on fields of a [`Layout`].
//!
//! Each direction is made conjugate to the last one explicitly, so the preconditioner may round to
//! single precision, or be an iteration itself.

use super::{
    Layout,
    vector::{add, update},
};
use crate::support::{
    error::{Error, Result},
    progress::Progress,
};

const MAX_ITERATIONS: u32 = 2000;

/// A symmetric system, positive or semidefinite.
pub(crate) trait System {
    fn apply(&mut self, vector: &[f64], image: &mut [f64]) -> Result<()>;

    /// `allowed` is the square of the energy norm that the error may keep.
    fn precondition(
        &mut self,
        residual: &[f64],
        result: &mut [f64],
        allowed: f64,
    ) -> Result<Contraction>;
}

/// The share of an error's energy norm that is left when a preconditioner's result is taken as it is.
#[derive(Clone, Copy)]
pub(crate) struct Contraction {
    pub share: f64,
    /// If not, it is believed only as far as the iteration before has borne it out.
    pub is_proven: bool,
}

impl Contraction {
    pub const UNKNOWN: Self = Self {
        share: 1.0,
        is_proven: false,
    };
}

/// When to stop. The tolerances are for the error's energy norm, relative to the solution's.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    /// What to reach if round-off allows it.
    pub wanted: f64,
    /// What must be reached.
    pub needed: f64,
    /// The squared energy norm of what is already known of the solution.
    pub known: f64,
    pub progress: &'a Progress,
}

impl<'a> Goal<'a> {
    pub fn relative(wanted: f64, needed: f64, progress: &'a Progress) -> Self {
        Self {
            wanted,
            needed,
            known: 0.0,
            progress,
        }
    }
}

/// Adds the solution for the right side `residual` to `x`, and returns the number of iterations.
pub(crate) fn conjugate_gradients(
    system: &mut impl System,
    layout: &Layout,
    [x, residual]: [&mut [f64]; 2],
    work: [&mut [f64]; 3],
    goal: Goal<'_>,
) -> Result<u32> {
    let [mut direction, image, mut preconditioned] = work.map(|it| &mut it[..x.len()]);
    let (mut energy, mut curvature, mut lowest) = (0.0, 0.0, f64::INFINITY);
    let mut foreseen = 0.0_f64;
    for iteration in 1..=MAX_ITERATIONS {
        let size = goal.known.max(energy);
        let allowed = goal.wanted * goal.wanted * size;
        let contraction = system.precondition(residual, preconditioned, allowed)?;
        let error = layout.dot(residual, preconditioned).abs();
        if !error.is_finite() {
            // A right side that is not finite must show in the fields.
            x.fill(f64::NAN);
            return Ok(iteration);
        }
        let is_enough = error <= goal.needed * goal.needed * size;
        if error < 1e-290 || (error > lowest && is_enough) {
            return Ok(iteration - 1);
        }
        let share_left = match contraction.is_proven {
            true => contraction.share,
            false => (contraction.share * (error / foreseen).sqrt().max(1.0)).min(1.0),
        };
        if share_left * share_left * error <= allowed {
            add(x, 1.0, preconditioned);
            return Ok(iteration);
        }
        foreseen = contraction.share * contraction.share * error;
        lowest = lowest.min(error);
        if iteration == 1 {
            std::mem::swap(&mut direction, &mut preconditioned);
        } else {
            let keep = -layout.dot(preconditioned, image) / curvature;
            update(direction, [preconditioned], |old, [new]| new + keep * old);
        }
        system.apply(direction, image)?;
        curvature = layout.dot(direction, image);
        if curvature <= 0.0 {
            match is_enough {
                true => return Ok(iteration),
                false => break,
            }
        }
        let step = error / curvature;
        add(x, step, direction);

        add(residual, -step, image);
        energy += step * error;
        goal.progress.check()?;
    }
    Err(Error::NotConverged(format!(
        "the solve for the fields stalled at a residual of {:.1e}, short of {:.0e}: bring CFL/ε or \
         the materials nearer to 1, or raise solver.tolerance",
        (lowest / goal.known.max(energy)).sqrt(),
        goal.needed
    )))
}
