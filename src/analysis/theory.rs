//! What each scheme does to one wave, in closed form.
//!
//! A wave of angular frequency ω turns by θ = ω·δt in a step. A scheme multiplies it by some z
//! instead of exp(iθ): |z| is its dissipation, and arg z against θ its dispersion.

use std::f64::consts::TAU;

use super::modes::Wave;
use crate::{
    scenario::{Scheme, Spec},
    solver::time::step_factor,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_scheme_lags_at_its_order() {
        for scheme in Scheme::ALL {
            let order = f64::from(scheme.order());
            let [coarse, fine] = [100.0, 200.0]
                .map(|steps| Dispersion::in_time(scheme, steps).frequency_ratio - 1.0);
            assert!(((coarse / fine).log2() - order).abs() < 0.02, "{scheme:?}");
        }
    }
}
