//! A grid convergence study: errors and observed orders of accuracy as the grid is refined.
//!
//! With an error e = C·hᵖ, two grids and an exact solution give p = ln(e₀/e₁)/ln(h₀/h₁). Without
//! one, Richardson's method takes p from the differences between three grids.

use toml_edit::Array;

use super::{
    Extras,
    run::{run_with, varied},
};
use crate::{
    field::{Field, FieldSource, Quantity, WeightedPoints},
    scenario::{Edit, Scenario, Spec, TimeStep},
    simulation::Simulation,
    support::{
        error::{Diagnostic, Error, Result},
        progress::Progress,
    },
};

/// A study of convergence.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Convergence {
    /// Whether errors are taken against the exact solution, as the largest over the steps.
    /// Otherwise each is the distance from the grid before, at the end time.
    pub against_exact: bool,
    /// One for each grid, from the coarsest.
    pub rows: Vec<ConvergenceRow>,
    /// The warnings of all the runs.
    pub warnings: Vec<String>,
}

/// One grid of a study.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ConvergenceRow {
    /// The cells along the axis that has most.
    pub cells: usize,
    /// Empty for the first grid of a study without an exact solution.
    pub errors: Vec<ObservedError>,
}

/// One component's error on one grid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ObservedError {
    /// The component.
    pub field: Field,
    /// The integral of |error| over the box.
    pub l1: f64,
    /// The order at which it fell from the grid before. `None` at first, and for round-off.
    pub order: Option<f64>,
}

/// Runs the scenario with each of `cells` along its longest axis, and the other axes in
/// proportion. The step shrinks with the cells, at the scenario's CFL.
pub fn converge(
    scenario: &Scenario,
    cells: &[usize],
    progress: &Progress,
) -> Result<Convergence, Error> {
    let mut cells = cells.to_vec();
    cells.sort_unstable();
    cells.dedup();
    let mut study = Convergence {
        against_exact: scenario.spec().exact.is_given(),
        rows: Vec::new(),
        warnings: Vec::new(),
    };
    if let (true, Some(&count)) = (study.against_exact, cells.first()) {
        let coarsest = Simulation::with_progress(&refined(scenario, count, false)?, progress)?;
        study.against_exact = coarsest.exact_mismatch().is_none();
    }
    if cells.len() < if study.against_exact { 1 } else { 2 } {
        let help = "give several different cell counts, such as 16,24,32";
        return Err(Diagnostic::new("the study has too few grids to compare")
            .with_help(help)
            .into());
    }
    let grids: Vec<_> = cells
        .iter()
        .map(|&count| refined(scenario, count, !study.against_exact))
        .collect::<Result<_>>()?;
    let work =
        |grid: &Scenario| grid.spec().domain.cell_count() as f64 * grid.spec().steps() as f64;
    let (total, mut done) = (grids.iter().map(work).sum::<f64>(), 0.0);
    let mut coarser: Option<Simulation> = None;
    for (grid, &count) in grids.iter().zip(&cells) {
        let extras = Extras {
            errors: study.against_exact,
            ..Extras::default()
        };
        let run = run_with(grid, extras, &[], progress, |share| {
            (done + share * work(grid)) / total
        })?;
        done += work(grid);
        for warning in run.simulation().warnings() {
            if !study.warnings.contains(warning) {
                study.warnings.push(warning.clone());
            }
        }
        let errors = if study.against_exact {
            run.errors()
                .iter()
                .map(|error| ObservedError::new(error.field, error.l1))
                .collect()
        } else {
            let finer = run.into_simulation();
            let errors = coarser.map(|coarser| distances(&coarser, &finer));
            coarser = Some(finer);
            errors.unwrap_or_default()
        };
        study.rows.push(ConvergenceRow {
            cells: count,
            errors,
        });
    }
    study.observe_orders();
    Ok(study)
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

/// The scenario with `count` cells along its longest axis, at the same CFL.
fn refined(scenario: &Scenario, count: usize, land: bool) -> Result<Scenario> {
    let spec = scenario.spec();
    let ratio = count as f64 / spec.domain.max_cells() as f64;
    let along = spec.domain.refined_cells(count).map(|cells| cells as i64);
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
    if land {
        edits.push(Edit::Set("time.land".into(), true.into()));
    }
    varied(scenario, edits)
}

/// Both runs are interpolated to the coarser one's cell centres.
fn distances(coarser: &Simulation, finer: &Simulation) -> Vec<ObservedError> {
    let grid = WeightedPoints::cell_centres(&coarser.spec().domain);
    let distance = |field| {
        let difference = finer.field(field, &grid.points)? - coarser.field(field, &grid.points)?;
        Some(ObservedError::new(
            field,
            grid.integrate(&difference, f64::abs),
        ))
    };
    Field::primary().filter_map(distance).collect()
}

impl ObservedError {
    fn new(field: Field, l1: f64) -> Self {
        Self {
            field,
            l1,
            order: None,
        }
    }
}

impl ConvergenceRow {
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
        let floor = (1e-8 * errors().map(|error| error.l1).fold(0.0, f64::max)).max(1e-14);
        Field::primary()
            .filter(|&field| errors().any(|error| error.field == field && error.l1 > floor))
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

    fn observe_orders(&mut self) {
        let fields = self.fields();
        for index in 1..self.rows.len() {
            let spacing =
                |back: usize| (self.rows[index.saturating_sub(back)].cells as f64).recip();
            let spacings = [2, 1, 0].map(spacing);
            let (earlier, later) = self.rows.split_at_mut(index);
            for error in later[0]
                .errors
                .iter_mut()
                .filter(|error| fields.contains(&error.field))
            {
                let fall = earlier[index - 1]
                    .error(error.field)
                    .map(|before| before.l1 / error.l1);
                error.order = fall.filter(|fall| fall.is_normal()).and_then(|fall| {
                    match self.against_exact {
                        true => Some(fall.ln() / (spacings[1] / spacings[2]).ln()),
                        false => order_of_differences(spacings, fall),
                    }
                });
            }
        }
    }
}

/// The p at which (h₀ᵖ − h₁ᵖ)/(h₁ᵖ − h₂ᵖ) equals `fall`, so the grids need not share one ratio.
fn order_of_differences([coarse, middle, fine]: [f64; 3], fall: f64) -> Option<f64> {
    let predicted = |p: f64| ((coarse / middle).powf(p) - 1.0) / (1.0 - (fine / middle).powf(p));
    // Uneven ends keep the bisection off p = 0.
    let (mut low, mut high) = (-10.0, 20.1);
    if !(predicted(low)..predicted(high)).contains(&fall) {
        return None;
    }
    while high - low > 1e-9 {
        let order = 0.5 * (low + high);
        *(if predicted(order) < fall {
            &mut low
        } else {
            &mut high
        }) = order;
    }
    Some(low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_give_the_order_on_unevenly_spaced_grids() {
        let spacings = [30.0, 40.0, 50.0].map(f64::recip);
        for order in [0.5, 2.0, 4.0] {
            let [a, b, c] = spacings.map(|h: f64| 7.0 + 3.0 * h.powf(order));
            let observed = order_of_differences(spacings, (a - b) / (b - c)).unwrap();
            assert!((observed - order).abs() < 1e-5, "{observed}");
        }
    }
}
