//! A table, drawn under the charts.

use super::{
    canvas::{Anchor, Canvas},
    charts::INNER_WIDTH,
    page::{BORDER, MARGIN},
    text_style::TextStyle,
};
use crate::figure::Table;

/// A table with its columns measured, in type small enough to fit the page.
pub(super) struct TableLayout<'a> {
    table: &'a Table,
    widths: Vec<f32>,
    style: TextStyle,
}

impl<'a> TableLayout<'a> {
    const GAP: f32 = 14.0;

    pub fn new(table: &'a Table) -> Self {
        let bold = TextStyle {
            bold: true,
            ..TextStyle::SMALL
        };
        let width = |(column, heading): (usize, &String)| {
            let cells = table.rows.iter().filter_map(|row| row.get(column));
            cells
                .map(|cell| TextStyle::SMALL.width(cell))
                .fold(bold.width(heading), f32::max)
                .min(0.3 * INNER_WIDTH)
                + 36.0
        };
        let widths: Vec<f32> = table.header.iter().enumerate().map(width).collect();
        let shrink = (INNER_WIDTH / widths.iter().sum::<f32>()).min(1.0);
        Self {
            table,
            widths: widths.iter().map(|width| width * shrink).collect(),
            style: TextStyle {
                size: TextStyle::SMALL.size * shrink,
                ..TextStyle::SMALL
            },
        }
    }

    pub fn height(&self) -> f32 {
        2.0 * Self::GAP + (self.table.rows.len() + 1) as f32 * self.style.line_height()
    }

    pub fn draw(&self, canvas: &mut Canvas, top: f32) {
        let (top, line_height) = (top + Self::GAP, self.style.line_height());
        for (index, row) in std::iter::once(&self.table.header)
            .chain(&self.table.rows)
            .enumerate()
        {
            let style = TextStyle {
                bold: index == 0,
                ..self.style
            };
            let middle =
                top + (index as f32 + 0.5) * line_height + if index == 0 { 0.0 } else { 6.0 };
            let mut right = MARGIN;
            for (cell, width) in row.iter().zip(&self.widths) {
                right += width;
                canvas.text(
                    &style.shortened(cell, *width),
                    [right, middle],
                    Anchor::End,
                    style,
                );
            }
        }
        let rule = [MARGIN, MARGIN + self.widths.iter().sum::<f32>()]
            .map(|x| [x, top + line_height + 2.0]);
        canvas.stroke(&rule, BORDER);
    }
}
