//! What stands above each pane: its label, its time and its own settings.

use super::{
    canvas::{Anchor, Area, Canvas},
    picture::{GAP, PaneImage},
    typeface::Type,
};
use crate::{
    figure::{series_colour, settings},
    support::numbers::significant,
};

/// The settings that set a pane apart, unless its label already says them.
pub(super) fn own_settings(pane: &PaneImage<'_>, shared: &[String]) -> Vec<String> {
    let label = pane.label.to_lowercase();
    let is_new = |setting: &String| {
        !shared.contains(setting)
            && !label.contains(setting.to_lowercase().trim_end_matches(" scheme"))
    };
    pane.spec
        .map(settings)
        .unwrap_or_default()
        .into_iter()
        .filter(is_new)
        .collect()
}

/// The label and the time, on one line unless `timed_apart`, and under them the details.
pub(super) fn draw_heading(
    canvas: &mut Canvas,
    pane: &PaneImage<'_>,
    details: &[String],
    area: Area,
    timed_apart: bool,
) {
    let time = format!("t = {}", significant(pane.time, 4));
    let middle = area.top + 22.0;
    let mut lines = details.to_vec();
    if pane.label.is_empty() {
        canvas.text(&time, [area.left, middle], Anchor::Start, Type::HEADING);
    } else {
        let room = if timed_apart {
            area.width + GAP - 12.0
        } else {
            area.width - 160.0
        };
        let colour = pane
            .spec
            .map_or(Type::HEADING.colour, |_| series_colour(pane.colour));
        let shrink = (room / Type::HEADING.width(pane.label)).clamp(0.75, 1.0);
        let style = Type {
            colour,
            size: 0.99 * shrink * Type::HEADING.size,
            ..Type::HEADING
        };
        canvas.text(
            &style.shortened(pane.label, room),
            [area.left, middle],
            Anchor::Start,
            style,
        );
        if timed_apart {
            lines.insert(0, time);
        } else {
            canvas.text(
                &time,
                [area.right() - 140.0, middle],
                Anchor::Start,
                Type::BODY,
            );
        }
    }
    canvas.lines(
        &lines,
        [area.left, area.top + 40.0],
        Anchor::Start,
        Type::NOTE,
    );
}
