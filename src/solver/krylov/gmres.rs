//! Restarted GMRES, the Krylov method that minimises |b − A x| over x₀ + span(r₀, A r₀, A² r₀, …).
//!
//! It is that of Saad and Schultz, SIAM J. Sci. Stat. Comput. 7 (1986), with modified Gram-Schmidt
//! and Givens rotations. x₀ is the least-squares combination of the last few solutions.

use std::collections::VecDeque;

use super::{add_scaled, dot};
use crate::support::error::{Error, Result};

const MAX_ITERATIONS: u32 = 3000;
const SOLUTIONS_KEPT: usize = 8;

/// Solves a sequence of systems with the same matrix.
pub(crate) struct Gmres {
    /// The residual at which it stops, relative to the right side.
    tolerance: f64,
    /// Newest first.
    earlier: VecDeque<Solved>,
}

#[derive(Clone)]
struct Solved {
    /// Of unit length.
    right_side: Vec<f64>,
    solution: Vec<f64>,
}

impl Gmres {
    /// The largest number of basis vectors.
    pub const RESTART: usize = 300;

    pub fn new(tolerance: f64) -> Self {
        Self {
            tolerance,
            earlier: VecDeque::new(),
        }
    }

    /// Drops the earlier solutions, for a new matrix.
    pub fn reset(&mut self) {
        self.earlier.clear();
    }

    /// The solution, and the iterations that it took.
    pub fn solve(
        &mut self,
        apply: impl Fn(&[f64]) -> Result<Vec<f64>>,
        mut right_side: Vec<f64>,
    ) -> Result<(Vec<f64>, u32)> {
        let size = normalise(&mut right_side);
        if size == 0.0 {
            return Ok((right_side, 0));
        }
        if !size.is_finite() {
            return Err(Error::BlewUp(
                "the right side of a solve is not finite".to_owned(),
            ));
        }
        let (mut solution, mut iterations) = (self.guess(&right_side), 0);
        loop {
            let mut residual = right_side.clone();
            add_scaled(&mut residual, -1.0, &apply(&solution)?);
            let (steps, left) = cycle(&apply, self.tolerance, residual, &mut solution)?;
            iterations += steps;
            if left <= self.tolerance {
                break;
            }
            if iterations >= MAX_ITERATIONS || !left.is_finite() {
                return Err(Error::NotConverged(format!(
                    "GMRES on the walls still had a residual of {left:.1e} after {iterations} \
                     iterations: lower c·δt/h, raise solver.tolerance, or set solver.method to lattice"
                )));
            }
        }
        let scaled = solution.iter().map(|value| size * value).collect();
        self.earlier.truncate(SOLUTIONS_KEPT - 1);
        self.earlier.push_front(Solved {
            right_side,
            solution,
        });
        Ok((scaled, iterations))
    }

    /// The combination of earlier solutions whose right sides come closest to this one.
    fn guess(&self, right_side: &[f64]) -> Vec<f64> {
        let mut guess = vec![0.0; right_side.len()];
        let mut basis: Vec<Solved> = Vec::new();
        for mut next in self.earlier.iter().cloned() {
            // Twice, since successive right sides are nearly parallel.
            for known in basis.iter().chain(&basis) {
                let overlap = dot(&known.right_side, &next.right_side);
                add_scaled(&mut next.right_side, -overlap, &known.right_side);
                add_scaled(&mut next.solution, -overlap, &known.solution);
            }
            // A smaller remainder is mostly the error of its own solve.
            let remainder = normalise(&mut next.right_side);
            if remainder > 100.0 * self.tolerance {
                next.solution
                    .iter_mut()
                    .for_each(|value| *value /= remainder);
                add_scaled(
                    &mut guess,
                    dot(&next.right_side, right_side),
                    &next.solution,
                );
                basis.push(next);
            }
        }
        guess
    }
}

/// One Arnoldi cycle. Returns its iterations and the length of the residual that it leaves.
fn cycle(
    apply: impl Fn(&[f64]) -> Result<Vec<f64>>,
    tolerance: f64,
    mut direction: Vec<f64>,
    solution: &mut [f64],
) -> Result<(u32, f64)> {
    let mut left = normalise(&mut direction);
    let mut basis: Vec<Vec<f64>> = Vec::new();
    // The Hessenberg matrix and the residual, after the rotations that make the first triangular.
    let (mut columns, mut rotated) = (Vec::<Vec<f64>>::new(), Vec::new());
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    while left.abs() > tolerance && basis.len() < Gmres::RESTART {
        let image = apply(&direction)?;
        basis.push(std::mem::replace(&mut direction, image));
        let remove = |known: &Vec<f64>| {
            let overlap = dot(known, &direction);
            add_scaled(&mut direction, -overlap, known);
            overlap
        };
        let mut column: Vec<f64> = basis.iter().map(remove).collect();
        for (row, &(cos, sin)) in rotations.iter().enumerate() {
            let (upper, lower) = (column[row], column[row + 1]);
            (column[row], column[row + 1]) = (cos * upper + sin * lower, cos * lower - sin * upper);
        }
        let (last, below) = (rotations.len(), normalise(&mut direction));
        let diagonal = column[last].hypot(below);
        let (cos, sin) = (column[last] / diagonal, below / diagonal);
        column[last] = diagonal;
        rotations.push((cos, sin));
        columns.push(column);
        rotated.push(cos * left);
        left *= -sin;
    }
    for (index, column) in columns.iter().enumerate().rev() {
        let share = rotated[index] / column[index];
        add_scaled(&mut rotated, -share, column);
        add_scaled(solution, share, &basis[index]);
    }
    Ok((basis.len() as u32, left.abs()))
}

/// Scales a vector to unit length unless it is zero, and returns the length that it had.
fn normalise(vector: &mut [f64]) -> f64 {
    let length = dot(vector, vector).sqrt();
    if length > 0.0 {
        let scale = 1.0 / length;
        vector.iter_mut().for_each(|value| *value *= scale);
    }
    length
}
