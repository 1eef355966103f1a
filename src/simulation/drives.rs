//! The formulas that drive a run: whether they start abruptly, and where one is not finite.

use ndarray::Array3;

use super::Simulation;
use crate::{
    check::{self, Finding},
    field::{Points, Quantity},
    formula::{Formula, Variable, VectorFormula, vector::rate},
    geometry::{Axis, Point},
    scenario::{Boundary, Spec},
    support::numbers::significant,
};

/// One formula of the scenario, or one component of it.
pub(super) struct Drive {
    key: String,
    formula: Formula,
    /// It is read where the solver stores this component of this quantity.
    site: (Quantity, Axis),
    /// The wall or the patch that it is confined to.
    on: Option<Boundary>,
}

impl Drive {
    pub fn components(key: String, field: &VectorFormula, quantity: Quantity) -> [Self; 3] {
        Axis::ALL.map(|axis| Self {
            key: key.clone(),
            formula: field[axis.index()].clone(),
            site: (quantity, axis),
            on: None,
        })
    }

    fn scalar(key: String, formula: &Formula) -> Self {
        Self {
            key,
            formula: formula.clone(),
            site: (Quantity::Charge, Axis::X),
            on: None,
        }
    }

    /// Every formula that a step reads.
    pub fn all(spec: &Spec) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, current) in spec.currents.iter().enumerate() {
            let key = |part| format!("current.{index}.{part}");
            all.push(Self::scalar(key("signal"), &current.signal));
            if let Some(density) = current.shape.density() {
                all.extend(Self::components(key("J"), density, Quantity::J));
            }
            if let Some((path, ..)) = current.shape.moving_charge() {
                all.extend(Self::components(key("path"), path, Quantity::J));
                all.extend(Self::components(key("path"), &rate(path), Quantity::J));
            }
        }
        all.extend(
            spec.charge
                .iter()
                .map(|it| Self::scalar("charge.density".to_owned(), it)),
        );
        all.extend(Self::incoming(spec));
        all
    }

    /// The tangential components of the incoming data.
    fn incoming(spec: &Spec) -> impl Iterator<Item = Self> {
        Boundary::all(spec).flat_map(move |part| {
            let (key, wall) = (format!("{}.incoming", part.key()), part.condition(spec));
            let components = Self::components(key, &wall.incoming, Quantity::E).into_iter();
            let is_tangential = move |drive: &Self| drive.site.1 != part.face(spec).axis;
            components.filter(is_tangential).map(move |drive| Self {
                on: Some(part),
                ..drive
            })
        })
    }

    /// Its values at those of the points that lie in its region.
    fn sample(&self, spec: &Spec, points: &mut Points, time: f64) -> Array3<f64> {
        if let Some([low, high]) = self.on.map(|part| part.extent(spec)) {
            for (d, along) in points.0.iter_mut().enumerate() {
                along
                    .iter_mut()
                    .for_each(|at| *at = at.clamp(low[d], high[d]));
                along.dedup();
            }
        }
        self.formula.sample(points.axes(), time)
    }
}

/// Whether a run that starts at `time` may find B out of step with its sources: it starts from a
/// B, or some source is already over 1% of its peak.
pub(super) fn start_abruptly(spec: &Spec, time: f64) -> bool {
    const TIMES: u32 = 64;
    const POINTS: u32 = 9;
    let along =
        |size: f64| (0..POINTS).map(move |n| size * (f64::from(n) + 0.382) / f64::from(POINTS));
    let points = Points(spec.domain.size.map(|size| along(size).collect()));
    let is_on = |drive: Drive| {
        let size = |time| {
            let values = drive.sample(spec, &mut points.clone(), time);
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
    let currents = currents.map(|formula| Drive::scalar(String::new(), &formula));
    let has_b = time > 0.0 || spec.initial.b.iter().any(|part| !part.is_zero());
    has_b || currents.chain(Drive::incoming(spec)).any(is_on)
}

impl Simulation {
    /// The first of the formulas that is not finite on the grid at the first such time.
    pub(super) fn find_not_finite(
        &self,
        drives: &[Drive],
        times: impl IntoIterator<Item = f64>,
    ) -> Option<Finding> {
        let fault = |drive: &Drive, time: f64| {
            let mut points = self.own_points(drive.site.0, drive.site.1).points;
            let values = drive.sample(self.spec(), &mut points, time);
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
