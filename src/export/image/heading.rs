//! What stands above each pane: its label, its time and its own settings.

use super::{
    canvas::{Anchor, Area, Canvas},
    slices::GAP,
    text_style::TextStyle,
};
use crate::figure::{PaneFigure, series_colour};

/// The label and the time, on one line unless `time_on_own_line`, and under them the details.
pub(super) fn draw_heading(
    canvas: &mut Canvas,
    pane: &PaneFigure<'_>,
    label: Option<String>,
    time: String,
    details: &[String],
    area: Area,
    time_on_own_line: bool,
) {
    let middle = area.top + 22.0;
    let time_width = TextStyle::BODY.width(&time).max(140.0);
    let mut lines = details.to_vec();
    if let Some(label) = label {
        let room = if time_on_own_line {
            area.width + GAP - 12.0
        } else {
            area.width - time_width - 20.0
        };
        let colour = match pane.setup.is_run() {
            true => series_colour(pane.index),
            false => TextStyle::HEADING.colour,
        };
        let shrink = (room / TextStyle::HEADING.width(&label)).clamp(0.75, 1.0);
        let style = TextStyle {
            colour,
            size: 0.99 * shrink * TextStyle::HEADING.size,
            ..TextStyle::HEADING
        };
        canvas.text(
            &style.shortened(&label, room),
            [area.left, middle],
            Anchor::Start,
            style,
        );
        if time_on_own_line {
            lines.insert(0, time);
        } else {
            canvas.text(
                &time,
                [area.right() - time_width, middle],
                Anchor::Start,
                TextStyle::BODY,
            );
        }
    } else {
        canvas.text(
            &time,
            [area.left, middle],
            Anchor::Start,
            TextStyle::HEADING,
        );
    }
    canvas.lines(
        &lines,
        [area.left, area.top + 40.0],
        Anchor::Start,
        TextStyle::NOTE,
    );
}
