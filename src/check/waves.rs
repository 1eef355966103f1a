//! The free waves in the initial fields: the part that is neither static nor induced by the currents.

use super::{
    Finding, percent,
    samples::{SampleGrid, square_sum},
};
use crate::{
    formula::{
        Formula, VectorFormula,
        vector::{curl, difference, rate, scaled, slope},
    },
    geometry::{Axis, Point},
    scenario::Spec,
};

/// With more densities than this, the initial fields are assumed to hold no free wave.
const MAX_DENSITIES: usize = 16;
const NEGLIGIBLE: f64 = 0.01;

#[derive(Clone, Copy)]
pub(super) struct FreeWaves {
    /// The root mean square of the wavenumber, in all and along each axis.
    pub wavenumber: f64,
    pub along: [f64; 3],
    /// The share of E's derivatives, and of B's, that belongs to waves.
    shares: [f64; 2],
    strongest: Point,
}

impl FreeWaves {
    pub fn of(spec: &Spec, points: &SampleGrid) -> Option<Self> {
        let (e, b) = (&spec.initial.e, &spec.initial.b);
        if e.iter().chain(b).all(Formula::is_zero) {
            return None;
        }
        let square = |field: &VectorFormula| square_sum(&points.lengths(field, 0.0));
        let slopes = [e, b].map(|field| {
            Axis::ALL.map(|axis| match spec.is_flat(axis) {
                true => 0.0,
                false => square(&field.each_ref().map(|part| slope(part, axis))),
            })
        });
        let (curl_e, curl_b) = (curl(e), curl(b));
        let mut curls = [square(&curl_e), square(&curl_b)];
        match total_density(spec) {
            None => curls = [0.0; 2],
            Some(j) if j.iter().all(Formula::is_zero) => {}
            Some(j) => {
                curls[1] = curls[1].min(square(&difference(&curl_b, &j)));
                // Darwin's own E has curl curl E = −ε ∂ₜJ.
                let induced = scaled(-spec.epsilon, &rate(&j));
                if square(&difference(&curl(&curl_e), &induced)) < 1e-4 * square(&induced) {
                    curls[0] = 0.0;
                }
            }
        }
        let sizes = points.lengths(e.iter().chain(b), 0.0);
        let total = square_sum(&sizes);
        let shares = [0, 1].map(|n| match slopes[n].iter().sum::<f64>() {
            all if all > 0.0 => (curls[n] / all).sqrt().min(1.0),
            _ => 0.0,
        });
        (total > 0.0 && shares.iter().any(|&share| share > NEGLIGIBLE)).then(|| Self {
            wavenumber: ((curls[0] + curls[1]) / total).sqrt(),
            along: [0, 1, 2].map(|axis| ((slopes[0][axis] + slopes[1][axis]) / total).sqrt()),
            shares,
            strongest: points.peak(&sizes).at,
        })
    }

    pub fn in_darwins_model(self, spec: &Spec) -> Option<Finding> {
        let [in_e, in_b] = self.shares;
        let (key, what, fate) = match spec.time.scheme {
            _ if spec.model.has_waves() => return None,
            _ if in_b <= NEGLIGIBLE => (
                "initial.E",
                format!("the curl of E is {} of its gradient", percent(in_e)),
                "E loses that part within three steps, with its energy",
            ),
            scheme => (
                "initial.B",
                format!("curl B − J is {} of B's gradient", percent(in_b)),
                if scheme.rings() {
                    "This scheme keeps it, as a false ringing with a period of four steps"
                } else {
                    "B drops to the currents' own field in one step, with a jolt in E"
                },
            ),
        };
        let message = format!(
            "the initial fields hold a free wave ({what}), and Darwin's model has none. {fate}"
        );
        let fix = "Start from static fields, or set model to maxwell";
        Some(
            Finding::new(key, message, fix)
                .at(self.strongest)
                .mended_by(super::Remedy::new("model", "maxwell")),
        )
    }
}

/// The sum of the current densities. Wires and dipoles are left out: their J is zero at every
/// sample point.
pub(super) fn total_density(spec: &Spec) -> Option<VectorFormula> {
    let (mut total, mut densities) = (VectorFormula::default(), 0..MAX_DENSITIES);
    for current in &spec.currents {
        if let Some(shape) = current.shape.density() {
            densities.next()?;
            for (sum, part) in total.iter_mut().zip(shape) {
                *sum = sum.clone() + part.clone() * current.signal.clone();
            }
        }
    }
    Some(total)
}
