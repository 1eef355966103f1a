//! The Darwin limit: the distance from Maxwell's fields to Darwin's as ε = v/c falls, at a fixed δt.
//!
//! An asymptotic-preserving scheme gives a distance of O(ε²), whose order each pair of rows measures.

use std::time::Duration;

use super::{
    OrderDoubt, noise_floor,
    order::Observed,
    study::{Mark, Parameter, distinct, varied},
    warnings::unrecorded_warnings,
};
use crate::{
    field::{Field, FieldSource, Quantity, WeightedPoints},
    geometry::Axis,
    scenario::{Edit, Model, Scenario, Spec, Word},
    simulation::{Simulation, preflight},
    support::{
        error::{Diagnostic, Error, Result},
        numbers::number,
        platform::Instant,
        progress::Progress,
    },
};

/// A study of the Darwin limit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitStudy {
    /// One for each ε, in the order given.
    pub rows: Vec<LimitRow>,
    /// The warnings of all the runs, each once. One that only some rows have names their ε.
    pub warnings: Vec<String>,
    /// The warnings of each row's two runs.
    pub(crate) row_warnings: Vec<Vec<String>>,
}

/// The two models at one ε.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LimitRow {
    /// v/c.
    pub epsilon: f64,
    /// Their distance in B.
    pub b: Distance,
    /// Their distance in E.
    pub e: Distance,
    /// The steps that each run took.
    pub steps: u64,
    /// The steps that the explicit scheme would need to stay stable.
    pub explicit_steps: u64,
    /// The mean time of a step of Maxwell's equations.
    pub step_time: Duration,
}

/// How far one field of Maxwell's lies from Darwin's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The largest L2 distance over the steps, divided by the largest L2 norm of Darwin's field.
    /// NaN if Darwin's field is zero throughout and Maxwell's is not.
    pub relative: f64,
    /// The power of ε at which it changed from the row before.
    pub order: Option<f64>,
    /// Why the order cannot be trusted, or why it or the distance is missing.
    pub doubt: Option<OrderDoubt>,
}

/// The default values of ε.
pub(crate) const USUAL_EPSILONS: [f64; 7] = [1.0, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4];

/// The rows of [`limit_study`], without its warnings.
pub fn limit(
    scenario: &Scenario,
    epsilons: &[f64],
    progress: &Progress,
) -> Result<Vec<LimitRow>, Error> {
    limit_study(scenario, epsilons, progress).map(|study| study.rows)
}

/// Runs the scenario under both models at each ε, in the order given.
///
/// If any of the runs would be refused, it fails before the first.
pub fn limit_study(
    scenario: &Scenario,
    epsilons: &[f64],
    progress: &Progress,
) -> Result<LimitStudy, Error> {
    if !scenario.spec().time.scheme.is_implicit() {
        let message =
            "the explicit scheme has no Darwin limit: with δt fixed it blows up as ε falls";
        return Err(Diagnostic::new(message)
            .with_key("time.scheme")
            .with_help("choose an implicit scheme")
            .into());
    } else if epsilons.is_empty() {
        return Err(Error::input("the study needs at least one ε"));
    }
    let locate = |epsilon: f64, error| Parameter::Epsilon.locate(number(epsilon), error);
    let pair = |&epsilon: &f64| {
        let maxwell = variant(scenario, epsilon, Model::Maxwell)?;
        let darwin = variant(scenario, epsilon, Model::Darwin)?;
        preflight(&[&maxwell, &darwin]).map_err(|error| locate(epsilon, error))?;
        Ok([maxwell, darwin])
    };
    let pairs: Vec<_> = epsilons.iter().map(pair).collect::<Result<_>>()?;
    let (mut rows, mut row_warnings) = (Vec::new(), Vec::new());
    for (index, pair) in pairs.iter().enumerate() {
        let overall = |share| (index as f64 + share) / pairs.len() as f64;
        let (row, warnings) =
            compare(pair, progress, overall).map_err(|error| locate(epsilons[index], error))?;
        rows.push(row);
        row_warnings.push(warnings);
    }
    observe_orders(epsilons, rows.iter_mut().map(|row| &mut row.b).collect());
    observe_orders(epsilons, rows.iter_mut().map(|row| &mut row.e).collect());
    let labelled = epsilons.iter().zip(&row_warnings);
    let labelled = labelled.map(|(&epsilon, warnings)| (number(epsilon), warnings.as_slice()));
    Ok(LimitStudy {
        warnings: Parameter::Epsilon.merge_warnings(&Vec::from_iter(labelled)),
        rows,
        row_warnings,
    })
}

impl LimitStudy {
    /// Sentences that say which orders cannot be trusted, and why.
    pub fn notes(&self) -> Vec<String> {
        let marks = self.rows.iter().flat_map(|row| {
            (row.distances().into_iter()).filter_map(|(quantity, distance)| {
                Some(Mark {
                    value: number(row.epsilon),
                    field: quantity.name().to_owned(),
                    doubt: distance.doubt?,
                })
            })
        });
        Parameter::Epsilon.notes(marks)
    }
}

impl LimitRow {
    pub(crate) fn distances(&self) -> [(Quantity, Distance); 2] {
        [(Quantity::B, self.b), (Quantity::E, self.e)]
    }
}

