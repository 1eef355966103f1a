//! Small parts that several views use.

mod buttons;
mod field;
mod form;

use std::time::Duration;

pub(in crate::app) use buttons::{
    Icon, choice, command_button, icon_button, menu_item, menu_items, sign_button, size_menu,
};
use egui::{
    Color32, Frame, Margin, Pos2, ProgressBar, Response, Shape, Stroke, StrokeKind, Ui, vec2,
};
pub(in crate::app) use field::{TextField, plain_words};
pub(in crate::app) use form::{Form, SliderScale, VALUE_WIDTH};

use crate::{
    app::views::theme,
    figure::{Line, time_label},
    support::progress::Stage,
};

/// A tinted box for something that the user should read.
pub(in crate::app) fn callout<R>(
    ui: &mut Ui,
    tint: Color32,
    contents: impl FnOnce(&mut Ui) -> R,
) -> R {
    let frame = Frame::new()
        .fill(ui.visuals().window_fill.lerp_to_gamma(tint, 0.1))
        .stroke(Stroke::new(1.0, tint.gamma_multiply(0.6)));
    let filled = |ui: &mut Ui| {
        ui.take_available_width();
        contents(ui)
    };
    frame
        .corner_radius(5)
        .inner_margin(Margin::symmetric(8, 6))
        .show(ui, filled)
        .inner
}

pub(in crate::app) fn progress_bar(ui: &mut Ui, stage: Stage, width: f32) -> Response {
    ui.ctx().request_repaint_after(Duration::from_millis(200));
    let label = if stage.label.is_empty() {
        "working"
    } else {
        stage.label
    };
    ui.add(
        ProgressBar::new(stage.fraction as f32)
            .desired_width(width)
            .text(format!("{label}…")),
    )
}

/// A pane's colour as a dot.
pub(in crate::app) fn pane_dot(ui: &mut Ui, pane: usize) {
    let (rect, _) = ui.allocate_exact_size(vec2(10.0, 14.0), egui::Sense::hover());
    ui.painter()
        .circle_filled(rect.center(), 5.0, theme::series(ui, pane));
}

pub(in crate::app) fn styled_line(points: &[Pos2], line: Line, stroke: Stroke) -> Vec<Shape> {
    match line {
        Line::Solid => vec![Shape::line(points.to_vec(), stroke)],
        Line::Dashed => {
            Shape::dashed_line(points, stroke, 3.0 + 1.6 * stroke.width, 2.0 + stroke.width)
        }
        Line::Dotted => Shape::dotted_line(
            points,
            stroke.color,
            2.5 + 1.3 * stroke.width,
            0.55 * stroke.width,
        ),
        Line::None => Vec::new(),
    }
}

/// The time, with the digits that tell one step from the next.
pub(in crate::app) fn clock(time: f64, dt: f64) -> String {
    let decimals = (1.0 - dt.log10()).ceil().max(1.0);
    if decimals > 5.0 || time >= 1e4 {
        time_label(time, dt)
    } else {
        format!("t = {time:.0$}", decimals as usize)
    }
}

/// Frames the control that a lesson points at.
pub(in crate::app) fn point_at(ui: &Ui, rect: egui::Rect) {
    ui.painter().rect_stroke(
        rect.expand2(vec2(1.0, 2.0)),
        4,
        Stroke::new(2.0, ui.visuals().warn_fg_color),
        StrokeKind::Outside,
    );
}
