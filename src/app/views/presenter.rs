//! The presenter's view: the pictures, the curves, and the few controls that the scenario names.

use egui::{Align, Frame, Layout, Margin, Panel, RichText, Ui};

use crate::{
    app::{
        state::Command,
        views::{
            ViewContext, layout, lesson_card, side, stage::Stage, status_bar, top_bar, warnings,
        },
    },
    scenario::Control,
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext, stage: &mut Stage) {
    let bar = Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(10, 5));
    Panel::top("slide title")
        .frame(bar)
        .show(ui, |ui| heading(ui, cx));
    let controls = controls(cx);
    if let Some(position) = &cx.lesson {
        Panel::left("slide text")
            .frame(bar)
            .exact_size(290.0)
            .resizable(false)
            .show(ui, |ui| {
                egui::ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| {
                        lesson_card::show(ui, cx, position);
                        position
                            .step()
                            .control
                            .iter()
                            .for_each(|control| side::control(ui, cx, control));
                    });
            });
    } else if !controls.is_empty() {
        Panel::bottom("slide controls").frame(bar).show(ui, |ui| {
            let per_row = ((ui.available_width() / 235.0) as usize).max(1);
            for row in controls.chunks(per_row) {
                ui.spacing_mut().item_spacing.x = 16.0;
                ui.columns(row.len().max(3.min(per_row)), |columns| {
                    for (ui, control) in columns.iter_mut().zip(row) {
                        ui.spacing_mut().item_spacing.x = 6.0;
                        side::control(ui, cx, control);
                    }
                });
            }
        });
    }
    layout::pictures_and_plots(ui, cx, stage);
}

fn controls(cx: &ViewContext) -> Vec<Control> {
    cx.spec()
        .view
        .controls
        .clone()
        .unwrap_or_else(|| vec![Control::Epsilon, Control::Cfl, Control::Scheme])
}

fn heading(ui: &mut Ui, cx: &ViewContext) {
    ui.horizontal(|ui| {
        top_bar::transport_buttons(ui, cx);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui
                .small_button("✕")
                .accessible_name("Leave the presenter's view")
                .on_hover_text("Back to the whole window (Escape).")
                .clicked()
            {
                cx.command(Command::Present);
            }
            warnings::badge(ui, cx);
            ui.label(
                RichText::new(status_bar::resolution(cx.spec()))
                    .size(12.5)
                    .weak(),
            );
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                let title = format!("{}: {}", cx.document.name(), cx.display().slice.caption());
                ui.add(egui::Label::new(RichText::new(title).heading()).truncate());
            });
        });
    });
}
