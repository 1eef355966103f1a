//! Labelled rows that edit keys of the scenario.

use std::ops::RangeInclusive;

use egui::{
    Align, Button, Color32, ComboBox, Label, Layout, RichText, Slider, SliderClamping, Ui, vec2,
};

use super::TextField;
use crate::{
    app::{
        state::{
            Action, EditBatch, EditKind,
            edits::{list, set},
        },
        views::{ViewContext, theme},
    },
    scenario::{Edit, Scenario, Word},
    support::numbers::{rounded, significant},
};

#[derive(Clone, Copy)]
pub(in crate::app) struct Form<'a> {
    pub cx: &'a ViewContext<'a>,
    pub kind: EditKind,
}

pub(in crate::app) enum SliderScale {
    Linear(RangeInclusive<f64>),
    Logarithmic(RangeInclusive<f64>),
}

const LABEL_WIDTH: f32 = 74.0;
/// Of the box beside a slider.
pub(in crate::app) const VALUE_WIDTH: f32 = 62.0;
const SCOPE_WIDTH: f32 = 26.0;

impl<'a> Form<'a> {
    pub fn settings(cx: &'a ViewContext<'a>) -> Self {
        Self {
            cx,
            kind: EditKind::Setting,
        }
    }

    pub fn work(cx: &'a ViewContext<'a>) -> Self {
        Self {
            cx,
            kind: EditKind::Work,
        }
    }

    pub fn written(self, key: &str) -> Option<String> {
        self.cx.selected_run().scenario.text_at(key)
    }

