//! The rare settings, in folded sections.

use egui::Ui;

use crate::{
    app::{
        state::Command,
        views::{
            ViewContext,
            widgets::{self, Form, TextField},
        },
    },
    scenario::{AtEnd, Edit, StartMode, WallKind, Word},
};

type Section = fn(&mut Ui, &ViewContext);

pub(super) fn show(ui: &mut Ui, cx: &ViewContext) {
    let sections: [(&str, Section); 5] = [
        ("Initial fields and charge", fields),
        ("Constants", constants),
        ("Box and time", box_and_time),
        ("Model and solver", solver),
        ("Title and description", words),
    ];
    for (title, contents) in sections {
        super::subsection(title).show_unindented(ui, |ui| contents(ui, cx));
    }
}

fn fields(ui: &mut Ui, cx: &ViewContext) {
    let form = Form::work(cx);
    form.components(
        ui,
        "E",
        "The electric field at t = 0, as a formula in x, y and z.",
        "initial.E",
    );
    form.components(
        ui,
        "B",
        "The magnetic field at t = 0, as a formula in x, y and z.",
        "initial.B",
    );
    let hint = "A charge density that Gauss's law is held to. Empty: the charge is whatever the current leaves.";
    let edit = |text: &str| {
        if text.trim().is_empty() {
            Edit::Remove("charge".to_owned())
        } else {
            Edit::parse("charge.density", text)
        }
    };
    let text = form.written("charge.density").unwrap_or_default();
    form.row(ui, "ρ", hint, |ui, width| {
        form.field(
            ui,
            TextField {
                name: "charge.density",
                text,
                width,
            },
            hint,
            edit,
        )
    });
}

fn constants(ui: &mut Ui, cx: &ViewContext) {
    let form = Form::work(cx);
    for name in cx.selected_run().scenario.constant_names() {
        form.formula(
            ui,
            name,
            "A number or a formula. Empty it to remove the constant.",
            &format!("constants.{name}"),
            "",
        );
    }
    let hint = "Type a name, an equals sign and a value, such as k = 2*pi.";
    let edit = |text: &str| {
        let (name, value) = text.split_once('=').unwrap_or((text, "1"));
        Edit::parse(&format!("constants.{}", name.trim()), value)
    };
    form.row(ui, "new", hint, |ui, width| {
        form.field(
            ui,
            TextField {
                name: "new constant",
                text: String::new(),
                width,
            },
            hint,
            edit,
        )
    });
}

fn box_and_time(ui: &mut Ui, cx: &ViewContext) {
    let (form, work, spec) = (Form::settings(cx), Form::work(cx), cx.spec());
    work.vector(
        ui,
        "size",
        "The box runs from the origin to this x, y and z.",
        "domain.size",
        &spec.domain.size,
    );
    form.vector(
        ui,
        "cells",
        "The cells along x, y and z. One cell between periodic walls makes a 2D or 1D run.",
        "domain.cells",
        &spec.domain.cells.map(|cells| cells as f64),
    );
    for face in spec.walls.faces(WallKind::has_layer) {
        let (name, hint) = (
            face.name(),
            "The cells of the matched layer behind this open wall. More return less.",
        );
        form.formula(
            ui,
            &cx.in_words(&format!("layer {name}")),
            hint,
            &format!("walls.{name}.cells"),
            &spec.walls[face].layer.to_string(),
        );
    }
    for axis in ["x", "y", "z"] {
        let hint = "Where the cells' boundaries lie: a rising map of s from 0 to 1, such as s^2.";
        work.formula(
            ui,
            &format!("grading {axis}"),
            hint,
            &format!("domain.grading.{axis}"),
            "s",
        );
    }
    form.formula(
        ui,
        "δt",
        "The step itself, in place of CFL.",
        "time.dt",
        &crate::support::numbers::rounded(spec.dt(), 6).to_string(),
    );
    form.formula(
        ui,
        "end",
        "The time at which the run loops, pauses or is exported.",
        "time.end",
        "1",
    );
    form.switch(
        ui,
        "Land on the end time",
        "Shorten δt so that the last step ends exactly there.",
        "time.land",
        spec.time.land,
    );
    if !spec.time.land {
        let hint =
            "Whether the last step may pass the end time. If not, the run stops short of it.";
        form.switch(
            ui,
            "Step past the end time",
            hint,
            "time.overshoot",
            spec.time.overshoot,
        );
    }
    if spec.exact.w.is_some() {
        form.word::<StartMode>(ui, "start", "Where the levels before t = 0 come from: the scheme's own first step, or the exact solution.", "time.start", spec.time.start);
    }
    form.row(
        ui,
        "at the end",
        "What the window does at the end time.",
        |ui, _| {
            for &(word, choice) in AtEnd::WORDS {
                if widgets::choice(
                    ui,
                    spec.view.at_end == choice,
                    word,
                    "What the window does at the end time.",
                )
                .clicked()
                {
                    cx.set_view("at_end", word);
                }
            }
        },
    );
    let mut replays = Command::Replay.is_on(cx) == Some(true);
    if ui
        .checkbox(&mut replays, Command::Replay.entry().label)
        .on_hover_text(Command::Replay.entry().hint)
        .changed()
    {
        cx.command(Command::Replay);
    }
}

