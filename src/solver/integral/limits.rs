//! What this solver can run, where it is inaccurate, and how much memory it takes.

use super::{
    charge,
    equations::Representation,
    is_corrected, kappa,
    mesh::{Mesh, Set},
    polynomial::MIN_CELLS,
};
use crate::{
    check::Finding,
    formula::Variable,
    geometry::{Axis, Face},
    scenario::{Boundary, Formulation, Model, Spec, Summation, WallKind, Word},
    solver::{krylov::Gmres, time::SLOTS},
};

/// The largest ratio of a cell's longest side to its shortest.
const MAX_ASPECT: f64 = 4.0;
/// The same with absorbing walls, where runs grow without bound from about twice this.
const MAX_OPEN_ASPECT: f64 = 2.0;

/// The largest κh with absorbing walls. From about twice this, runs grow without bound.
const MAX_OPEN_SCREENING: f64 = 4.0;

/// Beyond these, w is nearly a gradient, and B = −(curl w)/ε is off by some percent on usual grids.
const MAX_OPEN_COURANT: f64 = 50.0;
const MAX_CHARGED_DRIFT: f64 = 0.005;

const USE_LATTICE: &str = "The lattice solver can: set solver.method to lattice";

/// Why this solver cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let checks = [unsupported_physics, unsupported_grid, unsupported_source];
    if let Some(what) = checks.iter().find_map(|check| check(spec)) {
        return Some(format!("the paper's solver cannot {what}. {USE_LATTICE}"));
    }
    let method = spec.solver.method;
    if !Representation::of(method).is_coupled && is_open(spec) {
        return Some(format!(
            "the {} method solves for each component alone, but an absorbing wall couples them. \
             The vector method can: set solver.method to vector",
            method.word()
        ));
    }
    let aspect = aspect(spec);
    (!is_corrected(spec) && aspect > 1.0 + 1e-9).then(|| {
        format!(
            "the published quadrature needs cubes, and these cells are {aspect:.3} times as long \
             as wide. The corrected one can take them: set solver.quadrature to corrected"
        )
    })
}

/// Takes the scenario apart field by field, so that a new key must be admitted here.
fn unsupported_physics(spec: &Spec) -> Option<String> {
    let Spec {
        model,
        solver,
        objects,
        // The walls and the patches are checked through `Boundary`, and the sources by their charge.
        walls: _,
        patches: _,
        currents: _,
        // Any value of these will do, on a grid that `unsupported_grid` lets through.
        epsilon: _,
        domain: _,
        time: _,
        initial: _,
        charge: _,
        probes: _,
        exact: _,
        title: _,
        description: _,
        topic: _,
        constants: _,
        view: _,
        panes: _,
    } = spec;
    let model = match model {
        Model::Maxwell => None,
        Model::Darwin => {
            Some("run Darwin's model, which has no screened Green's function".to_owned())
        }
    };
    let formulation = match solver.formulation {
        Formulation::W => None,
        gauge @ (Formulation::Lorenz | Formulation::Coulomb) => Some(format!(
            "run the {} formulation, since its wall conditions are those of w",
            gauge.word()
        )),
    };
    let walls = visible(spec).find_map(|part| match part.condition(spec).kind {
        WallKind::Conductor | WallKind::Absorbing => None,
        kind @ (WallKind::Magnetic | WallKind::Periodic) => Some(format!(
            "take {} walls, since it has integral equations only for conducting and absorbing ones",
            kind.word()
        )),
    });
    let objects = (!objects.is_empty())
        .then(|| "take objects, since it has panels only on the walls of the box".to_owned());
    model.or(formulation).or(walls).or(objects)
}

