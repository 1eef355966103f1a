//! The colour bar.

use egui::{Align2, Mesh, Rect, StrokeKind, Ui, pos2, vec2};

use crate::{
    app::{views::theme, worker::Frame},
    figure::linear_ticks,
};

pub(super) const WIDTH: f32 = 76.0;

pub(super) fn show(ui: &Ui, room: Rect, frame: &Frame) {
    const SHADES: u32 = 64;
    let (scale, painter, visuals) = (frame.scale, ui.painter(), ui.visuals());
    let bar = Rect::from_min_size(room.min + vec2(14.0, 0.0), vec2(13.0, room.height()));
    let height_of = |position: f64| bar.bottom() - position as f32 * bar.height();
    let mut mesh = Mesh::default();
    for shade in 0..=SHADES {
        let position = f64::from(shade) / f64::from(SHADES);
        for x in [bar.left(), bar.right()] {
            mesh.colored_vertex(
                pos2(x, height_of(position)),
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
    for tick in linear_ticks(scale.range(), ((bar.height() / 32.0) as usize).clamp(3, 8)) {
        let y = height_of(scale.position(tick.value));
        painter.hline(
            bar.right()..=bar.right() + 4.0,
            y,
            (1.0, visuals.weak_text_color()),
        );
        painter.text(
            pos2(bar.right() + 6.0, y),
            Align2::LEFT_CENTER,
            tick.label,
            theme::small_font(ui),
            visuals.text_color(),
        );
    }
    painter.text(
        bar.left_top() - vec2(1.0, 9.0),
        Align2::LEFT_BOTTOM,
        frame.display.slice.scale_title(),
        egui::FontId::proportional(13.0),
        visuals.text_color(),
    );
}
