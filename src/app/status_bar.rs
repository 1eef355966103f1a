//! The line of figures about the selected run, and the progress of exports.

use egui::{Align, Label, Layout, RichText, Ui};

use super::{Action, Command, Scene, errands::Errands, widgets::progress_bar};
use crate::{
    figure::{number, sentence, significant},
    scenario::Spec,
};

pub(super) fn show(ui: &mut Ui, scene: &Scene, errands: &Errands) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let replays = Command::Replay.is_on(scene) == Some(true);
            let switch = ui.small_button(if replays {
                "a change replays"
            } else {
                "a change continues"
            });
            if switch.on_hover_text(Command::Replay.entry().hint).clicked() {
                scene.command(Command::Replay);
            }
            if let Some(first) = scene
                .run_status()
                .and_then(|status| status.findings.first())
            {
                let warning = RichText::new("⚠ check the set-up")
                    .size(12.5)
                    .color(ui.visuals().warn_fg_color);
                ui.label(warning)
                    .on_hover_text(sentence(&first.to_string()));
            }
            for (index, export) in errands.exports.iter().enumerate() {
                if ui
                    .small_button("Cancel")
                    .on_hover_text("Stop this export. No file is left half written.")
                    .clicked()
                {
                    scene.ask(Action::CancelExport(index));
                }
                progress_bar(ui, export.job.progress().stage(), 150.0)
                    .on_hover_text(export.path.display().to_string());
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                figures(ui, scene)
            });
        });
    });
}

/// The figures are those of the frame on screen, whatever has been asked for since.
fn figures(ui: &mut Ui, scene: &Scene) {
    let spec = scene
        .live
        .frame()
        .and_then(|frame| frame.lineup.panes.get(frame.look.run))
        .map_or(scene.spec(), |pane| pane.spec());
    let mut parts = vec![resolution(spec)];
    if let Some(status) = scene.run_status() {
        parts.push(format!("step {}", status.step));
        parts.extend((status.step > 0).then(|| {
            format!(
                "{} ms a step",
                significant(1e3 * status.step_time.as_secs_f64(), 2)
            )
        }));
        parts.extend((status.iterations > 1).then(|| format!("{} iterations", status.iterations)));
    }
    parts.extend(
        scene
            .live
            .frame()
            .filter(|frame| frame.lagging)
            .map(|_| "as fast as it can".to_owned()),
    );
    if scene.live.is_scrubbing() {
        parts.push("looking back".to_owned());
    } else if scene.live.frame().is_some_and(|frame| frame.at_rest) {
        parts.push("paused".to_owned());
    }
    let hint = "c·δt/h = CFL/ε is the number of cells that light crosses in one step. Iterations are those of the solve on the walls.";
    ui.add(Label::new(RichText::new(parts.join("  ·  ")).size(12.5)).truncate())
        .on_hover_text(hint);
}

/// How long the step is, beside the explicit limit and the wave's period.
pub(super) fn resolution(spec: &Spec) -> String {
    const FEWEST_STEPS: f64 = 4.0;
    let excess = spec.dt() / spec.explicit_dt_limit();
    let mut text = format!(
        "c·δt/h = {} ({}× the explicit limit)",
        number(spec.courant()),
        number(excess)
    );
    if let Some(steps) = spec.view.period.map(|period| period / spec.dt()) {
        text += &format!(
            "  ·  {} steps a period{}",
            number(steps),
            if steps < FEWEST_STEPS {
                ": the wave is unresolved"
            } else {
                ""
            }
        );
    }
    text
}
