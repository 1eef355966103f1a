//! What the explicit scheme cannot do, and what it costs.

use crate::{
    scenario::{CurrentShape, Formulation, Method, Model, Spec},
    solver::yee,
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
        return yee::refusal(spec);
    };
    Some(format!("{reason}, or choose an implicit scheme"))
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
