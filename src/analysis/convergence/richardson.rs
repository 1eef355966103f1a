//! Self-convergence: the distances between successive grids, for a scenario with no exact solution.
//!
//! Richardson's method needs u(h) = u + C·hᵖ with one C for all grids. Three things would each add
//! an error of their own of order h², and are avoided:
//!
//! - Linear interpolation between grids. Each run is read where it stores its values, and those
//!   are interpolated at eighth order.
//! - A step shortened to land on the end. δt/h stays fixed, and the fields are interpolated in time.
//! - Rounding the cells of the shorter axes. A grid that should have 12.5 cells is run with 12 and
//!   with 13, and the fields are interpolated in h².

use ndarray::Array3;

use super::{
    Measured, ObservedError, Work,
    interpolation::{Lagrange, resample},
    is_smooth, refined,
};
use crate::{
    analysis::study::{Parameter, admit, distinct, varied},
    field::{Field, FieldSource, Points, WeightedPoints},
    geometry::Axis,
    scenario::{Edit, Scenario, Spec},
    simulation::Simulation,
    support::{error::Result, progress::Progress},
};

/// The runs are compared at the cell centres of the finest grid that has at most this many.
const MAX_POINTS: u64 = 300_000;
/// The steps around the end time through which the fields are interpolated.
const TIME_NODES: usize = 8;

/// One of the runs whose weighted sum stands for a grid.
struct Part {
    scenario: Scenario,
    weight: f64,
}

/// A grid's fields at the end time, on the points that all grids share.
#[derive(Default)]
struct EndState {
    fields: Vec<(Field, Array3<f64>)>,
    warnings: Vec<String>,
    peak_energy: f64,
    rings: bool,
}

pub(super) fn measure(
    scenario: &Scenario,
    cells: &[usize],
    progress: &Progress,
) -> Result<Vec<Measured>> {
    let grids = plan(scenario, cells)?;
    let domain = |parts: &Vec<Part>| parts[0].scenario.spec().domain.clone();
    let mut domains = grids.iter().map(domain);
    let shared = domains.rfind(|domain| domain.cell_count() <= MAX_POINTS);
    let shared = WeightedPoints::cell_centres(&shared.unwrap_or_else(|| domain(&grids[0])));
    let mut work = Work::of(grids.iter().flatten().map(|part| &part.scenario));
    let (mut coarser, mut last_changes) = (Vec::new(), Vec::<Array3<f64>>::new());
    let mut rows = Vec::new();
    for (parts, &count) in grids.iter().zip(cells) {
        let mut state = EndState::default();
        for part in parts {
            let overall = work.start(&part.scenario);
            (state.add(part, &shared.points, progress, overall))
                .map_err(|error| Parameter::Cells.locate(count, error))?;
        }
        let (mut errors, mut changes) = (Vec::new(), Vec::new());
        for ((field, fine), (_, coarse)) in state.fields.iter().zip(&coarser) {
            let change: Array3<f64> = fine - coarse;
            let last_change = last_changes.get(changes.len());
            errors.push(ObservedError {
                keeps_shape: last_change.is_none_or(|last| are_parallel(last, &change, &shared)),
                ..ObservedError::new(*field, shared.integrate(&change, f64::abs))
            });
            changes.push(change);
        }
        let size = |(field, values): &(Field, _)| (*field, shared.integrate(values, f64::abs));
        rows.push(Measured {
            errors,
            sizes: state.fields.iter().map(size).collect(),
            warnings: distinct(state.warnings),
            peak_energy: state.peak_energy,
            rings: state.rings,
        });
        (coarser, last_changes) = (state.fields, changes);
    }
    Ok(rows)
}

/// In the asymptotic range every difference between two grids is a positive multiple of C.
fn are_parallel(a: &Array3<f64>, b: &Array3<f64>, grid: &WeightedPoints) -> bool {
    let dot = |a: &Array3<f64>, b: &Array3<f64>| grid.integrate(&(a * b), |product| product);
    dot(a, b) >= 0.7 * dot(a, a).sqrt() * dot(b, b).sqrt()
}

