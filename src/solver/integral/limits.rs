//! What this solver can run, where it is inaccurate, and how much memory it takes.

use super::{
    equations::Representation,
    is_corrected, kappa,
    mesh::{Mesh, Set},
    polynomial::MIN_CELLS,
};
use crate::{
    check::Finding,
    geometry::{Axis, Face},
    scenario::{Boundary, Formulation, Model, Shape, Spec, Summation, WallKind, Word},
    solver::{krylov::Gmres, time::SLOTS, yee::source},
};

/// The largest ratio of a cell's longest side to its shortest.
const MAX_ASPECT: f64 = 4.0;
/// The same with absorbing walls, where runs grow without bound from about twice this.
const MAX_OPEN_ASPECT: f64 = 2.0;

/// The largest κh with absorbing walls. From about twice this, runs grow without bound.
const MAX_OPEN_SCREENING: f64 = 4.0;

/// The largest κh with objects. At 4 the dispersive scheme can grow.
const MAX_CUT_SCREENING: f64 = 3.0;
/// The thinnest object, in cells. A thinner one could pass between the nodes.
const MIN_THICKNESS: f64 = 2.0;

/// The smallest radius of an object that is resolved, in cells.
const MIN_RADIUS: f64 = 3.0;

/// For each cell, the treecode's near weights and moments, and the stencils of cut cells, in numbers
/// of eight bytes. They are from the peak memory of runs at 20³ to 60³.
const TREECODE_NUMBERS: usize = 4500;
const CUT_NUMBERS: usize = 1000;

/// Beyond this the published quadrature's B is off by some percent on usual grids.
const MAX_PUBLISHED_COURANT: f64 = 50.0;

/// The refusal of something that the lattice solver can do.
pub(super) fn for_the_lattice(what: &str) -> String {
    format!(
        "the paper's solver cannot {what}. The lattice solver can: set solver.method to lattice"
    )
}

/// Why this solver cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let checks = [unsupported_physics, unsupported_grid, unsupported_object];
    if let Some(what) = checks.iter().find_map(|check| check(spec)) {
        return Some(for_the_lattice(&what));
    }
    let method = spec.solver.method;
    if !Representation::of(method).is_coupled && is_open(spec) {
        return Some(format!(
            "the {} method solves for each component alone, but an absorbing wall couples them. \
             The vector method can: set solver.method to vector",
            method.word()
        ));
    }
    if !spec.objects.is_empty() {
        let has_wire = spec.currents.iter().any(|it| it.shape.ends().is_some());
        if !Representation::of(method).is_coupled {
            return Some(format!(
                "the {} method solves for each component alone, but an object's surface couples \
                 them. The vector method can: set solver.method to vector",
                method.word()
            ));
        } else if !is_corrected(spec) {
            return Some(
                "the published quadrature needs equal cubes, and objects cut them. The corrected \
                 one can take objects: set solver.quadrature to corrected"
                    .to_owned(),
            );
        } else if has_wire && source::charge_density(spec).is_some() {
            return Some(
                "a given ρ does not say what charge a wire leaves on an object. Remove [charge] and \
                 the moving charges, and let the currents carry the charge"
                    .to_owned(),
            );
        }
    }
    if !is_corrected(spec) && spec.domain.is_graded() {
        return Some(
            "the published quadrature needs equal cubes, and this grid is graded. The corrected \
             one can take it: set solver.quadrature to corrected"
                .to_owned(),
        );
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
        // These are checked through `Boundary`, and by `unsupported_object`.
        walls: _,
        patches: _,
        objects: _,
        // These need an open wall.
        waves: _,
        ports: _,
        // Any value of these will do, on a grid that `unsupported_grid` lets through.
        epsilon: _,
        domain: _,
        time: _,
        initial: _,
        currents: _,
        charge: _,
        probes: _,
        fluxes: _,
        lines: _,
        spectrum: _,
        unit_length: _,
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
        kind @ (WallKind::Magnetic | WallKind::Periodic | WallKind::Open | WallKind::Impedance) => Some(format!(
            "take {} walls, since it has integral equations only for conducting and absorbing ones",
            kind.word()
        )),
    });
    model.or(formulation).or(walls)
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
    Some(if let Some(axis) = thin {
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
    } else if let Some((what, limit)) =
        screening_limit(spec).filter(|_| !admits_screening(spec, kappa))
    {
        format!(
            "take {what} at c·δt/h = {:.3} in the {} scheme: below {:.3} its Green's \
             function dies out between a wall and the nearest cells",
            spec.courant(),
            spec.time.scheme.name(),
            spec.courant() * screening(spec, kappa) / limit
        )
    } else {
        return None;
    })
}

