//! What is drawn over a slice: walls, sources and probes, in the plane's own coordinates.

use super::{InstrumentMark, Rgb, clipped, instrument_marks::instrument_marks};
use crate::{
    field::{Plane, projected},
    geometry::{Axis, Domain, Face, Point, Side},
    scenario::{Boundary, Spec, WallKind},
};

pub(crate) const PANEL_COLOUR: Rgb = [60, 220, 170];
pub(crate) const CLUSTER_COLOUR: Rgb = [150, 60, 190];

/// Horizontal and vertical coordinates along `plane.axis.others()`.
pub(crate) type OnPlane = [f64; 2];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlaneMarks {
    /// The ends of a flat axis are no walls, and are left out.
    pub walls: Vec<WallMark>,
    /// To be drawn over the walls, in this order.
    pub patches: Vec<PatchMark>,
    pub sources: Vec<SourceMark>,
    pub instruments: Vec<InstrumentMark>,
    /// In the scenario's order.
    pub probes: Vec<ProbeMark>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct WallMark {
    pub face: Face,
    pub kind: WallKind,
    /// Whether it sends a wave in.
    pub driven: bool,
    pub ends: [OnPlane; 2],
}

/// A patch that the plane crosses, or one on the wall that the plane lies in.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PatchMark {
    /// In the scenario.
    pub index: usize,
    pub kind: WallKind,
    pub driven: bool,
    /// The two ends of the crossing, or the whole border, closed.
    pub outline: Vec<OnPlane>,
}

/// A source seen along the plane's normal.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SourceMark {
    /// A single point, or a line through several.
    pub outline: Vec<OnPlane>,
    /// Whether it comes within a cell of the plane. Otherwise it is drawn faintly.
    pub in_plane: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProbeMark {
    pub name: String,
    pub at: OnPlane,
    /// As for a source.
    pub in_plane: bool,
}

impl PlaneMarks {
    /// `time` places moving charges.
    pub fn new(spec: &Spec, plane: Plane, time: f64) -> Self {
        let axes = plane.axis.others();
        let project = |point: &Point| projected(point, plane);
        let reach = cell_width(&spec.domain, plane.axis, plane.at);
        let touches = |points: &[Point]| {
            let heights = || points.iter().map(|point| point[plane.axis.index()]);
            let period = spec.period(plane.axis).unwrap_or(0.0);
            [-period, 0.0, period].into_iter().any(|shift| {
                let level = plane.at + shift;
                heights().any(|at| at <= level + reach) && heights().any(|at| at >= level - reach)
            })
        };
        let wall = |across: usize, side| {
            let face = Face {
                axis: axes[across],
                side,
            };
            let ends = [0.0, spec.domain.size[axes[1 - across].index()]].map(|along| {
                let mut end = [along; 2];
                end[across] = spec.domain.position(face);
                end
            });
            let driven = Boundary::Wall(face).is_driven(spec);
            WallMark {
                face,
                kind: spec.walls[face].kind,
                driven,
                ends,
            }
        };
        let source = |points: Vec<Point>| {
            let mut outline: Vec<_> = points.iter().map(project).collect();
            outline.dedup();
            SourceMark {
                outline,
                in_plane: touches(&points),
            }
        };
        Self {
            walls: [0, 1]
                .into_iter()
                .filter(|&across| !spec.is_flat(axes[across]))
                .flat_map(|across| Side::BOTH.map(|side| wall(across, side)))
                .collect(),
            patches: (0..spec.patches.len())
                .filter_map(|index| PatchMark::new(spec, index, plane))
                .collect(),
            instruments: instrument_marks(spec, plane),
            sources: source_outlines(spec, time)
                .into_iter()
                .map(source)
                .collect(),
            probes: (spec.probes.iter())
                .map(|probe| ProbeMark {
                    name: probe.name.clone(),
                    at: project(&probe.at),
                    in_plane: touches(&[probe.at]),
                })
                .collect(),
        }
    }
}

impl PatchMark {
    fn new(spec: &Spec, index: usize, plane: Plane) -> Option<Self> {
        let patch = &spec.patches[index];
        let (wall_at, [low, high]) = (spec.domain.position(patch.face), [patch.low, patch.high]);
        let tangents = patch.face.axis.others();
        let outline = match tangents.iter().position(|&axis| axis == plane.axis) {
            Some(d) => (low[d]..=high[d]).contains(&plane.at).then(|| {
                let end = |corner: OnPlane| {
                    let along = |axis| {
                        if axis == patch.face.axis {
                            wall_at
                        } else {
                            corner[1 - d]
                        }
                    };
                    plane.axis.others().map(along)
                };
                vec![end(low), end(high)]
            }),
            None => ((plane.at - wall_at).abs() <= cell_width(&spec.domain, plane.axis, plane.at))
                .then(|| vec![low, [high[0], low[1]], high, [low[0], high[1]], low]),
        };
        Some(Self {
            index,
            kind: patch.wall.kind,
            driven: Boundary::Patch(index).is_driven(spec),
            outline: outline?,
        })
    }
}

/// The width of the cell that holds a coordinate, or of the nearest.
pub(crate) fn cell_width(domain: &Domain, axis: Axis, at: f64) -> f64 {
    let bounds = domain.bounds(axis);
    let above = bounds.partition_point(|&bound| bound <= at);
    let above = above.clamp(1, bounds.len() - 1);
    bounds[above] - bounds[above - 1]
}

/// The sources as points, and as lines through several, where the solvers put them: they wrap at
/// periodic walls and end at the others. A current density has no outline.
pub(crate) fn source_outlines(spec: &Spec, time: f64) -> Vec<Vec<Point>> {
    const LOOP_SIDES: usize = 64;
    let (spans, mut all) = (spec.domain.size.map(|length| [0.0, length]), Vec::new());
    for shape in spec.currents.iter().map(|current| &current.shape) {
        let mut lines: Vec<Vec<Point>> = Vec::new();
        for [from, to] in spec.line_current(shape, LOOP_SIDES) {
            let inside = clipped(&[from, to].map(|end| spec.wrap(end).into()), spans);
            for ends in inside
                .iter()
                .map(|part| [part[0], part[1]].map(Point::from))
            {
                let joins = |line: &&mut Vec<Point>| {
                    (line[line.len() - 1] - ends[0]).norm() <= 1e-6 * (ends[1] - ends[0]).norm()
                };
                match lines.last_mut().filter(joins) {
                    Some(line) => line.push(ends[1]),
                    None => lines.push(ends.into()),
                }
            }
        }
        // What is left is a point, or a line that misses the box and should still be found.
        if let Some(outline) = shape.outline(time, LOOP_SIDES).filter(|_| lines.is_empty()) {
            lines.push(outline.into_iter().map(|at| spec.wrap(at)).collect());
        }
        all.append(&mut lines);
    }
    all
}
