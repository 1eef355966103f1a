//! A chart's table of figures.

use egui::{Align, Button, FontId, Layout, RichText, ScrollArea, Ui, Vec2, vec2};

use crate::figure::Table;

const FONT_SIZE: f32 = 12.0;
const ROW: f32 = 17.0;
const GAP: f32 = 11.0;

/// A long heading takes two lines, so that its column can be narrow.
fn heading(text: &str) -> String {
    let spaces = text.match_indices(' ').map(|(at, _)| at);
    match spaces.min_by_key(|at| at.abs_diff(text.len() / 2)) {
        Some(at) => format!("{}\n{}", &text[..at], &text[at + 1..]),
        None => text.to_owned(),
    }
}

fn column_widths(ui: &Ui, table: &Table) -> Vec<f32> {
    let width = |text: String| {
        ui.painter()
            .layout_no_wrap(text, FontId::proportional(FONT_SIZE), egui::Color32::WHITE)
            .size()
            .x
    };
    let column = |(index, title): (usize, &String)| {
        let cells = table.rows.iter().filter_map(|row| row.get(index)).cloned();
        cells
            .chain([heading(title)])
            .map(width)
            .fold(0.0, f32::max)
            .ceil()
            + GAP
    };
    table.header.iter().enumerate().map(column).collect()
}

fn heading_height(table: &Table) -> f32 {
    if table.header.iter().any(|title| title.contains(' ')) {
        2.0 * ROW - 3.0
    } else {
        ROW
    }
}

pub(super) fn size(ui: &Ui, table: &Table) -> Vec2 {
    vec2(
        column_widths(ui, table).iter().sum::<f32>() + 8.0,
        heading_height(table) + ROW * table.rows.len() as f32 + 24.0,
    )
}

pub(super) fn show(ui: &mut Ui, table: &Table) {
    let widths = column_widths(ui, table);
    let line =
        |ui: &mut Ui, cells: &mut dyn Iterator<Item = RichText>, height: f32, is_shaded: bool| {
            let (row, _) =
                ui.allocate_exact_size(vec2(widths.iter().sum(), height), egui::Sense::hover());
            if is_shaded {
                ui.painter()
                    .rect_filled(row, 2, ui.visuals().faint_bg_color);
            }
            let mut right = row.left() - 0.5 * GAP;
            for (cell, width) in cells.zip(&widths) {
                right += width;
                let place = egui::Rect::from_x_y_ranges(right - width..=right, row.y_range());
                ui.new_child(
                    egui::UiBuilder::new()
                        .max_rect(place)
                        .layout(Layout::bottom_up(Align::Max)),
                )
                .add(egui::Label::new(cell.size(FONT_SIZE)).extend());
            }
        };
    ScrollArea::both()
        .auto_shrink(false)
        .min_scrolled_height(20.0)
        .show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            line(
                ui,
                &mut table
                    .header
                    .iter()
                    .map(|title| RichText::new(heading(title)).weak()),
                heading_height(table),
                false,
            );
            for (index, row) in table.rows.iter().enumerate() {
                line(ui, &mut row.iter().map(RichText::new), ROW, index % 2 == 0);
            }
            ui.add_space(3.0);
            if ui
                .add(Button::new(RichText::new("Copy the table").small()).small())
                .clicked()
            {
                ui.ctx().copy_text(table.to_string());
            }
        });
}
