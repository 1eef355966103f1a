//! The formulas that drive a run: whether they start abruptly, and where one is not finite.

use ndarray::Array3;

use super::Simulation;
use crate::{
    check::{self, Finding},
    field::Points,
    formula::Variable,
    geometry::{Axis, Point},
    scenario::{KeyedFormula, Spec},
    support::numbers::significant,
};

/// The formula's values at those of the points that lie in its region.
fn sample(drive: &KeyedFormula, spec: &Spec, points: &mut Points, time: f64) -> Array3<f64> {
    if let Some([low, high]) = drive.on.map(|part| part.extent(spec)) {
        for (d, along) in points.0.iter_mut().enumerate() {
            along
                .iter_mut()
                .for_each(|at| *at = at.clamp(low[d], high[d]));
            along.dedup();
        }
    }
    drive.formula.sample(points.axes(), time)
}

/// Whether a run that starts at `time` may find B out of step with its sources: it starts from a
/// B, or some source is already over 1% of its peak.
pub(super) fn start_abruptly(spec: &Spec, time: f64) -> bool {
    const TIMES: u32 = 64;
    const POINTS: u32 = 9;
    let along =
        |size: f64| (0..POINTS).map(move |n| size * (f64::from(n) + 0.382) / f64::from(POINTS));
    let points = Points(spec.domain.size.map(|size| along(size).collect()));
    let is_on = |drive: KeyedFormula| {
        let size = |time| {
            let values = sample(&drive, spec, &mut points.clone(), time);
            values.fold(0.0, |max, value| value.abs().max(max))
        };
        let mut times =
            (1..=TIMES).map(|n| spec.time.end * (f64::from(n) - 0.382) / f64::from(TIMES));
        let now = size(time);
        // A source so narrow that the points miss it counts as on.
        !drive.formula.is_zero() && times.all(|later| now >= 0.01 * size(later))
    };
    let currents = spec.currents.iter().flat_map(|current| {
        let is_path = current.shape.brings_charge();
        let parts = current.time_dependence().into_iter();
        parts.map(move |part| match is_path {
            true => part.derivative(Variable::T),
            false => part,
        })
    });
    let currents = currents.map(|formula| KeyedFormula::scalar(String::new(), &formula));
    let has_b =
        time > 0.0 || spec.initial.has_file() || spec.initial.b.iter().any(|part| !part.is_zero());
    has_b || currents.chain(spec.incoming_formulas()).any(is_on)
}

impl Simulation {
    /// The first of the formulas that is not finite on the grid at the first such time.
    pub(super) fn find_not_finite(
        &self,
        drives: &[KeyedFormula],
        times: impl IntoIterator<Item = f64>,
    ) -> Option<Finding> {
        let fault = |drive: &KeyedFormula, time: f64| {
            let mut points = self
                .own_points(drive.quantity, drive.component.unwrap_or(Axis::X))
                .points;
            let values = sample(drive, self.spec(), &mut points, time);
            let ((i, j, k), _) = values
                .indexed_iter()
                .find(|(_, value)| !value.is_finite())?;
            let at = Point::new(points.0[0][i], points.0[1][j], points.0[2][k]);
            let place = match values.iter().any(|value| value.is_finite()) {
                true => format!(" and (x, y, z) = {}", check::place(at)),
                false => String::new(),
            };
            let message = format!(
                "{} is not finite at t = {}{place}",
                drive.key,
                significant(time, 6)
            );
            let fix = "Look for a division by zero, or a root or logarithm of a negative number";
            Some(Finding::new(&drive.key, message, fix))
        };
        let mut times = times.into_iter();
        times.find_map(|time| drives.iter().find_map(|drive| fault(drive, time)))
    }
}
