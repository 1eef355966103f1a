//! A Chebyshev polynomial in Jacobi's iteration, on a diagonal that bounds the matrix (Baker,
//! Falgout, Kolev and Yang, "Multigrid smoothers for ultraparallel computing", 2011).

use std::f64::consts::PI;

use super::{
    Matrix, Output,
    vector::{Aligned, Real, update},
};

/// The eigenvalues to damp, of the matrix over its bounding diagonal.
#[derive(Clone, Copy)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// The weights of the steps that best damp it. Small and large ones alternate, which keeps the
    /// partial results small.
    pub fn weights<T: Real>(self, degree: usize) -> Vec<T> {
        let weight = |step: usize| {
            let root = if step.is_multiple_of(2) {
                step / 2
            } else {
                degree - 1 - step / 2
            };
            let cosine = (PI * (root as f64 + 0.5) / degree as f64).cos();
            T::of(2.0 / (self.high + self.low + (self.high - self.low) * cosine))
        };
        (0..degree).map(weight).collect()
    }

    /// The most that so many steps leave of an error.
    pub fn contraction(self, degree: usize) -> f64 {
        (degree as f64 * self.rate()).cosh().recip()
    }

    /// The fewest steps that leave at most this share.
    pub fn degree(self, contraction: f64) -> usize {
        ((contraction.recip().max(1.0).acosh() / self.rate()).ceil() as usize).max(1)
    }

    fn rate(self) -> f64 {
        ((self.high + self.low) / (self.high - self.low)).acosh()
    }
}

/// The vectors of A x = b on one level.
pub(super) struct Vectors<T> {
    /// Of the bounding diagonal. It is zero where there is no unknown.
    pub inverse: Aligned<T>,
    pub b: Aligned<T>,
    pub x: Aligned<T>,
    pub spare: Aligned<T>,
}

#[derive(Clone, Copy)]
pub(super) enum Pass<T> {
    /// A step with this weight from x = 0.
    First(T),
    Step(T),
    /// Leaves b − A x in `spare`. No pass may follow it.
    Residual,
}

impl<T: Real> Pass<T> {
    pub fn steps(weights: &[T], is_from_zero: bool) -> impl Iterator<Item = Self> {
        let pass = move |(number, &weight)| match number == 0 && is_from_zero {
            true => Self::First(weight),
            false => Self::Step(weight),
        };
        weights.iter().enumerate().map(pass)
    }
}

impl<T: Real> Vectors<T> {
    /// The passes move through memory together, each a stencil's reach behind the one before. So
    /// the coefficients come from main memory only once.
    pub fn run(&mut self, matrix: Matrix<'_, T>, passes: impl Iterator<Item = Pass<T>>) {
        let (layout, passes) = (matrix.layout, Vec::from_iter(passes));
        let (body, band) = (layout.len - 2 * layout.margin, layout.band());
        let lag = if band < body { layout.margin } else { 0 };
        let (b, inverse) = (&self.b[..], &self.inverse[..]);
        for front in (0..body + passes.len() * lag).step_by(band) {
            let (mut x, mut spare) = (&mut self.x[..], &mut self.spare[..]);
            for (number, &pass) in passes.iter().enumerate() {
                let [start, end] = [front, front + band].map(|it| it.saturating_sub(number * lag));
                let range = start.min(body)..end.min(body);
                match pass {
                    Pass::First(weight) => {
                        for first in (layout.margin..x.len()).step_by(layout.len) {
                            let range = first + range.start..first + range.end;
                            let inputs = [&b[range.start..], &inverse[range.start..]];
                            update(&mut spare[range], inputs, |_, [b, it]| weight * it * b);
                        }
                    }
                    Pass::Step(weight) => {
                        matrix.sweep_over(range, x, Output::Relaxed { b, inverse, weight }, spare);
                    }
                    Pass::Residual => {
                        matrix.sweep_over(range, x, Output::Residual { b, inverse }, spare);
                    }
                }
                if layout.is_periodic() {
                    layout.wrap(spare);
                }
                std::mem::swap(&mut x, &mut spare);
            }
        }
        if passes
            .iter()
            .filter(|it| !matches!(it, Pass::Residual))
            .count()
            % 2
            == 1
        {
            std::mem::swap(&mut self.x, &mut self.spare);
        }
    }
}
