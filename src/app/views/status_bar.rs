//! The line of figures about the selected run, and the progress of exports.

use egui::{Align, Label, Layout, RichText, Ui};

use crate::{
    app::{
        state::{Action, Command, Export, edits::stable_step},
        views::{ViewContext, warnings, widgets::progress_bar},
    },
    scenario::Spec,
    simulation::explicit_is_faster,
    support::numbers::{number, significant},
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext, exports: &[Export]) {
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let replays = Command::Replay.is_on(cx) == Some(true);
            let switch = ui.small_button(if replays {
                "a change replays"
            } else {
                "a change continues"
            });
            if switch.on_hover_text(Command::Replay.entry().hint).clicked() {
                cx.command(Command::Replay);
            }
            warnings::badge(ui, cx);
            for (index, export) in exports.iter().enumerate() {
                if ui
                    .small_button("Cancel")
                    .on_hover_text("Stop this export. No file is left half written.")
                    .clicked()
                {
                    cx.ask(Action::CancelExport(index));
                }
                progress_bar(ui, export.job.progress().stage(), 150.0)
                    .on_hover_text(export.path.display().to_string());
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| figures(ui, cx));
        });
    });
}

/// The figures are those of the frame on screen, whatever has been asked for since.
fn figures(ui: &mut Ui, cx: &ViewContext) {
    let spec = cx
        .live
        .frame()
        .and_then(|frame| frame.pane_runs.panes.get(frame.display.run))
        .map_or(cx.spec(), |pane| pane.spec());
    let mut parts = vec![resolution(spec)];
    if let Some(status) = cx.run_status() {
        parts.push(format!("step {}", status.step));
        parts.extend((status.step > 0).then(|| {
            format!(
                "{} ms a step",
                significant(1e3 * status.step_time.as_secs_f64(), 2)
            )
        }));
        parts.extend((status.iterations > 1).then(|| format!("{} iterations", status.iterations)));
    }
    if cx.live.frame().is_some_and(|frame| frame.lagging) {
        parts.push(lag(spec));
    }
    if cx.live.is_scrubbing() {
        parts.push("looking back".to_owned());
    } else if cx.live.frame().is_some_and(|frame| frame.at_rest) {
        parts.push("paused".to_owned());
    }
    let hint = "c·δt/h = CFL/ε is the number of cells that light crosses in one step. Iterations are those of the step's longest solve.";
    ui.add(Label::new(RichText::new(parts.join("  ·  ")).size(12.5)).truncate())
        .on_hover_text(hint);
}

/// How long the step is, beside the explicit limit and the wave's period.
pub(in crate::app) fn resolution(spec: &Spec) -> String {
    const MIN_STEPS: f64 = 4.0;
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
            if steps < MIN_STEPS {
                ": the wave is unresolved"
            } else {
                ""
            }
        );
    }
    text
}

/// What to say of a run that cannot keep its pace.
fn lag(spec: &Spec) -> String {
    let mut words = "as fast as it can".to_owned();
    if explicit_is_faster(spec) {
        words += "; the explicit scheme is faster";
        if spec.dt() > spec.explicit_dt_limit() {
            words += &format!(" at CFL {}", number(stable_step(spec).0));
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    #[test]
    fn the_explicit_scheme_is_named_only_where_it_runs_and_gains() {
        let cases = [
            ("double-slit", &[][..], true),
            ("dipole-3d", &[], true),
            ("dipole-3d", &[("time.cfl", "3")], false),
            ("dipole-3d", &[("epsilon", "0.01")], false),
            ("dipole-3d", &[("model", "darwin")], false),
            ("dipole-3d", &[("charge.density", "0")], false),
            ("dipole-3d", &[("walls.all", "conductor")], false),
            (
                "dipole-3d",
                &[("time.scheme", "explicit"), ("time.cfl", "0.5")],
                false,
            ),
        ];
        for (preset, settings, is_named) in cases {
            let mut scenario = Scenario::preset(preset).unwrap();
            scenario.set_all(settings.iter().copied()).unwrap();
            let words = lag(scenario.spec());
            assert_eq!(
                words.contains("explicit"),
                is_named,
                "{preset} {settings:?}"
            );
        }
    }

    #[test]
    fn following_the_advice_gives_a_stable_run() {
        for preset in ["dipole-3d", "double-slit", "lens"] {
            for cfl in ["0.3", "0.8", "1.1"] {
                let mut scenario = Scenario::preset(preset).unwrap();
                scenario.set("time.cfl", cfl).unwrap();
                let words = lag(scenario.spec());
                assert!(words.contains("explicit"), "{preset} {cfl}");
                let advised = words.split_once("CFL ").map_or(cfl, |(_, cfl)| cfl);
                let advice = [("time.cfl", advised), ("time.scheme", "explicit")];
                scenario.set_all(advice).unwrap();
                assert!(!scenario.spec().is_unstable(), "{preset} {cfl}: {words}");
            }
        }
    }
}
