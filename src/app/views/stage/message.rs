//! Words over a picture: why a run has stopped or is empty, and what would fix that.

use std::time::Duration;

use egui::{Align2, Area, Frame, Id, Rect, RichText, Ui, vec2};

use super::{overlay::tag, pane::Pane};
use crate::{
    app::{
        state::{
            Action, Command, EditKind,
            edits::{set, stable_step},
        },
        views::{ViewContext, widgets::progress_bar},
        worker::{EmptySlice, Problem, ProblemKind},
    },
    figure::sentence,
    scenario::Edit,
    simulation::refusal,
    support::numbers::number,
};

fn card(ui: &Ui, id: Id, room: Rect, anchor: Align2, contents: impl FnOnce(&mut Ui)) {
    let area = Area::new(id)
        .pivot(anchor)
        .fixed_pos(anchor.pos_in_rect(&room.shrink(8.0)))
        .constrain_to(ui.clip_rect());
    area.order(egui::Order::Middle)
        .fade_in(false)
        .show(ui.ctx(), |ui| {
            ui.set_max_width((room.width() - 16.0).clamp(190.0, 380.0));
            let frame = Frame::popup(ui.style())
                .shadow(egui::Shadow::NONE)
                .fill(ui.visuals().window_fill.gamma_multiply(0.94));
            frame.show(ui, contents);
        });
}

pub(super) fn of_pane(ui: &Ui, pane: Pane, room: Rect) {
    let id = Id::unique(("pane message", pane.index));
    if let Some(problem) = &pane.contents().problem {
        explain(ui, id, room, pane.cx, pane.index, problem);
        return;
    }
    let (cx, field) = (pane.cx, pane.frame.display.slice.subject.field.label());
    match pane
        .frame
        .empty_slice
        .filter(|_| pane.index == pane.frame.display.run)
    {
        None => {}
        // Only painted, so that a source can be drawn under it.
        Some(EmptySlice::ZeroEverywhere) => tag(
            ui.painter(),
            room.center_bottom() - vec2(0.0, 34.0),
            Align2::CENTER_BOTTOM,
            format!("{field} is zero everywhere, to round-off"),
        ),
        Some(EmptySlice::BetterOn(plane)) => card(ui, id, room, Align2::CENTER_CENTER, |ui| {
            ui.label(format!("{field} is zero on this plane, but not elsewhere."));
            if ui
                .button(format!("Show {} = {}", plane.axis, number(plane.at)))
                .clicked()
            {
                cx.edit(
                    EditKind::View,
                    "",
                    [
                        set("view.slice", plane.axis.name()),
                        set("view.at", plane.at),
                    ],
                );
            }
        }),
    }
}

pub(super) fn explain(
    ui: &Ui,
    id: Id,
    room: Rect,
    cx: &ViewContext,
    pane: usize,
    problem: &Problem,
) {
    let anchor = if problem.kind == ProblemKind::BlewUp {
        Align2::CENTER_BOTTOM
    } else {
        Align2::CENTER_CENTER
    };
    card(ui, id, room, anchor, |ui| {
        let text = match problem.kind {
            ProblemKind::BlewUp => {
                brief_blow_up(cx, pane).unwrap_or_else(|| sentence(&problem.message))
            }
            _ => sentence(&problem.message),
        };
        ui.label(RichText::new(cx.in_words(&text)).size(12.5));
        ui.horizontal_wrapped(|ui| {
            for (label, edits) in fixes_for(cx, pane, problem.kind) {
                if ui.button(&label).clicked() {
                    cx.ask(Action::FixPane { pane, label, edits });
                }
            }
            if problem.kind == ProblemKind::Failed && ui.button("Try again").clicked() {
                cx.command(Command::Reset);
            }
            if matches!(problem.kind, ProblemKind::Failed | ProblemKind::Refused)
                && cx.document.can_undo()
                && ui.button("Undo the change").clicked()
            {
                cx.command(Command::Undo);
            }
        });
    });
}

/// The whole message would hide the very picture that shows the blow-up.
fn brief_blow_up(cx: &ViewContext, pane: usize) -> Option<String> {
    let spec = cx.live.frame()?.pane_runs.panes.get(pane)?.spec();
    let limit = spec.courant() * spec.explicit_dt_limit() / spec.dt();
    spec.is_unstable().then(|| {
        format!(
            "It blew up: c·δt/h = {} is past the explicit limit of {}.",
            number(spec.courant()),
            number(limit)
        )
    })
}

/// Single changes after which the pane would run.
fn fixes_for(cx: &ViewContext, pane: usize, kind: ProblemKind) -> Vec<(String, Vec<Edit>)> {
    let Some(setup) = cx.document.pane_runs().panes.get(pane) else {
        return Vec::new();
    };
    let spec = setup.spec();
    match kind {
        ProblemKind::BlewUp if spec.is_unstable() => {
            let (cfl, edit) = stable_step(spec);
            vec![(format!("Use a stable CFL: {}", number(cfl)), vec![edit])]
        }
        ProblemKind::Refused => {
            let candidates = [
                ("Use the vector solver", "solver.method", "vector"),
                ("Use the lattice solver", "solver.method", "lattice"),
                ("Solve for w", "solver.formulation", "w"),
                ("Use Maxwell's model", "model", "maxwell"),
                ("Use the dissipative scheme", "time.scheme", "dissipative"),
            ];
            let fixes = |&(_, key, value): &(&str, &str, &str)| {
                let mut trial = setup.scenario.clone();
                trial.set(key, value).is_ok() && refusal(trial.spec()).is_none()
            };
            candidates
                .into_iter()
                .filter(fixes)
                .map(|(label, key, value)| (label.to_owned(), vec![set(key, value)]))
                .collect()
        }
        ProblemKind::BlewUp | ProblemKind::Failed | ProblemKind::NothingToShow => Vec::new(),
    }
}

/// While the solver sets up, the old picture is veiled, so that it is not taken for the new one.
pub(super) fn setup_progress(ui: &Ui, cx: &ViewContext, room: Rect) {
    let is_current = cx
        .live
        .frame()
        .is_some_and(|frame| frame.pane_runs.revision == cx.document.pane_runs().revision);

    // A loop sets the same runs up again, and should not flash each time.
    let patience = Duration::from_millis(if is_current { 1500 } else { 150 });
    let Some(stage) = cx.live.worker.long_setup(patience) else {
        return;
    };
    ui.painter().rect_filled(
        ui.clip_rect(),
        0,
        ui.visuals().extreme_bg_color.gamma_multiply(0.7),
    );
    card(
        ui,
        Id::unique("long work"),
        room,
        Align2::CENTER_CENTER,
        |ui| {
            ui.label("Setting up");
            progress_bar(ui, stage, 260.0);
            if ui
                .button("Cancel")
                .on_hover_text("Stop the set-up. Changing any control does so too.")
                .clicked()
            {
                cx.ask(Action::CancelSetup);
            }
        },
    );
}
