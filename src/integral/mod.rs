//! The paper's own resolvent.

use crate::{
    error::{Error, Result},
    field::Start,
    progress::Progress,
    scenario::Spec,
    scheme::Discretisation,
};

const UNWRITTEN: &str = "the paper's solver is not written yet";

/// Why this solver cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(_spec: &Spec) -> Option<String> {
    Some(UNWRITTEN.to_owned())
}

/// Doubts about running the scenario on this solver; none if it asks for the lattice.
pub(crate) fn warnings(_spec: &Spec) -> Vec<String> {
    Vec::new()
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(_spec: &Spec) -> u64 {
    0
}

pub(crate) fn build(_: &Spec, _: &Start<'_>, _: &Progress) -> Result<Box<dyn Discretisation>> {
    Err(Error::Unsupported(UNWRITTEN.to_owned()))
}
