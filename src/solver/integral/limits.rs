//! What this solver cannot do, what it does badly, and what it costs.

use super::{
    charge, gmres,
    mesh::{Mesh, Set},
    polynomial::MIN_CELLS,
    usual_kappa,
};
use crate::{
    geometry::Axis,
    scenario::{Formulation, Method, Model, Quadrature, Scheme, Spec, Summation, WallKind, Word},
    solver::time::SLOTS,
};

/// The most that a cell's longest side may be, over its shortest.
const MAX_ASPECT: f64 = 4.0;
/// The same with absorbing walls, where runs grow without bound from about twice this.
const MAX_OPEN_ASPECT: f64 = 2.0;

/// The largest κh with absorbing walls. From about twice this, runs grow without bound.
const MAX_OPEN_SCREENING: f64 = 4.0;

/// Beyond these, w is nearly a gradient, and B = −(curl w)/ε is off by some percent on usual grids.
const MAX_OPEN_COURANT: f64 = 50.0;
const MIN_CHARGED_EPSILON: f64 = 0.1;

const USE_LATTICE: &str = "The lattice solver can: set solver.method to lattice";

/// Why this solver cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    if let Some(what) = beyond_the_method(spec) {
        return Some(format!("the paper's solver cannot {what}. {USE_LATTICE}"));
    }
    let method = spec.solver.method;
    if method != Method::Vector && has(spec, WallKind::Absorbing) {
        return Some(format!(
            "the {} method solves for each component alone, but an absorbing wall couples them. \
             The vector method can: set solver.method to vector",
            method.word()
        ));
    }
    let aspect = aspect(spec);
    (spec.solver.quadrature == Quadrature::Published && aspect > 1.0 + 1e-9).then(|| {
        format!(
            "the published quadrature needs cubes, and these cells are {aspect:.3} times as long \
             as wide. The corrected one can take them: set solver.quadrature to corrected"
        )
    })
}

fn beyond_the_method(spec: &Spec) -> Option<String> {
    let domain = &spec.domain;
    let thin = Axis::ALL
        .into_iter()
        .find(|axis| domain.cells[axis.index()] < MIN_CELLS);
    let most_aspect = match has(spec, WallKind::Absorbing) {
        true => MAX_OPEN_ASPECT,
        false => MAX_ASPECT,
    };
    Some(if spec.time.scheme == Scheme::Explicit {
        "take explicit steps, which have no integral form".to_owned()
    } else if spec.model == Model::Darwin {
        "run Darwin's model, which has no screened Green's function".to_owned()
    } else if spec.solver.formulation != Formulation::W {
        let gauge = spec.solver.formulation.word();
        format!("run the {gauge} formulation, since its wall conditions are those of w")
    } else if let Some(kind) = [WallKind::Magnetic, WallKind::Periodic]
        .into_iter()
        .find(|&kind| has(spec, kind))
    {
        let kind = kind.word();
        format!(
            "take {kind} walls, since it has integral equations only for conducting and absorbing ones"
        )
    } else if !spec.objects.is_empty() {
        "take objects, since it has panels only on the walls of the box".to_owned()
    } else if domain.is_graded() {
        "take a graded grid, since its weights are those of equal cells".to_owned()
    } else if let Some(axis) = thin {
        format!(
            "take {} cells along {axis}, since its local polynomials need {MIN_CELLS}",
            domain.cells[axis.index()]
        )
    } else if aspect(spec) > most_aspect * (1.0 + 1e-9) {
        format!(
            "take cells that are {:.1} times as long as wide, since its quadratures allow at most \
             {most_aspect} with these walls",
            aspect(spec)
        )
    } else if !reaches_the_walls(spec, usual_kappa(spec)) {
        format!(
            "take absorbing walls at c·δt/h = {:.3} in the {} scheme: below {:.3} its Green's \
             function dies out between a wall and the nearest cells",
            spec.courant(),
            spec.time.scheme.name(),
            spec.courant() * screening(spec, usual_kappa(spec)) / MAX_OPEN_SCREENING
        )
    } else {
        let source = charge::unstated(spec)?;
        format!("take {source}, which leaves charge behind: it must know ρ beforehand")
    })
}

fn has(spec: &Spec, kind: WallKind) -> bool {
    spec.walls.any(kind) || spec.patches.iter().any(|patch| patch.wall.kind == kind)
}

fn aspect(spec: &Spec) -> f64 {
    Mesh::new(&spec.domain).coarsest() / spec.domain.smallest_spacing()
}

/// Whether the cells next to every absorbing wall still feel it at this κ.
pub(super) fn reaches_the_walls(spec: &Spec, kappa: f64) -> bool {
    !has(spec, WallKind::Absorbing) || screening(spec, kappa) <= MAX_OPEN_SCREENING * (1.0 + 1e-9)
}

/// κh
fn screening(spec: &Spec, kappa: f64) -> f64 {
    kappa * Mesh::new(&spec.domain).coarsest()
}

/// Doubts about running the scenario on this solver; none if it asks for the lattice.
pub(crate) fn warnings(spec: &Spec) -> Vec<String> {
    if spec.solver.method == Method::Lattice {
        return Vec::new();
    }
    let (is_published, is_open) = (
        spec.solver.quadrature == Quadrature::Published,
        has(spec, WallKind::Absorbing),
    );
    let open_axes = Axis::ALL.into_iter().filter(|&axis| {
        let mut walls = spec.walls.of_kind(WallKind::Absorbing);
        walls.any(|face| face.axis == axis)
    });
    let doubts = [
        (
            is_published,
            "the published quadrature does not converge: its weights act as a false mass that grows \
             like 1/h² at fixed CFL. It is here to reproduce the paper; for results, set \
             solver.quadrature to corrected",
        ),
        (
            is_published && open_axes.count() > 1,
            "the published quadrature can grow without bound where two absorbing walls meet: set \
             solver.quadrature to corrected",
        ),
        (
            is_open && spec.courant() > MAX_OPEN_COURANT,
            "with absorbing walls the paper's solver has an error in B that grows with c·δt/h, and \
             this run's is too high to trust: lower it, or set solver.method to lattice",
        ),
        (
            spec.epsilon < MIN_CHARGED_EPSILON && charge::density(spec).is_some(),
            "with charge the paper's solver has an error in B that grows like h²/ε, and this ε is \
             too low to trust: raise it, or set solver.method to lattice",
        ),
    ];
    let raised = doubts.into_iter().filter(|&(applies, _)| applies);
    raised.map(|(_, words)| words.to_owned()).collect()
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    let mesh = Mesh::new(&spec.domain);
    let is_vector = spec.solver.method == Method::Vector;
    // In numbers for each cell: the levels with those in passing, the weights, and the probes'.
    let levels = 4 * (SLOTS + 8);
    let weights = match (spec.solver.summation, is_vector) {
        (Summation::Fft, false) => 100,
        (Summation::Fft, true) => 180,
        _ => 110,
    };
    let per_cell = levels + weights + 4 * spec.probes.len();
    let directions = if has(spec, WallKind::Absorbing) {
        gmres::RESTART
    } else {
        gmres::RESTART / 3
    };
    let per_panel = 3 * directions + 8 * spec.probes.len();
    let numbers = |count: usize, each: usize| count as u64 * each as u64;
    8 * (numbers(mesh.count(Set::Cells), per_cell) + numbers(mesh.panel_count(), per_panel))
}