fn unsupported_object(spec: &Spec) -> Option<String> {
    let coarsest = Mesh::new(&spec.domain).coarsest();
    spec.objects.iter().enumerate().find_map(|(index, object)| {
        let thickness = match object.shape {
            _ if !object.is_conductor() => {
                let label = spec.object_label(index);
                return Some(format!(
                    "take {label}, which is no conductor, since its Green's function is that of one vacuum"
                ));
            }
            Shape::Prism(_) => {
                return Some(format!("take the prism object.{index}, since its cut cells need smooth faces"));
            }
            Shape::Box { low, high } => (high - low).min(),
            Shape::Sphere { radius, .. } => 2.0 * radius,
            Shape::Cylinder { from, to, radius } => (to - from).norm().min(2.0 * radius),
            // It is judged when the cells are cut.
            Shape::Formula(_) => f64::INFINITY,
        } / coarsest;
        (thickness < MIN_THICKNESS * (1.0 - 1e-9)).then(|| {
            format!(
                "take object.{index}, which is {thickness:.2} cells across, since its cut cells \
                 need {MIN_THICKNESS}"
            )
        })
    })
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

/// The largest ratio of two sides of one cell.
fn aspect(spec: &Spec) -> f64 {
    let mesh = Mesh::new(&spec.domain);
    let ratios = Axis::ALL.into_iter().flat_map(|long| {
        (long.others()).map(|short| mesh.line(long).widest() / spec.domain.spacing(short))
    });
    ratios.fold(1.0, f64::max)
}

/// What limits κh, and to how much.
fn screening_limit(spec: &Spec) -> Option<(&'static str, f64)> {
    let objects = (!spec.objects.is_empty()).then_some(("objects", MAX_CUT_SCREENING));
    objects.or(is_open(spec).then_some(("absorbing walls", MAX_OPEN_SCREENING)))
}

/// Whether the kernel at this κ still couples every surface to the cells next to it.
pub(super) fn admits_screening(spec: &Spec, kappa: f64) -> bool {
    screening_limit(spec).is_none_or(|(_, limit)| screening(spec, kappa) <= limit * (1.0 + 1e-9))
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
            is_published && is_open && spec.courant() > MAX_PUBLISHED_COURANT,
            "with absorbing walls the published quadrature has an error in B that grows with c·δt/h, \
             and this run's is too high to trust: set solver.quadrature to corrected",
        ),
    ];
    let raised = doubts.into_iter().filter(|&(applies, _)| applies);
    let of_quadrature = raised.map(|(_, words)| Finding::new("solver.quadrature", words, ""));
    of_quadrature.chain(tightly_curved(spec)).collect()
}

/// The field around a round object varies on the scale of its radius.
fn tightly_curved(spec: &Spec) -> impl Iterator<Item = Finding> {
    let solid = spec
        .objects
        .iter()
        .enumerate()
        .filter(|(_, object)| !object.outside);
    let coarsest = Mesh::new(&spec.domain).coarsest();
    solid.filter_map(move |(index, object)| {
        let ([from, to], radius) = object.shape.core()?;
        let cells = radius / coarsest;
        (cells < MIN_RADIUS).then(|| {
            let message = format!(
                "object.{index} has a radius of {cells:.1} cells, so the paper's solver can be off by \
                 10% or more around it"
            );
            let fix = format!("Take enough cells for a radius of {MIN_RADIUS}");
            Finding::new(format!("object.{index}"), message, fix).at(nalgebra::center(&from, &to))
        })
    })
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    let mesh = Mesh::new(&spec.domain);
    let is_coupled = Representation::of(spec.solver.method).is_coupled;
    // Numbers for each cell: the levels and their temporaries, the kernel's weights and the probes'.
    let levels = 4 * (SLOTS + 8);
    let (cells, panels) = (mesh.count(Set::Cells), mesh.panel_count());
    let weights = match (spec.solver.summation, is_coupled) {
        _ if spec.uses_treecode() => TREECODE_NUMBERS,
        // Every weight is stored, in half a number.
        _ if spec.has_uneven_cells() => (cells + 4 * panels) / 2 * (cells + panels).div_ceil(cells),
        (Summation::Fft, false) => 100,
        (Summation::Fft, true) => 180,
        (Summation::Treecode | Summation::Pairwise, _) => 110,
    };
    let cut = if spec.objects.is_empty() {
        0
    } else {
        CUT_NUMBERS
    };
    let per_cell = levels + weights + cut + 4 * spec.probes.len();
    let directions = if is_open(spec) {
        Gmres::RESTART
    } else {
        Gmres::RESTART / 3
    };
    let per_panel = 3 * directions + 8 * spec.probes.len();
    let numbers = |count: usize, each: usize| count as u64 * each as u64;
    8 * (numbers(cells, per_cell) + numbers(panels, per_panel))
}
