//! What the set-up check has found, each with its fix and a way to its place.

use egui::{RichText, Ui};

use crate::{
    app::{
        state::{Action, EditKind, edits::set, item::Item},
        views::{ViewContext, warnings, widgets::callout},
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
    let mut findings = status
        .findings
        .iter()
        .filter(|finding| !warnings::is_about_the_scheme(finding));
    for finding in findings.by_ref().take(MAX_SHOWN) {
        callout(ui, tint, |ui| one(ui, cx, finding));
    }
    if let count @ 1.. = findings.clone().count() {
        ui.collapsing(format!("{count} more findings"), |ui| {
            findings.for_each(|finding| callout(ui, tint, |ui| one(ui, cx, finding)))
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
