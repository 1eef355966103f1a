//! Every command with its key, and what the mouse does.

use egui::{RichText, ScrollArea, Ui};

use crate::app::{
    state::{Command, command::Group},
    views::{ViewContext, theme, widgets::menu_item},
};

const MOUSE: &str = "Pick a thing from the palette and click the picture, or drag it there. Click a thing or a wall to change it, drag a thing to move it, \
    drag elsewhere to pan, and turn the wheel to zoom. Tab reaches every control; with the picture focused, the arrow keys pan or turn it, and Enter puts the chosen thing in its middle.";

const COLUMNS: [&[(&str, Group)]; 4] = [
    &[
        ("Run", Group::Run),
        ("Edit", Group::Edit),
        ("Window", Group::Window),
    ],
    &[
        ("Picture", Group::Picture),
        ("", Group::Overlays),
        ("Present", Group::Presenter),
    ],
    &[("Plots", Group::Plots), ("Teach", Group::Teach)],
    &[
        ("New", Group::New),
        ("File", Group::File),
        ("Export", Group::Export),
        ("", Group::Help),
        ("", Group::Leave),
    ],
];

/// Says whether a command was chosen.
pub(super) fn show(ui: &mut Ui, cx: &ViewContext) -> bool {
    let mut is_chosen = false;
    ScrollArea::vertical().show(ui, |ui| {
        ui.label(RichText::new(MOUSE).size(12.5));
        let per_row = if ui.available_width() > 800.0 { 4 } else { 2 };
        ui.spacing_mut().item_spacing.x = 22.0;
        for row in COLUMNS.chunks(per_row) {
            ui.columns(per_row, |columns| {
                for (ui, groups) in columns.iter_mut().zip(row) {
                    egui::containers::menu::menu_style(ui.style_mut());
                    ui.spacing_mut().item_spacing = egui::vec2(6.0, 0.0);
                    for &(title, group) in *groups {
                        if !title.is_empty() {
                            ui.add_space(8.0);
                            ui.label(theme::bold(title));
                        }
                        Command::in_group(group)
                            .for_each(|command| is_chosen |= menu_item(ui, cx, command).clicked());
                    }
                }
            });
        }
    });
    is_chosen
}
