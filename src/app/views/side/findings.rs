//! What the set-up check has found, each with its fix and a way to its place.

use egui::{RichText, Ui};

use crate::{
    app::{
        state::{Action, EditKind, edits::set, item::Item},
        views::{ViewContext, widgets::callout},
    },
    check::Finding,
    figure::sentence,
};

const MAX_SHOWN: usize = 3;

pub(super) fn show(ui: &mut Ui, cx: &ViewContext) {
    let Some(status) = cx.run_status() else {
        return;
    };
    let tint = ui.visuals().warn_fg_color;
    for finding in status.findings.iter().take(MAX_SHOWN) {
        callout(ui, tint, |ui| one(ui, cx, finding));
    }
    if let Some(rest) = status
        .findings
        .get(MAX_SHOWN..)
        .filter(|rest| !rest.is_empty())
    {
        ui.collapsing(format!("{} more findings", rest.len()), |ui| {
            rest.iter()
                .for_each(|finding| callout(ui, tint, |ui| one(ui, cx, finding)))
        });
    }
    if let Some(why) = status
        .exact_mismatch
        .as_ref()
        .filter(|_| status.findings.iter().all(|finding| finding.key != "exact"))
    {
        callout(ui, ui.visuals().weak_text_color(), |ui| {
            ui.label(
                RichText::new(format!("The exact solution no longer applies: {why}.")).size(12.5),
            )
        });
    }
}

fn one(ui: &mut Ui, cx: &ViewContext, finding: &Finding) {
    ui.label(RichText::new(format!("⚠ {}", sentence(&finding.message))).size(12.5));
    if !finding.fix.is_empty() {
        ui.label(RichText::new(sentence(&finding.fix)).size(12.5).weak());
    }
    let item = Item::of_key(&finding.key).filter(|item| item.exists_in(cx.spec()));
    if item.is_none() && finding.at.is_none() {
        return;
    }
    if ui
        .small_button("Show me")
        .on_hover_text("Move the slice to the place, and open what is at fault.")
        .clicked()
    {
        cx.ask(Action::Select(item));
        if let Some(point) = finding.at {
            let axis = cx.document.subject().plane.axis;
            let at = point[axis.index()].clamp(0.0, cx.spec().domain.size[axis.index()]);
            cx.edit(
                EditKind::View,
                "",
                [set("view.slice", axis.name()), set("view.at", at)],
            );
        }
    }
}
