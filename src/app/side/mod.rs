//! The panel of controls: the main ones in sight, and the rest folded away.

mod controls;
mod cube;
mod findings;
mod items;
mod settings;
mod wall_menu;

use egui::{RichText, ScrollArea, Ui};

pub(super) use controls::{control, point_at};
pub(super) use wall_menu::wall_menu;

use super::{Scene, lesson_card, theme, widgets::pane_dot};
use crate::scenario::{Control, Method};

pub(super) fn show(ui: &mut Ui, scene: &Scene) {
    let lesson_step = scene.lesson.as_ref().map(|playing| playing.index);
    ScrollArea::vertical()
        .id_salt((scene.document.stem(), lesson_step))
        .auto_shrink(false)
        .show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 4.0);
            match &scene.lesson {
                Some(playing) => lesson_card::show(ui, scene, playing),
                None => introduction(ui, scene),
            }
            ui.separator();
            if scene.document.lineup().is_comparison() {
                ui.horizontal(|ui| {
                    pane_dot(ui, scene.run());
                    ui.add(
                        egui::Label::new(
                            RichText::new(format!("Selected pane: {}", scene.selected_run().label))
                                .weak(),
                        )
                        .truncate(),
                    );
                });
            }
            for shown in main_controls(scene) {
                control(ui, scene, &shown);
            }
            // Below the controls, or a finding would move a slider away from the hand that drags it.
            ui.scope(|ui| findings::show(ui, scene));
            ui.separator();
            items::show(ui, scene);
            egui::CollapsingHeader::new("More settings")
                .show_unindented(ui, |ui| settings::show(ui, scene))
                .header_response
                .on_hover_text(
                    "Initial fields, constants, the box, the time span, the model and the solver.",
                );
        });
}

/// A fold within a fold. It is shaded and not indented, since the forms need the whole width.
fn subsection(title: impl Into<String>) -> egui::CollapsingHeader<'static> {
    egui::CollapsingHeader::new(RichText::new(title).size(12.5)).show_background(true)
}

fn introduction(ui: &mut Ui, scene: &Scene) {
    let spec = scene.document.spec();
    ui.heading(if spec.title.is_empty() {
        scene.document.name()
    } else {
        spec.title.clone()
    });
    for paragraph in spec
        .description
        .split("\n\n")
        .map(str::trim)
        .filter(|paragraph| !paragraph.is_empty())
    {
        ui.label(RichText::new(paragraph).size(12.5));
    }
    if spec.description.is_empty() && spec.title.is_empty() {
        ui.label(
            theme::bold("Click the picture to add a probe, or a wall to change it.")
                .size(12.5)
                .weak(),
        );
    }
}

/// The usual five, the scenario's own sliders, and whatever else it or the lesson names.
fn main_controls(scene: &Scene) -> Vec<Control> {
    let spec = scene.spec();
    let own = spec
        .constants
        .iter()
        .filter(|constant| constant.range.is_some())
        .map(|constant| Control::Constant(constant.name.clone()));
    let named = spec
        .view
        .controls
        .iter()
        .flatten()
        .chain(scene.pointed_control())
        .filter(|control| **control != Control::Field);
    let solver = (spec.solver.method != Method::Lattice).then_some(Control::Solver);
    let mut controls = Vec::new();
    let usual = [
        Control::Epsilon,
        Control::Cfl,
        Control::Scheme,
        Control::Cells,
    ];
    for control in own
        .chain(usual)
        .chain(solver)
        .chain(named.cloned())
        .filter(|control| *control != Control::Walls)
        .chain([Control::Walls])
    {
        if !controls.contains(&control) {
            controls.push(control);
        }
    }
    // A lesson's text is long, and would push its own control out of sight.
    controls.sort_by_key(|control| Some(control) != scene.pointed_control());
    controls
}
