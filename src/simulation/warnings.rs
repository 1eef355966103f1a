//! Doubts about a scenario that do not stop it from running.

use super::build::Solver;
use crate::{
    check::{self, Finding},
    scenario::Spec,
    solver::integral,
};

pub(super) struct Warnings {
    pub findings: Vec<Finding>,
    /// The findings in words, and why the exact solution does not apply.
    pub sentences: Vec<String>,
}

impl Warnings {
    pub fn new(spec: &Spec, exact_mismatch: Option<&str>) -> Self {
        let findings = findings(spec);
        let mismatch =
            exact_mismatch.map(|why| format!("the exact solution does not apply: {why}"));
        let warnings = findings.iter().map(Finding::to_string);
        Self {
            sentences: warnings.chain(mismatch).collect(),
            findings,
        }
    }
}

/// The solver's own doubts, then the set-up check's. It needs no run.
fn findings(spec: &Spec) -> Vec<Finding> {
    let own = match Solver::of(spec) {
        Solver::Explicit => Vec::from_iter(explicit_excess(spec)),
        Solver::Integral(_) => integral::findings(spec),
        Solver::Lattice(_) | Solver::Gauge(_) => Vec::new(),
    };
    own.into_iter().chain(check::findings(spec)).collect()
}

/// Says by how much the explicit scheme is past its limit, if it is.
pub(super) fn explicit_excess(spec: &Spec) -> Option<Finding> {
    spec.is_unstable().then(|| {
        let share = spec.explicit_dt_limit() / spec.dt();
        let message = format!(
            "the explicit scheme is stable on this grid only up to c·δt/h = {:.3}, and this is {:.3}",
            spec.courant() * share,
            spec.courant(),
        );
        let shorter = check::shorten_step(spec, spec.explicit_dt_limit());
        let fix = format!("{shorter} or less, or choose an implicit scheme");
        Finding::new(check::step_key(spec), message, fix)
    })
}