fn solver(ui: &mut Ui, cx: &ViewContext) {
    let (form, spec) = (Form::settings(cx), cx.spec());
    let solver = &spec.solver;
    form.word(
        ui,
        "model",
        "Maxwell's equations, or Darwin's limit of them, which has no free waves.",
        "model",
        spec.model,
    );
    form.word(
        ui,
        "method",
        "The lattice solver, or one of the paper's three boundary-integral methods.",
        "solver.method",
        solver.method,
    );
    form.word(
        ui,
        "unknown",
        "What is solved for: w = ∫E dt, or the potentials ψ and A in a gauge.",
        "solver.formulation",
        solver.formulation,
    );
    if !solver.method.is_integral() && spec.conductors().next().is_some() {
        let hint =
            "Whether metal cuts the cells where its surface lies, or fills whole cells in steps.";
        form.word(ui, "surfaces", hint, "solver.surfaces", solver.surfaces);
    }
    if spec.time.scheme.is_multistep() {
        let hint = "The order of the backward difference that gives E from w: 2, or the paper's 3.";
        form.formula(ui, "E's order", hint, "solver.difference", "2");
    }
    if spec.time.scheme.is_implicit() {
        let hint = "The relative residual at which an iterative solve stops.";
        form.formula(ui, "tolerance", hint, "solver.tolerance", "1e-10");
    }
    if !solver.method.is_integral() {
        return;
    }
    form.word(
        ui,
        "weights",
        "The corrected quadrature converges; the published one reproduces the paper's tables.",
        "solver.quadrature",
        solver.quadrature,
    );
    form.word(
        ui,
        "sums",
        "How the Green's function is summed: by FFT, by the treecode, or pair by pair. With objects or a graded grid there is no FFT, and the treecode stands in.",
        "solver.summation",
        solver.summation,
    );
    if spec.uses_treecode() {
        form.formula(
            ui,
            "θ",
            "A cluster is expanded when its radius over its distance is below this.",
            "solver.theta",
            "0.5",
        );
        form.formula(
            ui,
            "order",
            "The order of the treecode's Taylor expansions.",
            "solver.order",
            "9",
        );
    }
}

fn words(ui: &mut Ui, cx: &ViewContext) {
    let (form, spec) = (Form::work(cx), cx.document.spec());
    form.text(
        ui,
        "title",
        "Shown above the controls, and on exported pictures.",
        "title",
        &spec.title,
    );
    form.text(
        ui,
        "text",
        "What to look for, and what to try.",
        "description",
        &spec.description,
    );
}
