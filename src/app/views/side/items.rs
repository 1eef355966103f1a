//! The list of everything in the scene, and what belongs to no single thing.

use egui::{Button, CollapsingHeader, Ui};

use super::{
    instruments,
    waveform::{self, Otherwise},
};
use crate::{
    app::{
        state::{Action, item::List},
        views::{ViewContext, widgets::Form},
    },
    scenario::Boundary,
};

pub(super) fn show(ui: &mut Ui, cx: &ViewContext) {
    CollapsingHeader::new("In the scene")
        .show_unindented(ui, |ui| contents(ui, cx))
        .header_response
        .on_hover_text("Every source, object, probe and instrument, also those off the plane, and the spectrum.");
}

fn contents(ui: &mut Ui, cx: &ViewContext) {
    ui.horizontal_wrapped(|ui| {
        for item in List::ALL.into_iter().flat_map(|list| list.items(cx.spec())) {
            let is_selected = cx.selection == Some(item);
            if ui
                .add(Button::new(item.name(cx.spec())).selected(is_selected))
                .clicked()
            {
                cx.ask(Action::Select((!is_selected).then_some(item)));
            }
        }
    });
    for boundary in Boundary::all(cx.spec()) {
        if let Some(waveform) = boundary.condition(cx.spec()).waveform {
            ui.weak(cx.in_words(&format!("The wave at {}", boundary.name())));
            ui.push_id(boundary.key(), |ui| {
                waveform::show(
                    ui,
                    Form::work(cx),
                    &boundary.key(),
                    Some(waveform),
                    Otherwise::Nothing,
                )
            });
        }
    }
    instruments::spectrum(ui, Form::work(cx));
}
