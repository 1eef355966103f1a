//! What the explicit scheme cannot do, and what it costs.

use crate::{
    scenario::{Model, Spec},
    solver::yee::{self, Feature},
};

/// Why the explicit scheme cannot run the scenario, if it cannot.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let obstacle = |feature| match feature {
        Feature::Model(Model::Maxwell)
        | Feature::Wall(..)
        | Feature::Objects
        | Feature::Patches => None,
        Feature::Model(Model::Darwin) => Some(
            "Darwin's model is elliptic, so no explicit scheme can step it: set model to maxwell",
        ),
    };
    let reason = if spec.solver.method.is_integral() {
        "the explicit scheme has no integral form: set solver.method to lattice"
    } else if let Some(reason) = yee::features(spec).find_map(obstacle) {
        reason
    } else if spec.solver.formulation.uses_potentials() {
        "the explicit scheme steps E and B, and knows no gauge: set solver.formulation to w"
    } else {
        return yee::refusal(spec);
    };
    Some(format!("{reason}, or choose an implicit scheme"))
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    let fills_the_box = spec.currents.iter().filter(|it| it.shape.fills_volume());
    // E, B, w and a field being read; a source that fills the box takes three numbers an edge.
    let fields = 4 + 4 * fills_the_box.count().min(8) as u64 + u64::from(spec.charge.is_some());
    let slots = (spec.domain.cells).map(|cells| if cells == 1 { 1 } else { cells as u64 + 1 });
    slots.iter().product::<u64>() * fields * size_of::<[f64; 3]>() as u64
}
