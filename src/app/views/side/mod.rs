//! The panel of controls: the main ones in sight, and the rest folded away.

mod controls;
mod cube;
mod findings;
mod instruments;
mod items;
mod material;
mod settings;
mod waveform;

use egui::{RichText, ScrollArea, Ui};

pub(in crate::app) use controls::control;

use crate::{
    app::views::{ViewContext, lesson_card, theme, widgets::pane_dot},
    scenario::Control,
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext) {
    let lesson_step = cx.lesson.as_ref().map(|position| position.index);
    ScrollArea::vertical()
        .id_salt((cx.document.stem(), lesson_step))
        .auto_shrink(false)
        .show(ui, |ui| {
            ui.set_max_width((ui.available_width() - 4.0).max(0.0));
            match &cx.lesson {
                Some(position) => lesson_card::show(ui, cx, position),
                None => introduction(ui, cx),
            }
            ui.separator();
            if cx.document.pane_runs().is_comparison() {
                ui.horizontal(|ui| {
                    pane_dot(ui, cx.run());
                    ui.add(
                        egui::Label::new(
                            RichText::new(format!("Selected pane: {}", cx.selected_run().label))
                                .weak(),
                        )
                        .truncate(),
                    );
                });
            }
            for shown in main_controls(cx) {
                control(ui, cx, &shown);
            }
            // Findings go below the controls, so that a new one does not move a slider during a drag.
            ui.scope(|ui| findings::show(ui, cx));
            ui.separator();
            items::show(ui, cx);
            egui::CollapsingHeader::new("More settings")
                .show_unindented(ui, |ui| settings::show(ui, cx))
                .header_response
                .on_hover_text(
                    "Initial fields, constants, the box, the time span, the model and the solver.",
                );
        });
}

/// A collapsing section inside another. It is shaded and not indented, since the forms need the whole width.
fn subsection(title: impl Into<String>) -> egui::CollapsingHeader<'static> {
    egui::CollapsingHeader::new(RichText::new(title).size(12.5)).show_background(true)
}

fn introduction(ui: &mut Ui, cx: &ViewContext) {
    let spec = cx.document.spec();
    ui.heading(if spec.title.is_empty() {
        cx.document.name()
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
fn main_controls(cx: &ViewContext) -> Vec<Control> {
    let spec = cx.spec();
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
        .chain(cx.pointed_control())
        .filter(|control| **control != Control::Field);
    let solver = spec.solver.method.is_integral().then_some(Control::Solver);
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
    controls.sort_by_key(|control| Some(control) != cx.pointed_control());
    controls
}
