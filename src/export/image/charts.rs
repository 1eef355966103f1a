//! Drawing charts: side by side, over one legend, their tables and their notes.

use super::{
    Size,
    canvas::{Anchor, Area, Canvas, INK, MUTED, Pen, Position},
    page::{BORDER, Dot, Edge, Header, Legend, LegendEntry, MARGIN, draw_ticks, ticks_width},
    table::TableLayout,
    text_style::TextStyle,
};
use crate::figure::{
    Chart, ChartAxis, Line, PlotFigure, Projection, Role, Series, clipped, series_colour,
};

const WIDTH: f32 = 1600.0;
/// A slide's shape. A long table makes the picture taller.
const USUAL_HEIGHT: f32 = 900.0;
const MIN_CHART_HEIGHT: f32 = 560.0;
/// On a page of a chosen size.
const FLATTEST_CHART: f32 = 300.0;
pub(super) const INNER_WIDTH: f32 = WIDTH - 2.0 * MARGIN;
const GRID: Pen = Pen::solid([230, 231, 235], 1.2);

/// The page takes the shape of `size` if its contents allow.
pub(super) fn draw(figure: &PlotFigure, size: Size, zoom: f32) -> Canvas {
    let words = figure.settings.iter().chain(&figure.outdated);
    let header = Header::new(&figure.title, &words.cloned().collect::<Vec<_>>(), WIDTH);
    let charts = &figure.charts;
    let legend = Legend::new(
        charts
            .iter()
            .flat_map(|chart| &chart.series)
            .filter(|s| !s.points.is_empty())
            .map(legend_entry),
        INNER_WIDTH,
    );
    let words = charts
        .iter()
        .filter_map(|chart| chart.note.as_deref())
        .flat_map(str::split_whitespace);
    let notes = TextStyle::NOTE.wrapped(words, " ", INNER_WIDTH);
    let tables: Vec<_> = charts
        .iter()
        .filter_map(|chart| chart.table.as_ref())
        .map(TableLayout::new)
        .collect();
    let below = legend.height
        + tables.iter().map(TableLayout::height).sum::<f32>()
        + notes.len() as f32 * TextStyle::NOTE.line_height()
        + 32.0;
    let (page, least) = size.map_or((USUAL_HEIGHT, MIN_CHART_HEIGHT), |[across, down]| {
        (
            WIDTH * (down as f32 / across as f32).min(2.0),
            FLATTEST_CHART,
        )
    });
    let height = (page - header.height() - below).max(least);

    let mut canvas = Canvas::new(WIDTH, header.height() + height + below, zoom);
    header.draw(&mut canvas);
    let width = INNER_WIDTH / charts.len() as f32;
    for (index, chart) in charts.iter().enumerate() {
        draw_chart(
            &mut canvas,
            &chart.clone().unrolled(),
            Area {
                left: MARGIN + index as f32 * width,
                top: header.height(),
                width,
                height,
            },
        );
    }
    let mut top = header.height() + height;
    legend.draw(&mut canvas, [MARGIN, top]);
    top += legend.height;
    for table in tables {
        table.draw(&mut canvas, top);
        top += table.height();
    }
    canvas.lines(&notes, [MARGIN, top + 8.0], Anchor::Start, TextStyle::NOTE);
    canvas
}

fn legend_entry(series: &Series) -> LegendEntry {
    let pen = Pen {
        colour: series.colour.map_or(INK, series_colour),
        width: match (series.role, series.line) {
            (Role::Reference, Line::Dashed) => 2.0,
            _ if series.points.len() > 2000 => 2.0,
            _ => 3.0,
        },
        line: series.line,
    };
    let dot = if series.role == Role::Measurement {
        Dot::Ringed
    } else {
        Dot::Step
    };
    LegendEntry {
        name: series.name.clone(),
        pen,
        dot: series.markers.then_some(dot),
    }
}

/// An axis, and the span of it that is drawn.
struct ScaledAxis<'a> {
    axis: &'a ChartAxis,
    span: [f64; 2],
}

impl ScaledAxis<'_> {
    fn share(&self, value: f64) -> f64 {
        let [low, high] = self.span.map(|end| self.axis.coordinate(end));
        (self.axis.coordinate(value) - low) / (high - low)
    }
}

