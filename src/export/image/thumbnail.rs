//! A bare picture of a slice: no axes and no text.

use super::canvas::{Area, Canvas};
use crate::{figure::SliceFigure, scenario::Colours};

impl SliceFigure<'_> {
    /// The panes side by side or stacked, with their true aspect, as large as fits in `size` pixels.
    pub(super) fn draw_bare(&self, size: [u32; 2]) -> Canvas {
        const GAP: f32 = 4.0;
        let [width, height] = size.map(|pixels| pixels as f32);
        let count = self.panes.len();
        let arranged = |columns: usize| {
            let rows = count.div_ceil(columns);
            let room = |length: f32, count: usize| ((length + GAP) / count as f32 - GAP).max(1.0);
            let (across, up) = (room(width, columns), room(height, rows));
            // A curve has no aspect of its own.
            let pane = match self.profile_axis() {
                Some(_) => [across, up.min(across)],
                None => {
                    let across = across.min(up / self.aspect());
                    [across, across * self.aspect()]
                }
            };
            ([columns, rows], pane.map(|length| length.round().max(1.0)))
        };
        let is_even = |columns: &usize| count.is_multiple_of(*columns) || count == 3;
        let shortest = |pane: &[f32; 2]| pane[1].min(0.5 * pane[0]);
        let (counts, pane) = ((1..=count).filter(is_even).map(arranged))
            .max_by(|a, b| shortest(&a.1).total_cmp(&shortest(&b.1)))
            .unwrap_or_else(|| arranged(1));
        let mut canvas = Canvas::new(width, height, 1.0);
        if self.scale.colours == Colours::Dark {
            let whole = Area {
                left: 0.0,
                top: 0.0,
                width,
                height,
            };
            canvas.shade(whole, |_, _| [36, 40, 48]);
        }
        for (index, image) in self.panes.iter().enumerate() {
            let (row, column) = (index / counts[0], index % counts[0]);
            let in_row = counts[0].min(count - row * counts[0]);
            let edge = |length: f32, d: usize, count: usize, at: usize| {
                let margin = 0.5 * (length + GAP - count as f32 * (pane[d] + GAP));
                margin.round() + at as f32 * (pane[d] + GAP)
            };
            let area = Area {
                left: edge(width, 0, in_row, column),
                top: edge(height, 1, counts[1], row),
                width: pane[0],
                height: pane[1],
            };
            self.draw_contents(&mut canvas, image, area, false);
        }
        canvas
    }
}
