//! The time schemes. The implicit ones are written once against a [`Resolvent`], and know no grid.
//!
//! A scheme is a value in a file of its own: a multistep [`Rule`] or a Runge-Kutta [`Tableau`].
//! [`Integrator::of`] lists them.

mod discretisation;
mod dispersive;
mod dissipative;
mod esdirk4;
mod multistep;
mod resolvent;
mod response;
mod ringing;
mod runge_kutta;
mod stepper;
mod sum;
mod verlet;

pub(crate) use discretisation::Discretisation;
use multistep::Rule;
use nalgebra::Complex;
pub(crate) use resolvent::*;
pub(crate) use response::Response;
use runge_kutta::Tableau;
pub(crate) use stepper::{Clock, Startup, Stepper};
pub(crate) use sum::{SLOTS, Slot, Sum};

use crate::scenario::{Difference, Scheme};

/// How a scheme takes its steps, with its coefficients.
#[derive(Clone, Copy)]
pub(crate) enum Integrator {
    Multistep(&'static Rule),
    RungeKutta(&'static Tableau),
    /// It needs a resolvent that can take a [`Leap`].
    Leapfrog,
}

impl Integrator {
    pub fn of(scheme: Scheme) -> Self {
        match scheme {
            Scheme::Dissipative => Self::Multistep(&dissipative::RULE),
            Scheme::Dispersive => Self::Multistep(&dispersive::RULE),
            Scheme::FourthOrder => Self::RungeKutta(&esdirk4::TABLEAU),
            Scheme::Explicit => Self::Leapfrog,
        }
    }
}

/// The number of vector fields that a scheme keeps from solve to solve.
pub(crate) fn slots(scheme: Scheme, difference: Difference) -> usize {
    match Integrator::of(scheme) {
        Integrator::Multistep(_) => multistep::slots(difference),
        Integrator::RungeKutta(tableau) => tableau.slots(),
        Integrator::Leapfrog => verlet::SLOTS,
    }
}

/// κ·c·δt, where κ is that of the scheme's solves. An explicit step reaches no distance at all.
pub(crate) fn screening(scheme: Scheme) -> f64 {
    match Integrator::of(scheme) {
        Integrator::Multistep(rule) => rule.mass.sqrt(),
        Integrator::RungeKutta(tableau) => tableau.diagonal.recip(),
        Integrator::Leapfrog => f64::INFINITY,
    }
}

/// Whether the scheme averages K and the sources over the levels n ± 1.
pub(crate) fn is_averaged(scheme: Scheme) -> bool {
    match Integrator::of(scheme) {
        Integrator::Multistep(rule) => rule.is_averaged,
        Integrator::RungeKutta(_) | Integrator::Leapfrog => false,
    }
}

/// The times, in steps from the present, at which the next step can read the sources.
pub(crate) fn source_times(scheme: Scheme) -> Vec<f64> {
    match Integrator::of(scheme) {
        Integrator::Multistep(_) => {
            let bridge = stepper::BRIDGE.stage_times();
            [1.0]
                .into_iter()
                .chain(bridge)
                .chain([-1.0, -2.0])
                .collect()
        }
        Integrator::RungeKutta(tableau) => tableau.stage_times().collect(),
        Integrator::Leapfrog => vec![0.5, 1.0],
    }
}

/// The factor by which one step multiplies a wave whose true factor is exp(i·`angle`).
pub(crate) fn step_factor(scheme: Scheme, angle: f64) -> Complex<f64> {
    match Integrator::of(scheme) {
        Integrator::Multistep(rule) => (rule.step_factor)(angle),
        Integrator::RungeKutta(tableau) => tableau.stability_function(Complex::new(0.0, angle)),
        // The larger root of z² − (2 − θ²) z + 1.
        Integrator::Leapfrog if angle <= 2.0 => Complex::cis(2.0 * (0.5 * angle).asin()),
        Integrator::Leapfrog => {
            let x = angle * angle;
            (1.0 - 0.5 * x - (0.25 * x * x - x).sqrt()).into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_scheme_has_the_properties_that_its_table_states() {
        for scheme in Scheme::ALL {
            let miss = |angle| (step_factor(scheme, angle) - Complex::cis(angle)).norm() / angle;
            let order = (miss(0.04) / miss(0.02)).log2();
            assert!(
                (order - f64::from(scheme.order())).abs() < 0.02,
                "{scheme:?}: {order}"
            );

            let unresolved = step_factor(scheme, 1e4).norm();
            assert_eq!(scheme.is_implicit(), unresolved < 1.0 + 1e-9, "{scheme:?}");
            assert_eq!(
                scheme.rings(),
                (unresolved - 1.0).abs() < 1e-3,
                "{scheme:?}"
            );

            let stepping = Integrator::of(scheme);
            let has_levels = matches!(stepping, Integrator::Multistep(_));
            assert_eq!(scheme.is_multistep(), has_levels, "{scheme:?}");
            assert!(
                slots(scheme, Difference::ThirdOrder) <= SLOTS,
                "{scheme:?} needs a higher SLOTS"
            );
        }
    }

    /// For a mode of frequency ω, K = (εω)², so wⁿ = zⁿ must solve the rule's recurrence.
    #[test]
    fn every_multistep_factor_solves_its_rules_recurrence() {
        for scheme in Scheme::ALL {
            let Integrator::Multistep(rule) = Integrator::of(scheme) else {
                continue;
            };
            for angle in [1e-4, 0.01, 0.8, 3.0, 100.0] {
                let (z, [w, older, oldest]) = (step_factor(scheme, angle), rule.volume);
                let unknown = z.powi(3) + z * f64::from(rule.is_averaged);
                let residual =
                    (rule.mass + angle * angle) * unknown - ((w * z + older) * z + oldest);
                assert!(
                    residual.norm() < 1e-11 && z.im.abs() > 0.0 && z.norm() <= 1.0 + 1e-15,
                    "{scheme:?} at θ = {angle}: {z}"
                );
            }
        }
    }
}
