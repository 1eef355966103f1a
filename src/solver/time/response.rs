//! What a scheme makes of a steady drive, with time as exp(+iωt).

use nalgebra::Complex;

use super::Integrator;
use crate::scenario::{Difference, Spec};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Response {
    /// The scheme's w solves Maxwell's equations at this angular frequency, in place of the true one.
    pub omega: Complex<f64>,
    /// The E that it reports, over the w that it reports.
    pub derivative: Complex<f64>,
    /// The w and the B that it reports, over those that it solves for.
    pub level: f64,
}

impl Response {
    pub fn of(spec: &Spec, omega: f64) -> Self {
        let (dt, i) = (spec.dt(), Complex::<f64>::i());
        let (angle, mut level) = (omega * dt, 1.0);
        // The backward difference, in a form that keeps its digits at a small angle.
        let back = 2.0 * i * (0.5 * angle).sin() * Complex::cis(-0.5 * angle);
        let (turn, rise) = match Integrator::of(spec.time.scheme) {
            Integrator::Leapfrog => {
                level = (0.5 * angle).cos();
                (
                    (2.0 * (0.5 * angle).sin()).into(),
                    2.0 * i * (0.5 * angle).tan(),
                )
            }
            Integrator::Multistep(rule) => {
                let ([_, second, third], shift) = (rule.volume, 1.0 - back);
                let averaged = f64::from(rule.is_averaged);
                // A consistent rule's constant and linear terms in the difference vanish.
                let square = back * back * (second + third * (3.0 - back) - rule.mass * averaged);
                let third_order = f64::from(spec.solver.difference == Difference::ThirdOrder);
                (
                    (square / (1.0 + averaged * shift * shift)).sqrt(),
                    back + back * back / 2.0 + third_order * back.powi(3) / 3.0,
                )
            }
            Integrator::RungeKutta(tableau) => {
                let factor = |turn: Complex<f64>| tableau.stability_function(i * turn);
                let improved =
                    |turn: Complex<f64>, _| turn - i * (Complex::cis(angle) / factor(turn)).ln();
                let turn = (0..12).fold(angle.into(), improved);
                (turn, i * turn)
            }
        };
        Self {
            omega: turn / dt,
            derivative: rise / dt,
            level,
        }
    }

    /// The factor that turns the reported E into the one that goes with B at [`Self::omega`].
    pub fn e_correction(self) -> Complex<f64> {
        Complex::<f64>::i() * self.omega / (self.derivative * self.level)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Scenario, Scheme, Word};

    /// A scheme that neither damps nor amplifies turns a wave of that frequency by ω δt.
    #[test]
    fn it_undoes_the_step_s_factor_and_has_the_scheme_s_order() {
        for scheme in Scheme::ALL {
            let scenario = Scenario::from_toml(&format!(
                "time = {{ dt = 0.1, scheme = '{}' }}",
                scheme.word()
            ))
            .unwrap();
            let of = |omega| Response::of(scenario.spec(), omega);
            let miss = |omega: f64| (of(omega).omega / omega - 1.0).norm();
            assert!(
                ((miss(0.8) / miss(0.4)).log2() - f64::from(scheme.order())).abs() < 0.03,
                "{scheme:?}"
            );
            assert!((of(0.01).e_correction() - 1.0).norm() < 1e-6, "{scheme:?}");
            if of(5.0).omega.im.abs() < 1e-12 {
                let factor = super::super::step_factor(scheme, 0.1 * of(5.0).omega.re);
                assert!((factor - Complex::cis(0.5)).norm() < 1e-12, "{scheme:?}");
            }
        }
    }
}
