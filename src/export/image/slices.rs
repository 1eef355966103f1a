//! A page of slices under one colour bar.

use super::{
    canvas::{Anchor, Area, Canvas},
    heading::draw_heading,
    page::{BORDER, Edge, Header, Legend, MARGIN, SEPARATOR, draw_ticks, ticks_width},
    pane::{self, NO_VALUE},
    text_style::TextStyle,
};
use crate::{
    field::Slice,
    figure::{MaskView, PaneFigure, PlaneMarks, Raster, SliceFigure, Tick, linear_ticks},
};

const MAX_WIDTH: f32 = 1600.0;
const MIN_WIDTH: f32 = 1000.0;
const MAX_PANE_HEIGHT: f32 = 680.0;
const AXIS_ROOM: f32 = 72.0;
pub(super) const GAP: f32 = 44.0;
const BAR_WIDTH: f32 = 26.0;

/// Where the panes go.
struct Grid {
    columns: usize,
    rows: usize,
    pane: [f32; 2],
}

impl SliceFigure<'_> {
    pub(super) fn draw(&self, zoom: f32) -> Canvas {
        let bar_ticks = linear_ticks(self.scale.range(), 6);
        let (left, right) = (
            MARGIN + 36.0 + ticks_width(&self.vertical_ticks(600.0)),
            GAP + BAR_WIDTH + ticks_width(&bar_ticks) + MARGIN,
        );
        let grid = self.grid(MAX_WIDTH - left - right);
        let [width, height] = grid.pane;
        let used = left + grid.columns as f32 * (width + GAP) - GAP + right;
        let page = used.max(MIN_WIDTH);

        let (title, settings) = self.header();
        let header = Header::new(&title, &settings, page);
        let marks = |pane: &PaneFigure<'_>| {
            PlaneMarks::new(pane.setup.spec(), self.request.subject.plane, pane.time())
        };
        let marks: Vec<_> = self.panes.iter().map(marks).collect();
        let objects = self.panes.iter().flat_map(|it| &it.setup.spec().objects);
        let mut currents = self.panes.iter().flat_map(|it| &it.setup.spec().currents);
        let density = currents
            .any(|it| it.shape.density().is_some())
            .then(pane::density_entry);
        let legend = Legend::new(
            marks
                .iter()
                .flat_map(pane::legend_entries)
                .chain(objects.filter_map(|it| pane::object_entry(it, self.scale.map())))
                .chain(
                    self.panes
                        .iter()
                        .filter_map(PaneFigure::mesh)
                        .flat_map(pane::mesh_entries),
                )
                .chain(density),
            page - 2.0 * MARGIN,
        );
        let details: Vec<_> = self
            .panes
            .iter()
            .map(|pane| {
                TextStyle::NOTE.wrapped(self.own_settings(pane), SEPARATOR, width + GAP - 12.0)
            })
            .collect();
        let time_on_own_line =
            self.panes.iter().any(|pane| self.label(pane).is_some()) && width < 560.0;
        let heading = 52.0
            + (details.iter().map(Vec::len).max().unwrap_or(0) + usize::from(time_on_own_line))
                as f32
                * TextStyle::NOTE.line_height();
        let pitch = heading + height + 14.0;
        let bottom =
            header.height() + (grid.rows as f32 * pitch - 14.0).max(heading + 200.0) + AXIS_ROOM;

        let mut canvas = Canvas::new(page, bottom + legend.height + 28.0, zoom);
        header.draw(&mut canvas);
        legend.draw(&mut canvas, [MARGIN, bottom + 4.0]);
        let left = left + 0.5 * (page - used);
        for (index, pane) in self.panes.iter().enumerate() {
            let (row, column) = (index / grid.columns, index % grid.columns);
            let top = header.height() + row as f32 * pitch;
            let area = Area {
                left: left + column as f32 * (width + GAP),
                top: top + heading,
                width,
                height,
            };
            draw_heading(
                &mut canvas,
                pane,
                self.label(pane),
                self.time_label(pane),
                &details[index],
                Area { top, ..area },
                time_on_own_line,
            );
            self.draw_pane(&mut canvas, pane, &marks[index], area);
            self.draw_axes(
                &mut canvas,
                area,
                column == 0,
                index + grid.columns >= self.panes.len() && row + 1 == grid.rows,
            );
        }
        let top = header.height() + heading;
        let bar = Area {
            left: left + grid.columns as f32 * (width + GAP),
            top,
            width: BAR_WIDTH,
            height: (bottom - AXIS_ROOM - top).min(MAX_PANE_HEIGHT),
        };
        self.draw_bar(&mut canvas, bar, &bar_ticks);
        canvas
    }

    fn extent(&self) -> [f64; 2] {
        self.request.subject.extent(&self.spec.domain)
    }

    /// Height over width.
    pub(super) fn aspect(&self) -> f32 {
        let [across, up] = self.extent();
        (up / across) as f32
    }

    pub(super) fn profile_axis(&self) -> Option<usize> {
        self.request.subject.profile_axis(&self.spec.domain)
    }

    /// Which of the plane's axes runs across the page, and which up.
    fn order(&self) -> [usize; 2] {
        if self.profile_axis() == Some(1) {
            [1, 0]
        } else {
            [0, 1]
        }
    }

    /// The arrangement with the largest panes on a slide, or on a longer page if there are many.
    fn grid(&self, room: f32) -> Grid {
        let aspect = if self.profile_axis().is_some() {
            0.36
        } else {
            self.aspect()
        };
        let count = self.panes.len().max(1);
        let arranged = |columns: usize, max_page_height: f32| {
            let rows = count.div_ceil(columns);
            let max_height = (max_page_height / rows as f32 - 80.0).clamp(1.0, MAX_PANE_HEIGHT);
            let width = ((room + GAP) / columns as f32 - GAP).min(max_height / aspect);
            Grid {
                columns,
                rows,
                pane: [width, width * aspect].map(|length| length.max(12.0).round()),
            }
        };
        if let Some(columns) = self.columns {
            return arranged(columns, f32::INFINITY);
        }
        let page = if count > 4 { 1300.0 } else { 860.0 };
        let is_even = |columns: &usize| count > 4 || count.is_multiple_of(*columns);
        let candidates = (1..=count)
            .filter(is_even)
            .map(|columns| arranged(columns, page));
        candidates
            .max_by(|a, b| a.pane[0].total_cmp(&b.pane[0]))
            .unwrap_or_else(|| arranged(1, page))
    }

    /// The field, the objects, and if wanted the outlines of the current densities.
    pub(super) fn draw_contents(
        &self,
        canvas: &mut Canvas,
        pane: &PaneFigure<'_>,
        area: Area,
        with_outlines: bool,
    ) {
        let (along, slice) = (self.profile_axis(), pane.snapshot.map(|it| &*it.slice));
        match (slice, along) {
            (None, _) => canvas.shade(area, |_, _| NO_VALUE),
            (Some(slice), None) => {
                pane::draw_field(canvas, area, slice, self.scale, self.spec.view.contours)
            }
            (Some(slice), Some(along)) => {
                pane::draw_field(canvas, area, &horizontal(slice, along), self.scale, false);
            }
        }
        let view = MaskView {
            plane: self.request.subject.plane,
            seen: self.order().map(|d| [0.0, self.extent()[d]]),
            order: self.order(),
            shape: canvas.pixels_in(area).map(|count| count.max(2)),
            metal: self.scale.map().metal(),
        };
        if let Some(tints) = Raster::new(pane.setup.spec(), view).paint(with_outlines) {
            canvas.tint(area, |column, row| tints[row * view.shape[0] + column]);
        }
        if let Some(snapshot) = pane.snapshot {
            pane::draw_strokes(
                canvas,
                area,
                snapshot,
                self.request.subject.plane,
                self.scale.map(),
            );
        }
        if let Some((slice, along)) = slice.zip(along) {
            pane::draw_profile(canvas, area, slice, self.scale, along);
        }
    }

    fn draw_pane(
        &self,
        canvas: &mut Canvas,
        pane: &PaneFigure<'_>,
        marks: &PlaneMarks,
        area: Area,
    ) {
        self.draw_contents(canvas, pane, area, true);
        canvas.stroke(&area.outline(), BORDER);
        let (extent, order) = (self.extent(), self.order());
        pane::draw_marks(canvas, area, marks, pane.mesh(), |point| {
            order.map(|d| point[d] / extent[d])
        });
        if let Some(note) = pane.note() {
            let style = TextStyle {
                size: 20.0,
                ..TextStyle::SMALL
            };
            let lines = style.wrapped(note.split_whitespace(), " ", area.width - 44.0);
            let height = lines.len() as f32 * style.line_height() + 12.0;
            let banner = Area {
                left: area.left + 12.0,
                top: area.top + 12.0,
                width: area.width - 24.0,
                height,
            };
            canvas.shade(banner, |_, _| super::canvas::WHITE);
            canvas.stroke(&banner.outline(), BORDER);
            canvas.lines(
                &lines,
                [banner.left + 10.0, banner.top + 6.0],
                Anchor::Start,
                style,
            );
        }
    }

    fn vertical_ticks(&self, height: f32) -> Vec<Tick> {
        let span = if self.profile_axis().is_some() {
            self.scale.range()
        } else {
            [0.0, self.extent()[1]]
        };
        linear_ticks(span, (height / 60.0).clamp(1.0, 6.0) as usize)
    }

    fn draw_axes(&self, canvas: &mut Canvas, area: Area, has_left: bool, has_bottom: bool) {
        let (axes, extent, along) = (
            self.request.subject.plane.axis.others(),
            self.extent(),
            self.profile_axis(),
        );
        if has_bottom {
            let across = along.unwrap_or(0);
            let ticks = linear_ticks(
                [0.0, extent[across]],
                (area.width / 80.0).clamp(1.0, 10.0) as usize,
            );
            draw_ticks(canvas, area, Edge::Bottom, &ticks, |value| {
                value / extent[across]
            });
            canvas.text(
                axes[across].name(),
                [area.at([0.5, 0.0])[0], area.bottom() + 50.0],
                Anchor::Middle,
                TextStyle::BODY,
            );
        }
        if has_left {
            let ticks = self.vertical_ticks(area.height);
            let share =
                |value| along.map_or(value / extent[1], |_| self.scale.profile_share(value));
            draw_ticks(canvas, area, Edge::Left, &ticks, share);
            let at = [
                area.left - ticks_width(&ticks) - 24.0,
                area.at([0.0, 0.5])[1],
            ];
            match along {
                Some(_) => canvas.upright_text(
                    &self.request.subject.field.label(),
                    at,
                    Anchor::Middle,
                    TextStyle::BODY,
                ),
                None => canvas.text(axes[1].name(), at, Anchor::Middle, TextStyle::BODY),
            }
        }
    }

    fn draw_bar(&self, canvas: &mut Canvas, bar: Area, ticks: &[Tick]) {
        let rows = canvas.pixels_in(bar)[1] as f64;
        canvas.shade(bar, |_, row| {
            self.scale.map().colour(1.0 - (row as f64 + 0.5) / rows)
        });
        canvas.stroke(&bar.outline(), BORDER);
        draw_ticks(canvas, bar, Edge::Right, ticks, |value| {
            self.scale.position(value)
        });
        // The caption has the name in full.
        canvas.text(
            &self.request.scale_title(),
            [bar.left, bar.top - 28.0],
            Anchor::Start,
            TextStyle::BODY,
        );
    }
}

/// The slice with the direction `along` horizontal.
fn horizontal(slice: &Slice, along: usize) -> Slice {
    let stride = if along == 0 { 1 } else { slice.shape[0] };
    let row = slice.values.iter().step_by(stride).take(slice.shape[along]);
    Slice {
        extent: [slice.extent[along], 1.0],
        shape: [slice.shape[along], 2],
        values: row.clone().chain(row).copied().collect(),
    }
}
