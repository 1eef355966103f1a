//! One chart, drawn with egui_plot.

use egui::{Align2, Color32, RichText, Ui};
use egui_plot::{
    GridInput, GridMark, HoverPosition, LineStyle, PlotPoint, PlotUi, Points, Text, VLine,
};

use crate::{
    app::{
        views::{ViewContext, theme},
        worker::Plot,
    },
    figure::{Chart, ChartAxis, Line, Projection, Role, Series, Tick},
    support::numbers::significant,
};

pub(super) fn colour(ui: &Ui, series: &Series) -> Color32 {
    if series.role == Role::Grid {
        return ui.visuals().weak_text_color().gamma_multiply(0.4);
    }
    series
        .colour
        .map_or(ui.visuals().text_color(), |index| theme::series(ui, index))
}

pub(super) fn width(series: &Series) -> f32 {
    if matches!(series.role, Role::Reference | Role::Grid) {
        1.3
    } else {
        2.0
    }
}

pub(super) const PREVIOUS_PASS_OPACITY: f32 = 0.3;

pub(super) fn show(ui: &mut Ui, cx: &ViewContext, plot: &Plot) {
    let (chart, size) = (&plot.chart, ui.available_size());
    // The axes alone would take more room than this.
    if size.x < 70.0 || size.y < 45.0 {
        return;
    }
    let [x_span, y_span] = [(&chart.x, 0), (&chart.y, 1)]
        .map(|(axis, d)| chart.bounds()[d].map(|value| axis.coordinate(value)));
    let max_ticks = [size.x / 80.0, size.y / 42.0].map(|count| (count as usize).max(3));
    // A long name shrinks to the length of its axis.
    let title = |axis: &ChartAxis, length: f32| {
        RichText::new(&axis.label)
            .size((2.1 * length / axis.label.chars().count() as f32).clamp(8.5, 12.0))
    };
    let playhead = cx
        .live
        .frame()
        .filter(|_| chart.against_time && cx.live.is_scrubbing())
        .map(|frame| frame.time);
    let (ink, faint) = (ui.visuals().text_color(), ui.visuals().weak_text_color());
    let colours: Vec<Color32> = plot
        .previous_curves
        .iter()
        .chain(&chart.series)
        .map(|series| colour(ui, series))
        .collect();

    // The user's zoom stays until a double click; until then the chart's own ranges are followed.
    let zoomed_id = ui.make_persistent_id(("zoomed", &chart.title, &chart.x.label));
    let mut is_zoomed = ui.data(|data| data.get_temp(zoomed_id)).unwrap_or(false);
    let has_axes = chart.projection != Projection::Polar;
    // The room that the axes take is about the same on both sides.
    let gutter = if has_axes { 48.0 } else { 0.0 };
    let size = chart.aspect().map_or(size, |aspect| {
        let width = (size.x - gutter).min((size.y - gutter) * aspect);
        egui::vec2(width + gutter, width / aspect + gutter)
    });
    let widget = egui_plot::Plot::new(&chart.title)
        .width(size.x)
        .height(size.y)
        .show_axes(has_axes)
        .show_grid(has_axes)
        .show_background(has_axes)
        .x_axis_label(title(&chart.x, size.x))
        .y_axis_label(title(&chart.y, size.y - 30.0))
        .y_axis_min_width(30.0)
        .min_size(egui::vec2(20.0, 20.0))
        .grid_color(faint.gamma_multiply(0.3))
        .grid_spacing(4.0..=12.0)
        .x_grid_spacer(|input| marks(&chart.x, &input, max_ticks[0]))
        .y_grid_spacer(|input| marks(&chart.y, &input, max_ticks[1]))
        .x_axis_formatter(|mark, _| significant(chart.x.value_at(mark.value), 6))
        .y_axis_formatter(|mark, _| significant(chart.y.value_at(mark.value), 6))
        .label_formatter(|hover| read_out(chart, hover))
        .show_crosshair(false)
        .allow_scroll(false)
        .allow_double_click_reset(false);
    let follows = !is_zoomed;
    let shown = widget.show(ui, |ui| {
        if follows {
            ui.set_plot_bounds_x(x_span[0]..=x_span[1]);
            ui.set_plot_bounds_y(y_span[0]..=y_span[1]);
        }
        for (index, (series, &colour)) in plot
            .previous_curves
            .iter()
            .chain(&chart.series)
            .zip(&colours)
            .enumerate()
        {
            curve(
                ui,
                chart,
                series,
                if index < plot.previous_curves.len() {
                    colour.gamma_multiply(PREVIOUS_PASS_OPACITY)
                } else {
                    colour
                },
                y_span,
            );
        }
        // The plot's own bounds are those of the frame before.
        let top = if follows {
            y_span[1]
        } else {
            ui.plot_bounds().max()[1]
        };
        vertical_marks(ui, chart, top, faint);
        for label in &chart.labels {
            ui.text(Text::new(
                "",
                label.at.into(),
                RichText::new(&label.text).size(12.0).color(ink),
            ));
        }
        playhead
            .into_iter()
            .for_each(|time| ui.vline(VLine::new("now", time).color(ink).width(1.5)));
    });
    let response = shown.response.accessible_name(&chart.title);
    is_zoomed |=
        response.dragged() || (response.hovered() && ui.input(|input| input.zoom_delta() != 1.0));
    is_zoomed &= !response.double_clicked();
    ui.data_mut(|data| data.insert_temp(zoomed_id, is_zoomed));
    if is_zoomed {
        ui.painter().text(
            response.rect.right_bottom() - egui::vec2(4.0, 2.0),
            Align2::RIGHT_BOTTOM,
            "double-click to follow the run",
            theme::small_font(ui),
            faint,
        );
    }
}

