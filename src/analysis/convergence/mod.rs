//! A grid convergence study: errors and observed orders of accuracy as the grid is refined.
//!
//! With an error e = C·hᵖ, two grids and an exact solution give p = ln(e₀/e₁)/ln(h₀/h₁). Without
//! one, Richardson's method takes p from the differences between three grids.

mod interpolation;
mod judge;
mod richardson;

use toml_edit::Array;

use super::{
    Extras, OrderDoubt,
    run::run_with,
    study::{Mark, Parameter, admit, varied},
    warnings::grid_warnings,
};
use crate::{
    field::{Field, FieldSource, Quantity, WeightedPoints},
    scenario::{Edit, FormulaFields, Scenario, Spec, TimeStep},
    simulation::Simulation,
    support::{
        error::{Diagnostic, Error, Result},
        progress::Progress,
    },
};

/// A study of convergence.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Convergence {
    /// Whether errors are taken against the exact solution, as the largest over the steps.
    /// Otherwise each is the distance from the grid before, at the end time.
    pub against_exact: bool,
    /// One for each grid, from the coarsest.
    pub rows: Vec<ConvergenceRow>,
    /// The warnings of all the runs, each once. One that only some grids have names them.
    pub warnings: Vec<String>,
}

/// One grid of a study.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ConvergenceRow {
    /// The cells along the axis that has most.
    pub cells: usize,
    /// Empty for the first grid of a study without an exact solution.
    pub errors: Vec<ObservedError>,
    /// The warnings of this grid's run.
    pub warnings: Vec<String>,
}

/// One component's error on one grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ObservedError {
    /// The component.
    pub field: Field,
    /// The integral of |error| over the box.
    pub l1: f64,
    /// The order at which it fell from the grid before. `None` at first, and for round-off.
    pub order: Option<f64>,
    /// Why the order cannot be trusted, or is missing although there are grids enough for one.
    pub doubt: Option<OrderDoubt>,
    is_round_off: bool,
    /// Whether this difference between two grids has the shape of the one before.
    keeps_shape: bool,
}

/// What was measured on one grid.
struct Measured {
    errors: Vec<ObservedError>,
    /// The L1 norm of each component, to set the errors against.
    sizes: Vec<(Field, f64)>,
    warnings: Vec<String>,
    peak_energy: f64,
    rings: bool,
}

/// Runs the scenario with each of `cells` along its longest axis, and the other axes in
/// proportion. The step shrinks with the cells, at the scenario's CFL.
///
/// If any of the runs would be refused, it fails before the first.
pub fn converge(
    scenario: &Scenario,
    cells: &[usize],
    progress: &Progress,
) -> Result<Convergence, Error> {
    let mut cells = cells.to_vec();
    cells.sort_unstable();
    cells.dedup();
    let spec = scenario.spec();
    let grid = |&count: &usize| {
        let grid = refined(scenario, count, spec.domain.refined_cells(count))?;
        admit(&grid).map_err(|error| Parameter::Cells.locate(count, error))?;
        Ok(grid)
    };
    let grids: Vec<Scenario> = cells.iter().map(grid).collect::<Result<_>>()?;
    let against_exact = match grids.first().filter(|_| spec.exact.is_given()) {
        Some(coarsest) => {
            (Simulation::with_progress(coarsest, progress)?.exact_mismatch()).is_none()
        }
        None => false,
    };
    if cells.len() < if against_exact { 1 } else { 2 } {
        let help = "give several different cell counts, such as 16,24,32";
        return Err(Diagnostic::new("the study has too few grids to compare")
            .with_help(help)
            .into());
    }
    let measured = match against_exact {
        true => measure_errors(&grids, progress)?,
        false => richardson::measure(scenario, &cells, progress)?,
    };
    let row = |(&cells, measured): (&usize, &Measured)| ConvergenceRow {
        cells,
        errors: measured.errors.clone(),
        warnings: measured.warnings.clone(),
    };
    let rows: Vec<_> = cells.iter().zip(&measured).map(row).collect();
    let warnings = (rows.iter()).map(|row| (row.cells.to_string(), row.warnings.as_slice()));
    let mut study = Convergence {
        against_exact,
        warnings: Parameter::Cells.merge_warnings(&Vec::from_iter(warnings)),
        rows,
    };
    study.judge(spec, &measured);
    Ok(study)
}

/// Each grid's largest errors over the steps, against the exact solution.
fn measure_errors(grids: &[Scenario], progress: &Progress) -> Result<Vec<Measured>> {
    let extras = Extras {
        errors: true,
        ..Extras::default()
    };
    let (mut work, sizes) = (Work::of(grids.iter()), exact_sizes(grids[0].spec()));
    let measure = |grid: &Scenario| {
        let run = run_with(grid, extras, &[], progress, work.start(grid), |_| Ok(()))
            .map_err(|error| Parameter::Cells.locate(grid.spec().domain.max_cells(), error))?;
        let errors = run.errors().into_iter();
        Ok(Measured {
            errors: errors
                .map(|it| ObservedError::new(it.field, it.l1))
                .collect(),
            sizes: sizes.clone(),
            warnings: grid_warnings(run.simulation()),
            peak_energy: run.record().peak_energy(),
            rings: run.simulation().rings(),
        })
    };
    grids.iter().map(measure).collect()
}

