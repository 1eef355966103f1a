//! The resolvent of Cheng, Christlieb, Guo and Ong: the free-space Green's function, particles at
//! the cells' centres, flat panels on the walls, and GMRES.
//!
//! It solves the vector Laplace form (κ² − Δ) w = F, with F = u + f − ∇ div w and div w = ∫ρ dt known.
//! The kernel G = exp(−κr)/(4πr) is positive, so (κ² − Δ) G = +δ; the paper's has the other sign.
//! Normals point out of the box, ∇G is taken at the target, and limits on a wall are from inside.

mod boundary;
mod charge;
mod corrections;
mod currents;
mod equations;
mod fields;
mod gmres;
mod kernel;
mod level;
mod limits;
mod mesh;
mod operator;
mod origin;
mod polynomial;
mod probe;
mod resolvent;
mod roughening;
mod solve;
mod sums;
mod system;

use std::{f64::consts::SQRT_2, sync::OnceLock};

use boundary::Boundary;
use corrections::Forcing;
use currents::Currents;
use kernel::Kernel;
use level::{Level, Scalar};
pub(crate) use limits::{memory_needed, refusal, warnings};
use mesh::{Components, Mesh, Set};
use operator::Operator;
use origin::Origin;
use polynomial::Reader;

use crate::{
    field::Start,
    formula::Formula,
    geometry::Point,
    scenario::{Scheme, Spec},
    solver::time::{Discretisation, esdirk},
    support::{error::Result, progress::Progress},
};

struct Integral {
    setting: Setting,
    origin: Origin,
    bank: Vec<Level>,
    probes: Vec<Point>,
    /// At the κ of the last solve.
    operator: Option<Operator>,
    /// Of the last solve. Before there is one, of a trial step, taken when they are first read.
    terms: OnceLock<Terms>,
    /// From a change of settings to the next solve: curl B as the last solve had it.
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
struct Terms {
    kappa: f64,
    /// When its result is w, if it is the w of one instant.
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
    let origin = Origin::new(&setting, start)?;
    // A run that goes on from another may begin with steps of another scheme, at another κ.
    let operator = (start.time == 0.0).then(|| setting.operator(usual_kappa(spec)));
    Ok(Box::new(Integral {
        operator: operator.transpose()?,
        setting,
        origin,
        bank: Vec::new(),
        probes: Vec::new(),
        terms: OnceLock::new(),
        solved_curl_b: None,
    }))
}

/// The κ of the solves that the scenario's scheme asks for.
fn usual_kappa(spec: &Spec) -> f64 {
    match spec.time.scheme {
        Scheme::FourthOrder => fourth_order_kappa(spec),
        _ => SQRT_2 * spec.epsilon / spec.dt(),
    }
}

fn fourth_order_kappa(spec: &Spec) -> f64 {
    spec.epsilon / (esdirk::DIAGONAL * spec.dt())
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
            quadrature: self.spec.solver.quadrature,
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
