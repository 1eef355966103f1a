//! What no solver on the staggered grid can run.

use super::source;
use crate::{
    geometry::Axis,
    scenario::{Spec, WallKind},
};

/// A graded axis's modes take a time that grows as the cube of its cells: some ten seconds for these.
const MAX_GRADED_CELLS: usize = 1024;

/// Why the lattice cannot run the scenario, if it cannot. Cheap.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let domain = &spec.domain;
    let is_too_long = |axis: &Axis| {
        domain.grading[axis.index()].is_some() && domain.cells[axis.index()] > MAX_GRADED_CELLS
    };
    if let Some(axis) = Axis::ALL.into_iter().find(is_too_long) {
        return Some(format!(
            "the graded {axis} axis has {} cells, but its modes can be found for at most \
             {MAX_GRADED_CELLS}: lower domain.cells, or remove its grading",
            domain.cells[axis.index()]
        ));
    }
    let is_magnetic = |kind| kind == WallKind::Magnetic;
    let partly_magnetic = spec
        .patches
        .iter()
        .find(|patch| is_magnetic(patch.wall.kind) != is_magnetic(spec.walls[patch.face].kind));
    let obstacle = match partly_magnetic {
        _ if !spec.objects.is_empty() => "objects".to_owned(),
        Some(patch) => format!(
            "a wall that is only partly magnetic ({})",
            patch.face.name()
        ),
        None => return None,
    };
    source::charge_density(spec).map(|_| {
        format!(
            "a given charge cannot be combined with {obstacle}: Gauss's law is enforced with the \
             empty box's potential, which would put a field along the metal. Remove [charge] and \
             any moving charge, and give the current that brings the charge instead"
        )
    })
}
