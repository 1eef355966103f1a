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
    // A note may hold the very answer.
    let awaits_prediction = cx
        .lesson
        .as_ref()
        .is_some_and(|it| it.hides_answer() && it.step().expected.is_some());
    let mut findings = status.findings.iter().filter(|it| {
        !(warnings::is_about_the_scheme(it) || awaits_prediction && cx.document.intends(it))
    });
    for finding in findings.by_ref().take(MAX_SHOWN) {
        boxed(ui, cx, finding);
    }
    if let count @ 1.. = findings.clone().count() {
        ui.collapsing(format!("{count} more findings"), |ui| {
            findings.for_each(|finding| boxed(ui, cx, finding))
        });
    }
    if let Some(why) = status
        .exact_mismatch
        .as_ref()
        .filter(|_| status.findings.iter().all(|finding| finding.key != "exact"))
    {
        callout(ui, ui.visuals().weak_text_color(), |ui| {
            ui.label(
                RichText::new(
                    cx.in_words(&format!("The exact solution no longer applies: {why}.")),
                )
                .size(12.5),
            )
        });
    }
}

fn boxed(ui: &mut Ui, cx: &ViewContext, finding: &Finding) {
    let is_intended = cx.document.intends(finding);
    let (sign, tint) = warnings::style(ui, is_intended);
    callout(ui, tint, |ui| {
        ui.label(
            RichText::new(format!(
                "{sign} {}",
                sentence(&cx.in_words(&finding.message))
            ))
            .size(12.5),
        );
        if !is_intended && !finding.fix.is_empty() {
            ui.label(
                RichText::new(sentence(&cx.in_words(&finding.fix)))
                    .size(12.5)
                    .weak(),
            );
        }
        if finding.remedy.is_some() || finding.at.is_some() || Item::of_key(&finding.key).is_some()
        {
            ui.horizontal_wrapped(|ui| buttons(ui, cx, finding));
        }
    });
}

fn buttons(ui: &mut Ui, cx: &ViewContext, finding: &Finding) {
    if let Some(remedy) = &finding.remedy {
        let label = cx.in_words(&remedy.to_string());
        if ui.button(&label).clicked() {
            cx.edit(
                EditKind::Setting,
                label,
                [crate::scenario::Edit::parse(&remedy.key, &remedy.value)],
            );
        }
    }
    let item = Item::of_key(&finding.key).filter(|item| item.exists_in(cx.spec()));
    if item.is_none() && finding.at.is_none() {
        return;
    }
    if ui
        .button("Show me")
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
