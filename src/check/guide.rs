//! The modes of a rectangular waveguide that a drive excites, by projection onto them.
//!
//! With u and v across the guide, each component of E in the mode (m, n) is a product of one
//! [`Harmonics`] profile in u and one in v. The TE and the TM mode of those indices share the cut-off
//! wavenumber √(kₘ² + kₙ²), so they are not told apart.

use ndarray::Array2;

use super::{
    drive::{Drive, Profile, Source},
    placement,
    samples::{self, SampleGrid},
};
use crate::{
    geometry::{Axis, Face, Point, Side},
    scenario::{Boundary, Current, Harmonics, Medium, Spec, WallKind, in_space},
};

/// A mode with less than this share of the strongest one's mean square is excited by round-off.
const ROUND_OFF: f64 = 1e-12;

/// The modes of one cut-off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ExcitedMode {
    /// The cut-off wavenumber. The cut-off frequency is this over 2πε.
    pub wavenumber: f64,
    /// Their share of the drive's mean square over the cross-section.
    pub share: f64,
}

/// The modes that a wall's or a patch's incoming data excite, from the lowest cut-off up.
///
/// `None` unless it looks into an empty rectangular guide, whose sides are reflecting or periodic walls
/// or flat metal. Objects further down the guide are not considered.
pub(crate) fn guide_modes(spec: &Spec, boundary: Boundary) -> Option<Vec<ExcitedMode>> {
    let drive = Drive::of_wall(spec, boundary)?;
    let guide = Guide::of(spec, &drive).filter(|guide| guide.is_open == [false; 2])?;
    Some(guide.excited_modes(spec, &drive))
}

pub(super) struct Guide {
    pub axis: Axis,
    /// Along `axis.others()`.
    sides: [Harmonics; 2],
    /// Whether a side absorbs. The guide is then a pair of plates, and that side adds no cut-off.
    is_open: [bool; 2],
}

impl Guide {
    /// The guide that a drive feeds, if there is one.
    pub fn of(spec: &Spec, drive: &Drive<'_>) -> Option<Self> {
        let absorbs = |axis: Axis| {
            let kinds = Side::BOTH.map(|side| spec.wall_kind(Face { axis, side }));
            kinds.into_iter().flatten().any(WallKind::absorbs)
        };
        let (axis, spans) = match drive.source {
            Source::Wall(boundary) => (boundary.face(spec).axis, opening(spec, boundary)?),
            Source::Outside => return None,
            Source::Current(_) => {
                let axis = Axis::ALL.into_iter().find(|&axis| absorbs(axis))?;
                // A near field may well be what a source in an open box or beside an object is for.
                (spec.objects.is_empty() && !axis.others().into_iter().any(absorbs))
                    .then_some(())?;
                (
                    axis,
                    axis.others()
                        .map(|side| [0.0, spec.domain.size[side.index()]]),
                )
            }
        };
        let (mut is_open, others) = ([false; 2], axis.others());
        for (d, side) in others.into_iter().enumerate() {
            let faces = Side::BOTH.map(|end| Face {
                axis: side,
                side: end,
            });
            let on_wall = [0, 1].map(|end| spans[d][end] == spec.domain.position(faces[end]));
            for end in (0..2).filter(|&end| on_wall[end]) {
                let goes_round = spec.walls.is_periodic(side) && !on_wall[1 - end];
                (!goes_round).then_some(())?;
                is_open[d] |= spec.wall_kind(faces[end])?.absorbs();
            }
        }
        let sides = [0, 1].map(|d| Harmonics::between(spec, others[d], spans[d]));
        Some(Self {
            axis,
            sides,
            is_open,
        })
    }

