//! The Darwin limit: the distance from Maxwell's fields to Darwin's as ε = v/c falls, at a fixed δt.
//!
//! An asymptotic-preserving scheme gives a distance of O(ε²), whose order each pair of rows measures.
//!
//! The integral solver cannot run Darwin's model, so the lattice does that for it. The distance then
//! levels off at the difference between the two solvers, which is measured too.

use std::time::Duration;

use ndarray::Array3;

use super::{
    OrderDoubt, noise_floor,
    order::Observed,
    study::{Mark, Parameter, distinct, varied},
    warnings::unrecorded_warnings,
};
use crate::{
    field::{Field, FieldSource, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::{Current, Edit, Method, Model, Scenario, Spec, Word},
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
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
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
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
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
    /// For the integral solver: its distance from the lattice solver, both under Maxwell's equations.
    pub from_lattice: Option<SolverDistance>,
}

/// How far the integral solver's fields lie from the lattice's, measured as [`Distance::relative`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SolverDistance {
    /// In B.
    pub b: f64,
    /// In E.
    pub e: f64,
}

/// The scenarios of one row.
struct Runs {
    maxwell: Scenario,
    darwin: Scenario,
    /// Maxwell's equations on the lattice, if `maxwell` has another solver.
    lattice: Option<Scenario>,
}

/// How far one field of Maxwell's lies from Darwin's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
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
        let method = scenario.spec().solver.method;
        let on_lattice = |model| variant(scenario, epsilon, model, Method::Lattice);
        let runs = Runs {
            maxwell: variant(scenario, epsilon, Model::Maxwell, method)?,
            darwin: on_lattice(Model::Darwin)?,
            lattice: method
                .is_integral()
                .then(|| on_lattice(Model::Maxwell))
                .transpose()?,
        };
        let all = [&runs.maxwell, &runs.darwin]
            .into_iter()
            .chain(&runs.lattice);
        preflight(&Vec::from_iter(all)).map_err(|error| locate(epsilon, error))?;
        Ok(runs)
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
fn variant(scenario: &Scenario, epsilon: f64, model: Model, method: Method) -> Result<Scenario> {
    let spec = scenario.spec();
    varied(
        scenario,
        vec![
            Edit::Set("epsilon".into(), epsilon.into()),
            Edit::Set("model".into(), model.word().into()),
            Edit::Set("solver.method".into(), method.word().into()),
            Edit::Set("time.dt".into(), spec.dt().into()),
            Edit::Set("time.end".into(), spec.time.end.into()),
        ],
    )
}

/// The row without its orders, and the warnings of its two runs.
fn compare(
    Runs {
        maxwell,
        darwin,
        lattice,
    }: &Runs,
    progress: &Progress,
    overall: impl Fn(f64) -> f64,
) -> Result<(LimitRow, Vec<String>)> {
    let spec = maxwell.spec();
    let part = progress.for_part();
    let mut darwin = Simulation::with_progress(darwin, &part)?;
    let mut maxwell = Simulation::with_progress(maxwell, &part)?;
    let lattice = lattice
        .as_ref()
        .map(|it| Simulation::with_progress(it, &part));
    let mut lattice = lattice.transpose()?;
    let [mut largest, mut from_lattice] = [[Quantity::B, Quantity::E].map(|quantity| Largest {
        quantity,
        distance: 0.0,
        norm: 0.0,
    }); 2];
    let region = Region::of(spec);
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
            .for_each(|largest| largest.update(&maxwell, &darwin, &region));
        if let Some(lattice) = &mut lattice {
            lattice.step()?;
            from_lattice
                .iter_mut()
                .for_each(|largest| largest.update(&maxwell, lattice, &region));
        }
    }
    let rings = maxwell.rings() || darwin.rings();
    let measure = |largest: Largest| largest.relative(spec, peak_energy, rings);
    let [mut b, mut e] = largest.map(measure);
    let from_lattice = lattice.map(|_| from_lattice.map(|it| measure(it).relative));
    for (distance, floor) in [&mut b, &mut e]
        .into_iter()
        .zip(from_lattice.into_iter().flatten())
    {
        let is_level = distance.relative < 3.0 * floor;
        distance.doubt = distance
            .doubt
            .or(is_level.then_some(OrderDoubt::SolversDiffer));
    }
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
        from_lattice: from_lattice.map(|[b, e]| SolverDistance { b, e }),
    };
    Ok((row, distinct(warnings)))
}

/// The cells over which distances are taken.
struct Region {
    grid: WeightedPoints,
    /// One for a cell that counts, and zero for the others.
    counts: Array3<f64>,
}

impl Region {
    /// A line or point current's own field is singular, and each solver smooths it in its own way.
    /// So between two solvers, the cells near one are left out.
    fn of(spec: &Spec) -> Self {
        const LOOP_SIDES: usize = 64;
        let (domain, grid) = (&spec.domain, WeightedPoints::cell_centres(&spec.domain));
        let widths = Axis::ALL.into_iter().flat_map(|axis| domain.widths(axis));
        let shortest = domain.size.into_iter().fold(f64::INFINITY, f64::min);
        let radius = widths.fold(0.1 * shortest, |radius, width| radius.max(2.0 * width));
        let currents = spec
            .currents
            .iter()
            .filter(|_| spec.solver.method.is_integral());
        let pieces = |current: &Current| {
            let point = current.shape.dipole().map(|(at, _)| [at; 2]);
            spec.line_current(&current.shape, LOOP_SIDES)
                .into_iter()
                .chain(point)
        };
        let lines: Vec<[Point; 2]> = currents.flat_map(pieces).collect();
        let [x, y, z] = &grid.points.0;
        let counts = Array3::from_shape_fn(grid.points.shape(), |(i, j, k)| {
            let at = Point::new(x[i], y[j], z[k]);
            let is_clear = |&[from, to]: &[Point; 2]| {
                let share = (at - from).dot(&(to - from))
                    / (to - from).norm_squared().max(f64::MIN_POSITIVE);
                (at - from.lerp(&to, share.clamp(0.0, 1.0))).norm() >= radius
            };
            f64::from(lines.iter().all(is_clear))
        });
        Self { grid, counts }
    }
}

/// The largest squared L2 norms so far.
#[derive(Clone, Copy)]
struct Largest {
    quantity: Quantity,
    distance: f64,
    norm: f64,
}

impl Largest {
    fn update(
        &mut self,
        run: &Simulation,
        reference: &Simulation,
        Region { grid, counts }: &Region,
    ) {
        let (mut distance, mut norm) = (0.0, 0.0);
        for axis in Axis::ALL {
            let read =
                |run: &Simulation| Some(run.component(self.quantity, axis, &grid.points)? * counts);
            if let (Some(full), Some(limit)) = (read(run), read(reference)) {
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
