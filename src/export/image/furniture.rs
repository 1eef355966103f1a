//! What every picture has around its subject: a header, ticks and a key.

use super::{
    canvas::{Anchor, Area, Canvas, INK, MUTED, Pen, Spot, WHITE},
    typeface::Type,
};
use crate::{
    figure::{Tick, settings},
    scenario::Spec,
};

pub(super) const MARGIN: f32 = 40.0;
pub(super) const SEPARATOR: &str = "  ·  ";
pub(super) const FRAME: Pen = Pen::solid(MUTED, 1.5);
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
            title: Type::TITLE.shortened(title, room),
            settings: Type::NOTE.wrapped(settings, SEPARATOR, room),
        }
    }

    pub fn height(&self) -> f32 {
        let title = if self.title.is_empty() {
            0.0
        } else {
            Type::TITLE.line_height()
        };
        24.0 + title + self.settings.len() as f32 * Type::NOTE.line_height() + 14.0
    }

    pub fn draw(&self, canvas: &mut Canvas) {
        let mut top = 24.0;
        if !self.title.is_empty() {
            top = canvas.lines(
                std::slice::from_ref(&self.title),
                [MARGIN, top],
                Anchor::Start,
                Type::TITLE,
            );
        }
        canvas.lines(&self.settings, [MARGIN, top], Anchor::Start, Type::NOTE);
    }
}

/// The settings on which all the runs agree.
pub(super) fn shared_settings<'a>(specs: impl IntoIterator<Item = &'a Spec>) -> Vec<String> {
    let all = specs.into_iter().map(settings);
    all.reduce(|shared, own| {
        shared
            .into_iter()
            .filter(|setting| own.contains(setting))
            .collect()
    })
    .unwrap_or_default()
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
        canvas.stroke(&[[x, y], outside(TICK_LENGTH)], FRAME);
        canvas.text(&tick.label, outside(label_gap), anchor, Type::SMALL);
    }
}

/// The room that ticks take beside a vertical edge.
pub(super) fn ticks_width(ticks: &[Tick]) -> f32 {
    12.0 + ticks
        .iter()
        .map(|tick| Type::SMALL.width(&tick.label))
        .fold(0.0, f32::max)
}

/// One item of a key: a piece of line, a dot, or both.
#[derive(Clone, Debug)]
pub(super) struct KeyEntry {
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
    pub fn draw(self, canvas: &mut Canvas, at: Spot, pen: Pen) {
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
pub(super) struct Key {
    entries: Vec<(KeyEntry, Spot)>,
    pub height: f32,
}

impl Key {
    const SAMPLE: f32 = 44.0;
    const ROW: f32 = 34.0;
    const MAX_ENTRIES: usize = 32;

    /// Entries with the name of an earlier one are dropped.
    pub fn new(entries: impl IntoIterator<Item = KeyEntry>, room: f32) -> Self {
        let mut key = Self {
            entries: Vec::new(),
            height: 0.0,
        };
        let mut left = f32::INFINITY;
        for mut entry in entries {
            entry.name = Type::SMALL.shortened(&entry.name, 0.5 * room);
            if key.entries.len() == Self::MAX_ENTRIES
                || key.entries.iter().any(|(old, _)| old.name == entry.name)
            {
                continue;
            }
            let width = Self::SAMPLE + 12.0 + Type::SMALL.width(&entry.name);
            if left + width > room {
                (left, key.height) = (0.0, key.height + Self::ROW);
            }
            key.entries
                .push((entry, [left, key.height - 0.5 * Self::ROW]));
            left += width + 36.0;
        }
        key
    }

    pub fn draw(&self, canvas: &mut Canvas, [left, top]: Spot) {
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
                Type::SMALL,
            );
        }
    }
}
