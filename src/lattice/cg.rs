//! Preconditioned conjugate gradients, with buffers that outlive a solve.

use fearless_simd::{Level, dispatch, prelude::*};

use crate::{
    error::{Error, Result},
    lattice::lanes::{self, Lanes},
    progress::Progress,
};

/// A symmetric positive definite system.
pub(super) trait System {
    fn apply(&mut self, vector: &[Lanes], image: &mut [Lanes]);

    /// It may rewrite the residual in another form of the same meaning.
    fn precondition(&mut self, residual: &mut [Lanes], smoothed: &mut [Lanes]);
}

pub(super) struct ConjugateGradients {
    /// The last solution, which is the next first guess.
    pub solution: Vec<Lanes>,
    /// The right side, until the solve turns it into the residual.
    pub residual: Vec<Lanes>,
    direction: Vec<Lanes>,
    image: Vec<Lanes>,
    level: Level,
}

impl ConjugateGradients {
    const MOST_ITERATIONS: u32 = 20_000;

    pub fn new(length: usize, level: Level) -> Self {
        let zeros = || vec![Lanes::default(); length];
        Self {
            solution: zeros(),
            residual: zeros(),
            direction: zeros(),
            image: zeros(),
            level,
        }
    }

    /// Returns the number of iterations. The `tolerance` is for the error's energy norm, as the
    /// preconditioner estimates it, relative to the solution's.
    pub fn solve(
        &mut self,
        system: &mut impl System,
        tolerance: f64,
        progress: &Progress,
    ) -> Result<u32> {
        let level = self.level;
        system.precondition(&mut self.residual, &mut self.image);
        let first = dot(level, &self.residual, &self.image);
        if !first.is_normal() {
            // Nothing to solve, or a right side that is not finite and must show in the fields.
            self.solution.copy_from_slice(&self.image);
            return Ok(0);
        }
        self.start_from_best_multiple(system);
        let mut previous = f64::INFINITY;
        self.direction.fill(Lanes::default());
        for iteration in 0..Self::MOST_ITERATIONS {
            system.precondition(&mut self.residual, &mut self.image);
            let alignment = dot(level, &self.residual, &self.image);
            if alignment <= tolerance.powi(2) * first {
                return Ok(iteration.max(1));
            }
            progress.check()?;
            blend(
                level,
                &mut self.direction,
                alignment / previous,
                1.0,
                &self.image,
            );
            previous = alignment;
            system.apply(&self.direction, &mut self.image);
            let step = alignment / dot(level, &self.direction, &self.image);
            if !step.is_finite() {
                break;
            }
            blend(level, &mut self.solution, 1.0, step, &self.direction);
            blend(level, &mut self.residual, 1.0, -step, &self.image);
        }
        self.solution.fill(Lanes::default());
        Err(Error::NotConverged(format!(
            "the solve for the currents on the walls and objects stalled at a residual of {:.1e}, \
             short of {tolerance:.0e}: bring CFL/ε nearer to 1",
            (previous / first).sqrt()
        )))
    }

    /// Scales the last solution to fit the new right side, so that it is never worse than zero.
    fn start_from_best_multiple(&mut self, system: &mut impl System) {
        let level = self.level;
        system.apply(&self.solution, &mut self.image);
        let scale =
            dot(level, &self.solution, &self.residual) / dot(level, &self.solution, &self.image);
        if scale.is_finite() {
            blend(level, &mut self.solution, scale, 0.0, &self.residual);
            blend(level, &mut self.residual, 1.0, -scale, &self.image);
        } else {
            self.solution.fill(Lanes::default());
        }
    }
}

pub(super) fn dot(level: Level, left: &[Lanes], right: &[Lanes]) -> f64 {
    dispatch!(level, simd => lanes::dot(simd, left, right))
}

/// `target = keep * target + add * other`
pub(super) fn blend(level: Level, target: &mut [Lanes], keep: f64, add: f64, other: &[Lanes]) {
    dispatch!(level, simd => {
        for (target, other) in target.iter_mut().zip(other) {
            target.store(other.load(simd).mul_add(add, target.load(simd) * keep));
        }
    });
}

/// `product = left * right`, entry by entry
pub(super) fn multiply(level: Level, left: &[Lanes], right: &[Lanes], product: &mut [Lanes]) {
    dispatch!(level, simd => {
        for ((product, left), right) in product.iter_mut().zip(left).zip(right) {
            product.store(left.load(simd) * right.load(simd));
        }
    });
}
