//! Doubts about a scenario that do not stop it from running.

use crate::{
    check::{self, Finding},
    scenario::{Quadrature, Spec},
    solver::integral,
};

pub(super) struct Remarks {
    pub findings: Vec<Finding>,
    /// The findings in words, and why the exact solution does not apply.
    pub warnings: Vec<String>,
}

impl Remarks {
    pub fn new(spec: &Spec, exact_mismatch: Option<&str>) -> Self {
        let findings = findings(spec);
        let mismatch =
            exact_mismatch.map(|why| format!("the exact solution does not apply: {why}"));
        let warnings = findings.iter().map(Finding::to_string);
        Self {
            warnings: warnings.chain(mismatch).collect(),
            findings,
        }
    }
}

/// The solver's own doubts, then the set-up check's. It needs no run.
fn findings(spec: &Spec) -> Vec<Finding> {
    let of_papers_solver = integral::warnings(spec).into_iter().map(|doubt| {
        let key = match spec.solver.quadrature {
            Quadrature::Published => "solver.quadrature",
            Quadrature::Corrected => "solver.method",
        };
        Finding::new(key, doubt, "")
    });
    (explicit_excess(spec).into_iter())
        .chain(of_papers_solver)
        .chain(check::findings(spec))
        .collect()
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
