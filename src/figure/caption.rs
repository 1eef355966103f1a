//! A run's settings in words.

use crate::{scenario::Spec, support::numbers::number};

/// One setting that decides a result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setting {
    pub kind: SettingKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SettingKind {
    Model,
    Solver,
    Scheme,
    Cells,
    Epsilon,
    Cfl,
    Courant,
}

impl Setting {
    pub fn all(spec: &Spec) -> Vec<Self> {
        use SettingKind::*;
        let counts = match spec.domain.cells {
            [x, y, z] if x == y && y == z => format!("{x}³"),
            [x, y, z] => format!("{x}×{y}×{z}"),
        };
        let grading = spec.domain.is_graded().then_some("graded ");
        let unusual = [(Model, spec.model.label()), (Solver, spec.solver.label())]
            .into_iter()
            .filter_map(|(kind, label)| Some((kind, label?.to_owned())));
        let always = [
            (Scheme, format!("{} scheme", spec.time.scheme.name())),
            (Cells, format!("{counts} {}cells", grading.unwrap_or(""))),
            (Epsilon, format!("ε = v/c = {}", number(spec.epsilon))),
            (Cfl, format!("CFL {}", number(spec.cfl()))),
            (Courant, format!("c·δt/h = {}", number(spec.courant()))),
        ];
        (unusual
            .chain(always)
            .map(|(kind, text)| Self { kind, text }))
        .collect()
    }
}

/// The settings that decide a result, each in a few words.
pub(crate) fn settings(spec: &Spec) -> Vec<String> {
    (Setting::all(spec).into_iter().map(|setting| setting.text)).collect()
}

/// The settings on which all the runs agree.
pub(super) fn shared_settings<'a>(specs: impl IntoIterator<Item = &'a Spec>) -> Vec<Setting> {
    let shared = specs
        .into_iter()
        .map(Setting::all)
        .reduce(|mut shared, own| {
            shared.retain(|setting| own.contains(setting));
            shared
        });
    shared.unwrap_or_default()
}

/// A message as a sentence: with a capital and a full stop.
pub(crate) fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    let capital = letters.next().into_iter().flat_map(char::to_uppercase);
    capital.chain(letters).chain(['.']).collect()
}
