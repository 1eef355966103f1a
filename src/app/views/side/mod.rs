//! The panel of controls: the main ones in sight, and the rest folded away.

mod controls;
mod cube;
mod findings;
mod inspector;
mod instruments;
mod items;
mod material;
mod settings;
mod waveform;

pub(in crate::app) use controls::control;
use egui::{RichText, ScrollArea, Ui};
pub(in crate::app) use inspector::inspector;

use super::widgets::callout;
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
                            RichText::new(
                                cx.in_words(&format!("Selected pane: {}", cx.selected_run().label)),
                            )
                            .weak(),
                        )
                        .truncate(),
                    );
                });
            }
            let [own, others] = main_controls(cx);
            own.iter().for_each(|shown| control(ui, cx, shown));
            // Findings go below the controls, so that a new one does not move a slider during a drag.
            ui.scope(|ui| findings::show(ui, cx));
            ui.separator();
            if !others.is_empty() {
                egui::CollapsingHeader::new("More controls").show_unindented(ui, |ui| {
                    others.iter().for_each(|shown| control(ui, cx, shown))
                });
            }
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
    let paragraphs = spec
        .description
        .split("\n\n")
        .map(str::trim)
        .filter(|it| !it.is_empty());
    for (index, paragraph) in paragraphs.enumerate() {
        let text = RichText::new(paragraph).size(12.5);
        match index {
            // In a preset, the second paragraph is the thing to try.
            1 => drop(callout(ui, ui.visuals().selection.stroke.color, |ui| {
                ui.label(text)
            })),
            _ => drop(ui.label(text)),
        }
    }
    if spec.description.is_empty() && spec.title.is_empty() {
        ui.label(
            theme::bold(
                "Put things from the palette on the picture, or click a wall to change it.",
            )
            .size(12.5)
            .weak(),
        );
    }
}

/// Those that the lesson and the scene are about, and the rest. A scene that names none is about all.
fn main_controls(cx: &ViewContext) -> [Vec<Control>; 2] {
    let spec = cx.spec();
    let sliders = spec
        .constants
        .iter()
        .filter(|it| it.range.is_some())
        .map(|it| Control::Constant(it.name.clone()));
    let solver = spec.solver.method.is_integral().then_some(Control::Solver);
    let usual = [
        Control::Epsilon,
        Control::Cfl,
        Control::Scheme,
        Control::Cells,
    ];
    let all = Vec::from_iter(sliders.chain(usual).chain(solver).chain([Control::Walls]));
    let named = cx
        .pointed_control()
        .into_iter()
        .chain(spec.view.controls.as_ref().unwrap_or(&all));
    let mut own = Vec::new();
    // The field is chosen above the picture.
    for control in named.filter(|it| **it != Control::Field) {
        if !own.contains(control) {
            own.push(control.clone());
        }
    }
    let others = all.iter().filter(|it| !own.contains(it)).cloned().collect();
    [own, others]
}
