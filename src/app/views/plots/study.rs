//! A study that runs in the background: its progress, its result, and a way to run it again.

use egui::Ui;

use crate::{
    app::{
        state::{Action, EditKind, Study, edits::set},
        views::{
            ViewContext,
            widgets::{TextField, progress_bar},
        },
    },
    figure::{SettingKind, StudyKind, sentence},
    scenario::Sweep,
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
        Some(reason) => {
            drop(ui.centered_and_justified(|ui| ui.weak(cx.in_words(&sentence(reason)))))
        }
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
        .show(ui, cx, hint, |text| counts(text).map(drop))
        {
            cx.ask(Action::StartStudy(counts(&text).ok()));
        }
    }
    if study.kind == StudyKind::Sweep {
        sweep_choosers(ui, cx);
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
            ui.colored_label(ui.visuals().warn_fg_color, cx.in_words(outdated));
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

/// What is varied, and over which values.
fn sweep_choosers(ui: &mut Ui, cx: &ViewContext) {
    let (spec, present) = (
        cx.document.spec(),
        Sweep::of(cx.document.spec()).to_string(),
    );
    let (key, values) = present.split_once(" = ").unwrap_or_default();
    let start = |sweep: String| {
        cx.edit(EditKind::View, "", [set("view.sweep", sweep)]);
        cx.ask(Action::StartStudy(None));
    };
    let own = spec
        .constants
        .iter()
        .map(|it| (format!("constants.{}", it.name), it.value));
    let usual = [("time.cfl", spec.cfl()), ("epsilon", spec.epsilon)]
        .map(|(key, value)| (key.to_owned(), value));
    ui.label("Sweep");
    let combo = egui::ComboBox::from_id_salt("swept")
        .selected_text(cx.in_words(key))
        .show_ui(ui, |ui| {
            for (other, value) in own.chain(usual) {
                if ui
                    .selectable_label(other == key, cx.in_words(&other))
                    .clicked()
                {
                    let [low, middle, high] = [0.8, 1.0, 1.2]
                        .map(|share| crate::support::numbers::rounded(share * value, 3));
                    start(format!("{other} = {low}, {middle}, {high}"));
                }
            }
        });
    combo.response.accessible_name("What is swept");
    let field = TextField {
        name: "Values of the sweep",
        text: values.to_owned(),
        width: 220.0,
    };
    let whole = |text: &str| {
        if text.contains('=') {
            text.to_owned()
        } else {
            format!("{key} = {text}")
        }
    };
    let hint = "Its values, as in 1, 2, 4. To vary another of the file's settings, type its key and an equals sign first.";
    if let Some(text) = field.show(ui, cx, hint, |text| {
        cx.try_edits([set("view.sweep", whole(text))])
    }) {
        start(whole(&text));
    }
}