/// The largest L1 norm of each component of the exact solution, at times spread over the run.
fn exact_sizes(spec: &Spec) -> Vec<(Field, f64)> {
    let grid = WeightedPoints::cell_centres(&spec.domain);
    let size = |field| {
        // Multiples of the golden ratio cannot all fall on the zeros of a periodic solution.
        let times = (0..12).map(|n| (f64::from(n) * 0.618_034).fract() * spec.time.end);
        let values = times
            .filter_map(|time| FormulaFields::exact(&spec.exact, time).field(field, &grid.points));
        let norms = values.map(|values| grid.integrate(&values, f64::abs));
        (field, norms.fold(0.0, f64::max))
    };
    Field::primary().map(size).collect()
}

/// The cell steps of a study, for its progress.
struct Work {
    total: f64,
    done: f64,
}

impl Work {
    fn of<'a>(runs: impl Iterator<Item = &'a Scenario>) -> Self {
        Self {
            total: runs.map(Self::cost).sum(),
            done: 0.0,
        }
    }

    fn cost(run: &Scenario) -> f64 {
        run.spec().domain.cell_count() as f64 * run.spec().steps() as f64
    }

    /// Gives the function that turns the share of this run into that of the study.
    fn start(&mut self, run: &Scenario) -> impl Fn(f64) -> f64 + use<> {
        let (before, cost, total) = (self.done, Self::cost(run), self.total);
        self.done += cost;
        move |share| (before + share * cost) / total
    }
}

/// Whether nothing in the scenario's geometry makes the field singular.
fn is_smooth(spec: &Spec) -> bool {
    let mut currents = spec.currents.iter();
    spec.objects.is_empty() && spec.patches.is_empty() && currents.all(|it| it.shape.fills_volume())
}

/// The default four grids. They run from the scenario's own to twice as fine, since coarser ones
/// may not resolve the wave. If that would take more than seconds, they end at the scenario's own.
pub(crate) fn usual_cells(spec: &Spec) -> Vec<usize> {
    const QUICK_CELL_STEPS: f64 = 2e7;
    const MAX_DOUBLED: usize = 512;
    let growth = 2f64.powi(1 + spec.domain.resolved_axes().count() as i32);
    let work = growth * spec.domain.cell_count() as f64 * spec.steps() as f64;
    let is_plain = !spec.solver.method.is_integral() && spec.objects.is_empty();
    let own = spec.domain.max_cells().max(12);
    let shares = match is_plain && work < QUICK_CELL_STEPS && own <= MAX_DOUBLED {
        true => [1.0, 4.0 / 3.0, 5.0 / 3.0, 2.0],
        false => [0.35, 0.5, 0.5f64.sqrt(), 1.0],
    };
    (shares.map(|share| 2 * (0.5 * share * own as f64).round() as usize)).to_vec()
}

/// The scenario with the cells `along` its axes, which have `count` on the longest, at the same CFL.
fn refined(scenario: &Scenario, count: usize, along: [usize; 3]) -> Result<Scenario> {
    let spec = scenario.spec();
    let ratio = count as f64 / spec.domain.max_cells() as f64;
    let along = along.map(|cells| i64::try_from(cells).unwrap_or(i64::MAX));
    let mut edits = vec![Edit::Set(
        "domain.cells".into(),
        Array::from_iter(along).into(),
    )];
    if let TimeStep::Dt(dt) = spec.time.step {
        edits.push(Edit::Set(
            "time.dt".into(),
            (dt / ratio.max(f64::MIN_POSITIVE)).into(),
        ));
    }
    varied(scenario, edits)
}

impl ObservedError {
    fn new(field: Field, l1: f64) -> Self {
        Self {
            field,
            l1,
            order: None,
            doubt: None,
            is_round_off: false,
            keeps_shape: true,
        }
    }
}

impl ConvergenceRow {
    fn error_mut(&mut self, field: Field) -> Option<&mut ObservedError> {
        self.errors.iter_mut().find(|error| error.field == field)
    }

    pub(crate) fn error(&self, field: Field) -> Option<ObservedError> {
        self.errors
            .iter()
            .copied()
            .find(|error| error.field == field)
    }
}

impl Convergence {
    /// The components whose errors are more than round-off.
    pub(crate) fn fields(&self) -> Vec<Field> {
        let errors = || self.rows.iter().flat_map(|row| &row.errors);
        Field::primary()
            .filter(|&field| errors().any(|error| error.field == field && !error.is_round_off))
            .collect()
    }

    /// The study with one component each of w, E and B: that with the largest error on the finest grid.
    pub(crate) fn worst_components(&self) -> Self {
        let finest = self.rows.last().map_or(&[][..], |row| &row.errors);
        // Of components that are equal but for round-off, the first counts.
        let exceeds = |a: &ObservedError, b: &ObservedError| a.l1 > 1.05 * b.l1;
        let worst = Quantity::PRIMARY.map(|quantity| {
            let components = finest
                .iter()
                .filter(|error| error.field.quantity() == quantity);
            components
                .reduce(|worst, error| if exceeds(error, worst) { error } else { worst })
                .map(|error| error.field)
        });
        let mut study = self.clone();
        for row in &mut study.rows {
            row.errors
                .retain(|error| worst.contains(&Some(error.field)));
        }
        study
    }

    /// Sentences that say which orders cannot be trusted, and why.
    pub fn notes(&self) -> Vec<String> {
        let fields = self.fields();
        if fields.is_empty() {
            return vec!["every error is round-off, so there is no order".to_owned()];
        }
        let marks = self.rows.iter().flat_map(|row| {
            fields.iter().filter_map(|&field| {
                Some(Mark {
                    value: row.cells.to_string(),
                    field: field.label(),
                    doubt: row.error(field)?.doubt?,
                })
            })
        });
        let mut notes = Parameter::Cells.notes(marks);
        if self.rows.len() < self.grids_per_order() {
            notes.push(format!("an order needs {} grids", self.grids_per_order()));
        }
        notes
    }
}
