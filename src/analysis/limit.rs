//! The Darwin limit: the distance from Maxwell's fields to Darwin's as ε = v/c falls, at a fixed δt.
//!
//! An asymptotic-preserving scheme gives a distance of O(ε²), whose order each pair of rows measures.

use std::time::Duration;

use super::run::varied;
use crate::{
    field::{FieldSource, Quantity, WeightedPoints},
    geometry::Axis,
    scenario::{Edit, Model, Scenario, Spec, Word},
    simulation::Simulation,
    support::{
        error::{Diagnostic, Error, Result},
        platform::Instant,
        progress::Progress,
    },
};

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
}

/// The default values of ε.
pub(crate) const USUAL_EPSILONS: [f64; 7] = [1.0, 0.3, 0.1, 0.03, 0.01, 1e-3, 1e-4];

/// Runs the scenario under both models at each ε, in the order given.
pub fn limit(
    scenario: &Scenario,
    epsilons: &[f64],
    progress: &Progress,
) -> Result<Vec<LimitRow>, Error> {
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
    let pair = |&epsilon| {
        Ok([
            variant(scenario, epsilon, Model::Maxwell)?,
            variant(scenario, epsilon, Model::Darwin)?,
        ])
    };
    let pairs: Vec<_> = epsilons.iter().map(pair).collect::<Result<_>>()?;
    let mut rows: Vec<LimitRow> = Vec::new();
    for (index, pair) in pairs.iter().enumerate() {
        let mut row = compare(pair, progress, |share| {
            (index as f64 + share) / pairs.len() as f64
        })?;
        if let Some(before) = rows.last() {
            let span = (before.epsilon / row.epsilon).ln();
            for (distance, before) in [(&mut row.b, before.b), (&mut row.e, before.e)] {
                distance.order = Some((before.relative / distance.relative).ln() / span)
                    .filter(|order| order.is_finite());
            }
        }
        rows.push(row);
    }
    Ok(rows)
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

fn compare(
    [maxwell, darwin]: &[Scenario; 2],
    progress: &Progress,
    overall: impl Fn(f64) -> f64,
) -> Result<LimitRow> {
    let spec = maxwell.spec();
    let part = progress.for_part();
    let mut darwin = Simulation::with_progress(darwin, &part)?;
    let mut maxwell = Simulation::with_progress(maxwell, &part)?;
    let mut largest = [Quantity::B, Quantity::E].map(|quantity| Largest {
        quantity,
        distance: 0.0,
        norm: 0.0,
    });
    let mut stepping = Duration::ZERO;
    for step in 0..spec.steps() {
        progress.report(
            "comparing with Darwin's model",
            overall(step as f64 / spec.steps() as f64),
        )?;
        let clock = Instant::now();
        maxwell.step()?;
        stepping += clock.elapsed();
        darwin.step()?;
        largest
            .iter_mut()
            .for_each(|largest| largest.update(&maxwell, &darwin));
    }
    let [b, e] = largest.map(Largest::relative);
    Ok(LimitRow {
        epsilon: spec.epsilon,
        b,
        e,
        steps: spec.steps(),
        explicit_steps: explicit_steps(spec),
        step_time: stepping.div_f64(spec.steps() as f64),
    })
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

    fn relative(self) -> Distance {
        let relative = match (self.distance, self.norm) {
            (0.0, _) => 0.0,
            (_, 0.0) => f64::NAN,
            (distance, norm) => (distance / norm).sqrt(),
        };
        Distance {
            relative,
            order: None,
        }
    }
}
