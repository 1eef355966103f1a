//! Field lines in the box, faint where a surface lies in front of them.

use egui::{Color32, Painter};

use super::{Style, camera::Camera};
use crate::{
    app::{views::stage::strokes::rimmed, worker::Volume},
    field::Plane,
    figure::{FieldLines, line_strength},
    geometry::Point,
};

/// What can hide a point.
pub(super) struct Occluders<'a> {
    pub volume: &'a Volume,
    pub camera: Camera,
    pub plane: Plane,
    pub style: Style,
    /// Of the colour scale.
    pub limit: f64,
}

impl Occluders<'_> {
    /// Walks from the point towards the eye, and looks for a change of side.
    fn hides(&self, point: Point) -> bool {
        const STRIDES: u32 = 24;
        let (
            Self {
                volume,
                camera,
                plane,
                style,
                limit,
            },
            normal,
        ) = (self, self.plane.axis.index());
        let stride = camera.ahead * (camera.size.norm() / f64::from(STRIDES));
        let is_inside = |at: &Point| (0..3).all(|d| (0.0..=camera.size[d]).contains(&at[d]));
        let is_kept =
            |at: &Point| !style.is_cut || (at[normal] - plane.at) * camera.ahead[normal] > 0.0;
        let side = |at: Point| {
            let index = [0, 1, 2].map(|d| {
                (at[d] / camera.size[d] * (volume.values.shape()[d] - 1) as f64).round() as usize
            });
            (
                style.shows_surfaces && volume.values[index].abs() > f64::from(style.level) * limit,
                volume.objects[index].metal > 0.5,
            )
        };
        let mut sides = (0..STRIDES)
            .map(|k| point - stride * f64::from(k))
            .take_while(|at| is_inside(at) && is_kept(at))
            .map(side);
        sides
            .next()
            .is_some_and(|first| sides.any(|other| other != first))
    }
}

pub(super) fn paint(
    painter: &Painter,
    lines: &FieldLines,
    scale: f64,
    occluders: &Occluders<'_>,
    ink: Color32,
) {
    for line in &lines.lines {
        for first in (0..line.points.len() - 1).step_by(3) {
            let piece = &line.points[first..line.points.len().min(first + 4)];
            let strength = line_strength(piece[1].size, scale)
                * if occluders.hides(piece[1].at) {
                    0.15
                } else {
                    1.0
                };
            if strength > 0.0 {
                painter.extend(rimmed(
                    piece
                        .iter()
                        .map(|it| occluders.camera.to_screen(it.at))
                        .collect(),
                    ink,
                    strength,
                ));
            }
        }
    }
}
