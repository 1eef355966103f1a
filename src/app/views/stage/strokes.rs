//! Arrows, field lines and the signs on metal, over a slice.

use egui::{Align2, Color32, Painter, Pos2, Shape, Stroke, vec2};

use super::{overlay::tag, pane::Pane, viewport::ScreenMap};
use crate::{app::views::theme, figure::arrow_strokes};

pub(super) fn paint(painter: &Painter, pane: Pane, map: ScreenMap) {
    let (Some(snapshot), scales) = (&pane.contents().snapshot, pane.frame.stroke_scales) else {
        return;
    };
    let plane = pane.frame.display.slice.subject.plane;
    let pitch = f64::from((map.rect.size().max_elem() / 30.0).max(24.0)) * map.length_of_a_point();
    let arrow_at = |at| {
        [0, 1].map(|d| {
            let part = pane
                .contents()
                .blended(|it| Some(it.arrows.as_ref()?.components[d].value_at(at)));
            part.unwrap_or(0.0) / scales.arrows
        })
    };
    let arrows = snapshot
        .arrows
        .iter()
        .flat_map(|_| arrow_strokes(map.seen, pitch, arrow_at));
    let ink = theme::colour(pane.frame.scale.map().ink());
    for stroke in arrows.chain(snapshot.strokes(plane, scales)) {
        let points = stroke.points.iter().map(|&it| map.to_screen(it));
        painter.extend(rimmed(points.collect(), ink, stroke.strength));
    }
    let names = snapshot.stroke_names();
    if !names.is_empty() && pane.index == 0 {
        tag(
            painter,
            map.rect.left_top() + vec2(44.0, 22.0),
            Align2::LEFT_TOP,
            names.join("  ·  "),
        );
    }
}

/// A line with a rim of the opposite shade, which shows at both ends of a colour map.
pub(super) fn rimmed(points: Vec<Pos2>, ink: Color32, strength: f32) -> [Shape; 2] {
    let (width, rim) = (
        0.8 + strength,
        if ink.r() > 128 {
            Color32::BLACK
        } else {
            Color32::WHITE
        },
    );
    [
        Shape::line(
            points.clone(),
            Stroke::new(width + 1.6, rim.gamma_multiply(0.4 * strength)),
        ),
        Shape::line(
            points,
            Stroke::new(width, ink.gamma_multiply(0.15 + 0.85 * strength)),
        ),
    ]
}
