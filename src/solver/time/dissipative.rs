//! The dissipative scheme: a four-level backward difference for ∂ₜₜw, and BDF2 for ∂ₜw.
//!
//! ```text
//! ∂ₜₜw ≈ (2wⁿ⁺¹ − 5wⁿ + 4wⁿ⁻¹ − wⁿ⁻²)/δt²        ∂ₜw ≈ (3wⁿ⁺¹ − 4wⁿ + wⁿ⁻¹)/(2δt)
//! ```
//!
//! K and f are taken at the new level, so a step is one modified Helmholtz solve with
//! κ² = 2ε²/δt². It is the first scheme of Cheng, Christlieb, Guo and Ong, *An Asymptotic
//! Preserving Maxwell Solver Resulting in the Darwin Limit of Electrodynamics*.

use nalgebra::{Complex, Matrix3};

use super::Rule;

pub(super) const RULE: Rule = Rule {
    mass: 2.0,
    damping: 1.5,
    volume: [5.0, -4.0, 1.0],
    wall: [2.0, -0.5, 0.0],
    is_averaged: false,
    step_factor,
};

/// The complex root of (2 + θ²) z³ − 5z² + 4z − 1. With 1/z = 1 − θ/v that is v³ + v + θ = 0,
/// whose roots stay apart as θ → 0.
fn step_factor(angle: f64) -> Complex<f64> {
    let companion = Matrix3::new(0.0, -1.0, -angle, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0);
    let roots = companion
        .try_schur(f64::EPSILON, 1000)
        .map(|schur| schur.complex_eigenvalues());
    let root = roots.and_then(|roots| roots.iter().copied().max_by(|a, b| a.im.total_cmp(&b.im)));
    root.map_or(f64::NAN.into(), |v| (v / (v - angle)).conj())
}
