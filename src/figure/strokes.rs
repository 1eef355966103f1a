//! Arrows, field lines and the signs on metal, as the strokes that the window and the exports draw.

use std::f64::consts::TAU;

use nalgebra::Vector2;

use super::{FieldLines, OnPlane, Snapshot, SurfaceDensity};
use crate::{
    field::{Plane, projected},
    geometry::Vector,
    scenario::OnMetal,
};

pub(crate) struct FieldStroke {
    pub points: Vec<OnPlane>,
    /// From 0 to 1: how boldly to draw it.
    pub strength: f32,
}

/// The sizes at which each is drawn in full.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct StrokeScales {
    pub arrows: f64,
    pub lines: f64,
    pub surface: f64,
}

impl StrokeScales {
    /// These, raised to hold a snapshot's.
    pub fn reaching(self, snapshot: &Snapshot) -> Self {
        Self {
            arrows: snapshot
                .arrows
                .iter()
                .fold(self.arrows, |most, it| most.max(it.peak)),
            lines: snapshot
                .lines
                .iter()
                .fold(self.lines, |most, it| most.max(it.peak)),
            surface: snapshot
                .surface
                .iter()
                .fold(self.surface, |most, it| most.max(it.peak)),
        }
    }
}

impl Snapshot {
    /// Its field lines and the signs on its metal. Arrows are left out: they depend on the zoom.
    pub fn strokes(&self, plane: Plane, scales: StrokeScales) -> impl Iterator<Item = FieldStroke> {
        let (lines, surface) = (self.lines.iter(), self.surface.iter());
        lines
            .flat_map(move |it| it.strokes(plane, scales.lines))
            .chain(surface.flat_map(move |it| it.strokes(plane, scales.surface)))
    }

    /// What its strokes stand for, in a few words each.
    pub fn stroke_names(&self) -> Vec<String> {
        let arrows = self
            .arrows
            .iter()
            .map(|it| format!("arrows: {}", it.quantity.symbol()));
        let lines = self
            .lines
            .iter()
            .map(|it| format!("lines: {}", it.quantity.symbol()));
        let surface = self.surface.iter().map(|it| match it.kind {
            OnMetal::Current => "⊙ ⊗ → current on metal".to_owned(),
            OnMetal::Charge | OnMetal::None => "+ − charge on metal".to_owned(),
        });
        arrows.chain(lines).chain(surface).collect()
    }
}

type Place = Vector2<f64>;

fn stroke(points: impl IntoIterator<Item = Place>, strength: f32) -> FieldStroke {
    FieldStroke {
        points: points.into_iter().map(Into::into).collect(),
        strength,
    }
}

/// An arrow's head, where `along` leads from its base to its tip.
fn head(tip: Place, along: Place, strength: f32) -> FieldStroke {
    let aside = 0.55 * Place::new(-along.y, along.x);
    stroke([tip - along + aside, tip, tip - along - aside], strength)
}

fn arrow(centre: Place, along: Place, strength: f32) -> [FieldStroke; 2] {
    let tip = centre + 0.5 * along;
    [
        stroke([tip - along, tip], strength),
        head(tip, 0.35 * along, strength),
    ]
}

/// Arrows about `pitch` apart over the spans `seen`. `read` gives the vector over its scale.
pub(crate) fn arrow_strokes(
    seen: [[f64; 2]; 2],
    pitch: f64,
    read: impl Fn(OnPlane) -> [f64; 2],
) -> Vec<FieldStroke> {
    let [columns, rows] = seen.map(|[low, high]| {
        let count = ((high - low) / pitch).round().clamp(1.0, 200.0);
        Vec::from_iter((0..count as u32).map(|k| low + (f64::from(k) + 0.5) / count * (high - low)))
    });
    let centres = columns
        .iter()
        .flat_map(|&across| rows.iter().map(move |&up| [across, up]));
    let one = |centre: OnPlane| {
        let vector = Place::from(read(centre));
        // The root keeps weak fields visible beside a source.
        let share = vector.norm().min(1.0).sqrt();
        (vector.norm().is_finite() && share > 0.15).then(|| {
            arrow(
                centre.into(),
                vector.normalize() * (0.8 * pitch * share),
                0.5 + 0.5 * share as f32,
            )
        })
    };
    centres.filter_map(one).flatten().collect()
}

/// In four steps, so that a line stays in a few pieces. Zero is too faint to draw.
pub(crate) fn line_strength(size: f64, scale: f64) -> f32 {
    (((size / scale).min(1.0).sqrt() * 4.0 + 0.6).floor() / 4.0) as f32
}

impl FieldLines {
    fn strokes(&self, plane: Plane, scale: f64) -> Vec<FieldStroke> {
        let mut all = Vec::new();
        for line in &self.lines {
            let place = |index: usize| Place::from(projected(&line.points[index].at, plane));
            let strength = |index: usize| line_strength(line.points[index].size, scale);
            let (mut first, last) = (0, line.points.len() - 1);
            for index in (1..=last).filter(|&it| it == last || strength(it) != strength(it - 1)) {
                all.push(stroke((first..=index).map(place), strength(first)));
                first = index;
            }
            let marked = line.seed.clamp(1, last);
            let along = (place(marked) - place(marked - 1)).try_normalize(0.0);
            all.extend(
                along.map(|it| head(place(marked), 0.25 * self.spacing * it, strength(marked))),
            );
        }
        all.retain(|it| it.strength > 0.0);
        all
    }
}

impl SurfaceDensity {
    /// A sign beside each sample, whose size follows the root of the density.
    fn strokes(&self, plane: Plane, scale: f64) -> Vec<FieldStroke> {
        let flat = |vector: Vector| Place::from(projected(&vector.into(), plane));
        let [across, up] = plane
            .axis
            .others()
            .map(|axis| Vector::ith(axis.index(), 1.0));
        let mut all = Vec::new();
        for sample in &self.samples {
            let share = (sample.value.norm() / scale).sqrt();
            if !(share.is_finite() && share > 0.2) {
                continue;
            }
            let (centre, reach) = (
                flat(sample.at.coords + 0.55 * self.pitch * sample.normal),
                0.31 * self.pitch * share.min(1.0),
            );
            let spoke = |turn: f64| Place::new((TAU * turn).cos(), (TAU * turn).sin()) * reach;
            let bar = |turn: f64| stroke([centre - spoke(turn), centre + spoke(turn)], 1.0);
            let ring = |radius: f64| {
                stroke(
                    (0..=12).map(|k| centre + radius * spoke(f64::from(k) / 12.0)),
                    1.0,
                )
            };
            let towards_eye = sample.value.dot(&across.cross(&up));
            if self.kind == OnMetal::Charge {
                all.push(bar(0.0));
                all.extend((sample.value.dot(&sample.normal) > 0.0).then(|| bar(0.25)));
            } else if flat(sample.value).norm() > towards_eye.abs() {
                all.extend(arrow(
                    centre,
                    2.4 * reach * flat(sample.value).normalize(),
                    1.0,
                ));
            } else if towards_eye > 0.0 {
                all.extend([ring(1.0), ring(0.15)]);
            } else {
                all.extend([ring(1.0), bar(0.125), bar(0.375)]);
            }
        }
        all
    }
}