/// The runs of each grid, none of which will be refused.
fn plan(scenario: &Scenario, cells: &[usize]) -> Result<Vec<Vec<Part>>> {
    let unlanded = varied(
        scenario,
        vec![
            Edit::Set("time.land".into(), false.into()),
            Edit::Set("time.overshoot".into(), true.into()),
        ],
    )?;
    let mut grids = Vec::new();
    // δt times the cells. It is the smallest of any run's, so that none exceeds the scenario's CFL.
    let mut step_scale = f64::INFINITY;
    for &count in cells {
        let mut parts = Vec::new();
        for (along, weight) in whole_grids(scenario.spec(), count) {
            let scenario = refined(&unlanded, count, along)?;
            step_scale = step_scale.min(scenario.spec().dt() * count as f64);
            parts.push(Part { scenario, weight });
        }
        grids.push(parts);
    }
    for (parts, &count) in grids.iter_mut().zip(cells) {
        for Part { scenario, .. } in parts {
            let dt = step_scale / count as f64;
            if scenario.spec().dt() > dt * (1.0 + 1e-12) {
                scenario.edit(&[Edit::Set("time.dt".into(), dt.into())])?;
            }
            admit(scenario).map_err(|error| Parameter::Cells.locate(count, error))?;
        }
    }
    Ok(grids)
}

/// The nearest grid of whole cells, then a neighbour along each axis that was rounded, each with
/// its weight.
fn whole_grids(spec: &Spec, count: usize) -> Vec<([usize; 3], f64)> {
    let nearest = spec.domain.refined_cells(count);
    let mut grids = vec![(nearest, 1.0)];
    // Beside a singularity the error does not go as h², and the further runs would be wasted.
    for axis in spec.domain.resolved_axes().filter(|_| is_smooth(spec)) {
        let (index, ratio) = (axis.index(), count as f64 / spec.domain.max_cells() as f64);
        let (ideal, whole) = (
            ratio * spec.domain.cells[index] as f64,
            nearest[index] as f64,
        );
        if ideal > 2.0 && (ideal - whole).abs() > 1e-9 {
            let mut neighbour = nearest;
            neighbour[index] = (whole + (ideal - whole).signum()) as usize;
            let change = |cells: f64| cells.powi(-2) - whole.powi(-2);
            let weight = change(ideal) / change(neighbour[index] as f64);
            grids[0].1 -= weight;
            grids.push((neighbour, weight));
        }
    }
    grids
}

impl EndState {
    /// Makes a run, and adds its share.
    fn add(
        &mut self,
        part: &Part,
        shared: &Points,
        progress: &Progress,
        overall: impl Fn(f64) -> f64,
    ) -> Result<()> {
        let mut simulation = Simulation::with_progress(&part.scenario, progress)?;
        let Lagrange { first, weights } = steps_around_end(part.scenario.spec());
        let steps = first + weights.len();
        for step in 0..steps {
            if step > 0 {
                progress.report("stepping", overall(step as f64 / steps as f64))?;
                simulation.step()?;
            }
            self.peak_energy = self.peak_energy.max(simulation.reading().energy);
            if let Some(index) = step.checked_sub(first) {
                self.add_fields(&simulation, shared, part.weight * weights[index]);
            }
        }
        self.warnings.extend_from_slice(simulation.warnings());
        self.rings |= simulation.rings();
        Ok(())
    }

    fn add_fields(&mut self, simulation: &Simulation, shared: &Points, weight: f64) {
        let read = |field: Field| {
            let points = stored_points(simulation, field)?;
            let values = simulation.field(field, &points)?;
            Some((field, resample(values, &points, shared)))
        };
        for (index, (field, values)) in Field::primary().filter_map(read).enumerate() {
            match self.fields.get_mut(index) {
                Some((_, sum)) => sum.scaled_add(weight, &values),
                None => self.fields.push((field, values * weight)),
            }
        }
    }
}

fn steps_around_end(spec: &Spec) -> Lagrange {
    let end = spec.time.end / spec.dt();
    let width = if (end - end.round()).abs() < 1e-9 {
        1
    } else {
        TIME_NODES
    };
    let first = (spec.steps() as usize).saturating_sub(width / 2);
    let nodes: Vec<f64> = (first..first + width).map(|step| step as f64).collect();
    Lagrange {
        first,
        ..Lagrange::new(&nodes, end, width)
    }
}

/// Where a component can be read without interpolation. Nodes on a wall count, stored or not.
fn stored_points(simulation: &Simulation, field: Field) -> Option<Points> {
    let own = simulation.own_points(field.quantity(), field.component()?);
    Some(Points(Axis::ALL.map(|axis| {
        let (own, nodes) = (
            own.points.axes()[axis.index()],
            simulation.spec().domain.bounds(axis),
        );
        let is_node = |at: &f64| {
            nodes[..2]
                .iter()
                .any(|node| (node - at).abs() < 1e-9 * nodes[1])
        };
        if own.first().is_none_or(is_node) {
            nodes
        } else {
            own.to_vec()
        }
    })))
}
