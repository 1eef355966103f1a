//! Formulas that are not finite at some time of the run, or at some point of the grid.

use super::{
    Finding, place,
    samples::{self, SampleGrid},
};
use crate::{
    field::Quantity,
    formula::{Formula, Variable},
    geometry::Point,
    scenario::{KeyedFormula, Spec},
    support::numbers::significant,
};

/// The times at which all formulas together are evaluated.
const MAX_TIMES: usize = 1 << 16;
/// Only so many formulas are evaluated in space, each at about so many points.
const MAX_FIELDS: usize = 48;
const FIELD_POINTS: usize = 8192;

/// A formula that a run evaluates, and where.
struct Use {
    key: String,
    /// Its key, or words that hold its key.
    name: String,
    formula: Formula,
    /// `None` for a function of time alone.
    points: Option<SampleGrid>,
    /// Whether its values inside conductors count.
    is_read_in_metal: bool,
}

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> {
    let uses = uses(spec);
    let times = step_times(spec, (MAX_TIMES / uses.len().max(4)).max(64));
    uses.into_iter()
        .filter_map(move |used| used.finding(spec, &times))
}

fn uses(spec: &Spec) -> Vec<Use> {
    let exact = [
        ("w", &spec.exact.w, Quantity::W),
        ("E", &spec.exact.e, Quantity::E),
        ("B", &spec.exact.b, Quantity::B),
    ];
    let exact = exact.into_iter().filter_map(|(name, field, quantity)| {
        let key = format!("exact.{name}");
        Some(KeyedFormula::components(key, field.as_ref()?, quantity))
    });
    let drives = spec.driving_formulas().into_iter().map(|it| (it, false));
    let (mut uses, mut fields) = (Vec::<Use>::new(), 0..MAX_FIELDS);
    for (it, is_read_in_metal) in drives.chain(exact.flatten().map(|it| (it, true))) {
        let varies = (Variable::SPACE.into_iter()).any(|variable| it.formula.uses(variable));
        let is_known = !varies && uses.iter().any(|used| used.formula == it.formula);
        if it.formula.as_constant().is_some() || is_known || (varies && fields.next().is_none()) {
            continue;
        }
        let index = it.component.map(|axis| format!(".{}", axis.index()));
        let key = format!("{}{}", it.key, index.unwrap_or_default());
        uses.push(Use {
            name: match it.is_velocity {
                true => format!("the velocity from {key}"),
                false => key.clone(),
            },
            key,
            points: varies.then(|| points(spec, &it).thinned(FIELD_POINTS)),
            formula: it.formula,
            is_read_in_metal,
        });
    }
    uses
}

/// Where the grid solvers read a formula.
fn points(spec: &Spec, formula: &KeyedFormula) -> SampleGrid {
    let points = match formula.component {
        None => SampleGrid::on_grid(spec, |_| false),
        Some(normal) if formula.quantity == Quantity::B => {
            SampleGrid::on_grid(spec, |axis| axis != normal)
        }
        Some(along) => SampleGrid::on_edges(spec, along),
    };
    match formula.on {
        Some(boundary) => points.within(spec, boundary),
        None => points,
    }
}

/// The whole and the half steps. Of more than `count`, the first ones and an even choice of the rest.
fn step_times(spec: &Spec, count: usize) -> Vec<f64> {
    let (last, first_few) = (2 * spec.steps(), count as u64 / 2);
    let later = (first_few..last).step_by((last / first_few) as usize + 1);
    let halves = (0..first_few.min(last)).chain(later).chain([last]);
    halves.map(|half| 0.5 * half as f64 * spec.dt()).collect()
}

