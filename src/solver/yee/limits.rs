//! What a scenario asks of a solver on the staggered grid, and what none of them can run.

use crate::{
    geometry::{Axis, Face},
    scenario::{Boundary, MAX_IMAGES, Model, Spec, WallKind},
};

/// A graded axis's modes take a time that grows as the cube of its cells: some ten seconds for these.
const MAX_GRADED_CELLS: usize = 1024;

/// A part of a scenario that the lattice solver runs, and that another solver may not.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    Model(Model),
    Wall(Face, WallKind),
    Objects,
    /// A wall with patches of another kind.
    Patches,
}

pub(crate) fn features(spec: &Spec) -> impl Iterator<Item = Feature> {
    #[rustfmt::skip]
    let Spec {
        model, walls, objects, patches,
        // Every solver on this grid takes these.
        epsilon: _, domain: _, time: _, initial: _, currents: _, charge: _, probes: _, exact: _,
        // These are no physics.
        title: _, description: _, topic: _, constants: _, solver: _, view: _, panes: _,
    } = spec;
    std::iter::once(Feature::Model(*model))
        .chain(
            Face::ALL
                .map(|face| Feature::Wall(face, spec.wall_kind(face).unwrap_or(walls[face].kind))),
        )
        .chain(objects.first().map(|_| Feature::Objects))
        .chain(
            patches
                .iter()
                .find(|patch| spec.wall_kind(patch.face).is_none())
                .map(|_| Feature::Patches),
        )
}

/// Why no solver on this grid can run the scenario, if none can. Cheap.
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
    if let Some(key) = spec.overwound() {
        return Some(format!(
            "{key} reaches through more than {MAX_IMAGES} periods of the box: make it shorter, or \
             raise domain.size along the periodic axes"
        ));
    }
    let partly_magnetic = Face::ALL.into_iter().find(|&face| {
        let is_magnetic = |part: &Boundary| part.condition(spec).kind.fixes_tangential_b();
        spec.wall_kind(face).is_none() && Boundary::visible(spec, face).iter().any(is_magnetic)
    });
    let obstacle = match partly_magnetic {
        _ if !spec.objects.is_empty() => "objects".to_owned(),
        Some(face) => format!("a wall that is only partly magnetic ({})", face.name()),
        None => return None,
    };
    spec.has_given_charge().then(|| {
        format!(
            "a given charge cannot be combined with {obstacle}: Gauss's law is enforced with the \
             empty box's potential, which would put a field along the metal. Remove [charge] and \
             any moving charge, and give the current that brings the charge instead"
        )
    })
}
