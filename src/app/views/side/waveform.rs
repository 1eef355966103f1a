//! A source's course in time: a formula, or a waveform with a slider for each number.

use egui::Ui;

use crate::{
    app::{
        state::edits::set,
        views::{
            stage::Frequency,
            widgets::{Form, SliderScale, choice},
        },
    },
    formula::units::Dimension,
    scenario::{Edit, Waveform, WaveformKind, Word},
    support::numbers::rounded,
};

/// What a source does without a waveform.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Otherwise {
    Signal,
    /// It only listens, as a port may.
    Silent,
    /// It cannot do without one.
    Nothing,
}

/// `source` is the key of its table.
pub(super) fn show(
    ui: &mut Ui,
    form: Form,
    source: &str,
    waveform: Option<Waveform>,
    otherwise: Otherwise,
) {
    let (cx, key) = (form.cx, |name: &str| format!("{source}.{name}"));
    let usual = Frequency::usual(&cx.selected_run().scenario);
    // A port's own pulse over the spectrum is not written anywhere.
    let waveform = waveform.filter(|_| form.written(&key("frequency")).is_some());
    form.row(ui, "waveform", "How it goes in time.", |ui, _| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for &(word, kind) in WaveformKind::WORDS {
            let hint = match kind {
                WaveformKind::Sine => "A sine that is switched on over two periods.",
                WaveformKind::Pulse => "A short pulse, which holds a band of frequencies.",
            };
            if choice(ui, waveform.is_some_and(|it| it.kind == kind), word, hint).clicked() {
                let frequency = waveform
                    .is_none()
                    .then(|| set(&key("frequency"), usual.entry()));
                cx.edit(
                    form.kind,
                    word,
                    [set(&key("waveform"), word)].into_iter().chain(frequency),
                );
            }
        }
        let (word, hint, edits) = match otherwise {
            Otherwise::Signal => (
                "formula",
                "Any formula in t.",
                vec![set(&key("signal"), usual.wave())],
            ),
            Otherwise::Silent => (
                "none",
                "It only listens. If nothing else drives, the first port sends a pulse.",
                Edit::without_waveform(source),
            ),
            Otherwise::Nothing => return,
        };
        if choice(ui, waveform.is_none(), word, hint).clicked() && waveform.is_some() {
            cx.edit(form.kind, word, edits);
        }
    });
    let Some(waveform) = waveform else {
        if otherwise == Otherwise::Signal {
            form.formula(
                ui,
                "signal",
                "Its strength, as a formula in t.",
                &key("signal"),
                "1",
            );
        }
        return;
    };
    // The ranges must not move with the value, or a drag would run away.
    let highest = rounded((0.25 / cx.spec().dt()).min(10.0 * usual.value), 2);
    let band = || SliderScale::Logarithmic(0.01 * highest..=highest);
    let si = cx
        .spec()
        .in_si(Dimension::Frequency, waveform.frequency, 4)
        .map_or(String::new(), |si| format!(" It is {si}."));
    let rows = [
        (
            "frequency",
            &*format!("In cycles per unit time.{si}"),
            waveform.frequency,
            band(),
        ),
        (
            "amplitude",
            "Its peak.",
            waveform.amplitude,
            SliderScale::Linear(0.0..=5.0),
        ),
        (
            "phase",
            "In degrees.",
            waveform.phase,
            SliderScale::Linear(-180.0..=180.0),
        ),
        (
            "bandwidth",
            "The width of its spectrum at half the peak.",
            waveform.bandwidth,
            band(),
        ),
    ];
    for (name, hint, value, scale) in rows
        .into_iter()
        .take(3 + usize::from(waveform.kind == WaveformKind::Pulse))
    {
        form.slider_or_formula(ui, name, hint, &key(name), value, scale);
    }
}
