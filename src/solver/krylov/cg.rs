//! Preconditioned conjugate gradients (Hestenes and Stiefel, 1952) for A x = b.
//!
//! The first guess is the A-orthogonal projection of x on the span of earlier solutions (Fischer,
//! "Projection techniques for iterative solution of Ax = b with successive right-hand sides", 1998).
//! The buffers are kept between solves, so a solve allocates nothing.

use fearless_simd::Level;

use super::lanes::{Lanes, blend, dot};
use crate::support::{
    error::{Error, Result},
    progress::Progress,
};

/// The most solutions that a first guess draws on.
pub(crate) const HISTORY: usize = 16;
const MAX_ITERATIONS: u32 = 20_000;

/// A symmetric positive definite system.
pub(crate) trait System {
    fn apply(&mut self, vector: &[Lanes], image: &mut [Lanes]);

    /// Applies the preconditioner. It may replace `residual` by an equivalent one, whose product
    /// with every admissible vector is the same.
    fn precondition(&mut self, residual: &mut [Lanes], result: &mut [Lanes]);
}

/// A vector of unit energy, and its image.
struct Pair {
    vector: Vec<Lanes>,
    image: Vec<Lanes>,
}

/// A `Key` identifies a matrix: earlier solutions are reused for as long as it stays the same.
pub(crate) struct ConjugateGradients<Key> {
    pub solution: Vec<Lanes>,
    /// The right side, until the solve turns it into the residual.
    pub residual: Vec<Lanes>,
    direction: Vec<Lanes>,
    image: Vec<Lanes>,
    /// The first `known` are conjugate, and span the latest solutions of the system `known_for`.
    history: Vec<Pair>,
    known: usize,
    known_for: Option<Key>,
    level: Level,
}

impl<Key: Copy + PartialEq> ConjugateGradients<Key> {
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
        key: Key,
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
        self.guess(system, key, tolerance);
        let correction = self.history[self.known].cleared(self.solution.len());
        let mut previous = f64::INFINITY;
        self.direction.fill(Lanes::default());
        for iteration in 0..MAX_ITERATIONS {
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
             short of {tolerance:.0e}: bring CFL/ε nearer to 1, or raise solver.tolerance",
            (previous / first).sqrt()
        )))
    }

    /// Starts from the best sum of the latest solutions, which is never worse than zero.
    fn guess(&mut self, system: &mut impl System, key: Key, tolerance: f64) {
        let (level, length) = (self.level, self.solution.len());
        self.history.resize_with(HISTORY, || Pair {
            vector: Vec::with_capacity(length),
            image: Vec::with_capacity(length),
        });
        // At a tolerance this low the stored corrections are mostly round-off.
        let is_stale = self.known == HISTORY || tolerance < 1e-12;
        if self.known_for.replace(key) != Some(key) || is_stale {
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

    /// Scales the pair to unit energy. Returns false if it has none.
    fn normalise(&mut self, level: Level) -> bool {
        let factor = dot(level, &self.vector, &self.image).sqrt().recip();
        for lanes in [&mut self.vector, &mut self.image] {
            let entries: &mut [f64] = bytemuck::cast_slice_mut(lanes);
            entries.iter_mut().for_each(|entry| *entry *= factor);
        }
        factor.is_normal()
    }
}
