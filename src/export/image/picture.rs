//! A page of slices under one colour bar.

use super::{
    canvas::{Anchor, Area, Canvas},
    furniture::{
        Edge, FRAME, Header, Key, MARGIN, SEPARATOR, draw_ticks, shared_settings, ticks_width,
    },
    heading::{draw_heading, own_settings},
    pane::{self, NO_VALUE},
    typeface::Type,
};
use crate::{
    field::Slice,
    figure::{ColourScale, PlaneMarks, Subject, Tick, linear_ticks, metal_mask},
    scenario::Spec,
};

/// Slices of one field on one plane.
pub(crate) struct SlicePicture<'a> {
    /// Gives the title, the box and whether to draw contour lines.
    pub spec: &'a Spec,
    pub subject: Subject,
    pub scale: ColourScale,
    /// Row after row. There is at least one.
    pub panes: Vec<PaneImage<'a>>,
    /// The panes in a row; `None` takes whatever fills the page best.
    pub columns: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct PaneImage<'a> {
    /// Empty for a scenario that is no comparison.
    pub label: &'a str,
    /// An index for [`series_colour`](crate::figure::series_colour).
    pub colour: usize,
    /// The run's own settings; `None` for the exact solution or a difference.
    pub spec: Option<&'a Spec>,
    /// The time of the slice.
    pub time: f64,
    pub slice: Option<&'a Slice>,
    /// Why the pane has stopped, or is empty.
    pub note: Option<&'a str>,
}

const WIDEST: f32 = 1600.0;
const NARROWEST: f32 = 1000.0;
const TALLEST_PANE: f32 = 680.0;
const AXIS_ROOM: f32 = 72.0;
pub(super) const GAP: f32 = 44.0;
const BAR_WIDTH: f32 = 26.0;

/// Where the panes go.
struct Grid {
    columns: usize,
    rows: usize,
    pane: [f32; 2],
}

