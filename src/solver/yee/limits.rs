//! What a scenario asks of a solver on the staggered grid, and what none of them can run.

use crate::{
    geometry::{Axis, Face},
    scenario::{Model, Spec, WallKind},
};

/// A graded axis's modes take a time that grows as the cube of its cells: some ten seconds for these.
const MAX_GRADED_CELLS: usize = 1024;

/// A part of a scenario that the lattice solver runs, and that another solver may not.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    Model(Model),
    Wall(Face, WallKind),
    Objects,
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
        .chain(Face::ALL.map(|face| Feature::Wall(face, walls[face].kind)))
        .chain(objects.first().map(|_| Feature::Objects))
        .chain(patches.first().map(|_| Feature::Patches))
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
    let is_magnetic = WallKind::fixes_tangential_b;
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
    spec.has_given_charge().then(|| {
        format!(
            "a given charge cannot be combined with {obstacle}: Gauss's law is enforced with the \
             empty box's potential, which would put a field along the metal. Remove [charge] and \
             any moving charge, and give the current that brings the charge instead"
        )
    })
}
