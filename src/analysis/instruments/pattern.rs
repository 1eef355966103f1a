//! The radiation pattern, the directivity and the scattering cross-section.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;
use rayon::prelude::*;

use super::{far_field::FarField, surface::Surface};
use crate::{
    analysis::Record,
    geometry::{Axis, Face, Point, Vector},
    scenario::{Boundary, IncidentWave, Medium, Spec, in_space},
    support::error::Diagnostic,
};

/// The far field at one frequency. Its numbers are NaN at a frequency that the drive lacks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// In cycles per unit time.
    pub frequency: f64,
    /// Angles from the z axis, in degrees.
    pub theta: Vec<f64>,
    /// Angles about it from the x axis, in degrees.
    pub phi: Vec<f64>,
    /// For each θ and φ: the intensity over its mean, which in 2D is that over the plane's circle.
    pub directivity: Vec<Vec<f64>>,
    /// The largest directivity, which may lie between those angles.
    pub peak_directivity: f64,
    /// The mean power that leaves, if the drive were a steady sine of amplitude 1.
    pub power: f64,
    /// If plane waves are the only source: the scattered power over their intensity. In 2D it is a width.
    pub cross_section: Option<f64>,
}

/// Why a scenario has no far field, if it has none.
pub(crate) fn far_field_fault(spec: &Spec) -> Option<Diagnostic> {
    let is_closed = |face: &Face| !spec.is_flat(face.axis) && !spec.walls[*face].kind.has_layer();
    let (message, help) = if let Some(face) = Face::ALL.into_iter().find(is_closed) {
        let kind = spec.walls[face].kind.adjective();
        (
            format!(
                "a far field needs open walls all round, but {} is {kind}",
                face.name()
            ),
            "set walls.all = \"open\"",
        )
    } else if Axis::ALL
        .into_iter()
        .filter(|&axis| spec.is_flat(axis))
        .count()
        > 1
    {
        (
            "a 1D run has no far field".to_owned(),
            "measure it with a [[flux]]",
        )
    } else if !spec.model.has_waves() {
        (
            "Darwin's model has no radiation, and so no far field".to_owned(),
            "set model to maxwell",
        )
    } else {
        let axis = Axis::ALL
            .into_iter()
            .find(|&axis| !spec.is_flat(axis) && spec.domain.cells[axis.index()] < 3)?;
        (
            format!("a far field needs at least 3 cells along {axis}"),
            "raise domain.cells",
        )
    };
    Some(Diagnostic::new(message).with_help(help))
}

fn direction(theta: f64, phi: f64) -> Vector {
    Vector::new(
        theta.sin() * phi.cos(),
        theta.sin() * phi.sin(),
        theta.cos(),
    )
}

/// The far fields of a run, by frequency.
pub(crate) struct Patterns {
    pub frequencies: Vec<f64>,
    pub doubts: Vec<String>,
    /// Each with the power that it carries.
    fields: Vec<Option<(FarField, f64)>>,
    flat: Option<Axis>,
    /// The power that the plane waves bring through a unit of area, or in 2D of width.
    incident: Option<f64>,
}

impl Record {
    /// An error says why there are none.
    pub(crate) fn patterns(&self, spec: &Spec) -> Result<Patterns, String> {
        let (surface, mut phasors) = self
            .instruments
            .phasors(spec, self.instruments.far.as_ref())?;
        phasors.doubts.extend(trespass(spec, surface));
        let flat = spec.flat_axis();
        let field = |(&frequency, values): (&f64, &Option<Vec<_>>)| {
            let field = FarField::new(spec, surface, frequency, values.as_ref()?);
            let power = total_power(&field, flat);
            Some((field, power))
        };
        let depth = flat.map_or(1.0, |axis| spec.domain.size[axis.index()]);
        Ok(Patterns {
            fields: phasors
                .frequencies
                .par_iter()
                .zip(&phasors.values)
                .map(field)
                .collect(),
            frequencies: phasors.frequencies,
            doubts: phasors.doubts,
            incident: incident_square(spec).map(|square| 0.5 * square * depth / spec.epsilon),
            flat,
        })
    }
}

/// |E|² of the plane waves, over the first one's amplitude, if they form one wave and nothing else drives.
fn incident_square(spec: &Spec) -> Option<f64> {
    let first = spec.waves.first()?;
    let has_others = !spec.currents.is_empty()
        || !spec.ports.is_empty()
        || Boundary::all(spec).any(|it| it.is_driven(spec));
    let part = |wave: &IncidentWave| {
        let gain = match wave.waveform.zip(first.waveform) {
            Some((own, first))
                if (own.kind, own.frequency, own.bandwidth)
                    == (first.kind, first.frequency, first.bandwidth) =>
            {
                Complex::from_polar(
                    own.amplitude / first.amplitude,
                    (own.phase - first.phase).to_radians(),
                )
            }
            _ => (wave.signal == first.signal).then_some(Complex::from(1.0))?,
        };
        (wave.beam.is_none() && wave.direction == first.direction)
            .then(|| wave.transverse().map(|it| gain * it))
    };
    let total: Option<nalgebra::Vector3<Complex<f64>>> = spec.waves.iter().map(part).sum();
    total.filter(|_| !has_others).map(|it| it.norm_squared())
}

