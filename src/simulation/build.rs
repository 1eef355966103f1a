//! Choosing and building the solver that a scenario asks for.

use super::{
    engine::{Engine, Implicit},
    memory,
};
use crate::{
    field::Start,
    geometry::Point,
    scenario::{Formulation, Method, Scenario, Spec},
    solver::{
        explicit::{self, Leapfrog},
        gauge::{self, Gauge},
        general::{self, General},
        integral,
        lattice::Lattice,
        time::{Discretisation, Integrator, SLOTS},
        yee::{self, Grid, Site, source},
    },
    support::{
        error::{Diagnostic, Error, Result},
        progress::Progress,
    },
};

/// The solver that runs a scenario.
#[derive(Clone, Copy)]
pub(super) enum Solver {
    /// The leapfrog, where every cell is alike.
    Explicit,
    Lattice(Integrator),
    General(Integrator),
    Gauge(Integrator),
    Integral(Integrator),
}

impl Solver {
    pub fn of(spec: &Spec) -> Self {
        let (integrator, is_explicit) = (
            Integrator::of(spec.time.scheme),
            !spec.time.scheme.is_implicit(),
        );
        match (spec.solver.method, spec.solver.formulation) {
            (Method::Lattice, Formulation::W) if !yee::is_plain(spec) => Self::General(integrator),
            _ if is_explicit => Self::Explicit,
            (Method::Lattice, Formulation::W) if Lattice::is_faster(spec) => {
                Self::Lattice(integrator)
            }
            (Method::Lattice, Formulation::W) => Self::General(integrator),
            (Method::Lattice, Formulation::Lorenz | Formulation::Coulomb) => {
                Self::Gauge(integrator)
            }
            (Method::Direct | Method::Indirect | Method::Vector, _) => Self::Integral(integrator),
        }
    }
}

/// Why the chosen solver cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    match Solver::of(spec) {
        Solver::Explicit => explicit::refusal(spec),
        Solver::General(Integrator::Leapfrog) => explicit::refusal(spec),
        Solver::Lattice(_) | Solver::General(_) => yee::refusal(spec),
        Solver::Gauge(_) => gauge::refusal(spec),
        Solver::Integral(_) => integral::refusal(spec),
    }
}

/// Whether the explicit scheme can run the scenario, and at its limit would take under half as long.
#[cfg(feature = "gui")]
pub(crate) fn explicit_is_faster(spec: &Spec) -> bool {
    // One of the general solver's solves costs 4 to 10 explicit steps. This is half the least.
    const EXPLICIT_STEPS: f64 = 2.0;
    let solves = match Integrator::of(spec.time.scheme) {
        Integrator::Leapfrog => return false,
        Integrator::Multistep(_) => 1,
        Integrator::RungeKutta(tableau) => tableau.rows.len(),
    };
    // A given charge would cost each explicit step a solve too.
    spec.dt() <= EXPLICIT_STEPS * solves as f64 * spec.explicit_dt_limit()
        && !(yee::is_plain(spec) || spec.has_given_charge())
        && explicit::refusal(spec).is_none()
}

/// Fails as setting these runs up would, if a solver refuses one or if they do not fit in memory
/// together. It builds no solver.
pub(crate) fn preflight(scenarios: &[&Scenario]) -> Result<()> {
    let mut needed = 0_u64;
    for scenario in scenarios {
        let spec = scenario.spec();
        admit(spec)?;
        needed = needed.saturating_add(memory_needed(spec));
        (memory::ensure_free(needed).and_then(|()| admit_charge(spec, 0.0)))
            .map_err(|error| locate(scenario, error))?;
    }
    Ok(())
}

/// Adds the file and the line to an error that names a key.
pub(super) fn locate(scenario: &Scenario, error: Error) -> Error {
    match error {
        Error::Input(fault) => scenario.locate(*fault),
        other => other,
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
    let implicit = |integrator, space: Box<dyn Discretisation>| -> Result<Box<dyn Engine>> {
        Ok(Box::new(Implicit::new(
            spec, integrator, start.time, space,
        )?))
    };
    match Solver::of(spec) {
        Solver::Explicit => {
            let mut run = Leapfrog::new(spec, start, progress)?;
            run.set_probes(&probe_points(spec));
            Ok(Box::new(run))
        }
        Solver::Lattice(scheme) => implicit(scheme, Box::new(Lattice::new(spec, start, progress)?)),
        Solver::General(scheme) => implicit(scheme, Box::new(General::new(spec, start, progress)?)),
        Solver::Gauge(scheme) => implicit(scheme, Box::new(Gauge::new(spec, start, progress)?)),
        Solver::Integral(scheme) => implicit(scheme, integral::build(spec, start, progress)?),
    }
}

fn memory_needed(spec: &Spec) -> u64 {
    match Solver::of(spec) {
        Solver::Explicit => explicit::memory_needed(spec),
        Solver::Lattice(_) => Lattice::memory_needed(spec),
        Solver::General(_) => general::memory_needed(spec),
        Solver::Gauge(_) => gauge::memory_needed(spec),
        Solver::Integral(_) => integral::memory_needed(spec),
    }
}

/// The extra bytes that a change in mid-run takes: a copy of the fields, and for a multistep scheme
/// the slots of the Runge-Kutta steps that bridge the change. The general solver is built anew.
pub(super) fn memory_to_restart(spec: &Spec) -> u64 {
    if let Solver::General(_) = Solver::of(spec) {
        return general::memory_needed(spec);
    }
    let fields = if spec.time.scheme.is_multistep() {
        SLOTS
    } else {
        3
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
    if !gross.is_finite() {
        Err(Diagnostic::not_finite("charge.density".to_owned()).into())
    } else if grid.is_grounded() || net.abs() <= 1e-3 * gross {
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