    /// From the lowest cut-off up.
    pub fn excited_modes(&self, spec: &Spec, drive: &Drive<'_>) -> Vec<ExcitedMode> {
        let weights = match (&drive.profile, drive.source) {
            (Some(profile), _) => self.project_profile(spec, profile, drive.boundary()),
            (None, Source::Current(current)) => self.project_line(spec, current),
            (None, Source::Wall(_) | Source::Outside) => return Vec::new(),
        };
        let wavenumber =
            |d: usize, index| f64::from(!self.is_open[d]) * self.sides[d].wavenumber(index);
        let (total, strongest) = (weights.sum(), weights.fold(0.0_f64, |max, &w| max.max(w)));
        let mut modes: Vec<ExcitedMode> = (weights.indexed_iter())
            .filter(|(_, weight)| **weight > ROUND_OFF * strongest)
            .map(|((m, n), weight)| ExcitedMode {
                wavenumber: wavenumber(0, m).hypot(wavenumber(1, n)),
                share: weight / total,
            })
            .collect();
        modes.sort_by(|a, b| a.wavenumber.total_cmp(&b.wavenumber));
        modes.dedup_by(|next, kept| {
            let is_same = next.wavenumber <= kept.wavenumber * (1.0 + 1e-9);
            kept.share += if is_same { next.share } else { 0.0 };
            is_same
        });
        modes
    }

    /// By the midpoint rule, under which the profiles are exactly orthogonal.
    fn project_profile(
        &self,
        spec: &Spec,
        profile: &Profile,
        boundary: Option<Boundary>,
    ) -> Array2<f64> {
        let others = self.axis.others();
        let max_points = match boundary {
            Some(_) if others.iter().any(|&side| spec.is_flat(side)) => 256,
            Some(_) => 48,
            None => 24,
        };
        let across = [0, 1].map(|d| {
            let count = if spec.is_flat(others[d]) {
                1
            } else {
                max_points
            };
            let Harmonics { start, length, .. } = self.sides[d];
            Vec::from_iter((0..count).map(|n| start + length * (n as f64 + 0.5) / count as f64))
        });
        let mut points = profile.points.clone();
        for (side, coordinates) in others.into_iter().zip(&across) {
            points.0[side.index()].clone_from(coordinates);
        }
        let counts = [0, 1].map(|d| {
            across[d]
                .len()
                .div_ceil(1 + usize::from(self.sides[d].is_periodic))
        });
        let is_driven = Array2::from_shape_fn(across.each_ref().map(Vec::len), |(i, j)| {
            let at = [across[0][i], across[1][j]];
            f64::from(boundary.is_none_or(|own| Boundary::at(spec, own.face(spec), at) == own))
        });
        let mut weights = Array2::zeros(counts);
        for component in Axis::ALL
            .into_iter()
            .filter(|c| !profile.field[c.index()].is_zero())
        {
            let bases = self.bases(component, &across, counts);
            for &time in &profile.times {
                let values = points.sample(&profile.field[component.index()], time);
                for plane in values.axis_iter(ndarray::Axis(self.axis.index())) {
                    add_squares(&bases, &(&plane * &is_driven), &mut weights);
                }
            }
        }
        weights
    }

    /// Parts of a line current at different places along the guide differ in phase, so they cannot be
    /// relied on to cancel, and their squares are added.
    fn project_line(&self, spec: &Spec, current: &Current) -> Array2<f64> {
        const MODES: usize = 12;
        let others = self.axis.others();
        let counts = others.map(|side| if spec.is_flat(side) { 1 } else { MODES });
        let mut elements = placement::elements(spec, &current.shape);
        elements.retain(|element| placement::beyond(spec, element.at).is_none());
        let (along, tolerance) = (
            self.axis.index(),
            1e-9 * spec.domain.size[self.axis.index()],
        );
        let mut weights = Array2::zeros(counts);
        for plane in elements.chunk_by(|a, b| (a.at[along] - b.at[along]).abs() <= tolerance) {
            let across =
                others.map(|side| plane.iter().map(|part| part.at[side.index()]).collect());
            for component in Axis::ALL {
                let currents = plane.iter().map(|part| part.along[component.index()]);
                let values = Array2::from_diag(&ndarray::Array1::from_iter(currents));
                add_squares(
                    &self.bases(component, &across, counts),
                    &values,
                    &mut weights,
                );
            }
        }
        weights
    }

