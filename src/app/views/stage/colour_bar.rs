//! The colour bar.

use egui::{Align2, Mesh, Rect, StrokeKind, Ui, vec2};

use crate::{
    app::{views::theme, worker::Frame},
    figure::linear_ticks,
};

/// Of one that stands, and of one that lies.
pub(super) const WIDTH: f32 = 72.0;
pub(super) const HEIGHT: f32 = 30.0;

/// It lies if its room is wider than that of one that stands.
pub(super) fn show(ui: &Ui, room: Rect, frame: &Frame) {
    const SHADES: u32 = 64;
    let (scale, painter, visuals) = (frame.scale, ui.painter(), ui.visuals());
    let lies = room.width() > WIDTH + 1.0;
    let bar = match lies {
        true => Rect::from_min_size(room.min + vec2(44.0, 4.0), vec2(room.width() - 60.0, 9.0)),
        false => Rect::from_min_size(room.min + vec2(14.0, 0.0), vec2(13.0, room.height())),
    };
    let (outward, anchor) = if lies {
        (vec2(0.0, 1.0), Align2::CENTER_TOP)
    } else {
        (vec2(1.0, 0.0), Align2::LEFT_CENTER)
    };
    let place = |position: f64, side: f32| {
        bar.lerp_inside(if lies {
            vec2(position as f32, side)
        } else {
            vec2(side, 1.0 - position as f32)
        })
    };
    let mut mesh = Mesh::default();
    for shade in 0..=SHADES {
        let position = f64::from(shade) / f64::from(SHADES);
        for side in [0.0, 1.0] {
            mesh.colored_vertex(
                place(position, side),
                theme::colour(scale.map().colour(position)),
            );
        }
        if let Some(first) = (2 * shade).checked_sub(2) {
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first + 1, first + 2, first + 3);
        }
    }
    painter.add(mesh);
    painter.rect_stroke(
        bar,
        0,
        (1.0, visuals.weak_text_color()),
        StrokeKind::Outside,
    );
    let count = if lies {
        bar.width() / 70.0
    } else {
        bar.height() / 32.0
    };
    for tick in linear_ticks(scale.range(), (count as usize).clamp(3, 8)) {
        let at = place(scale.position(tick.value), 1.0);
        painter.line_segment([at, at + 3.0 * outward], (1.0, visuals.weak_text_color()));
        painter.text(
            at + if lies { 3.0 } else { 6.0 } * outward,
            anchor,
            tick.label,
            theme::small_font(ui),
            visuals.text_color(),
        );
    }
    let (at, anchor) = if lies {
        (bar.left_center() - vec2(12.0, 0.0), Align2::RIGHT_CENTER)
    } else {
        (bar.left_top() - vec2(1.0, 9.0), Align2::LEFT_BOTTOM)
    };
    painter.text(
        at,
        anchor,
        frame.display.slice.scale_title(),
        egui::FontId::proportional(13.0),
        visuals.text_color(),
    );
}
