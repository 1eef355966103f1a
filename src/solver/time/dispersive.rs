//! The dispersive scheme: centred differences, with K and f averaged over the levels n ± 1.
//!
//! ```text
//! ∂ₜₜw ≈ (wⁿ⁺¹ − 2wⁿ + wⁿ⁻¹)/δt²        ∂ₜw ≈ (wⁿ⁺¹ − wⁿ⁻¹)/(2δt)
//! ```
//!
//! A step is one modified Helmholtz solve for wⁿ⁺¹ + wⁿ⁻¹, with κ² = 2ε²/δt². It is the second
//! scheme of Cheng, Christlieb, Guo and Ong, *An Asymptotic Preserving Maxwell Solver Resulting in
//! the Darwin Limit of Electrodynamics*.

use nalgebra::Complex;

use super::Rule;

pub(super) const RULE: Rule = Rule {
    mass: 2.0,
    damping: 1.0,
    volume: [4.0, 0.0, 0.0],
    wall: [0.0, 2.0, 0.0],
    is_averaged: true,
    step_factor,
};

/// A turn by arccos(2/(2 + θ²)), in a form that keeps its digits at small θ.
fn step_factor(angle: f64) -> Complex<f64> {
    let x = angle * angle;
    Complex::cis((x * (4.0 + x)).sqrt().atan2(2.0))
}