    /// A label, then `contents`, which is told the width that it has.
    pub fn row(self, ui: &mut Ui, label: &str, hint: &str, contents: impl FnOnce(&mut Ui, f32)) {
        ui.horizontal(|ui| {
            let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
            ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_size(size);
                // A long word is set smaller, so that it is not cut short.
                let width = ui
                    .painter()
                    .layout_no_wrap(
                        label.to_owned(),
                        egui::FontId::proportional(13.5),
                        Color32::WHITE,
                    )
                    .size()
                    .x;
                let size = (13.5 * (LABEL_WIDTH - 1.0) / width).clamp(11.0, 13.5);
                ui.add(Label::new(RichText::new(label).size(size)).truncate())
                    .on_hover_text(hint);
            });
            contents(ui, ui.available_width());
        });
    }

    /// A row whose key a pane can override, with the button that says whether it does.
    pub fn scoped_row(
        self,
        ui: &mut Ui,
        label: &str,
        hint: &str,
        setting: (&str, String),
        contents: impl FnOnce(&mut Ui, f32),
    ) {
        let has_scope = self.cx.document.pane_runs().is_comparison() && !self.cx.presenting;
        self.row(ui, label, hint, |ui, width| {
            contents(
                ui,
                if has_scope {
                    width - SCOPE_WIDTH - ui.spacing().item_spacing.x
                } else {
                    width
                },
            );
            if has_scope {
                ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
                    self.scope(ui, label, setting.0, &setting.1)
                });
            }
        });
    }

    /// Shows whether a control edits the selected pane or all of them, and switches between the two.
    /// `value` is what the pane starts with when it gets a setting of its own.
    fn scope(self, ui: &mut Ui, label: &str, key: &str, value: &str) {
        let (own, run) = (self.cx.overrides(key), self.cx.run());
        let (button, hint) = match own.is_empty() {
            true => (
                Button::new(RichText::new("all").small()),
                "Edits every pane that has no value of its own. Click to give the selected pane its own.",
            ),
            false => (
                Button::new(RichText::new("this").small().color(Color32::WHITE))
                    .fill(theme::colour(crate::figure::series_colour(run))),
                "Edits the selected pane alone. Click to make it follow the others.",
            ),
        };
        ui.spacing_mut().button_padding.x = 2.0;
        let name = format!(
            "{label}: {}",
            if own.is_empty() {
                "all panes"
            } else {
                "this pane"
            }
        );
        if ui
            .add(button.min_size(vec2(SCOPE_WIDTH, 20.0)))
            .on_hover_text(hint)
            .accessible_name(name)
            .clicked()
        {
            let edits = match own.is_empty() {
                true => vec![Edit::parse(&format!("pane.{run}.set.{key}"), value)],
                false => own
                    .iter()
                    .map(|key| Scenario::pane_edit(run, key, None))
                    .collect(),
            };
            self.cx.ask(Action::Edit(EditBatch {
                kind: self.kind,
                label: label.to_owned(),
                edits,
            }));
        }
    }

    /// A box for a number or a formula. `edit` turns what is typed into an edit.
    pub fn field(self, ui: &mut Ui, field: TextField<'_>, hint: &str, edit: impl Fn(&str) -> Edit) {
        let name = &*self.cx.in_words(field.name);

        if let Some(text) = field.show(ui, self.cx, hint, |text| self.cx.try_edits([edit(text)])) {
            let label = if text.len() > 12 {
                name.to_owned()
            } else {
                format!("{name} = {text}")
            };
            self.cx.edit(self.kind, label, [edit(&text)]);
        }
    }

    /// A number or a formula. An emptied box drops the key.
    pub fn formula(self, ui: &mut Ui, label: &str, hint: &str, key: &str, default: &str) {
        let edit = |text: &str| {
            if text.trim().is_empty() {
                Edit::Remove(key.to_owned())
            } else {
                Edit::parse(key, text)
            }
        };
        let text = self.written(key).unwrap_or_else(|| default.to_owned());
        self.row(ui, label, hint, |ui, width| {
            self.field(
                ui,
                TextField {
                    name: key,
                    text,
                    width,
                },
                hint,
                edit,
            )
        });
    }

    pub fn text(self, ui: &mut Ui, label: &str, hint: &str, key: &str, text: &str) {
        let field = |width| TextField {
            name: key,
            text: text.to_owned(),
            width,
        };
        self.row(ui, label, hint, |ui, width| {
            self.field(ui, field(width), hint, |text| set(key, text))
        });
    }

    /// A few short values side by side. `defaults` stand in where the scenario leaves them out.
    pub fn vector(self, ui: &mut Ui, label: &str, hint: &str, key: &str, defaults: &[f64]) {
        let defaults: Vec<String> = defaults.iter().map(f64::to_string).collect();
        self.row(ui, label, hint, |ui, width| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let width = (width + 3.0) / defaults.len() as f32 - 3.0;
            (0..defaults.len()).for_each(|index| self.part(ui, hint, key, index, &defaults, width));
        });
    }

    /// The three formulas of a field, a row each.
    pub fn components(self, ui: &mut Ui, symbol: &str, hint: &str, key: &str) {
        let zeros = ["0"; 3].map(str::to_owned);
        for (index, axis) in ["x", "y", "z"].into_iter().enumerate() {
            self.row(ui, &format!("{symbol}{axis}"), hint, |ui, width| {
                self.part(ui, hint, key, index, &zeros, width)
            });
        }
    }

    fn part(
        self,
        ui: &mut Ui,
        hint: &str,
        key: &str,
        index: usize,
        defaults: &[String],
        width: f32,
    ) {
        let own_key = format!("{key}.{index}");
        let written = self.written(&own_key);
        // A pane's override of the whole list need not be written out as one.
        let is_addressable = written.is_some() && self.cx.overrides(key).is_empty();
        let edit = |text: &str| {
            if is_addressable {
                return Edit::parse(&own_key, text);
            }
            let part = |at: usize| {
                if at == index {
                    text.to_owned()
                } else {
                    self.written(&format!("{key}.{at}"))
                        .unwrap_or_else(|| defaults[at].clone())
                }
            };
            set(
                key,
                list((0..defaults.len()).map(part).map(|part| {
                    part.trim()
                        .parse()
                        .unwrap_or_else(|_| toml_edit::Value::from(part))
                })),
            )
        };
        let text = written.unwrap_or_else(|| defaults[index].clone());
        self.field(
            ui,
            TextField {
                name: &own_key,
                text,
                width,
            },
            hint,
            edit,
        );
    }

    /// A slider, unless the key holds a formula, which a slider would replace by its value.
    pub fn slider_or_formula(
        self,
        ui: &mut Ui,
        label: &str,
        hint: &str,
        key: &str,
        value: f64,
        scale: SliderScale,
    ) {
        match self
            .written(key)
            .is_none_or(|text| text.parse::<f64>().is_ok())
        {
            true => self.slider(ui, [label; 2], hint, key, value, scale),
            false => self.formula(ui, label, hint, key, ""),
        }
    }

    pub fn word<T: Word>(self, ui: &mut Ui, label: &str, hint: &str, key: &str, present: T) {
        self.scoped_row(
            ui,
            label,
            hint,
            (key, present.word().to_owned()),
            |ui, width| {
                let options = |ui: &mut Ui| {
                    for &(word, value) in T::WORDS {
                        if ui
                            .selectable_label(value == present, self.cx.in_words(word))
                            .clicked()
                            && value != present
                        {
                            self.cx.edit(self.kind, word, [set(key, word)]);
                        }
                    }
                };
                let combo = ComboBox::from_id_salt(key)
                    .width(width)
                    .selected_text(self.cx.in_words(present.word()));
                combo
                    .show_ui(ui, options)
                    .response
                    .accessible_name(label)
                    .on_hover_text(hint);
            },
        );
    }

    pub fn switch(self, ui: &mut Ui, label: &str, hint: &str, key: &str, mut is_on: bool) {
        if ui.checkbox(&mut is_on, label).on_hover_text(hint).changed() {
            self.cx.edit(self.kind, label, [set(key, is_on)]);
        }
    }

    /// A slider, and a box in which a value beyond its range can be typed.
    /// `name` is the short form of `label`, for the mark on the plots.
    pub fn slider(
        self,
        ui: &mut Ui,
        [label, name]: [&str; 2],
        hint: &str,
        key: &str,
        value: f64,
        scale: SliderScale,
    ) {
        self.scoped_row(ui, label, hint, (key, value.to_string()), |ui, width| {
            ui.spacing_mut().slider_width = width - VALUE_WIDTH - ui.spacing().item_spacing.x;
            let mut moved = value;
            let (range, logarithmic) = match scale {
                SliderScale::Linear(range) => (range, false),
                SliderScale::Logarithmic(range) => (range, true),
            };
            let slider = Slider::new(&mut moved, range)
                .logarithmic(logarithmic)
                .clamping(SliderClamping::Edits)
                .show_value(false);
            ui.add(slider).accessible_name(label).on_hover_text(hint);
            if moved != value && rounded(moved, 3) != value {
                self.cx.edit(
                    self.kind,
                    format!("{name} = {}", significant(moved, 3)),
                    [set(key, rounded(moved, 3))],
                );
            }
            let text = significant(value, 4).replace('−', "-");
            self.field(
                ui,
                TextField {
                    name: key,
                    text,
                    width: VALUE_WIDTH,
                },
                hint,
                |text| Edit::parse(key, text),
            );
        });
    }
}
