//! Choosing and building the solver that a scenario asks for.

use super::{
    engine::{Engine, Implicit},
    memory,
};
use crate::{
    field::Start,
    geometry::{Axis, Point},
    scenario::{Formulation, Method, Scheme, Spec, WallKind},
    solver::{
        explicit::{self, Leapfrog},
        gauge::{self, Gauge},
        integral,
        lattice::{self, Lattice},
        time::{Discretisation, SLOTS},
        yee::{Grid, Site, source},
    },
    support::{
        error::{Diagnostic, Error, Result},
        progress::Progress,
    },
};

/// Why the chosen solver cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let is_gauge = spec.solver.formulation != Formulation::W;
    match spec.solver.method {
        _ if spec.time.scheme == Scheme::Explicit => explicit::refusal(spec),
        Method::Lattice if is_gauge => gauge::refusal(spec),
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
    memory::ensure_free(memory_needed(spec))?;
    admit_charge(spec, start.time)?;
    let space: Box<dyn Discretisation> = match (spec.solver.method, spec.solver.formulation) {
        _ if spec.time.scheme == Scheme::Explicit => {
            let mut run = Leapfrog::new(spec, start, progress)?;
            run.set_probes(&probe_points(spec));
            return Ok(Box::new(run));
        }
        (Method::Lattice, Formulation::W) => Box::new(Lattice::new(spec, start, progress)?),
        (Method::Lattice, _) => Box::new(Gauge::new(spec, start, progress)?),
        _ => integral::build(spec, start, progress)?,
    };
    Ok(Box::new(Implicit::new(spec, start.time, space)?))
}

fn memory_needed(spec: &Spec) -> u64 {
    match (spec.solver.method, spec.solver.formulation) {
        _ if spec.time.scheme == Scheme::Explicit => explicit::memory_needed(spec),
        (Method::Lattice, Formulation::W) => Lattice::memory_needed(spec),
        (Method::Lattice, _) => gauge::memory_needed(spec),
        _ => integral::memory_needed(spec),
    }
}

/// The bytes that going on from a run's fields takes, beyond those of the run: the fields
/// themselves, and the levels of the fourth-order steps that bridge the change.
pub(super) fn memory_to_restart(spec: &Spec) -> u64 {
    let fields = match spec.time.scheme {
        Scheme::Dissipative | Scheme::Dispersive => SLOTS,
        Scheme::FourthOrder | Scheme::Explicit => 3,
    };
    spec.domain.cell_count() * (fields * size_of::<[f64; 3]>()) as u64
}

/// Fails for a given ρ that no field in this box can have as its divergence.
pub(super) fn admit_charge(spec: &Spec, time: f64) -> Result<()> {
    let Some(density) = source::charge_density(spec) else {
        return Ok(());
    };
    let grid = Grid::new(spec);
    let nodes = grid.points(Site::Node);
    let values = density.sample(nodes.points.axes(), time);
    let [net, gross] = [|value| value, f64::abs].map(|part| nodes.integrate(&values, part));
    let mut ends = Axis::ALL
        .into_iter()
        .flat_map(|axis| grid.axis(axis).ends());
    let is_grounded = ends.any(|kind| matches!(kind, WallKind::Conductor | WallKind::Absorbing));
    if !gross.is_finite() {
        Err(Diagnostic::not_finite("charge.density".to_owned()).into())
    } else if is_grounded || net.abs() <= 1e-3 * gross {
        Ok(())
    } else {
        let message =
            format!("the charge adds up to {net:.3e}, but no wall can hold the opposite charge");
        let help = "make a wall a conductor, or add a background so that ρ sums to zero";
        Err(Diagnostic::new(message)
            .with_key("charge.density")
            .with_help(help)
            .into())
    }
}

pub(super) fn probe_points(spec: &Spec) -> Vec<Point> {
    spec.probes.iter().map(|probe| probe.at).collect()
}
