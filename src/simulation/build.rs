//! Choosing and building the solver that a scenario asks for.

use super::{
    engine::{Engine, Implicit},
    memory,
};
use crate::{
    error::{Error, Result},
    explicit::{self, Leapfrog},
    field::Start,
    geometry::Point,
    integral,
    lattice::{self, Lattice},
    progress::Progress,
    scenario::{Method, Scheme, Spec},
    scheme::Discretisation,
};

/// Why the chosen solver cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    match spec.solver.method {
        _ if spec.time.scheme == Scheme::Explicit => explicit::refusal(spec),
        Method::Lattice => lattice::refusal(spec),
        _ => integral::refusal(spec),
    }
}

/// Fails for a scenario that must not be started.
pub(super) fn admit(spec: &Spec) -> Result<()> {
    refusal(spec).map_or(Ok(()), |reason| Err(Error::Unsupported(reason)))
}

pub(super) fn engine(
    spec: &Spec,
    start: &Start<'_>,
    progress: &Progress,
) -> Result<Box<dyn Engine>> {
    admit(spec)?;
    if spec.time.scheme == Scheme::Explicit {
        memory::ensure_free(explicit::memory_needed(spec))?;
        let mut run = Leapfrog::new(spec, start, progress)?;
        run.set_probes(&probe_points(spec));
        return Ok(Box::new(run));
    }
    let space: Box<dyn Discretisation> = if spec.solver.method == Method::Lattice {
        memory::ensure_free(Lattice::memory_needed(spec))?;
        Box::new(Lattice::new(spec, start, progress)?)
    } else {
        memory::ensure_free(integral::memory_needed(spec))?;
        integral::build(spec, start, progress)?
    };
    Ok(Box::new(Implicit::new(spec, start.time, space)?))
}

pub(super) fn probe_points(spec: &Spec) -> Vec<Point> {
    spec.probes.iter().map(|probe| probe.at).collect()
}