fn draw_chart(canvas: &mut Canvas, chart: &Chart, cell: Area) {
    let [x_span, y_span] = chart.bounds();
    let (x, y) = (
        ScaledAxis {
            axis: &chart.x,
            span: x_span,
        },
        ScaledAxis {
            axis: &chart.y,
            span: y_span,
        },
    );
    if chart.projection == Projection::Polar {
        let side = cell.width.min(cell.height - 48.0);
        let area = Area {
            left: cell.left + 0.5 * (cell.width - side),
            top: cell.top + 48.0 + 0.25 * (cell.height - 48.0 - side),
            width: side,
            height: side,
        };
        let title = TextStyle::HEADING.shortened(&chart.title, cell.width);
        canvas.text(
            &title,
            [area.at([0.5, 1.0])[0], area.top - 24.0],
            Anchor::Middle,
            TextStyle::HEADING,
        );
        return draw_curves(canvas, chart, area, [&x, &y]);
    }
    // A chart that is true to scale gives up the room that it cannot fill.
    let cell = chart.aspect().map_or(cell, |aspect| {
        let width = (cell.width - 130.0).min((cell.height - 128.0) * aspect);
        Area {
            width: width + 130.0,
            height: width / aspect + 128.0,
            ..cell
        }
    });
    let y_ticks = chart.y.ticks(y_span, (cell.height / 70.0) as usize);
    let gutter = 44.0 + ticks_width(&y_ticks);
    let area = Area {
        left: cell.left + gutter,
        top: cell.top + 48.0,
        width: cell.width - gutter - 32.0,
        height: cell.height - 128.0,
    };
    let x_ticks = chart.x.ticks(x_span, (area.width / 100.0) as usize);

    for tick in &x_ticks {
        canvas.stroke(
            &[0.0, 1.0].map(|up| area.at([x.share(tick.value), up])),
            GRID,
        );
    }
    for tick in &y_ticks {
        canvas.stroke(
            &[0.0, 1.0].map(|across| area.at([across, y.share(tick.value)])),
            GRID,
        );
    }
    canvas.stroke(&area.outline(), BORDER);
    draw_ticks(canvas, area, Edge::Bottom, &x_ticks, |value| x.share(value));
    draw_ticks(canvas, area, Edge::Left, &y_ticks, |value| y.share(value));
    let title = TextStyle::HEADING.shortened(&chart.title, area.width);
    canvas.text(
        &title,
        [area.left, cell.top + 24.0],
        Anchor::Start,
        TextStyle::HEADING,
    );
    canvas.text(
        &chart.x.label,
        [area.at([0.5, 0.0])[0], area.bottom() + 54.0],
        Anchor::Middle,
        TextStyle::BODY,
    );
    canvas.upright_text(
        &chart.y.label,
        [cell.left + 16.0, area.at([0.0, 0.5])[1]],
        Anchor::Middle,
        TextStyle::BODY,
    );
    draw_marks(canvas, chart, area, &x);

    draw_curves(canvas, chart, area, [&x, &y]);
}

fn draw_curves(canvas: &mut Canvas, chart: &Chart, area: Area, [x, y]: [&ScaledAxis<'_>; 2]) {
    // Where theories coincide, the first, which is a run's own, lies on top.
    let of_role = |role| {
        chart
            .series
            .iter()
            .filter(move |series| series.role == role)
    };
    let layers = (of_role(Role::Grid)
        .chain(of_role(Role::Run))
        .chain(of_role(Role::Reference).rev()))
    .chain(of_role(Role::Measurement));
    for series in layers {
        let LegendEntry { pen, dot, .. } = legend_entry(series);
        let pen = if series.role == Role::Grid {
            Pen::solid([205, 207, 213], 1.2)
        } else {
            pen
        };
        for piece in series.points.split(|&point| !chart.can_show(point)) {
            let shares: Vec<[f64; 2]> = piece
                .iter()
                .map(|point| [x.share(point[0]), y.share(point[1])])
                .collect();
            let kept = if shares.len() > 1000 {
                thinned(&shares, area.width)
            } else {
                shares.clone()
            };
            for part in clipped(&kept, [[0.0, 1.0]; 2]) {
                canvas.stroke(
                    &part
                        .into_iter()
                        .map(|share| area.at(share))
                        .collect::<Vec<Position>>(),
                    pen,
                );
            }
            if let Some(dot) = dot {
                shares
                    .into_iter()
                    .filter(|&share| is_inside(share))
                    .for_each(|share| dot.draw(canvas, area.at(share), pen));
            }
        }
    }
    for label in &chart.labels {
        canvas.outlined_text(
            &label.text,
            area.at([x.share(label.at[0]), y.share(label.at[1])]),
            Anchor::Middle,
            TextStyle::SMALL,
        );
    }
}

/// A label that would run into the one before is left out.
fn draw_marks(canvas: &mut Canvas, chart: &Chart, area: Area, x: &ScaledAxis<'_>) {
    let style = TextStyle {
        size: 19.0,
        ..TextStyle::NOTE
    };
    let mut last_label = f32::NEG_INFINITY;
    for mark in chart
        .marks
        .iter()
        .filter(|mark| is_inside([x.share(mark.x), 0.0]))
    {
        let ends = [0.0, 1.0].map(|up| area.at([x.share(mark.x), up]));
        canvas.stroke(
            &ends,
            Pen {
                colour: MUTED,
                width: 1.8,
                line: Line::Dotted,
            },
        );
        if (ends[1][0] - last_label).abs() > style.line_height() {
            last_label = ends[1][0];
            let label = style.shortened(&mark.label, 0.8 * area.height);
            canvas.upright_text(
                &label,
                [last_label - 12.0, area.top + 8.0],
                Anchor::End,
                style,
            );
        }
    }
}

fn is_inside(share: [f64; 2]) -> bool {
    share
        .iter()
        .all(|share| (-1e-9..=1.0 + 1e-9).contains(share))
}

/// Keeps the lowest and the highest point in each column of pixels, which draw the same.
fn thinned(shares: &[[f64; 2]], columns: f32) -> Vec<[f64; 2]> {
    let column = |share: &[f64; 2]| (share[0] * f64::from(columns)).floor();
    let extremes = |group: &[[f64; 2]]| {
        let by_height = |a: &usize, b: &usize| group[*a][1].total_cmp(&group[*b][1]);
        let mut kept: Vec<usize> = [
            (0..group.len()).min_by(by_height),
            (0..group.len()).max_by(by_height),
        ]
        .into_iter()
        .flatten()
        .collect();
        kept.sort_unstable();
        kept.dedup();
        kept.into_iter()
            .map(|index| group[index])
            .collect::<Vec<_>>()
    };
    shares
        .chunk_by(|a, b| column(a) == column(b))
        .flat_map(extremes)
        .collect()
}
