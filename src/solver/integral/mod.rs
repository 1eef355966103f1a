//! The boundary integral solver of Cheng, Christlieb, Guo and Ong, *An Asymptotic Preserving Maxwell
//! Solver Resulting in the Darwin Limit of Electrodynamics*: collocation with the free-space Green's
//! function, constant cells in the box, constant panels on the walls, and GMRES.
//!
//! Each solve is the modified Helmholtz equation (κ² − Δ) w = F, with F = u + f − ∇ div w, where
//! div w = ∫ρ dt is known.
//! The kernel G = exp(−κr)/(4πr) is positive, so (κ² − Δ) G = +δ; the paper's has the other sign.
//! Normals point out of the box, ∇G is taken at the target, and limits on a wall are from inside.

mod boundary;
mod charge;
mod corrections;
mod currents;
mod equations;
mod fields;
mod kernel;
mod level;
mod limits;
mod mesh;
mod operator;
mod polynomial;
mod preconditioner;
mod probe;
mod resolvent;
mod solve;
mod start;
mod sums;
mod system;

use std::sync::OnceLock;

use boundary::Boundary;
use corrections::Forcing;
use currents::Currents;
use kernel::Kernel;
use level::{Level, Scalar};
pub(crate) use limits::{findings, memory_needed, refusal};
use mesh::{Components, Mesh, Set};
use operator::Operator;
use polynomial::Reader;
use start::StartFields;

use crate::{
    field::Start,
    formula::Formula,
    geometry::Point,
    scenario::{Quadrature, Scheme, Spec},
    solver::time::{self, Discretisation},
    support::{error::Result, progress::Progress},
};

struct Integral {
    setting: Setting,
    start: StartFields,
    slots: Vec<Level>,
    probes: Vec<Point>,
    /// The operator at the κ of the last solve.
    operator: Option<Operator>,
    /// The terms of the last solve. Before the first, a trial step is taken when they are read.
    terms: OnceLock<SolveTerms>,
    /// The last solve's curl B. It is kept only between a change of settings and the next solve.
    solved_curl_b: Option<Components>,
}

/// All that follows from the scenario alone.
struct Setting {
    spec: Spec,
    mesh: Mesh,
    boundary: Boundary,
    currents: Currents,
    charge: Option<Formula>,
    progress: Progress,
}

/// The parts of a solve, on the cells.
struct SolveTerms {
    kappa: f64,
    /// The time of the result, unless that is a sum of two levels.
    time: Option<f64>,
    forcing: Forcing,
    /// V F
    volume: Components,
    result: Components,
}

/// Sets the solver up for a scenario that [`refusal`] has let through.
pub(crate) fn build(
    spec: &Spec,
    start: &Start<'_>,
    progress: &Progress,
) -> Result<Box<dyn Discretisation>> {
    progress.report("sampling the fields", 0.0)?;
    let setting = Setting::new(spec, progress);
    let fields = StartFields::new(&setting, start)?;
    // A run that goes on from another may begin with steps of another scheme, at another κ.
    let operator = (start.time == 0.0).then(|| setting.operator(kappa(spec, spec.time.scheme)));
    Ok(Box::new(Integral {
        operator: operator.transpose()?,
        setting,
        start: fields,
        slots: Vec::new(),
        probes: Vec::new(),
        terms: OnceLock::new(),
        solved_curl_b: None,
    }))
}

/// The κ of a scheme's solves, at the scenario's ε and δt.
fn kappa(spec: &Spec, scheme: Scheme) -> f64 {
    time::screening(scheme) * spec.epsilon / spec.dt()
}

fn is_corrected(spec: &Spec) -> bool {
    match spec.solver.quadrature {
        Quadrature::Corrected => true,
        Quadrature::Published => false,
    }
}

impl Setting {
    fn new(spec: &Spec, progress: &Progress) -> Self {
        let mesh = Mesh::new(&spec.domain);
        Self {
            spec: spec.clone(),
            mesh,
            boundary: Boundary::new(spec, mesh),
            currents: Currents::new(spec, mesh),
            charge: charge::density(spec),
            progress: progress.clone(),
        }
    }

    fn kernel(&self, kappa: f64) -> Kernel {
        Kernel {
            mesh: self.mesh,
            kappa,
            is_corrected: is_corrected(&self.spec),
        }
    }

    fn operator(&self, kappa: f64) -> Result<Operator> {
        let solver = &self.spec.solver;
        Operator::new(self.kernel(kappa), &self.boundary, solver, &self.progress)
    }

    fn centres(&self) -> Reader {
        Reader::cubic(&self.mesh, &self.mesh.points(Set::Cells))
    }

    /// ρ; empty without charge.
    fn charge_at(&self, time: f64) -> Scalar {
        let sample = |density: &Formula| {
            Scalar::sample(&self.mesh, |points| density.sample(points.axes(), time))
        };
        self.charge.as_ref().map(sample).unwrap_or_default()
    }
}
