//! What a scenario asks of a solver on the staggered grid, and what none of them can run.

use crate::{
    geometry::{Axis, Face},
    scenario::{Boundary, MAX_IMAGES, Matter, Model, Property, Spec, WallKind},
};

/// A graded axis's modes take a time that grows as the cube of its cells: some ten seconds for these.
const MAX_GRADED_CELLS: usize = 1024;

/// A part of a scenario that the formulation in w runs, and that another may not.
#[derive(Clone, Copy)]
pub(crate) enum Feature {
    Model(Model),
    Wall(Face, WallKind),
    /// Of metal or of matter.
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
        // These need an open wall, which is a feature.
        waves: _, ports: _,
        // These are no physics.
        fluxes: _, lines: _, spectrum: _, unit_length: _,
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
    let feed = if spec.waves.is_empty() {
        "a port"
    } else {
        "an incident wave"
    };
    if spec.is_fed_from_outside() && !spec.model.has_waves() {
        return Some(format!(
            "Darwin's model has no waves, and so cannot take {feed}: set model to maxwell"
        ));
    } else if spec.is_fed_from_outside() && spec.has_given_charge() {
        return Some(format!(
            "{feed} leaves charge behind its wall, which a given ρ would take away: remove [charge] and any moving charge"
        ));
    }
    let is_plasma = |(_, matter): &(usize, &Matter)| matter.has(Property::PlasmaFrequency);
    let (plasma, _) = spec
        .matter()
        .find(is_plasma)
        .filter(|_| !spec.model.has_waves())?;
    Some(format!(
        "Darwin's model cannot take the plasma in {}, whose current and the displacement current \
         oscillate together: set model to maxwell, or give a conductivity in its place",
        spec.object_label(plasma)
    ))
}

/// Whether the box holds only vacuum and steps of metal, between walls and with charges that the
/// box's own modes can take.
pub(crate) fn is_plain(spec: &Spec) -> bool {
    let is_partly_magnetic = |face: Face| {
        let is_magnetic = |part: &Boundary| part.condition(spec).kind.fixes_tangential_b();
        spec.wall_kind(face).is_none() && Boundary::visible(spec, face).iter().any(is_magnetic)
    };
    let is_empty =
        spec.conductors().next().is_none() && !Face::ALL.into_iter().any(is_partly_magnetic);
    !spec.has_matter()
        && !spec.has_wall(|kind| matches!(kind, WallKind::Open | WallKind::Impedance))
        && !spec.conductors().any(|object| spec.is_cut(object))
        && (is_empty || !spec.has_given_charge())
}
