//! What is drawn over a slice: walls, sources and probes, in the plane's own coordinates.

use std::f64::consts::TAU;

use super::Line;
use crate::{
    field::Plane,
    geometry::{Face, Point, Side, Vector},
    scenario::{Boundary, CurrentShape, Spec, WallKind},
};

/// Horizontal and vertical coordinates along `plane.axis.others()`.
pub(crate) type OnPlane = [f64; 2];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlaneMarks {
    pub walls: Vec<WallMark>,
    /// To be drawn over the walls, in this order.
    pub patches: Vec<PatchMark>,
    pub sources: Vec<SourceMark>,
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
        let project = |point: &Point| axes.map(|axis| point[axis.index()]);
        let reach = cell_width_at(spec, plane);
        let touches = |points: &[Point]| {
            let heights = || {
                points
                    .iter()
                    .map(|point| point[plane.axis.index()] - plane.at)
            };
            heights().any(|height| height <= reach) && heights().any(|height| height >= -reach)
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
                .flat_map(|across| Side::BOTH.map(|side| wall(across, side)))
                .collect(),
            patches: (0..spec.patches.len())
                .filter_map(|index| PatchMark::new(spec, index, plane))
                .collect(),
            sources: spec
                .currents
                .iter()
                .filter_map(|current| source_outline(&current.shape, time))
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
            None => ((plane.at - wall_at).abs() <= cell_width_at(spec, plane))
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

fn cell_width_at(spec: &Spec, plane: Plane) -> f64 {
    let bounds = spec.domain.bounds(plane.axis);
    let above = bounds.partition_point(|&bound| bound <= plane.at);
    let above = above.clamp(1, bounds.len() - 1);
    bounds[above] - bounds[above - 1]
}

/// A source as a point or a line through several. A density has no outline.
pub(crate) fn source_outline(shape: &CurrentShape, time: f64) -> Option<Vec<Point>> {
    const LOOP_SEGMENTS: u32 = 64;
    Some(match shape {
        CurrentShape::Wire { from, to } => vec![*from, *to],
        CurrentShape::Dipole { at, .. } => vec![*at],
        CurrentShape::Loop { at, normal, radius } => {
            let first = normal.cross(&Vector::ith(normal.iamin(), 1.0)).normalize() * *radius;
            let second = normal.cross(&first);
            let angles = (0..=LOOP_SEGMENTS).map(|k| TAU * f64::from(k) / f64::from(LOOP_SEGMENTS));
            angles
                .map(|angle| at + first * angle.cos() + second * angle.sin())
                .collect()
        }
        CurrentShape::MovingCharge { path, .. } => {
            vec![path.each_ref().map(|f| f.eval([0.0; 3], time)).into()]
        }
        CurrentShape::Density(_) => return None,
    })
}

/// A wall's dashes, so that its type does not rest on colour alone.
pub(crate) fn wall_line(kind: WallKind) -> Line {
    match kind {
        WallKind::Conductor | WallKind::Magnetic => Line::Solid,
        WallKind::Absorbing => Line::Dashed,
        WallKind::Periodic => Line::Dotted,
    }
}
