//! Where the reflection meter samples tangential E: a few points on three planes in front of a wall.

use std::sync::Arc;

use ndarray::Array2;

use super::{guide::cross_section, plane::WallPlane};
use crate::{
    field::Quantity,
    geometry::{Face, Point, Side},
    scenario::{Boundary, Medium, Spec, in_space},
    simulation::Simulation,
    solver::yee::AxisGrid,
};

/// The points in front of one wall or patch, at most.
const MAX_POINTS: usize = 64;

/// The planes' distances from the wall. They are planes of the grid, so nothing is interpolated.
pub(super) fn depths(spec: &Spec, face: Face) -> Option<[f64; 3]> {
    let mut bounds = spec.domain.bounds(face.axis);
    if face.side == Side::Max {
        bounds.reverse();
    }
    // The integral solvers' fields are least accurate next to a wall, and the stages of the fourth
    // order leave a layer on a driven one, a quarter of c·δt thick.
    let layer = match spec.solver.method.is_integral() {
        true => f64::INFINITY,
        false => spec.time.scheme.wall_layer() * spec.dt() / spec.epsilon,
    };
    let within = bounds.iter().filter(|&at| (at - bounds[0]).abs() <= layer);
    let stride = (within.count() - 1).min(bounds.len() / 8).max(1);
    (bounds.len() > 4).then(|| [1, 2, 3].map(|plane| (bounds[plane * stride] - bounds[0]).abs()))
}

/// One step's values in front of one wall or patch.
#[derive(Clone, Debug)]
pub(super) struct MeterSample {
    pub layout: Layout,
    pub step: u64,
    /// On each plane, the two components at the cell centres of the whole wall.
    pub planes: Arc<[[Array2<f64>; 2]]>,
}

/// All that must stay the same while a meter collects samples.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layout {
    pub boundary: Boundary,
    pub cells: Arc<[[usize; 2]]>,
    /// Given if the wall ends a guide with no metal in front of it.
    pub cross_section: Option<[AxisGrid; 2]>,
    pub depths: [f64; 3],
    /// What fills those cells. It has no losses.
    pub medium: Medium,
    /// How far light goes in it in a step.
    pub light_step: f64,
}

impl MeterSample {
    /// At each sampled cell, the two components on the three planes.
    pub fn at_points(&self) -> impl Iterator<Item = [[f64; 3]; 2]> + '_ {
        let point = |&cell: &[usize; 2]| [0, 1].map(|d| [0, 1, 2].map(|p| self.planes[p][d][cell]));
        self.layout.cells.iter().map(point)
    }

    /// One sample for each absorbing part of a wall.
    pub fn read(simulation: &Simulation, face: Face) -> Option<Vec<Self>> {
        let spec = simulation.spec();
        Boundary::on(spec, face).find(|part| part.absorbs(spec))?;
        let depths = depths(spec, face)?;
        let planes = depths.map(|depth| WallPlane::centres(spec, face, depth));
        let fields = (planes.iter())
            .map(|plane| plane.tangential(simulation, Quantity::E))
            .collect::<Option<Arc<[_]>>>()?;
        let sample = |boundary| {
            let medium = medium_before(spec, boundary, &planes[0]);
            let (cells, is_clear) = sampled_cells(spec, boundary, &planes, medium);
            Self {
                planes: Arc::clone(&fields),
                step: simulation.reading().step,
                layout: Layout {
                    boundary,
                    cells,
                    cross_section: cross_section(spec, face).filter(|_| is_clear),
                    depths,
                    medium,
                    light_step: spec.dt() / (spec.epsilon * medium.refractive_index()),
                },
            }
        };
        let absorbing = Boundary::on(spec, face).filter(|part| part.absorbs(spec));
        Some(absorbing.map(sample).collect())
    }
}

/// The medium in front of the middle of a wall or a patch, or vacuum if that conducts.
fn medium_before(spec: &Spec, boundary: Boundary, plane: &WallPlane) -> Medium {
    let [low, high] = boundary.corners(spec);
    let middle = in_space(
        boundary.face(spec).axis,
        [0, 1].map(|d| low[d].midpoint(high[d])),
        plane.level(),
    );
    Some(spec.medium_at(middle.into()))
        .filter(|it| !it.conducts())
        .unwrap_or(Medium::VACUUM)
}

/// Cells spread evenly over a wall or a patch, with only `medium` in front of them, and whether none
/// had to be left out.
fn sampled_cells(
    spec: &Spec,
    boundary: Boundary,
    planes: &[WallPlane; 3],
    medium: Medium,
) -> (Arc<[[usize; 2]]>, bool) {
    let (face, [low, high]) = (boundary.face(spec), boundary.corners(spec));
    let along = planes[0].along();
    let spans = [0, 1].map(|d| {
        along[d].partition_point(|&at| at < low[d])..along[d].partition_point(|&at| at <= high[d])
    });
    let [first, second] = [0, 1].map(|d| {
        let across = spans[1 - d].len().clamp(1, MAX_POINTS.isqrt());
        let (span, count) = (&spans[d], spans[d].len().min(MAX_POINTS / across));
        let spread = move |k| span.start + (2 * k + 1) * span.len() / (2 * count);
        (0..count).map(spread).collect::<Vec<_>>()
    });
    let is_clear = |&[i, j]: &[usize; 2]| {
        let at = [along[0][i], along[1][j]];
        let is_blocked = |level: f64| {
            let point = Point::from(in_space(face.axis, at, level));
            spec.conductors().any(|object| object.level(point) <= 0.0)
                || spec.medium_at(point) != medium
        };
        let is_lined = spec.has_matter()
            && spec.medium_at(in_space(face.axis, at, spec.domain.position(face)).into()) != medium;
        Boundary::at(spec, face, at) == boundary
            && !is_lined
            && !planes.iter().map(WallPlane::level).any(is_blocked)
    };
    let cells = first
        .iter()
        .flat_map(|&i| second.iter().map(move |&j| [i, j]));
    let clear: Arc<[_]> = cells.filter(is_clear).collect();
    let is_whole = clear.len() == first.len() * second.len();
    (clear, is_whole)
}
