//! The exact solution against the equations of the scenario's model.

use super::{Residuals, Sample, value};
use crate::{
    formula::{
        Formula, VectorFormula,
        vector::{curl, difference, divergence, rate, scaled},
    },
    scenario::Model,
    solver::yee::source,
};

pub(super) const UNKNOWN_CURRENT: &str = "it does not know of the currents";
const NOT_MAXWELLS: &str = "it does not solve Maxwell's equations here";
const NOT_DARWINS: &str = "it does not solve Darwin's model, which has no free waves";

impl Residuals<'_> {
    /// Ampère's law is tested at t = 0, and then as ε² ∂ₜₜE + curl curl E = −ε ∂ₜJ.
    pub(super) fn broken_equation(&self, e: &VectorFormula) -> Option<&'static str> {
        let (spec, epsilon) = (self.spec, self.spec.epsilon);
        if self.overlooks_a_source(e) {
            return Some(UNKNOWN_CURRENT);
        }
        let (j, e_rate) = (source::distributed_current(spec), scaled(epsilon, &rate(e)));
        let (inertia, stiffness) = (scaled(epsilon, &rate(&e_rate)), curl(&curl(e)));
        let (drive, curl_b) = (scaled(-epsilon, &rate(&j)), curl(&spec.initial.b));
        let ampere = difference(&curl_b, &j);
        match spec.model {
            Model::Maxwell => {
                let initial_residual = self.size_at_start(&difference(&e_rate, &ampere));
                let residual = self.size(&difference(&difference(&drive, &stiffness), &inertia));
                if self.is_significant(initial_residual, &[&e_rate, &curl_b, &j], 1)
                    || self.is_significant(residual, &[&inertia, &stiffness, &drive], 2)
                {
                    return Some(NOT_MAXWELLS);
                }
            }
            // The curl of the law has no displacement current, and its divergence no B.
            Model::Darwin => {
                let initial_residual = self.size_at_start(&curl(&ampere));
                if self.is_significant(initial_residual, &[&curl(&curl_b), &curl(&j)], 2)
                    || self.differ(&curl(&stiffness), &curl(&drive), 3)
                    || self.differ(&div(&e_rate), &scaled(-1.0, &div(&j)), 2)
                {
                    return Some(NOT_DARWINS);
                }
            }
        }
        let charge = spec.charge.clone().map(scalar);
        match charge.is_some_and(|charge| self.differ(&charge, &div(e), 1)) {
            true => Some("its div E is not the given ρ"),
            false => self.inconsistency(e),
        }
    }

    /// How its B or its w disagrees with its E.
    pub(super) fn inconsistency(&self, e: &VectorFormula) -> Option<&'static str> {
        let differs = |left: Option<VectorFormula>, right: &VectorFormula, derivatives| {
            left.is_some_and(|left| self.differ(&left, right, derivatives))
        };
        let (exact, epsilon) = (&self.spec.exact, self.spec.epsilon);
        if differs(
            exact.b.as_ref().map(|b| scaled(-epsilon, &rate(b))),
            &curl(e),
            1,
        ) {
            Some("its B and its E break Faraday's law")
        } else {
            differs(exact.w.as_ref().map(rate), e, 0)
                .then_some("its w is not the integral of its E")
        }
    }

    /// Tests Faraday's law at t = 0, and then ε² ∂ₜₜB + curl curl B = curl J.
    pub(super) fn broken_by_b_alone(&self, b: &VectorFormula) -> Option<String> {
        let (spec, epsilon) = (self.spec, self.spec.epsilon);
        let (b_rate, curl_e) = (scaled(-epsilon, &rate(b)), curl(&spec.initial.e));
        let (mass, fault) = match spec.model {
            Model::Maxwell => (1.0, NOT_MAXWELLS),
            Model::Darwin => (0.0, NOT_DARWINS),
        };
        let (inertia, stiffness) = (scaled(mass * epsilon, &rate(&b_rate)), curl(&curl(b)));
        let drive = curl(&source::distributed_current(spec));
        let residuals = Residuals::new(spec, Some(b));
        let initial_residual = mass * self.size_at_start(&difference(&b_rate, &curl_e));
        let residual = self.size(&difference(&difference(&stiffness, &drive), &inertia));
        if self.overlooks_a_source(b) {
            Some(UNKNOWN_CURRENT.to_owned())
        } else if residuals.is_significant(initial_residual, &[&b_rate, &curl_e], 1)
            || residuals.is_significant(residual, &[&inertia, &stiffness, &drive], 2)
        {
            Some(fault.to_owned())
        } else {
            self.broken_wall_by_b(b)
        }
    }

    pub(super) fn differ(
        &self,
        left: &VectorFormula,
        right: &VectorFormula,
        derivatives: i32,
    ) -> bool {
        let residual = self.size(&difference(left, right));
        self.is_significant(residual, &[left, right], derivatives)
    }

    /// Whether there is a source that has no formula for J, and that `field` ignores.
    pub(super) fn overlooks_a_source(&self, field: &VectorFormula) -> bool {
        let currents = self.spec.currents.iter();
        currents
            .filter(|current| !current.signal.is_zero())
            .any(|current| {
                let (shape, time) = (&current.shape, 0.37 * self.spec.time.end);
                // The true field of a point or a straight line is infinite at its centre.
                let is_singular = shape.dipole().is_some() || shape.ends().is_some();
                shape.centre(time).is_some_and(|at| {
                    let at = self.spec.wrap(at);
                    let mut parts = value(field, Sample { at, time }).into_iter();
                    !is_singular || parts.all(f64::is_finite)
                })
            })
    }
}

/// A scalar, in the form of a vector formula.
fn scalar(formula: Formula) -> VectorFormula {
    [formula, Formula::default(), Formula::default()]
}

pub(super) fn div(field: &VectorFormula) -> VectorFormula {
    scalar(divergence(field))
}