/// Fills in one field's orders. A doubt about a distance passes to both orders that use it.
fn observe_orders(epsilons: &[f64], mut distances: Vec<&mut Distance>) {
    /// The order that theory gives.
    const ORDER: f64 = 2.0;
    /// Under this, a distance that stops falling is put down to round-off and the solvers' tolerance.
    const TINY: f64 = 1e-8;
    let measured: Vec<Distance> = distances.iter().map(|distance| **distance).collect();
    let observed = |index: usize| {
        let (before, now) = (measured[index.checked_sub(1)?], measured.get(index)?);
        let span = (epsilons[index - 1] / epsilons[index]).ln();
        let order = (before.relative / now.relative).ln() / span;
        let log_scale = epsilons[index].ln();
        order.is_finite().then_some(Observed { order, log_scale })
    };
    for (index, distance) in distances.iter_mut().enumerate().skip(1) {
        let (before, now) = (measured[index - 1], observed(index));
        let mut neighbours = [index - 1, index + 1].into_iter().filter_map(observed);
        let is_unsettled =
            now.is_some_and(|now| !now.is_near(ORDER) && !neighbours.any(|it| now.agrees_with(it)));
        let reason = match distance.relative < TINY && now.is_some_and(|now| now.order < ORDER) {
            true => OrderDoubt::RoundOff,
            false => OrderDoubt::EpsilonTooLarge,
        };
        distance.order = now.map(|now| now.order);
        distance.doubt = (distance.doubt.or(before.doubt)).or(is_unsettled.then_some(reason));
    }
}

/// The steps in which the explicit scheme would reach the end, at its longest stable step.
fn explicit_steps(spec: &Spec) -> u64 {
    ((spec.time.end / spec.explicit_dt_limit()).ceil() as u64).max(1)
}

/// A step or an end that is a formula in ε is pinned to its value in the scenario.
fn variant(scenario: &Scenario, epsilon: f64, model: Model) -> Result<Scenario> {
    let spec = scenario.spec();
    varied(
        scenario,
        vec![
            Edit::Set("epsilon".into(), epsilon.into()),
            Edit::Set("model".into(), model.word().into()),
            Edit::Set("time.dt".into(), spec.dt().into()),
            Edit::Set("time.end".into(), spec.time.end.into()),
        ],
    )
}

/// The row without its orders, and the warnings of its two runs.
fn compare(
    [maxwell, darwin]: &[Scenario; 2],
    progress: &Progress,
    overall: impl Fn(f64) -> f64,
) -> Result<(LimitRow, Vec<String>)> {
    let spec = maxwell.spec();
    let part = progress.for_part();
    let mut darwin = Simulation::with_progress(darwin, &part)?;
    let mut maxwell = Simulation::with_progress(maxwell, &part)?;
    let mut largest = [Quantity::B, Quantity::E].map(|quantity| Largest {
        quantity,
        distance: 0.0,
        norm: 0.0,
    });
    let (mut stepping, mut peak_energy) = (Duration::ZERO, maxwell.reading().energy);
    for step in 0..spec.steps() {
        progress.report(
            "comparing with Darwin's model",
            overall(step as f64 / spec.steps() as f64),
        )?;
        let clock = Instant::now();
        maxwell.step()?;
        stepping += clock.elapsed();
        darwin.step()?;
        peak_energy = peak_energy.max(maxwell.reading().energy);
        largest
            .iter_mut()
            .for_each(|largest| largest.update(&maxwell, &darwin));
    }
    let rings = maxwell.rings() || darwin.rings();
    let [b, e] = largest.map(|largest| largest.relative(spec, peak_energy, rings));
    let mut warnings = unrecorded_warnings(&maxwell);
    let of_darwin = unrecorded_warnings(&darwin).into_iter();
    let of_darwin: Vec<_> = of_darwin.filter(|it| !warnings.contains(it)).collect();
    warnings.extend((of_darwin.iter()).map(|warning| format!("in Darwin's model: {warning}")));
    let row = LimitRow {
        epsilon: spec.epsilon,
        b,
        e,
        steps: spec.steps(),
        explicit_steps: explicit_steps(spec),
        step_time: stepping.div_f64(spec.steps() as f64),
    };
    Ok((row, distinct(warnings)))
}

/// The largest squared L2 norms so far.
struct Largest {
    quantity: Quantity,
    distance: f64,
    norm: f64,
}

impl Largest {
    fn update(&mut self, maxwell: &Simulation, darwin: &Simulation) {
        let (mut distance, mut norm) = (0.0, 0.0);
        let grid = WeightedPoints::cell_centres(&darwin.spec().domain);
        for axis in Axis::ALL {
            let read = |run: &Simulation| run.component(self.quantity, axis, &grid.points);
            if let (Some(full), Some(limit)) = (read(maxwell), read(darwin)) {
                norm += grid.integrate(&limit, |value| value * value);
                distance += grid.integrate(&(full - limit), |value| value * value);
            }
        }
        self.distance = self.distance.max(distance);
        self.norm = self.norm.max(norm);
    }

    fn relative(self, spec: &Spec, peak_energy: f64, rings: bool) -> Distance {
        // Darwin's E is of order ε beside B, so it counts as zero only far below the usual floor.
        let floor = 1e-3 * noise_floor(spec, Field::new(self.quantity, None), peak_energy);
        let zero = floor * floor * spec.domain.size.iter().product::<f64>();
        let (relative, doubt) = match (self.distance / self.norm).sqrt() {
            _ if self.norm.max(self.distance) <= zero => (0.0, Some(OrderDoubt::RoundOff)),
            _ if self.norm <= zero => (f64::NAN, Some(OrderDoubt::ZeroField)),
            relative if rings => (relative, Some(OrderDoubt::Ringing)),
            relative => (relative, (relative < 1e-13).then_some(OrderDoubt::RoundOff)),
        };
        Distance {
            relative,
            order: None,
            doubt,
        }
    }
}
