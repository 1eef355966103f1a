//! What is drawn over a slice: walls, sources and probes, in the plane's own coordinates.

use std::f64::consts::TAU;

use super::Line;
use crate::{
    field::Plane,
    geometry::{Face, Point, Side, Vector},
    scenario::{CurrentShape, Spec, WallKind},
};

/// Horizontal and vertical coordinates along `plane.axis.others()`.
pub(crate) type OnPlane = [f64; 2];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlaneMarks {
    pub walls: Vec<WallMark>,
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
        let reach = spec.domain.spacing(plane.axis);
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
            let driven = spec.walls[face].incoming.iter().any(|g| !g.is_zero());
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
            sources: spec
                .currents
                .iter()
                .filter_map(|current| outline(&current.shape, time))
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

/// A density has no outline.
fn outline(shape: &CurrentShape, time: f64) -> Option<Vec<Point>> {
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
