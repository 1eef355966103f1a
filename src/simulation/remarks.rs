//! Doubts about a scenario that do not stop it from running.

use crate::{
    explicit,
    scenario::{Scheme, Spec},
};

pub(super) fn warnings(spec: &Spec, exact_mismatch: Option<&str>) -> Vec<String> {
    let mismatch = exact_mismatch.map(|why| format!("the exact solution does not apply: {why}"));
    [explicit_excess(spec), mismatch]
        .into_iter()
        .flatten()
        .chain(crate::integral::warnings(spec))
        .collect()
}

/// Says by how much the explicit scheme is past its limit, if it is.
pub(super) fn explicit_excess(spec: &Spec) -> Option<String> {
    let share = explicit::longest_step(spec) / spec.dt();
    (spec.time.scheme == Scheme::Explicit && !explicit::is_stable(spec)).then(|| {
        format!(
            "the explicit scheme is stable on this grid only up to c·δt/h = {:.3}, and this is \
             {:.3}. Lower CFL below {:.3e}, or choose an implicit scheme",
            spec.courant() * share,
            spec.courant(),
            spec.cfl() * share,
        )
    })
}
