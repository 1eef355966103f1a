//! What the explicit scheme cannot do, the longest step that it can take, and what it costs.

use crate::{
    geometry::{Axis, Face, Side},
    lattice,
    scenario::{CurrentShape, Formulation, Method, Model, Spec, WallKind},
};

/// Why the explicit scheme cannot run the scenario, if it cannot.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let reason = if spec.solver.method != Method::Lattice {
        "the explicit scheme has no integral form: set solver.method to lattice"
    } else if spec.model == Model::Darwin {
        "Darwin's model is elliptic, so no explicit scheme can step it: set model to maxwell"
    } else if spec.solver.formulation != Formulation::W {
        "the explicit scheme steps E and B, and knows no gauge: set solver.formulation to w"
    } else {
        return lattice::refusal(spec);
    };
    Some(format!("{reason}, or choose an implicit scheme"))
}

/// The longest stable step. A single cell counts too, if its walls leave a node to vary on.
pub(crate) fn longest_step(spec: &Spec) -> f64 {
    let single_cells = Axis::ALL
        .into_iter()
        .filter(|axis| spec.domain.cells[axis.index()] == 1);
    let stiffness = single_cells.map(|axis| {
        let open_ends = Side::BOTH.into_iter().filter(|&side| {
            let face = Face { axis, side };
            let patches = spec.patches.iter().filter(|patch| patch.face == face);
            let mut walls = patches.map(|patch| &patch.wall).chain([&spec.walls[face]]);
            walls.any(|wall| matches!(wall.kind, WallKind::Magnetic | WallKind::Absorbing))
        });
        0.5 * open_ends.count() as f64 * spec.domain.spacing(axis).powi(-2)
    });
    (spec.explicit_dt_limit().powi(-2) + stiffness.sum::<f64>() / spec.epsilon.powi(2)).powf(-0.5)
}

pub(crate) fn is_stable(spec: &Spec) -> bool {
    spec.dt() <= longest_step(spec) * (1.0 + 1e-12)
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    let fills_the_box = spec.currents.iter().filter(|current| {
        matches!(
            current.shape,
            CurrentShape::Density(_) | CurrentShape::MovingCharge { .. }
        )
    });
    // E, B, w and a field being read; a source that fills the box takes three numbers an edge.
    let fields = 4 + 4 * fills_the_box.count().min(8) as u64 + u64::from(spec.charge.is_some());
    let slots = (spec.domain.cells).map(|cells| if cells == 1 { 1 } else { cells as u64 + 1 });
    slots.iter().product::<u64>() * fields * size_of::<[f64; 3]>() as u64
}
