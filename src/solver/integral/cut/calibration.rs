//! A local correction that makes a solve on cut cells exact for every quadratic field.
//!
//! Constant cells and panels leave an error of O(h) in w at a curved surface. A step divides it by
//! δt², so at fixed CFL it would not converge. But where κh is not small the error is local. So the
//! thirty quadratic fields are solved for once. Each result is then fitted, particle by particle, by
//! their computed solutions, and gains the errors that these are known to have.

use nalgebra::{Matrix3, SMatrix, Vector3};
use rayon::prelude::*;

use super::{
    Cut,
    fit::{MONOMIALS, POWERS, RIDGE, monomials},
};
use crate::geometry::{Point, Vector};

pub(super) const FIELDS: usize = 3 * MONOMIALS;

/// The three components of each quadratic field, at one point.
type Basis = SMatrix<f64, 3, FIELDS>;

/// One of the quadratic fields: a monomial along an axis.
#[derive(Clone, Copy)]
pub(super) struct Quadratic(pub usize);

impl Quadratic {
    pub fn value(self, at: Point) -> Vector {
        Vector::ith(self.0 % 3, monomials(at.coords)[self.0 / 3])
    }

    /// Column j is the derivative along axis j.
    pub fn slopes(self, at: Point) -> Matrix3<f64> {
        // Central differences are exact for a quadratic.
        let step = |d: usize| Vector::ith(d, 0.5);
        Matrix3::from_columns(
            &[0, 1, 2].map(|d| self.value(at + step(d)) - self.value(at - step(d))),
        )
    }

    pub fn laplacian(self) -> Vector {
        Vector::ith(self.0 % 3, 2.0 * f64::from(POWERS[self.0 / 3].contains(&2)))
    }
}

/// A solve's result at the particles, then at the absorbing panels.
pub(super) type Samples = Vec<Vector>;

pub(super) struct Calibration {
    /// For each sample, what it gains from each particle.
    rows: Vec<Vec<(u32, Matrix3<f64>)>>,
}

impl Calibration {
    /// `points` are those of the samples, each with the particle about which it is fitted. The
    /// correction is scaled by `strength`.
    pub fn new(cut: &Cut, points: &[(Point, usize)], solved: &[Samples], strength: f64) -> Self {
        let row = |(sample, &(at, particle)): (usize, &(Point, usize))| {
            let own = &cut.particles[particle];
            let widths = cut.widths(own.cell);
            let local = local_monomials(own.at, widths);
            let computed = |sample: usize| {
                let mut basis = Basis::zeros();
                for (field, solved) in solved.iter().enumerate() {
                    for monomial in 0..MONOMIALS {
                        let mut column = basis.column_mut(3 * monomial + field % 3);
                        column += solved[sample] * local[(monomial, field / 3)];
                    }
                }
                basis
            };
            let neighbours = cut.neighbours(particle);
            let bases: Vec<Basis> = neighbours.iter().map(|it| computed(it.particle)).collect();
            let mut normal = SMatrix::<f64, FIELDS, FIELDS>::identity() * RIDGE;
            for (neighbour, basis) in neighbours.iter().zip(&bases) {
                normal += basis.tr_mul(basis) * neighbour.weight;
            }
            let exact = monomials((at - own.at).component_div(&widths));
            let exact = Basis::from_fn(|d, field| exact[field / 3] * f64::from(d == field % 3));
            let errors = ((exact - computed(sample)) * strength).transpose();
            let gains = normal
                .cholesky()
                .map_or(errors * f64::NAN, |it| it.solve(&errors));
            let tap = |(neighbour, basis): (&super::fit::Neighbour, &Basis)| {
                (
                    neighbour.particle as u32,
                    (basis * gains).transpose() * neighbour.weight,
                )
            };
            neighbours.iter().zip(&bases).map(tap).collect()
        };
        Self {
            rows: points.par_iter().enumerate().map(row).collect(),
        }
    }

    pub fn apply(&self, samples: &Samples) -> Samples {
        let corrected = |(row, own): (&Vec<(u32, Matrix3<f64>)>, &Vector)| {
            let gains = row
                .iter()
                .map(|(particle, gain)| gain * samples[*particle as usize]);
            own + gains.sum::<Vector3<f64>>()
        };
        self.rows.par_iter().zip(samples).map(corrected).collect()
    }
}

/// Row m writes monomial m of (x − centre)/widths in the monomials of x.
fn local_monomials(centre: Point, widths: Vector) -> SMatrix<f64, MONOMIALS, MONOMIALS> {
    SMatrix::from_fn(|local, global| {
        let along = |d: usize| {
            let (n, k) = (POWERS[local][d], POWERS[global][d]);
            let binomial = f64::from(k <= n) * if (n, k) == (2, 1) { 2.0 } else { 1.0 };
            binomial * (-centre[d]).powi((n - k).max(0)) / widths[d].powi(n)
        };
        (0..3).map(along).product()
    })
}