/// Says so if an object or a source reaches the surface, which must lie in vacuum around them all.
fn trespass(spec: &Spec, surface: &Surface) -> Option<String> {
    let mut points = surface.0.iter().flat_map(|panel| {
        let [x, y, z] = panel.at.points.axes();
        ndarray::indices(panel.at.points.shape())
            .into_iter()
            .map(move |(i, j, k)| Point::new(x[i], y[j], z[k]))
    });
    let is_there = |at: Point, index: usize| {
        spec.objects[index].is_conductor() || spec.medium_at(at) != Medium::VACUUM
    };
    let object = points.find_map(|at| spec.holder(at).filter(|&index| is_there(at, index)));
    let is_outside = |at: &Point| {
        let mut axes = spec
            .domain
            .resolved_axes()
            .map(|axis| (axis.index(), spec.domain.bounds(axis)));
        axes.any(|(d, bounds)| at[d] < bounds[2] || at[d] > bounds[bounds.len() - 3])
    };
    let current = spec.currents.iter().position(|it| {
        it.shape
            .outline(0.0, 16)
            .is_some_and(|points| points.iter().any(is_outside))
    });
    let what = object
        .map(|index| spec.object_label(index))
        .or(current.map(|index| format!("current.{index}")))?;
    Some(format!(
        "{what} comes within two cells of a wall, where the far field is taken; enlarge the box"
    ))
}

/// By the trapezoidal rule about an axis, and Fejér's first rule along it. Both are exact for a
/// pattern as smooth as one from a source of this size.
fn total_power(field: &FarField, flat: Option<Axis>) -> f64 {
    let count = 2 * (field.size + 3.0 * field.size.cbrt()) as usize + 6;
    let around = (0..count).map(|step| TAU * step as f64 / count as f64);
    let ring = |at: &dyn Fn(f64) -> Vector| {
        around
            .clone()
            .map(|angle| field.intensity(at(angle)))
            .sum::<f64>()
            * TAU
            / count as f64
    };
    if let Some(normal) = flat {
        return ring(&|angle| in_plane(normal, angle));
    }
    let band = |step: usize| {
        let theta = PI * (step as f64 + 0.5) / count as f64;
        let terms = (1..=count / 2)
            .map(|order| (2.0 * order as f64 * theta).cos() / (4 * order * order - 1) as f64);
        2.0 / count as f64 * (1.0 - 2.0 * terms.sum::<f64>()) * ring(&|phi| direction(theta, phi))
    };
    (0..count).map(band).sum()
}

/// The direction at an angle from the first of a plane's axes towards the second.
fn in_plane(normal: Axis, angle: f64) -> Vector {
    in_space(normal, [angle.cos(), angle.sin()], 0.0).into()
}

impl Patterns {
    fn directivity(&self, number: usize, direction: Vector) -> f64 {
        let all_round = if self.flat.is_some() { TAU } else { 2.0 * TAU };
        (self.fields[number].as_ref()).map_or(f64::NAN, |(field, power)| {
            all_round * field.intensity(direction) / power
        })
    }

    pub fn power(&self, number: usize) -> f64 {
        self.fields[number].as_ref().map_or(f64::NAN, |it| it.1)
    }

    pub fn cross_section(&self, number: usize) -> Option<f64> {
        Some(self.power(number) / self.incident?)
    }

    /// The directivity round a plane, as `[degrees, directivity]`.
    pub fn cut(&self, number: usize, normal: Axis) -> Vec<[f64; 2]> {
        let point = |degrees: f64| {
            [
                degrees,
                self.directivity(number, in_plane(normal, degrees.to_radians())),
            ]
        };
        (0..=360).map(f64::from).map(point).collect()
    }

    pub fn pattern(&self, number: usize) -> Pattern {
        let size = self.fields[number].as_ref().map_or(0.0, |it| it.0.size);
        let step = if self.flat.is_some() {
            1
        } else if size > 25.0 {
            2
        } else {
            5
        };
        let [half, whole] = [180, 360 - step]
            .map(|last| Vec::from_iter((0..=last).step_by(step).map(|it| it as f64)));
        let (theta, phi) = match self.flat {
            Some(Axis::X) => (half, vec![90.0, 270.0]),
            Some(Axis::Y) => (half, vec![0.0, 180.0]),
            Some(Axis::Z) => (vec![90.0], whole),
            None => (half, whole),
        };
        let at = |[theta, phi]: [f64; 2]| {
            self.directivity(number, direction(theta.to_radians(), phi.to_radians()))
        };
        let directivity: Vec<Vec<f64>> = theta
            .par_iter()
            .map(|&theta| phi.iter().map(|&phi| at([theta, phi])).collect())
            .collect();
        let cells = ndarray::indices((theta.len(), phi.len())).into_iter();
        let (i, j) = cells
            .max_by(|a, b| directivity[a.0][a.1].total_cmp(&directivity[b.0][b.1]))
            .unwrap_or_default();
        let mut best = [theta[i], phi[j]];
        for halvings in (1..6).filter(|_| self.flat.is_none()) {
            let reach = step as f64 / f64::from(1 << halvings);
            let near = ndarray::indices((3, 3)).into_iter().map(|(i, j)| {
                [
                    best[0] + reach * (i as f64 - 1.0),
                    best[1] + reach * (j as f64 - 1.0),
                ]
            });
            best = near
                .map(|it| (at(it), it))
                .max_by(|a, b| a.0.total_cmp(&b.0))
                .map_or(best, |it| it.1);
        }
        Pattern {
            frequency: self.frequencies[number],
            peak_directivity: at(best),
            power: self.power(number),
            cross_section: self.cross_section(number),
            theta,
            phi,
            directivity,
        }
    }
}
