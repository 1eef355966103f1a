//! Whether a scenario's exact solution solves that scenario.
//!
//! The formulas are differentiated and tried at a few points, so the answer follows every edit,
//! and an edit that is undone brings the exact solution back. A condition on B is tried at t = 0
//! and through its time derivative, so that E alone is enough.

mod equations;
mod walls;

use crate::{
    formula::{
        VectorFormula,
        vector::{difference, rate},
    },
    geometry::Point,
    scenario::Spec,
};

/// Loose enough for a pulse whose far tail touches a wall.
const TOLERANCE: f64 = 2e-3;
const TRIALS: usize = 48;

/// The first way in which the exact solution fails the scenario.
pub(super) fn mismatch(spec: &Spec) -> Option<String> {
    let exact = &spec.exact;
    exact.is_given().then_some(())?;
    let e = exact.e.clone().or_else(|| exact.w.as_ref().map(rate));
    let trial = Trial::new(spec, e.as_ref());
    let starts = [
        (&exact.b, &spec.initial.b, "the initial B"),
        (&e, &spec.initial.e, "the initial E"),
        (&exact.w, &VectorFormula::default(), "w = 0"),
    ];
    for (exact, initial, name) in starts {
        let Some(exact) = exact else { continue };
        let miss = trial.size_at_start(&difference(exact, initial));
        if trial.is_notable(miss, &[exact, initial], 0) {
            return Some(format!("it does not start from {name}"));
        }
    }
    match &e {
        Some(e) => (trial.broken_wall(e)).or_else(|| trial.broken_equation(e).map(str::to_owned)),
        None => trial.broken_by_b_alone(exact.b.as_ref()?),
    }
}

struct Trial<'a> {
    spec: &'a Spec,
    /// The size of E.
    amplitude: f64,
}

#[derive(Clone, Copy)]
struct Event {
    at: Point,
    time: f64,
}

impl Event {
    fn at_start(self) -> Self {
        Self { time: 0.0, ..self }
    }
}

impl<'a> Trial<'a> {
    fn new(spec: &'a Spec, e: Option<&VectorFormula>) -> Self {
        let mut trial = Self {
            spec,
            amplitude: 0.0,
        };
        trial.amplitude = e.map_or(0.0, |e| trial.size(e));
        trial
    }

    /// Points and times spread evenly, in no pattern that a mode could hide in.
    fn events(&self) -> impl Iterator<Item = Event> + '_ {
        (1..=TRIALS).map(|n| {
            let [x, y, z, t] =
                [2.0_f64, 3.0, 5.0, 7.0].map(|prime| (n as f64 * prime.sqrt()).fract());
            let size = self.spec.domain.size;
            Event {
                at: Point::new(x * size[0], y * size[1], z * size[2]),
                time: t * self.spec.time.end,
            }
        })
    }

    fn size(&self, field: &VectorFormula) -> f64 {
        largest(self.events().flat_map(|event| value(field, event)))
    }

    fn size_at_start(&self, field: &VectorFormula) -> f64 {
        largest((self.events()).flat_map(|event| value(field, event.at_start())))
    }

    /// The least miss that counts in an equation with these terms, which hold so many derivatives
    /// of E. Terms that vanish are round-off, so E's own size sets a floor.
    fn threshold(&self, terms: &[&VectorFormula], derivatives: i32) -> f64 {
        let length = self.spec.domain.size.into_iter().fold(0.0, f64::max);
        let floor = 1e-7 * self.amplitude / length.powi(derivatives);
        let sizes = terms.iter().map(|term| self.size(term));
        TOLERANCE * sizes.fold(floor, f64::max)
    }

    fn is_notable(&self, miss: f64, terms: &[&VectorFormula], derivatives: i32) -> bool {
        miss > self.threshold(terms, derivatives)
    }
}

fn value(field: &VectorFormula, event: Event) -> [f64; 3] {
    field
        .each_ref()
        .map(|part| part.eval(event.at.into(), event.time))
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values
        .filter(|value| value.is_finite())
        .fold(0.0, |most, value| most.max(value.abs()))
}