impl SlicePicture<'_> {
    pub(super) fn draw(&self, zoom: f32) -> Canvas {
        let shared = shared_settings(self.panes.iter().filter_map(|pane| pane.spec));
        let details: Vec<_> = self
            .panes
            .iter()
            .map(|pane| own_settings(pane, &shared))
            .collect();
        let bar_ticks = linear_ticks(self.scale.range(), 6);
        let (left, right) = (
            MARGIN + 36.0 + ticks_width(&self.vertical_ticks(600.0)),
            GAP + BAR_WIDTH + ticks_width(&bar_ticks) + MARGIN,
        );
        let grid = self.grid(WIDEST - left - right);
        let [width, height] = grid.pane;
        let used = left + grid.columns as f32 * (width + GAP) - GAP + right;
        let page = used.max(NARROWEST);

        let title = if self.spec.title.is_empty() {
            self.subject.caption()
        } else {
            self.spec.title.clone()
        };
        let caption = (!self.spec.title.is_empty()).then(|| self.subject.caption());
        let header = Header::new(
            &title,
            &caption.into_iter().chain(shared).collect::<Vec<_>>(),
            page,
        );
        let marks: Vec<_> = self.panes.iter().map(|pane| self.marks(pane)).collect();
        let mut specs = self.panes.iter().filter_map(|pane| pane.spec);
        let metal = specs
            .any(|spec| !spec.objects.is_empty())
            .then(pane::metal_entry);
        let key = Key::new(
            marks.iter().flat_map(pane::key_entries).chain(metal),
            page - 2.0 * MARGIN,
        );
        let details: Vec<_> = details
            .iter()
            .map(|own| Type::NOTE.wrapped(own, SEPARATOR, width + GAP - 12.0))
            .collect();
        let timed_apart = self.panes.iter().any(|pane| !pane.label.is_empty()) && width < 560.0;
        let heading = 52.0
            + (details.iter().map(Vec::len).max().unwrap_or(0) + usize::from(timed_apart)) as f32
                * Type::NOTE.line_height();
        let pitch = heading + height + 14.0;
        let bottom =
            header.height() + (grid.rows as f32 * pitch - 14.0).max(heading + 200.0) + AXIS_ROOM;

        let mut canvas = Canvas::new(page, bottom + key.height + 28.0, zoom);
        header.draw(&mut canvas);
        key.draw(&mut canvas, [MARGIN, bottom + 4.0]);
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
                &details[index],
                Area { top, ..area },
                timed_apart,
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
            height: (bottom - AXIS_ROOM - top).min(TALLEST_PANE),
        };
        self.draw_bar(&mut canvas, bar, &bar_ticks);
        canvas
    }

    fn extent(&self) -> [f64; 2] {
        self.subject
            .plane
            .axis
            .others()
            .map(|axis| self.spec.domain.size[axis.index()])
    }

    /// Height over width.
    pub(super) fn aspect(&self) -> f32 {
        let [across, up] = self.extent();
        (up / across) as f32
    }

    /// In a run along one axis of the plane, which of the two that is. It is drawn across.
    pub(super) fn profile_axis(&self) -> Option<usize> {
        match self
            .subject
            .plane
            .axis
            .others()
            .map(|axis| self.spec.domain.cells[axis.index()] > 1)
        {
            [true, false] => Some(0),
            [false, true] => Some(1),
            _ => None,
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
        let arranged = |columns: usize, tallest_page: f32| {
            let rows = count.div_ceil(columns);
            let tallest = (tallest_page / rows as f32 - 80.0).clamp(1.0, TALLEST_PANE);
            let width = ((room + GAP) / columns as f32 - GAP).min(tallest / aspect);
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

    fn marks(&self, pane: &PaneImage<'_>) -> PlaneMarks {
        let mut marks = PlaneMarks::new(
            pane.spec.unwrap_or(self.spec),
            self.subject.plane,
            pane.time,
        );
        if let Some(along) = self.profile_axis() {
            marks
                .walls
                .retain(|wall| wall.face.axis == self.subject.plane.axis.others()[along]);
        }
        marks
    }

    /// The field and the metal.
    pub(super) fn draw_contents(&self, canvas: &mut Canvas, pane: &PaneImage<'_>, area: Area) {
        let along = self.profile_axis();
        match (pane.slice, along) {
            (None, _) => canvas.shade(area, |_, _| NO_VALUE),
            (Some(slice), None) => {
                pane::draw_field(canvas, area, slice, self.scale, self.spec.view.contours)
            }
            (Some(slice), Some(along)) => {
                pane::draw_field(canvas, area, &lying(slice, along), self.scale, false);
            }
        }
        let mut shape = canvas.pixels_in(area);
        shape.rotate_left(along.unwrap_or(0));
        if let Some(mask) = metal_mask(pane.spec.unwrap_or(self.spec), self.subject.plane, shape) {
            let mask = along.map(|along| lying(&mask, along)).unwrap_or(mask);
            pane::draw_metal(canvas, area, &mask);
        }
        if let Some((slice, along)) = pane.slice.zip(along) {
            pane::draw_profile(canvas, area, slice, self.scale, along);
        }
    }

    fn draw_pane(&self, canvas: &mut Canvas, pane: &PaneImage<'_>, marks: &PlaneMarks, area: Area) {
        let along = self.profile_axis();
        self.draw_contents(canvas, pane, area);
        canvas.stroke(&area.outline(), FRAME);
        let (extent, order) = (
            self.extent(),
            if along == Some(1) { [1, 0] } else { [0, 1] },
        );
        pane::draw_marks(canvas, area, marks, |point| {
            order.map(|d| point[d] / extent[d])
        });
        if let Some(note) = pane.note {
            let style = Type {
                size: 20.0,
                ..Type::SMALL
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
            canvas.stroke(&banner.outline(), FRAME);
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
            self.subject.plane.axis.others(),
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
                Type::BODY,
            );
        }
        if has_left {
            let ticks = self.vertical_ticks(area.height);
            let share = |value| {
                along.map_or(value / extent[1], |_| {
                    pane::profile_share(self.scale, value)
                })
            };
            draw_ticks(canvas, area, Edge::Left, &ticks, share);
            let at = [
                area.left - ticks_width(&ticks) - 24.0,
                area.at([0.0, 0.5])[1],
            ];
            match along {
                Some(_) => {
                    canvas.upright_text(&self.subject.field.label(), at, Anchor::Middle, Type::BODY)
                }
                None => canvas.text(axes[1].name(), at, Anchor::Middle, Type::BODY),
            }
        }
    }

    fn draw_bar(&self, canvas: &mut Canvas, bar: Area, ticks: &[Tick]) {
        let rows = canvas.pixels_in(bar)[1] as f64;
        canvas.shade(bar, |_, row| {
            self.scale.map().colour(1.0 - (row as f64 + 0.5) / rows)
        });
        canvas.stroke(&bar.outline(), FRAME);
        draw_ticks(canvas, bar, Edge::Right, ticks, |value| {
            self.scale.position(value)
        });
        // The caption has the name in full.
        canvas.text(
            &self.subject.field.short_label(),
            [bar.left, bar.top - 28.0],
            Anchor::Start,
            Type::BODY,
        );
    }
}

/// The slice with the direction `along` horizontal.
fn lying(slice: &Slice, along: usize) -> Slice {
    let stride = if along == 0 { 1 } else { slice.shape[0] };
    let row = slice.values.iter().step_by(stride).take(slice.shape[along]);
    Slice {
        extent: [slice.extent[along], 1.0],
        shape: [slice.shape[along], 2],
        values: row.clone().chain(row).copied().collect(),
    }
}