    /// For each side, a matrix with two rows for each index, its two phases, and a column for each point.
    fn bases(
        &self,
        component: Axis,
        across: &[Vec<f64>; 2],
        counts: [usize; 2],
    ) -> [Array2<f64>; 2] {
        [0, 1].map(|d| {
            let is_along = self.axis.others()[d] == component;
            Array2::from_shape_fn([2 * counts[d], across[d].len()], |(row, point)| {
                self.sides[d].profiles(row / 2, is_along, across[d][point])[row % 2]
            })
        })
    }
}

fn add_squares(
    [first, second]: &[Array2<f64>; 2],
    values: &Array2<f64>,
    weights: &mut Array2<f64>,
) {
    for ((row, column), coefficient) in first.dot(values).dot(&second.t()).indexed_iter() {
        weights[[row / 2, column / 2]] += coefficient * coefficient;
    }
}

/// The span along each of its two axes of the metal-free rectangle that a wall or a patch looks into.
///
/// `None` if that opening has another shape, holds a conductor or matter, or is one of several.
fn opening(spec: &Spec, boundary: Boundary) -> Option<[[f64; 2]; 2]> {
    let (face, size) = (boundary.face(spec), spec.domain.size);
    let (normal, others) = (face.axis, face.axis.others());
    let wall = spec.domain.position(face);
    let depth = wall - 0.5 * face.outward() * samples::cell_width(spec, normal, wall);
    let clearance = |at: Point| samples::clearance(spec, at);
    let mut driven = SampleGrid::on_boundary(spec, boundary);
    driven.0[normal.index()] = vec![depth];
    let seed = (driven.points()).max_by(|&a, &b| clearance(a).total_cmp(&clearance(b)))?;
    let spans = others.map(|axis| {
        Side::BOTH.map(|side| {
            let (face, mut at) = (Face { axis, side }, seed);
            // No step is longer than the distance to the nearest metal, so none passes a sheet.
            for _ in 0..256 {
                let (gap, wall) = (clearance(at).max(0.0), spec.domain.position(face));
                if spec.is_flat(axis) || gap >= (wall - at[axis.index()]).abs() {
                    return wall;
                }
                at[axis.index()] += face.outward() * gap;
            }
            at[axis.index()]
        })
    });
    let tolerance = 1e-9 * size[others[0].index()].max(size[others[1].index()]);
    let [low, high] =
        [0, 1].map(|end| Point::from(in_space(normal, spans.map(|span| span[end]), depth)));
    let inside = SampleGrid::between(spec, low, high, 256);
    let varying = || (0..2).filter(|&d| !spec.is_flat(others[d]));
    let border_gap = |at: Point| {
        let gaps = varying().flat_map(|d| {
            [
                at[others[d].index()] - spans[d][0],
                spans[d][1] - at[others[d].index()],
            ]
        });
        gaps.fold(f64::INFINITY, f64::min)
    };
    let spacings =
        varying().map(|d| (spans[d][1] - spans[d][0]) / inside.0[others[d].index()].len() as f64);
    let spacing = spacings.fold(0.0, f64::max);
    let is_empty = inside
        .points()
        .all(|at| clearance(at) > border_gap(at).min(spacing) - tolerance);
    let is_lined = (0..2).all(|d| {
        let axis = others[d].index();
        let mut metal_ends = spans[d]
            .into_iter()
            .filter(|&end| end != 0.0 && end != size[axis]);
        metal_ends.all(|end| {
            let mut side = inside.clone();
            side.0[axis] = vec![end];
            side.points().all(|at| clearance(at) <= tolerance)
        })
    });
    let is_alone = driven
        .points()
        .all(|at| border_gap(at) >= 0.0 || clearance(at) <= tolerance);
    let is_vacuum = !spec.has_matter()
        || inside
            .points()
            .all(|at| spec.medium_at(at) == Medium::VACUUM);
    (clearance(seed) > 0.0 && is_vacuum && is_empty && is_lined && is_alone).then_some(spans)
}
