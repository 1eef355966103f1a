//! The frequency of a new source.

use std::f64::consts::TAU;

use crate::{
    scenario::{Scenario, Spec},
    support::numbers::rounded,
};

/// The steps in a period, and the cells in a wavelength, where there is a choice.
const USUAL_PER_WAVE: f64 = 16.0;

/// A frequency as a formula, so that it follows the constants that it is made of.
#[derive(Clone, Debug)]
pub(in crate::app) struct Frequency {
    pub value: f64,
    /// Only products and quotients, so it can be multiplied without brackets.
    pub formula: String,
}

impl Frequency {
    /// The scene's own frequency, or a whole fraction of it if the grid or the step cannot carry
    /// that.
    pub fn usual(scenario: &Scenario) -> Self {
        const MIN_PER_WAVE: f64 = 4.5;

        let spec = scenario.spec();
        let interval = longest_interval(spec);
        match Self::of_scene(scenario) {
            Some(own) if own.value * interval * MIN_PER_WAVE <= 1.0 => own,
            Some(own) => {
                let divisor = (own.value * interval * USUAL_PER_WAVE).ceil();
                Self {
                    value: own.value / divisor,
                    formula: format!("{}/{divisor}", own.formula),
                }
            }
            None => Self::fixed(usual_frequency(spec)),
        }
    }

    pub(super) fn times(&self, factor: u32) -> Self {
        match factor {
            1 => self.clone(),
            _ => Self {
                value: self.value * f64::from(factor),
                formula: format!("{factor}*{}", self.formula),
            },
        }
    }

    /// A sine that starts smoothly and has almost no mean, so that it leaves little charge behind.
    pub fn wave(&self) -> String {
        format!("sin(2*pi*{0}*t)*tanh(({0}*t)^2)", self.formula)
    }

    /// As a scenario has it: a number, unless it is made of constants.
    pub fn entry(&self) -> toml_edit::Value {
        self.formula
            .parse::<f64>()
            .map_or_else(|_| self.formula.as_str().into(), Into::into)
    }

    fn fixed(value: f64) -> Self {
        let value = rounded(value, 3);
        let formula = value.to_string();
        Self { value, formula }
    }

    /// From `view.period`, or from a constant with one of the usual names.
    fn of_scene(scenario: &Scenario) -> Option<Self> {
        let (spec, text) = (scenario.spec(), scenario.text_at("view.period"));
        let is_name = |text: &str| spec.constants.iter().any(|it| it.name == text);
        let written = text.filter(|text| text.parse::<f64>().is_err());
        if let Some((period, text)) = spec.view.period.zip(written) {
            let formula = match text.split_once('/') {
                Some(("1", name)) if is_name(name) => name.to_owned(),
                Some(("2*pi", name)) if is_name(name) => format!("{name}/(2*pi)"),
                _ if is_name(&text) => format!("1/{text}"),
                _ => format!("1/({text})"),
            };
            let value = period.recip();
            return Some(Self { value, formula });
        }
        let named = spec.constants.iter().filter(|it| it.value > 0.0);
        let mut named = named.filter_map(|constant| {
            let (name, value) = (&constant.name, constant.value);
            let (value, formula) = match name.to_lowercase().as_str() {
                "frequency" | "freq" => (value, name.clone()),
                "f" | "f0" if constant.range.is_some() => (value, name.clone()),
                "omega" | "ω" => (value / TAU, format!("{name}/(2*pi)")),
                "period" => (value.recip(), format!("1/{name}")),
                "wavelength" => ((value * spec.epsilon).recip(), format!("1/({name}*eps)")),
                _ => return None,
            };
            Some((constant.range.is_some(), Self { value, formula }))
        });
        let slider = named.clone().find(|(is_slider, _)| *is_slider);
        let constant = slider.or_else(|| named.next()).map(|(_, it)| it);
        constant.or_else(|| Some(Self::fixed(spec.view.period?.recip())))
    }
}

/// That of `view.period`, or else four wavelengths across the box, or as many as can be carried.
fn usual_frequency(spec: &Spec) -> f64 {
    let crossing = spec.epsilon * spec.domain.longest_side();
    let period = (crossing / 4.0).max(USUAL_PER_WAVE * longest_interval(spec));
    spec.view.period.unwrap_or(period).recip()
}

/// The step, or the time that light takes to cross the widest cell if that is longer.
fn longest_interval(spec: &Spec) -> f64 {
    let axes = spec.domain.resolved_axes();
    let widths = axes.flat_map(|axis| spec.domain.widths(axis));
    let crossings = widths.filter(|_| spec.model.has_waves());
    crossings.fold(spec.dt(), |longest, width| {
        longest.max(spec.epsilon * width)
    })
}
