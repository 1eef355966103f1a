//! What an object is made of: a ready material, and a slider for each property.

use std::f64::consts::TAU;

use egui::{ComboBox, Ui};

use crate::{
    app::{
        state::{edits::set, item::Item, material::ReadyMaterial},
        views::{
            stage::Frequency,
            widgets::{Form, SliderScale},
        },
    },
    scenario::{Property, Word},
};

pub(super) fn show(ui: &mut Ui, form: Form, item: Item) {
    let (cx, spec, key) = (form.cx, form.cx.spec(), format!("{}.material", item.key()));
    let (object, frequency) = (
        &spec.objects[item.index],
        Frequency::usual(&cx.selected_run().scenario).value,
    );
    let (present, hint) = (
        ReadyMaterial::of(object, spec, frequency),
        "What it is made of.",
    );
    form.row(ui, "material", hint, |ui, width| {
        let options = |ui: &mut Ui| {
            for ready in ReadyMaterial::ALL {
                let option = ui.selectable_label(Some(ready) == present, ready.word());
                if option.on_hover_text(ready.hint()).clicked() {
                    cx.edit(
                        form.kind,
                        ready.word(),
                        [set(&key, ready.value(spec, frequency))],
                    );
                }
            }
        };
        let combo = ComboBox::from_id_salt(&key)
            .width(width)
            .height(400.0)
            .selected_text(present.map_or("custom", Word::word));
        combo
            .show_ui(ui, options)
            .response
            .accessible_name("material")
            .on_hover_text(hint);
    });
    let Some(matter) = object.matter() else {
        return;
    };
    let omega = TAU * frequency;
    for (property, formula) in Property::ALL.into_iter().zip(&matter.formulas) {
        let (label, hint, scale) = match property {
            Property::Permittivity => (
                "εr",
                "The relative permittivity. The refractive index is √(εr μ).",
                SliderScale::Logarithmic(1.0..=100.0),
            ),
            Property::Permeability => (
                "μ",
                "The relative permeability.",
                SliderScale::Logarithmic(1.0..=1e4),
            ),
            Property::Conductivity => {
                let free = spec.epsilon * omega;
                let highest = 100.0 * free.max(1.0 / (free * spec.domain.smallest_spacing()));
                (
                    "σ",
                    "The conductivity. The skin depth is √(2/(ε σ μ ω)).",
                    SliderScale::Logarithmic(0.0..=highest),
                )
            }
            Property::PlasmaFrequency if spec.model.has_waves() => (
                "plasma ωp",
                "The angular plasma frequency. A wave below it cannot travel.",
                SliderScale::Linear(0.0..=3.0 * omega),
            ),
            Property::Collisions if matter.has(Property::PlasmaFrequency) => (
                "collisions ν",
                "The rate at which the plasma's current decays.",
                SliderScale::Linear(0.0..=omega),
            ),
            Property::PlasmaFrequency | Property::Collisions => continue,
        };
        let key = format!("{key}.{}", property.word());
        match formula.as_constant() {
            Some(value) => form.slider_or_formula(ui, label, hint, &key, value, scale),
            None => form.formula(ui, label, hint, &key, ""),
        }
    }
}