fn unsupported_grid(spec: &Spec) -> Option<String> {
    let (domain, kappa) = (&spec.domain, kappa(spec, spec.time.scheme));
    let thin = Axis::ALL
        .into_iter()
        .find(|axis| domain.cells[axis.index()] < MIN_CELLS);
    let max_aspect = match is_open(spec) {
        true => MAX_OPEN_ASPECT,
        false => MAX_ASPECT,
    };
    Some(if domain.is_graded() {
        "take a graded grid, since its weights are those of equal cells".to_owned()
    } else if let Some(axis) = thin {
        format!(
            "take {} cells along {axis}, since its local polynomials need {MIN_CELLS}",
            domain.cells[axis.index()]
        )
    } else if aspect(spec) > max_aspect * (1.0 + 1e-9) {
        format!(
            "take cells that are {:.1} times as long as wide, since its quadratures allow at most \
             {max_aspect} with these walls",
            aspect(spec)
        )
    } else if !reaches_the_walls(spec, kappa) {
        format!(
            "take absorbing walls at c·δt/h = {:.3} in the {} scheme: below {:.3} its Green's \
             function dies out between a wall and the nearest cells",
            spec.courant(),
            spec.time.scheme.name(),
            spec.courant() * screening(spec, kappa) / MAX_OPEN_SCREENING
        )
    } else {
        return None;
    })
}

fn unsupported_source(spec: &Spec) -> Option<String> {
    let source = charge::unstated(spec)?;
    Some(format!(
        "take {source}, which leaves charge behind: it must know ρ beforehand"
    ))
}

/// The walls and patches that no later patch hides.
fn visible(spec: &Spec) -> impl Iterator<Item = Boundary> {
    Face::ALL
        .into_iter()
        .flat_map(|face| Boundary::visible(spec, face))
}

fn is_open(spec: &Spec) -> bool {
    spec.has_wall(WallKind::absorbs)
}

fn aspect(spec: &Spec) -> f64 {
    Mesh::new(&spec.domain).coarsest() / spec.domain.smallest_spacing()
}

/// Whether the kernel at this κ still couples every absorbing wall to the cells next to it.
pub(super) fn reaches_the_walls(spec: &Spec, kappa: f64) -> bool {
    !is_open(spec) || screening(spec, kappa) <= MAX_OPEN_SCREENING * (1.0 + 1e-9)
}

/// κh
fn screening(spec: &Spec, kappa: f64) -> f64 {
    kappa * Mesh::new(&spec.domain).coarsest()
}

/// Doubts about running the scenario on this solver.
pub(crate) fn findings(spec: &Spec) -> Vec<Finding> {
    let (is_published, is_open) = (!is_corrected(spec), is_open(spec));
    let open_axes = Axis::ALL.into_iter().filter(|&axis| {
        visible(spec).any(|part| part.absorbs(spec) && part.face(spec).axis == axis)
    });
    let has_changing_charge = charge::density(spec).is_some_and(|it| it.uses(Variable::T));
    // The false B of a changing charge grows with c·t·h²/L³, and its true B shrinks with ε.
    let side = spec.domain.size.into_iter().fold(f64::INFINITY, f64::min);
    let drift =
        spec.time.end / spec.epsilon * Mesh::new(&spec.domain).coarsest().powi(2) / side.powi(3);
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
            has_changing_charge && drift / spec.epsilon.min(1.0) > MAX_CHARGED_DRIFT,
            "with a charge that changes, the paper's solver has an error in B that grows like t·h²/ε, \
             and this run's is too high to trust: take more cells, raise ε, or set solver.method to lattice",
        ),
    ];
    let raised = doubts.into_iter().filter(|&(applies, _)| applies);
    let key = if is_published {
        "solver.quadrature"
    } else {
        "solver.method"
    };
    raised
        .map(|(_, words)| Finding::new(key, words, ""))
        .collect()
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    let mesh = Mesh::new(&spec.domain);
    let is_coupled = Representation::of(spec.solver.method).is_coupled;
    // Numbers for each cell: the levels and their temporaries, the kernel's weights and the probes'.
    let levels = 4 * (SLOTS + 8);
    let weights = match (spec.solver.summation, is_coupled) {
        (Summation::Fft, false) => 100,
        (Summation::Fft, true) => 180,
        (Summation::Treecode | Summation::Pairwise, _) => 110,
    };
    let per_cell = levels + weights + 4 * spec.probes.len();
    let directions = if is_open(spec) {
        Gmres::RESTART
    } else {
        Gmres::RESTART / 3
    };
    let per_panel = 3 * directions + 8 * spec.probes.len();
    let numbers = |count: usize, each: usize| count as u64 * each as u64;
    8 * (numbers(mesh.count(Set::Cells), per_cell) + numbers(mesh.panel_count(), per_panel))
}
