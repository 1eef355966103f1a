//! A chart's table of figures.

use egui::{Align, Button, FontId, Layout, Rect, RichText, ScrollArea, Ui, vec2};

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

fn column_widths(ui: &Ui, table: &Table, scale: f32) -> Vec<f32> {
    let width = |text: String| {
        ui.painter()
            .layout_no_wrap(
                text,
                FontId::proportional(scale * FONT_SIZE),
                egui::Color32::WHITE,
            )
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
            + scale * GAP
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

/// Where a table goes, and how far its type is reduced so that all of it is seen.
pub(super) struct Fit {
    pub place: Rect,
    /// What is left for the charts.
    pub rest: Rect,
    scale: f32,
    has_copy_button: bool,
}

impl Fit {
    /// Beside the charts or under them, whichever allows the larger type. If even the smallest
    /// does not fit, the table scrolls.
    pub fn find(ui: &Ui, table: &Table, room: Rect, has_copy_button: bool) -> Self {
        const SCALES: [f32; 5] = [1.0, 0.92, 0.84, 0.76, 0.68];
        const MAX_SHARE: f32 = 0.55;
        let size = |scale: f32| {
            vec2(
                column_widths(ui, table, scale).iter().sum::<f32>() + 8.0,
                scale * (heading_height(table) + ROW * table.rows.len() as f32)
                    + if has_copy_button { 24.0 } else { 4.0 },
            )
        };
        let limit = |is_beside: bool| {
            room.size()
                * if is_beside {
                    vec2(MAX_SHARE, 1.0)
                } else {
                    vec2(1.0, MAX_SHARE)
                }
        };
        let is_wide = room.width() > 1.6 * room.height();
        let mut choices = SCALES
            .into_iter()
            .flat_map(|scale| [(scale, is_wide), (scale, !is_wide)]);
        let fitting =
            choices.find(|&(scale, is_beside)| (limit(is_beside) - size(scale)).min_elem() >= 0.0);
        let (scale, is_beside) = fitting.unwrap_or((SCALES[2], is_wide));
        let corner = room.max - size(scale).min(limit(is_beside));
        let (rest, place) = match is_beside {
            true => (room.with_max_x(corner.x - 12.0), room.with_min_x(corner.x)),
            false => (room.with_max_y(corner.y - 4.0), room.with_min_y(corner.y)),
        };
        Self {
            place,
            rest,
            scale,
            has_copy_button,
        }
    }

    pub fn show(&self, ui: &mut Ui, table: &Table) {
        let scale = self.scale;
        let widths = column_widths(ui, table, scale);
        let line = |ui: &mut Ui,
                    cells: &mut dyn Iterator<Item = RichText>,
                    height: f32,
                    is_shaded: bool| {
            let (row, _) = ui.allocate_exact_size(
                vec2(widths.iter().sum(), scale * height),
                egui::Sense::hover(),
            );
            if is_shaded {
                ui.painter()
                    .rect_filled(row, 2, ui.visuals().faint_bg_color);
            }
            let mut right = row.left() - 0.5 * scale * GAP;
            for (cell, width) in cells.zip(&widths) {
                right += width;
                let place = Rect::from_x_y_ranges(right - width..=right, row.y_range());
                ui.new_child(
                    egui::UiBuilder::new()
                        .max_rect(place)
                        .layout(Layout::bottom_up(Align::Max)),
                )
                .add(egui::Label::new(cell.size(scale * FONT_SIZE)).extend());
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
                if self.has_copy_button
                    && ui
                        .add(Button::new(RichText::new("Copy the table").small()).small())
                        .clicked()
                {
                    ui.ctx().copy_text(table.to_string());
                }
            });
    }
}
