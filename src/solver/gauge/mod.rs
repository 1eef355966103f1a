//! The Lorenz and Coulomb formulations, which evolve ψ on the nodes and A on the edges.
//!
//! ```text
//! E = −∇ψ − ε ∂ₜA        B = B₀ + curl A
//! Lorenz:   ε² ∂ₜₜψ − Δψ = ρ      ε² ∂ₜₜA − ΔA = J − curl B₀               ε ∂ₜψ + div A = 0
//! Coulomb:          − Δψ = ρ      ε² ∂ₜₜA − ΔA = J − curl B₀ − ε ∇∂ₜψ      div A = 0
//! ```
//!
//! A run starts from −Δψ₀ = ρ, ∂ₜψ = 0, A = 0 and ε ∂ₜA = −E₀ − ∇ψ₀. The pair (A, ψ − ψ₀) then
//! starts from zero, as w does, and takes its place under the schemes. In the box's modes −Δ is
//! |σ|², so every solve is a division. Lorenz's condition is not imposed: it follows from
//! continuity, to the scheme's order.

mod fields;
mod resolvent;
mod slots;
mod sources;

use fields::Probe;
use ndarray::Array3;
use slots::Slots;
use sources::Sources;

use crate::{
    field::{Quantity, Start},
    geometry::Vector,
    scenario::{Formulation, Model, Spec, WallKind, Word},
    solver::{
        time,
        yee::{self, Feature, Grid, WallFlux, modes::Modes, poisson::inverse_square},
    },
    support::{error::Result, progress::Progress},
};

pub(crate) struct Gauge {
    spec: Spec,
    modes: Modes,
    sources: Sources,
    slots: Slots,
    start: StartFields,
    present: Present,
    probes: Vec<Probe>,
    progress: Progress,
}

struct StartFields {
    time: f64,
    /// Moved into a slot when the scheme starts.
    e: Option<Array3<Vector>>,
    b: Array3<Vector>,
    flux: WallFlux,
    charge: Array3<f64>,
}

/// The fields at the latest time that the scheme does not keep in its slots.
struct Present {
    time: f64,
    charge: Array3<f64>,
    psi: Array3<f64>,
    /// w + εA: the w that the run began with, less ∇∫ψ dt by the trapezoidal rule.
    w_rest: Array3<Vector>,
}

/// Why the scenario's gauge cannot run it, if it cannot.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let obstacle = |feature| match feature {
        Feature::Model(Model::Maxwell | Model::Darwin)
        | Feature::Wall(_, WallKind::Conductor | WallKind::Magnetic | WallKind::Periodic) => None,
        Feature::Wall(
            face,
            kind @ (WallKind::Absorbing | WallKind::Open | WallKind::Impedance),
        ) => Some(format!(
            "an {} wall ({}): its condition ties ψ to A, so their equations do not separate",
            kind.adjective(),
            face.name()
        )),
        Feature::Objects if spec.has_matter() => {
            Some("matter: its equations do not separate in the modes of the empty box".into())
        }
        Feature::Objects => Some("objects: each would need a floating potential of its own".into()),
        Feature::Patches => Some("patches: it needs the modes of walls of one type each".into()),
    };
    let Some(obstacle) = yee::features(spec).find_map(obstacle) else {
        return yee::refusal(spec);
    };
    Some(format!(
        "the {} formulation cannot take {obstacle}. Set solver.formulation to w",
        spec.solver.formulation.word()
    ))
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    let levels = time::slots(spec.time.scheme, spec.solver.difference);
    // The start and the present take three more, and making a snapshot or reading a field three.
    let fields = levels + Sources::SNAPSHOTS_KEPT + 6 + spec.currents.len().min(4);
    spec.domain.cell_count().max(1) * (fields * size_of::<slots::Potentials>()) as u64 * 9 / 8
}

impl Gauge {
    pub fn new(spec: &Spec, start: &Start<'_>, progress: &Progress) -> Result<Self> {
        progress.report("finding the box's modes", 0.0)?;
        let modes = Modes::new(Grid::new(spec), None, progress)?;
        let project = |quantity, done| {
            progress.report("transforming the fields", done)?;
            modes.project(start.fields, quantity, "initial")
        };
        let (e, mut b) = (project(Quantity::E, 0.1)?, project(Quantity::B, 0.4)?);
        let flux = WallFlux::new(&modes.grid, |axis, at| {
            start.fields.component(Quantity::B, axis, at)
        });
        if start.time > 0.0 {
            modes.drop_stray_gradient(&mut b, &flux);
        }
        let w_rest = project(Quantity::W, 0.7)?;
        let mut sources = Sources::new(spec, &modes, start.time, &e)?;
        sources.prepare(&modes, [start.time].into_iter());
        let charge = sources.at(start.time).charge.clone();
        Ok(Self {
            spec: spec.clone(),
            sources,
            slots: Slots::new(modes.shape()),
            present: Present {
                time: start.time,
                psi: modes.map(|index, sigma| charge[index] * inverse_square(sigma)),
                charge: charge.clone(),
                w_rest,
            },
            start: StartFields {
                time: start.time,
                e: Some(e),
                b,
                flux,
                charge,
            },
            modes,
            probes: Vec::new(),
            progress: progress.clone(),
        })
    }

    fn is_lorenz(&self) -> bool {
        match self.spec.solver.formulation {
            Formulation::Lorenz => true,
            Formulation::Coulomb | Formulation::W => false,
        }
    }
}
