//! The boundary integral solver of Cheng, Christlieb, Guo and Ong, *An Asymptotic Preserving Maxwell
//! Solver Resulting in the Darwin Limit of Electrodynamics*: collocation with the free-space Green's
//! function, constant cells in the box, constant panels on the walls, and GMRES.
//!
//! The [gradient part](gradient) of w is split off. For the rest, which has no divergence, each solve
//! is the modified Helmholtz equation (κ² − Δ) w = F.
//! The kernel G = exp(−κr)/(4πr) is positive, so (κ² − Δ) G = +δ; the paper's has the other sign.
//! Normals point out of the box, ∇G is taken at the target, and limits on a wall are from inside.

mod boundary;
mod cells;
mod charge;
mod corrections;
mod currents;
mod cut;
mod equations;
mod fields;
mod gradient;
mod kernel;
mod level;
mod limits;
mod mesh;
mod operator;
mod polynomial;
mod preconditioner;
mod probe;
mod resolvent;
mod section;
mod sharpening;
mod solve;
mod start;
mod sums;
mod system;

use std::sync::{Arc, OnceLock};

use boundary::Boundary;
use cells::Cells;
use corrections::Forcing;
use currents::Currents;
use gradient::Gradients;
use kernel::Kernel;
use level::Level;
pub(crate) use limits::{findings, memory_needed, refusal};
use mesh::{Components, Mesh};
use solve::Inverse;
use start::StartFields;

use crate::{
    field::Start,
    formula::Formula,
    geometry::{Axis, Point},
    scenario::{Quadrature, Scheme, Spec},
    solver::{
        time::{self, Discretisation, WeightedTime},
        yee::source,
    },
    support::{error::Result, progress::Progress},
};

struct Integral {
    setting: Setting,
    start: StartFields,
    slots: Vec<Level>,
    probes: Vec<Point>,
    /// At the κ of the last solve.
    inverse: Option<Inverse>,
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
    cells: Arc<Cells>,
    currents: Currents,
    gradients: Gradients,
    /// The ρ that the scenario gives.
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
    /// The φ whose gradient the other parts leave out.
    potential: Vec<f64>,
}

/// Sets the solver up for a scenario that [`refusal`] has let through.
pub(crate) fn build(
    spec: &Spec,
    start: &Start<'_>,
    progress: &Progress,
) -> Result<Box<dyn Discretisation>> {
    progress.report("sampling the fields", 0.0)?;
    let setting = Setting::new(spec, progress)?;
    let fields = StartFields::new(&setting, start)?;
    // A run that goes on from another may begin with steps of another scheme, at another κ.
    let inverse = (start.time == 0.0)
        .then(|| Inverse::new(&setting, kappa(spec, spec.time.scheme), progress));
    Ok(Box::new(Integral {
        inverse: inverse.transpose()?,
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
    fn new(spec: &Spec, progress: &Progress) -> Result<Self> {
        let mesh = Mesh::new(&spec.domain);
        let boundary = Boundary::new(spec, &mesh);
        let cells = Arc::new(Cells::new(spec, &mesh, &boundary, progress)?);
        Ok(Self {
            spec: spec.clone(),
            currents: Currents::new(spec, &mesh, &cells),
            gradients: Gradients::new(spec, boundary.is_open(), None),
            charge: source::charge_density(spec),
            progress: progress.clone(),
            mesh,
            boundary,
            cells,
        })
    }

    /// The setting of another scenario, if this one's fields mean the same there.
    fn changed(&self, spec: &Spec) -> Option<Self> {
        (spec.domain == self.spec.domain && spec.objects == self.spec.objects).then_some(())?;
        let boundary = Boundary::new(spec, &self.mesh);
        let new = Self {
            spec: spec.clone(),
            mesh: self.mesh.clone(),
            cells: Arc::clone(&self.cells),
            currents: Currents::new(spec, &self.mesh, &self.cells),
            gradients: Gradients::new(spec, boundary.is_open(), Some(&self.gradients)),
            charge: source::charge_density(spec),
            progress: self.progress.clone(),
            boundary,
        };
        let fits = new.boundary.absorbs == self.boundary.absorbs
            && new.charge == self.charge
            && new.gradients.has_harmonic_part == self.gradients.has_harmonic_part;
        fits.then_some(new)
    }

    fn kernel(&self, kappa: f64) -> Kernel {
        Kernel {
            mesh: self.mesh.clone(),
            kappa,
            is_corrected: is_corrected(&self.spec),
        }
    }

    /// The weighted sum of g, on all walls.
    fn incoming(&self, sources: &[WeightedTime]) -> Components {
        let mut incoming = [(); 3].map(|()| vec![0.0; self.boundary.panels.len()]);
        for instant in sources {
            (self.boundary).add_incoming(instant.time, instant.weight, &mut incoming);
        }
        incoming
    }

    /// The integral over the absorbing walls of the product of two fields' tangential parts.
    fn on_absorbing_walls(&self, first: &Components, second: &Components) -> f64 {
        let along = |axis: Axis| -> f64 {
            let values = first[axis.index()].iter().zip(&second[axis.index()]);
            let panels = self.boundary.panels.iter().zip(&self.cells.absorbing_areas);
            let terms = panels
                .zip(values)
                .filter(|((panel, _), _)| panel.normal != axis);
            terms.map(|((_, area), (a, b))| area * a * b).sum()
        };
        Axis::ALL.map(along).iter().sum()
    }
}