impl Use {
    fn finding(&self, spec: &Spec, times: &[f64]) -> Option<Finding> {
        let counts = |at: &Point| self.is_read_in_metal || samples::clearance(spec, *at) > 0.0;
        let on_grid = self.points.as_ref().and_then(|points| {
            // t = 0 comes last: a fault that only it shows is one of time, and not of one place.
            let late = [times[times.len() - 1], times[times.len() / 2 / 2 * 2]];
            late.into_iter().chain([0.0]).find_map(|time| {
                let values = self
                    .formula
                    .sample(points.0.each_ref().map(Vec::as_slice), time);
                let faults = values
                    .indexed_iter()
                    .filter(|(_, value)| !value.is_finite());
                Some((
                    faults
                        .map(|(index, _)| points.point(index))
                        .take(256)
                        .find(counts)?,
                    time,
                ))
            })
        });
        // The earliest time is looked for where a fault was seen, or else where the formula is large.
        let at = match (&self.points, on_grid) {
            (_, Some((at, _))) => Some(at),
            (Some(points), None) => {
                // A patch can be so small that no edge lies on it.
                let few = Some(points.thinned(64)).filter(|few| few.len() > 0)?;
                let strongest = few.peak(&few.sample(&self.formula, 0.37 * spec.time.end));
                Some(Some(strongest.at).filter(counts)?)
            }
            (None, None) => None,
        };
        let history = |time: f64| self.formula.eval(at.unwrap_or_default().into(), time);
        let values = Vec::from_iter(times.iter().copied().map(history));
        let place = at.map_or_else(String::new, |at| format!("{} and ", place(at)));
        let (fault, fix) = match values.iter().position(|value| !value.is_finite()) {
            Some(first) => (
                format!(
                    "is not finite at {place}t = {}",
                    significant(times[first], 6)
                ),
                "Look for a division by zero, or a root or logarithm of a negative number; for \
                 sin(u)/u write sinc(u)",
            ),
            None => (
                format!(
                    "grows without bound at {place}t = {}",
                    significant(pole(&history, times, &values)?, 6)
                ),
                "Look for a division by zero, or end the run sooner",
            ),
        };
        let message = format!(
            "{} {fault}, so the results that use it are not valid",
            self.name
        );
        let finding = Finding::new(&self.key, message, fix);
        Some(Finding { at, ..finding })
    }
}

/// A time between two steps at which a signal is unbounded, found by closing in on its largest value.
fn pole(signal: &impl Fn(f64) -> f64, times: &[f64], values: &[f64]) -> Option<f64> {
    const ROUNDS: usize = 10;
    let largest = |values: &[f64]| {
        let sizes = values.iter().map(|value| value.abs()).enumerate();
        sizes
            .filter(|(_, size)| !size.is_nan())
            .max_by(|a, b| a.1.total_cmp(&b.1))
    };
    let around = |times: &[f64], n: usize| {
        [
            times[n.saturating_sub(1)],
            times[(n + 1).min(times.len() - 1)],
        ]
    };
    let (mut span, mut peaks) = (around(times, largest(values)?.0), Vec::new());
    for _ in 0..ROUNDS {
        let times =
            Vec::from_iter((0..=16).map(|n| span[0] + (span[1] - span[0]) * f64::from(n) / 16.0));
        let (n, peak) = largest(&Vec::from_iter(times.iter().copied().map(signal)))?;
        span = around(&times, n);
        peaks.push(peak);
    }
    // A smooth peak has long stopped growing by the middle round.
    let [middle, last] = [peaks[ROUNDS / 2 - 1], peaks[ROUNDS - 1]];
    (last > 30.0 * middle || last.is_infinite()).then_some(0.5 * (span[0] + span[1]))
}

/// Objects whose formula gives no number somewhere, which counts as no metal.
pub(super) fn shape_finding(points: &SampleGrid, key: &str, level: &Formula) -> Option<Finding> {
    let values = level.sample(points.0.each_ref().map(Vec::as_slice), 0.0);
    let at = points.point(values.indexed_iter().find(|(_, value)| value.is_nan())?.0);
    let message = format!(
        "{key}.inside is not a number at {}, so there is no metal there",
        place(at)
    );
    let fix = "Look for a root or logarithm of a negative number";
    Some(Finding::new(format!("{key}.inside"), message, fix).at(at))
}
