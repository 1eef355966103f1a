//! Adding panes to a comparison, and taking them away.

use egui::Ui;

use crate::{
    app::{
        state::{Action, EditBatch, EditKind, State},
        views::ViewContext,
    },
    scenario::{Edit, PaneContent, Scheme},
};

const MAX_PANES: usize = 4;

pub(super) fn show(ui: &mut Ui, cx: &ViewContext, pane: usize) {
    let menu = ui.menu_button("⋯", |ui| {
        if ui.button("Remove this pane").clicked() {
            change(cx, Edit::Remove(format!("pane.{pane}")));
        }
        ui.separator();
        additions(ui, cx);
    });
    menu.response
        .accessible_name(format!("Pane {} menu", pane + 1))
        .on_hover_text("Remove this pane, or add another.");
}

fn additions(ui: &mut Ui, cx: &ViewContext) {
    let spec = cx.document.spec();
    if spec.panes.len() >= MAX_PANES {
        ui.weak("Four panes are the most.");
        return;
    }
    let mut offer = |label: String, edit: Edit| {
        if ui.button(cx.in_words(&label)).clicked() {
            change(cx, edit);
            cx.ask(Action::SelectPane(spec.panes.len()));
        }
    };
    for scheme in Scheme::ALL {
        offer(
            format!("Add a run: {}", scheme.name()),
            State::pane_with_scheme(scheme),
        );
    }
    if spec.exact.is_given() {
        offer("Add the exact solution".to_owned(), State::exact_pane());
    }
    let operands = || {
        spec.panes
            .iter()
            .enumerate()
            .filter(|(_, pane)| !matches!(pane.content, PaneContent::Difference { .. }))
    };
    for (first, minuend) in operands() {
        for (second, subtrahend) in operands().filter(|(second, _)| *second > first) {
            offer(
                format!("Add {} − {}", minuend.label, subtrahend.label),
                State::difference_pane(first, second),
            );
        }
    }
}

fn change(cx: &ViewContext, edit: Edit) {
    cx.ask(Action::Edit(EditBatch {
        kind: EditKind::Setting,
        label: String::new(),
        edits: vec![edit],
    }));
}
