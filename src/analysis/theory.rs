//! What each scheme does to one wave, in closed form.
//!
//! A wave of angular frequency ω turns by θ = ω·δt in a step. A scheme multiplies it by some z
//! instead of exp(iθ): |z| is its dissipation, and arg z against θ its dispersion.

use std::f64::consts::TAU;

use nalgebra::Matrix3;

use super::{modes::Wave, pencil::C64};
use crate::{
    scenario::{Scheme, Spec},
    solver::time::esdirk::{DIAGONAL, TABLEAU},
};

/// The fate of one wave.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dispersion {
    /// The steps in one true period.
    pub steps_per_period: f64,
    /// The share of the amplitude that is left after one true period.
    pub amplitude_kept: f64,
    /// The computed frequency over the true one.
    pub frequency_ratio: f64,
}

impl Dispersion {
    /// The error in time alone, from theory. Under π steps a period, the explicit scheme keeps
    /// more than the whole amplitude: it is unstable.
    pub fn in_time(scheme: Scheme, steps_per_period: f64) -> Self {
        Self::slowed(scheme, steps_per_period, 1.0)
    }

    /// The error in time and on the scenario's grid together.
    pub(crate) fn on_grid(spec: &Spec, scheme: Scheme, wave: Wave, dt: f64) -> Self {
        let frequency = wave.frequency(spec);
        Self::slowed(
            scheme,
            (frequency * dt).recip(),
            wave.grid_frequency(spec) / frequency,
        )
    }

    /// `slowing` is the grid's frequency over the true one.
    fn slowed(scheme: Scheme, steps_per_period: f64, slowing: f64) -> Self {
        let true_angle = TAU / steps_per_period;
        let (size, angle) = step_factor(scheme, slowing * true_angle).to_polar();
        Self {
            steps_per_period,
            amplitude_kept: size.powf(steps_per_period),
            frequency_ratio: angle.abs() / true_angle,
        }
    }
}

fn step_factor(scheme: Scheme, angle: f64) -> C64 {
    let x = angle * angle;
    match scheme {
        Scheme::Dissipative => dissipative_root(angle),
        // arccos(2/(2 + x)), in a form that keeps its digits at small x.
        Scheme::Dispersive => C64::cis((x * (4.0 + x)).sqrt().atan2(2.0)),
        Scheme::FourthOrder => stability_function(C64::new(0.0, angle)),
        Scheme::Explicit if angle <= 2.0 => C64::cis(2.0 * (0.5 * angle).asin()),
        Scheme::Explicit => (1.0 - 0.5 * x - (0.25 * x * x - x).sqrt()).into(),
    }
}

/// The complex root of (2 + x) z³ − 5z² + 4z − 1, with x = θ². With 1/z = 1 − θu that is
/// θu³ + u² + 1 = 0, and v = 1/u solves v³ + v + θ = 0, whose roots stay apart as θ → 0.
fn dissipative_root(angle: f64) -> C64 {
    let companion = Matrix3::new(0.0, -1.0, -angle, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0);
    let roots = companion
        .try_schur(f64::EPSILON, 1000)
        .map(|schur| schur.complex_eigenvalues());
    let root = roots.and_then(|roots| roots.iter().copied().max_by(|a, b| a.im.total_cmp(&b.im)));
    root.map_or(f64::NAN.into(), |v| v / (v - angle))
}

/// One step of the Runge-Kutta method on y′ = λy, with `step` = λ·δt.
fn stability_function(step: C64) -> C64 {
    let mut stages = vec![C64::from(1.0)];
    for row in TABLEAU {
        let known: C64 = row.iter().zip(&stages).map(|(a, stage)| stage * a).sum();
        stages.push((1.0 + step * known) / (1.0 - step * DIAGONAL));
    }
    stages[TABLEAU.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dissipative_factor_solves_its_cubic() {
        for angle in [1e-4, 0.01, 0.8, 3.0, 100.0] {
            let z = dissipative_root(angle);
            let residual = (((2.0 + angle * angle) * z - 5.0) * z + 4.0) * z - 1.0;
            assert!(
                residual.norm() < 1e-12 && z.im.abs() > 0.0 && z.norm() <= 1.0 + 1e-15,
                "θ = {angle}: {z}"
            );
        }
    }

    #[test]
    fn each_scheme_lags_at_its_order() {
        for (scheme, order) in Scheme::ALL.into_iter().zip([2.0, 2.0, 4.0, 2.0]) {
            let [coarse, fine] = [100.0, 200.0]
                .map(|steps| Dispersion::in_time(scheme, steps).frequency_ratio - 1.0);
            assert!(((coarse / fine).log2() - order).abs() < 0.02, "{scheme:?}");
        }
    }
}
