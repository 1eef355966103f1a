//! A study that runs in the background: its progress, its result, and a way to run it again.

use crate::{
    app::state::{EditKind, edits::set},
    figure::StudyKind,
    scenario::Sweep,
};
use egui::Ui;

use crate::{
    app::{
        state::{Action, Study},
        views::{
            ViewContext,
            widgets::{TextField, progress_bar},
        },
    },
    figure::{SettingKind, sentence},
    support::error::Error,
};

pub(super) fn show(ui: &mut Ui, cx: &ViewContext, study: &Study) {
    if study.kind.varies(SettingKind::Cells)
        || study.kind == StudyKind::Sweep
        || study.job.is_some()
        || study.outdated.is_some()
        || study.failure.is_some()
    {
        ui.horizontal_wrapped(|ui| controls(ui, cx, study));
    }
    match &study.failure {
        Some(reason) => drop(ui.centered_and_justified(|ui| ui.weak(sentence(reason)))),
        None if study.job.is_none() => super::body(ui, cx, &study.drawn),
        None => {}
    }
}

fn controls(ui: &mut Ui, cx: &ViewContext, study: &Study) {
    // The box and the bar would have the very colour of the plots' ground.
    let visuals = ui.visuals_mut();
    (visuals.extreme_bg_color, visuals.text_edit_bg_color) =
        (visuals.faint_bg_color, Some(visuals.faint_bg_color));
    if study.kind.varies(SettingKind::Cells) {
        ui.label("Cells");
        let text = study
            .cells
            .iter()
            .map(usize::to_string)
            .collect::<Vec<_>>()
            .join(", ");
        let hint = "The grids of the study, by the cells along the longest axis. The step shrinks with them.";
        if let Some(text) = (TextField {
            name: "Cells of the study",
            text,
            width: 130.0,
        })
        .show(ui, hint, |text| counts(text).map(drop))
        {
            cx.ask(Action::StartStudy(counts(&text).ok()));
        }
    }
    if study.kind == StudyKind::Sweep {
        ui.label("Sweep");
        let field = TextField {
            name: "Key and values of the sweep",
            text: Sweep::of(cx.document.spec()).to_string(),
            width: 340.0,
        };
        let hint = "Any key of the scenario and its values, as in time.cfl = 1, 2, 4.";
        if let Some(text) = field.show(ui, hint, |text| cx.try_edits([set("view.sweep", text)])) {
            cx.edit(EditKind::View, "", [set("view.sweep", text)]);
            cx.ask(Action::StartStudy(None));
        }
    }
    if let Some(job) = &study.job {
        progress_bar(ui, job.progress().stage(), 230.0);
        if ui.button("Cancel").clicked() {
            cx.ask(Action::CancelStudy);
        }
    } else if study.outdated.is_some() || study.failure.is_some() {
        if ui.button("Run again").clicked() {
            cx.ask(Action::StartStudy(Some(study.cells.clone())));
        }
        if let Some(outdated) = &study.outdated {
            ui.colored_label(ui.visuals().warn_fg_color, outdated);
        }
    } else if cx.document.pane_runs().is_comparison() && study.kind != StudyKind::Convergence {
        ui.weak(format!("of the pane {}", cx.selected_run().label));
    }
}

fn counts(text: &str) -> Result<Vec<usize>, Error> {
    let words = text.split([',', ';', ' ']).filter(|word| !word.is_empty());
    words
        .map(|word| {
            word.parse()
                .map_err(|_| Error::input(format!("{word:?} is not a count of cells")))
        })
        .collect()
}
