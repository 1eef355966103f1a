//! The forms of incident waves, ports, flux surfaces and lines, and the spectrum that they share.

use egui::Ui;

use super::waveform::{self, Otherwise};
use crate::{
    app::{
        state::{
            edits::{list, set},
            item::Item,
        },
        views::{
            stage::Frequency,
            widgets::{Form, SliderScale},
        },
    },
    geometry::Vector,
    scenario::in_space,
    support::numbers::rounded,
};

pub(super) fn wave(ui: &mut Ui, form: Form, item: Item) {
    let (cx, key) = (form.cx, |name: &str| format!("{}.{name}", item.key()));
    let (wave, normal) = (
        &cx.spec().waves[item.index],
        cx.document.subject().plane.axis,
    );
    let [across, up] = normal.others();
    if wave.direction[normal.index()] == 0.0
        && !(cx.spec().walls.is_periodic(across) || cx.spec().walls.is_periodic(up))
    {
        let hint = format!("Its direction, in degrees from {across} towards {up}.");
        form.row(ui, "angle", &hint, |ui, width| {
            let mut degrees = wave.direction[up.index()]
                .atan2(wave.direction[across.index()])
                .to_degrees()
                .round();
            ui.spacing_mut().slider_width = width - 60.0;
            if ui
                .add(
                    egui::Slider::new(&mut degrees, -180.0..=180.0)
                        .step_by(1.0)
                        .max_decimals(0),
                )
                .on_hover_text(&hint)
                .changed()
            {
                let ((sine, cosine), e) = (degrees.to_radians().sin_cos(), wave.transverse());
                // The polarisation turns with it.
                let before = Vector::from(in_space(
                    normal,
                    [-wave.direction[up.index()], wave.direction[across.index()]],
                    0.0,
                ));
                let turned = in_space(
                    normal,
                    [-sine, cosine].map(|it| it * before.dot(&e)),
                    e[normal.index()],
                );
                let tidy = |vector: [f64; 3]| list(vector.map(|it| (it * 1e6).round() / 1e6 + 0.0));
                cx.edit(
                    form.kind,
                    "angle",
                    [
                        set(
                            &key("direction"),
                            tidy(in_space(normal, [cosine, sine], 0.0)),
                        ),
                        set(&key("polarisation"), tidy(turned)),
                    ],
                );
            }
        });
    }
    form.vector(
        ui,
        "direction",
        "The way that it travels.",
        &key("direction"),
        wave.direction.as_slice(),
    );
    form.vector(
        ui,
        "E along",
        "Its polarisation.",
        &key("polarisation"),
        wave.polarisation.as_slice(),
    );
    if let Some(beam) = wave.beam {
        let longest = cx.spec().domain.size.into_iter().fold(0.0, f64::max);
        let scale = SliderScale::Logarithmic(0.02 * longest..=longest);
        form.slider_or_formula(
            ui,
            "width",
            "The radius at which E has fallen to 1/e, at the focus.",
            &key("width"),
            beam.width,
            scale,
        );
        form.vector(
            ui,
            "focus",
            "Where it is narrowest.",
            &key("focus"),
            beam.focus.coords.as_slice(),
        );
    }
    waveform::show(
        ui,
        form,
        &item.key(),
        wave.waveform,
        if wave.beam.is_some() {
            Otherwise::Nothing
        } else {
            Otherwise::Signal
        },
    );
}

pub(super) fn port(ui: &mut Ui, form: Form, item: Item) {
    let (port, key) = (&form.cx.spec().ports[item.index], |name: &str| {
        format!("{}.{name}", item.key())
    });
    form.text(
        ui,
        "name",
        "Its name in plots and files.",
        &key("name"),
        &port.name,
    );
    form.word(
        ui,
        "wall",
        "The wall at which its guide ends.",
        &key("wall"),
        port.face,
    );
    form.formula(
        ui,
        "mode",
        "From 1, by rising cut-off. The Ports plot shows it.",
        &key("mode"),
        "1",
    );
    waveform::show(ui, form, &item.key(), port.waveform, Otherwise::Silent);
}

/// The first edit writes the whole table, since its ends cannot be left out.
pub(super) fn spectrum(ui: &mut Ui, form: Form) {
    let (cx, hint) = (
        form.cx,
        "The frequencies at which ports, fluxes and patterns are reported.",
    );
    if cx.spec().spectrum.is_some() {
        ui.weak("Spectrum").on_hover_text(hint);
        for (name, hint) in [
            ("from", "The lowest frequency."),
            ("to", "The highest frequency."),
            ("points", "The number of frequencies."),
        ] {
            form.formula(
                ui,
                name,
                hint,
                &format!("spectrum.{name}"),
                if name == "points" { "21" } else { "" },
            );
        }
    } else if ui.button("Add a spectrum").on_hover_text(hint).clicked() {
        let middle = Frequency::usual(&cx.selected_run().scenario).value;
        cx.edit(
            form.kind,
            "spectrum",
            [
                set("spectrum.from", rounded(0.8 * middle, 3)),
                set("spectrum.to", rounded(1.2 * middle, 3)),
            ],
        );
    }
    form.formula(
        ui,
        "unit",
        "What a length of 1 is, as in 10 mm. Formulas and read-outs then know SI units.",
        "units.length",
        "",
    );
}
