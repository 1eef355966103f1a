//! Poisson's equation by fast diagonalisation, and Gauss's law by Boris's correction.
//!
//! In the box's modes −Δ is |σ|², so a solve is a division. A given ρ is enforced by
//!
//! ```text
//! Δφ = div E − ρ        E ← E − ∇φ
//! ```
//!
//! φ is zero on conducting and absorbing walls, so this changes neither B nor a tangential E there.

use ndarray::{Array3, Zip};

use super::modes::Modes;
use crate::geometry::{Axis, Vector};

/// A mode with a smaller |σ|² is uniform.
pub(crate) const UNIFORM_BELOW: f64 = 1e-100;

/// The inverse of −Δ for one mode: 1/|σ|², or zero for the uniform mode, which has no potential.
#[inline]
pub(crate) fn inverse_square(sigma: Vector) -> f64 {
    match sigma.norm_squared() {
        square if square > UNIFORM_BELOW => square.recip(),
        _ => 0.0,
    }
}

/// The part of a mode without curl. A uniform field is irrotational.
pub(crate) fn irrotational(sigma: Vector, vector: Vector) -> Vector {
    match inverse_square(sigma) {
        0.0 => vector,
        inverse => sigma * (sigma.dot(&vector) * inverse),
    }
}

/// Replaces the modes of f by those of φ, where Δφ = f. `axes` are those of the array's indices.
pub(crate) fn solve(modes: &Modes, axes: [Axis; 3], values: &mut Array3<f64>) {
    let [outer, middle, inner] = axes.map(|axis| &modes.basis(axis).sigma);
    Zip::indexed(values.rows_mut()).for_each(|(i, j), row| {
        Zip::from(row).and(inner).for_each(|value, &inner| {
            *value *= -inverse_square(Vector::new(outer[i], middle[j], inner));
        });
    });
}
