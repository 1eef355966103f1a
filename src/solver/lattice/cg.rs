//! Preconditioned conjugate gradients, with buffers that outlive a solve.

use fearless_simd::{Level, dispatch, prelude::*};

use crate::{
    solver::lattice::{
        lanes::{self, Lanes},
        walls::Green,
    },
    support::{
        error::{Error, Result},
        progress::Progress,
    },
};

/// A symmetric positive definite system.
pub(super) trait System {
    fn apply(&mut self, vector: &[Lanes], image: &mut [Lanes]);

    /// It may rewrite the residual in another form of the same meaning.
    fn precondition(&mut self, residual: &mut [Lanes], smoothed: &mut [Lanes]);
}

/// A vector of unit energy, and its image.
struct Pair {
    vector: Vec<Lanes>,
    image: Vec<Lanes>,
}

pub(super) struct ConjugateGradients {
    pub solution: Vec<Lanes>,
    /// The right side, until the solve turns it into the residual.
    pub residual: Vec<Lanes>,
    direction: Vec<Lanes>,
    image: Vec<Lanes>,
    /// The first `known` are conjugate, and span the latest solutions of the system `known_for`.
    history: Vec<Pair>,
    known: usize,
    known_for: Option<Green>,
    level: Level,
}

impl ConjugateGradients {
    /// The most solutions that a first guess draws on.
    pub const HISTORY: usize = 16;
    const MAX_ITERATIONS: u32 = 20_000;

    pub fn new(length: usize, level: Level) -> Self {
        let zeros = || vec![Lanes::default(); length];
        Self {
            solution: zeros(),
            residual: zeros(),
            direction: zeros(),
            image: zeros(),
            history: Vec::new(),
            known: 0,
            known_for: None,
            level,
        }
    }

    /// Returns the number of iterations. The `tolerance` is for the error's energy norm, as the
    /// preconditioner estimates it, relative to the solution's.
    pub fn solve(
        &mut self,
        system: &mut impl System,
        green: Green,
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
        self.guess(system, green, tolerance);
        let correction = self.history[self.known].cleared(self.solution.len());
        let mut previous = f64::INFINITY;
        self.direction.fill(Lanes::default());
        for iteration in 0..Self::MAX_ITERATIONS {
            system.precondition(&mut self.residual, &mut self.image);
            let alignment = dot(level, &self.residual, &self.image);
            if alignment <= tolerance.powi(2) * first {
                blend(level, &mut self.solution, 1.0, 1.0, &correction.vector);
                self.known += usize::from(correction.normalise(level));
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
            blend(level, &mut correction.vector, 1.0, step, &self.direction);
            blend(level, &mut correction.image, 1.0, step, &self.image);
            blend(level, &mut self.residual, 1.0, -step, &self.image);
        }
        Err(Error::NotConverged(format!(
            "the solve for the currents on the walls and objects stalled at a residual of {:.1e}, \
             short of {tolerance:.0e}: bring CFL/ε nearer to 1",
            (previous / first).sqrt()
        )))
    }

    /// Starts from the best sum of the latest solutions, which is never worse than zero.
    fn guess(&mut self, system: &mut impl System, green: Green, tolerance: f64) {
        let (level, length) = (self.level, self.solution.len());
        self.history.resize_with(Self::HISTORY, || Pair {
            vector: Vec::with_capacity(length),
            image: Vec::with_capacity(length),
        });
        // A solve that goes on into the round-off leaves corrections that are little else.
        let is_stale = self.known == Self::HISTORY || tolerance < 1e-12;
        if self.known_for.replace(green) != Some(green) || is_stale {
            let last = self.history[0].cleared(length);
            last.vector.copy_from_slice(&self.solution);
            system.apply(&last.vector, &mut last.image);
            self.known = usize::from(last.normalise(level));
        }
        self.solution.fill(Lanes::default());
        for pair in &self.history[..self.known] {
            let share = dot(level, &pair.vector, &self.residual);
            blend(level, &mut self.solution, 1.0, share, &pair.vector);
            blend(level, &mut self.residual, 1.0, -share, &pair.image);
        }
    }
}

impl Pair {
    fn cleared(&mut self, length: usize) -> &mut Self {
        for lanes in [&mut self.vector, &mut self.image] {
            lanes.clear();
            lanes.resize(length, Lanes::default());
        }
        self
    }

    /// Says whether it had an energy to scale.
    fn normalise(&mut self, level: Level) -> bool {
        let factor = dot(level, &self.vector, &self.image).sqrt().recip();
        for lanes in [&mut self.vector, &mut self.image] {
            let entries: &mut [f64] = bytemuck::cast_slice_mut(lanes);
            entries.iter_mut().for_each(|entry| *entry *= factor);
        }
        factor.is_normal()
    }
}

/// `target = factor * other`
pub(super) fn scale(level: Level, target: &mut [Lanes], factor: f64, other: &[Lanes]) {
    dispatch!(level, simd => {
        for (target, other) in target.iter_mut().zip(other) {
            target.store(other.load(simd) * factor);
        }
    });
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