fn marks(axis: &ChartAxis, input: &GridInput, max_count: usize) -> Vec<GridMark> {
    let span = [input.bounds.0, input.bounds.1].map(|coordinate| axis.value_at(coordinate));
    let ticks = axis.ticks(span, max_count);
    // egui_plot fades a mark by its step. These are already few enough.
    let step_size = input.bounds.1 - input.bounds.0;
    ticks
        .into_iter()
        .map(|Tick { value, .. }| GridMark {
            value: axis.coordinate(value),
            step_size,
        })
        .collect()
}

fn read_out(chart: &Chart, hover: &HoverPosition<'_>) -> Option<String> {
    let HoverPosition::NearDataPoint {
        plot_name,
        position,
        ..
    } = hover
    else {
        return None;
    };
    let position = match chart.projection {
        Projection::Polar => PlotPoint::new(
            position.y.atan2(position.x).to_degrees(),
            position.x.hypot(position.y),
        ),
        _ => *position,
    };
    let line = |axis: &ChartAxis, coordinate| {
        format!(
            "{} = {}",
            axis.label,
            significant(axis.value_at(coordinate), 5)
        )
    };
    Some(format!(
        "{plot_name}\n{}\n{}",
        line(&chart.x, position.x),
        line(&chart.y, position.y)
    ))
}

fn curve(ui: &mut PlotUi, chart: &Chart, series: &Series, colour: Color32, [low, high]: [f64; 2]) {
    // Dashes along a curve that has blown up would be endless.
    let reach = 20.0 * (high - low);
    let coordinate = |point: &[f64; 2]| {
        [
            chart.x.coordinate(point[0]),
            chart
                .y
                .coordinate(point[1])
                .clamp(low - reach, high + reach),
        ]
    };
    let points: Vec<[f64; 2]> = series
        .points
        .iter()
        .filter(|&&point| chart.can_show(point))
        .map(coordinate)
        .collect();
    if series.markers {
        ui.points(
            Points::new(&series.name, points.clone())
                .color(colour)
                .radius(if series.role == Role::Measurement {
                    5.5
                } else {
                    2.4
                }),
        );
    }
    let style = match series.line {
        Line::None => return,
        Line::Solid => LineStyle::Solid,
        Line::Dashed => LineStyle::Dashed { length: 7.0 },
        Line::Dotted => LineStyle::Dashed { length: 2.5 },
    };
    for piece in series
        .points
        .split(|&point| !chart.can_show(point))
        .filter(|it| it.len() > 1)
    {
        let line = egui_plot::Line::new(&series.name, Vec::from_iter(piece.iter().map(coordinate)));
        ui.line(
            line.color(colour)
                .width(width(series))
                .style(style)
                .allow_hover(series.role != Role::Grid),
        );
    }
}

/// Labels step down in turn, so that neighbours do not overlap.
fn vertical_marks(ui: &mut PlotUi, chart: &Chart, top: f64, ink: Color32) {
    let line_height = 13.0 / ui.transform().dpos_dvalue_y().abs();
    let mut free_from = [f32::NEG_INFINITY; 3];
    for mark in &chart.marks {
        let x = chart.x.coordinate(mark.x);
        ui.vline(
            VLine::new(&mark.label, x)
                .color(ink.gamma_multiply(0.7))
                .width(1.0)
                .style(LineStyle::Dashed { length: 3.0 }),
        );
        let (on_screen, width) = (
            ui.screen_from_plot(PlotPoint::new(x, 0.0)).x,
            6.0 * mark.label.chars().count() as f32 + 8.0,
        );
        let goes_left = on_screen + width > ui.transform().frame().right();
        let start = if goes_left {
            on_screen - width
        } else {
            on_screen
        };
        if let Some(row) = free_from.iter().position(|&free| free <= start) {
            free_from[row] = start + width;
            let label = RichText::new(format!(" {} ", mark.label))
                .size(11.0)
                .color(ink);
            let at = PlotPoint::new(x, top - (row as f64 + 0.1) * line_height);
            ui.text(Text::new("", at, label).anchor(if goes_left {
                Align2::RIGHT_TOP
            } else {
                Align2::LEFT_TOP
            }));
        }
    }
}
