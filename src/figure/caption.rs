//! A run's settings in words.

use crate::{
    geometry::Face,
    scenario::{Boundary, Spec, WallKind},
    support::numbers::{number, significant},
};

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
    Walls,
    /// One that has a slider.
    Constant,
}

impl Setting {
    pub fn all(spec: &Spec) -> Vec<Self> {
        use SettingKind::*;
        const MAX_CONSTANTS: usize = 12;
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
        let faces = Face::ALL
            .into_iter()
            .filter(|face| !spec.is_flat(face.axis));
        let parts: Vec<_> = faces
            .flat_map(|face| Boundary::visible(spec, face))
            .collect();
        let in_use = |kind: &WallKind| parts.iter().any(|part| part.condition(spec).kind == *kind);
        let kinds: Vec<_> = (WallKind::ALL
            .into_iter()
            .filter(in_use)
            .map(WallKind::adjective))
        .collect();
        let walls = (!kinds.is_empty()).then(|| (Walls, format!("{} walls", kinds.join(" and "))));
        let sliders = (spec.constants.iter().filter(|it| it.range.is_some()))
            .take(MAX_CONSTANTS)
            .map(|it| (Constant, format!("{} = {}", it.name, number(it.value))));
        let all = unusual.chain(always).chain(walls).chain(sliders);
        all.map(|(kind, text)| Self { kind, text }).collect()
    }

    /// Those of `spec` that `other` does not share, as one phrase. c·δt/h follows from the others.
    pub fn differences(spec: &Spec, other: &Spec) -> Option<String> {
        let (mut own, others) = (Self::all(spec), Self::all(other));
        own.retain(|it| !others.contains(it) && it.kind != SettingKind::Courant);
        (own.into_iter().map(|it| it.text)).reduce(|all, text| format!("{all}, {text}"))
    }
}

/// The model, the method and the grid, each in a few words.
pub(crate) fn settings(spec: &Spec) -> Vec<String> {
    let mut all = Setting::all(spec);
    all.retain(|it| ![SettingKind::Walls, SettingKind::Constant].contains(&it.kind));
    all.into_iter().map(|setting| setting.text).collect()
}

/// `t = 2.347`, with enough digits to tell steps of `dt` apart.
pub(crate) fn time_label(time: f64, dt: f64) -> String {
    let digits = ((time / dt).log10().ceil() as usize + 2).clamp(4, 12);
    format!("t = {}", significant(time, digits))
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
