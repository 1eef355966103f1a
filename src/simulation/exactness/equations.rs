//! The exact solution against the equations of the scenario's model.

use super::{Event, Trial, value};
use crate::{
    formula::{
        Formula, VectorFormula,
        vector::{curl, difference, divergence, rate, scaled},
    },
    scenario::{CurrentShape, Model},
    solver::yee::source,
};

const UNKNOWN_CURRENT: &str = "it does not know of the currents";
const NOT_MAXWELLS: &str = "it does not solve Maxwell's equations here";
const NOT_DARWINS: &str = "it does not solve Darwin's model, which has no free waves";

impl Trial<'_> {
    /// Ampère's law is tried at t = 0, and then as ε² ∂ₜₜE + curl curl E = −ε ∂ₜJ.
    pub(super) fn broken_equation(&self, e: &VectorFormula) -> Option<&'static str> {
        let (spec, epsilon) = (self.spec, self.spec.epsilon);
        if self.overlooks_a_source(e) {
            return Some(UNKNOWN_CURRENT);
        }
        let (j, e_rate) = (source::distributed_current(spec), scaled(epsilon, &rate(e)));
        let (inertia, stiffness) = (scaled(epsilon, &rate(&e_rate)), curl(&curl(e)));
        let (drive, curl_b) = (scaled(-epsilon, &rate(&j)), curl(&spec.initial.b));
        let spare = difference(&curl_b, &j);
        match spec.model {
            Model::Maxwell => {
                let first_miss = self.size_at_start(&difference(&e_rate, &spare));
                let miss = self.size(&difference(&difference(&drive, &stiffness), &inertia));
                if self.is_notable(first_miss, &[&e_rate, &curl_b, &j], 1)
                    || self.is_notable(miss, &[&inertia, &stiffness, &drive], 2)
                {
                    return Some(NOT_MAXWELLS);
                }
            }
            // The curl of the law has no displacement current, and its divergence no B.
            Model::Darwin => {
                let first_miss = self.size_at_start(&curl(&spare));
                if self.is_notable(first_miss, &[&curl(&curl_b), &curl(&j)], 2)
                    || self.differ(&curl(&stiffness), &curl(&drive), 3)
                    || self.differ(&spread(&e_rate), &scaled(-1.0, &spread(&j)), 2)
                {
                    return Some(NOT_DARWINS);
                }
            }
        }
        let differs = |left: Option<VectorFormula>, right: &VectorFormula, derivatives| {
            left.is_some_and(|left| self.differ(&left, right, derivatives))
        };
        let exact = &spec.exact;
        if differs(spec.charge.clone().map(scalar), &spread(e), 1) {
            Some("its div E is not the given ρ")
        } else if differs(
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

    /// Tries Faraday's law at t = 0, and then ε² ∂ₜₜB + curl curl B = curl J.
    pub(super) fn broken_by_b_alone(&self, b: &VectorFormula) -> Option<String> {
        let (spec, epsilon) = (self.spec, self.spec.epsilon);
        let (b_rate, curl_e) = (scaled(-epsilon, &rate(b)), curl(&spec.initial.e));
        let (mass, fault) = match spec.model {
            Model::Maxwell => (1.0, NOT_MAXWELLS),
            Model::Darwin => (0.0, NOT_DARWINS),
        };
        let (inertia, stiffness) = (scaled(mass * epsilon, &rate(&b_rate)), curl(&curl(b)));
        let drive = curl(&source::distributed_current(spec));
        let trial = Trial::new(spec, Some(b));
        let first_miss = mass * self.size_at_start(&difference(&b_rate, &curl_e));
        let miss = self.size(&difference(&difference(&stiffness, &drive), &inertia));
        if self.overlooks_a_source(b) {
            Some(UNKNOWN_CURRENT.to_owned())
        } else if trial.is_notable(first_miss, &[&b_rate, &curl_e], 1)
            || trial.is_notable(miss, &[&inertia, &stiffness, &drive], 2)
        {
            Some(fault.to_owned())
        } else {
            self.broken_wall_by_b(b)
        }
    }

    fn differ(&self, left: &VectorFormula, right: &VectorFormula, derivatives: i32) -> bool {
        let miss = self.size(&difference(left, right));
        self.is_notable(miss, &[left, right], derivatives)
    }

    /// Whether there is a source that no formula for J can stand for, and that `field` ignores.
    fn overlooks_a_source(&self, field: &VectorFormula) -> bool {
        let currents = self.spec.currents.iter();
        currents
            .filter(|current| !current.signal.is_zero())
            .any(|current| {
                let at = match &current.shape {
                    CurrentShape::Density(_) => return false,
                    CurrentShape::Loop { .. } | CurrentShape::MovingCharge { .. } => return true,
                    CurrentShape::Wire { from, to } => nalgebra::center(from, to),
                    CurrentShape::Dipole { at, .. } => *at,
                };
                // The true field of a point or a line is infinite on it.
                let time = 0.37 * self.spec.time.end;
                value(field, Event { at, time })
                    .iter()
                    .all(|part| part.is_finite())
            })
    }
}

/// A scalar, in the form that the trials take.
fn scalar(formula: Formula) -> VectorFormula {
    [formula, Formula::default(), Formula::default()]
}

fn spread(field: &VectorFormula) -> VectorFormula {
    scalar(divergence(field))
}
