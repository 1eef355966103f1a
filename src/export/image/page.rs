//! What every page has around its charts or slices: a header, ticks and a legend.

use super::{
    canvas::{Anchor, Area, Canvas, INK, MUTED, Pen, Position, WHITE},
    text_style::TextStyle,
};
use crate::figure::Tick;

pub(super) const MARGIN: f32 = 40.0;
pub(super) const SEPARATOR: &str = "  ·  ";
pub(super) const BORDER: Pen = Pen::solid(MUTED, 1.5);
const TICK_LENGTH: f32 = 7.0;

/// The title and the settings.
pub(super) struct Header {
    title: String,
    settings: Vec<String>,
}

impl Header {
    pub fn new(title: &str, settings: &[String], page_width: f32) -> Self {
        let room = page_width - 2.0 * MARGIN;
        Self {
            title: TextStyle::TITLE.shortened(title, room),
            settings: TextStyle::NOTE.wrapped(settings, SEPARATOR, room),
        }
    }

    pub fn height(&self) -> f32 {
        let title = if self.title.is_empty() {
            0.0
        } else {
            TextStyle::TITLE.line_height()
        };
        24.0 + title + self.settings.len() as f32 * TextStyle::NOTE.line_height() + 14.0
    }

    pub fn draw(&self, canvas: &mut Canvas) {
        let mut top = 24.0;
        if !self.title.is_empty() {
            top = canvas.lines(
                std::slice::from_ref(&self.title),
                [MARGIN, top],
                Anchor::Start,
                TextStyle::TITLE,
            );
        }
        canvas.lines(
            &self.settings,
            [MARGIN, top],
            Anchor::Start,
            TextStyle::NOTE,
        );
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Edge {
    Bottom,
    Left,
    Right,
}

/// Ticks and their labels outside an area. `share` places a value along the edge, from 0 to 1.
pub(super) fn draw_ticks(
    canvas: &mut Canvas,
    area: Area,
    edge: Edge,
    ticks: &[Tick],
    share: impl Fn(f64) -> f64,
) {
    for tick in ticks {
        let share = share(tick.value);
        let ([x, y], [right, down], label_gap, anchor) = match edge {
            Edge::Bottom => (area.at([share, 0.0]), [0.0, 1.0], 22.0, Anchor::Middle),
            Edge::Left => (area.at([0.0, share]), [-1.0, 0.0], 12.0, Anchor::End),
            Edge::Right => (area.at([1.0, share]), [1.0, 0.0], 12.0, Anchor::Start),
        };
        let outside = |distance: f32| [x + right * distance, y + down * distance];
        canvas.stroke(&[[x, y], outside(TICK_LENGTH)], BORDER);
        canvas.text(&tick.label, outside(label_gap), anchor, TextStyle::SMALL);
    }
}

/// The room that ticks take beside a vertical edge.
pub(super) fn ticks_width(ticks: &[Tick]) -> f32 {
    12.0 + ticks
        .iter()
        .map(|tick| TextStyle::SMALL.width(&tick.label))
        .fold(0.0, f32::max)
}

/// One item of a legend: a piece of line, a dot, or both.
#[derive(Clone, Debug)]
pub(super) struct LegendEntry {
    pub name: String,
    pub pen: Pen,
    pub dot: Option<Dot>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Dot {
    Step,
    /// Large, with a dark rim.
    Ringed,
}

impl Dot {
    pub fn draw(self, canvas: &mut Canvas, at: Position, pen: Pen) {
        if let Self::Ringed = self {
            canvas.disc(at, 11.0, WHITE);
            canvas.disc(at, 9.5, INK);
        }
        canvas.disc(
            at,
            if let Self::Ringed = self { 7.0 } else { 4.5 },
            pen.colour,
        );
    }
}

/// A legend, flowed into rows.
pub(super) struct Legend {
    entries: Vec<(LegendEntry, Position)>,
    pub height: f32,
}

impl Legend {
    const SAMPLE: f32 = 44.0;
    const ROW: f32 = 34.0;
    const MAX_ENTRIES: usize = 32;

    /// Entries with the name of an earlier one are dropped.
    pub fn new(entries: impl IntoIterator<Item = LegendEntry>, room: f32) -> Self {
        let mut legend = Self {
            entries: Vec::new(),
            height: 0.0,
        };
        let mut left = f32::INFINITY;
        for mut entry in entries {
            entry.name = TextStyle::SMALL.shortened(&entry.name, 0.5 * room);
            if legend.entries.len() == Self::MAX_ENTRIES
                || legend.entries.iter().any(|(old, _)| old.name == entry.name)
            {
                continue;
            }
            let width = Self::SAMPLE + 12.0 + TextStyle::SMALL.width(&entry.name);
            if left + width > room {
                (left, legend.height) = (0.0, legend.height + Self::ROW);
            }
            legend
                .entries
                .push((entry, [left, legend.height - 0.5 * Self::ROW]));
            left += width + 36.0;
        }
        legend
    }

    pub fn draw(&self, canvas: &mut Canvas, [left, top]: Position) {
        for (entry, [x, y]) in &self.entries {
            let (x, y) = (left + x, top + y);
            canvas.stroke(&[[x, y], [x + Self::SAMPLE, y]], entry.pen);
            if let Some(dot) = entry.dot {
                dot.draw(canvas, [x + 0.5 * Self::SAMPLE, y], entry.pen);
            }
            canvas.text(
                &entry.name,
                [x + Self::SAMPLE + 12.0, y],
                Anchor::Start,
                TextStyle::SMALL,
            );
        }
    }
}
