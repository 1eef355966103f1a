//! The names of the curves, in a row above them, where they hide none.

use egui::{Color32, Sense, Stroke, Ui, pos2, vec2};

use super::chart::{PREVIOUS_PASS_OPACITY, colour, width};
use crate::{
    app::{
        views::{theme, widgets::styled_line},
        worker::Plot,
    },
    figure::{Line, Role, Series},
};

const MAX_ENTRIES: usize = 12;

pub(super) fn show(ui: &mut Ui, plots: &[Plot]) {
    let all = || plots.iter().flat_map(|plot| &plot.chart.series);
    // A note explains the curves and the dots that only accompany another of their colour.
    let is_companion = |series: &Series| {
        let is_minor = series.role == Role::Measurement
            || (series.role == Role::Reference && series.line == Line::Dotted);
        series.role == Role::Grid
            || is_minor
                && all().any(|other| other.colour == series.colour && other.line == Line::Solid)
    };
    let mut named: Vec<&Series> = Vec::new();
    for series in all().filter(|series| !is_companion(series)) {
        if named.iter().all(|other| other.name != series.name) {
            named.push(series);
        }
    }
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(12.0, 0.0);
        ui.spacing_mut().interact_size.y = 16.0;
        if let [plot] = plots {
            ui.label(theme::bold(&plot.chart.title).size(12.5));
        }
        for series in named.iter().take(MAX_ENTRIES) {
            entry(ui, series, colour(ui, series));
        }
        if let Some(previous) = plots.iter().flat_map(|plot| &plot.previous_curves).next() {
            entry(
                ui,
                previous,
                ui.visuals()
                    .text_color()
                    .gamma_multiply(PREVIOUS_PASS_OPACITY),
            );
        }
    });
}

fn entry(ui: &mut Ui, series: &Series, colour: Color32) {
    const SAMPLE: f32 = 20.0;
    let galley = ui.painter().layout_no_wrap(
        series.name.chars().take(48).collect(),
        egui::FontId::proportional(12.5),
        ui.visuals().text_color(),
    );
    let (rect, response) =
        ui.allocate_exact_size(galley.size() + vec2(SAMPLE + 4.0, 1.0), Sense::hover());
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::Role::Label, true, format!("Curve: {}", series.name))
    });
    let ends = [rect.left_center(), rect.left_center() + vec2(SAMPLE, 0.0)];
    ui.painter().extend(styled_line(
        &ends,
        series.line,
        Stroke::new(width(series), colour),
    ));
    if series.line == Line::None {
        ui.painter()
            .circle_filled(ends[0].lerp(ends[1], 0.5), 3.5, colour);
    }
    ui.painter()
        .galley(pos2(rect.left() + SAMPLE + 4.0, rect.top()), galley, colour);
}
