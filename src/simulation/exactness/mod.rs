//! Whether a scenario's exact solution solves that scenario.
//!
//! The formulas are differentiated symbolically, and the residuals of the equations are evaluated
//! at a few points. That is cheap enough to do on every edit. A condition on B is tested at t = 0
//! and through its time derivative, so that E alone is enough.

mod equations;
mod matter;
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
const SAMPLES: usize = 48;

/// The first way in which the exact solution fails the scenario.
pub(super) fn mismatch(spec: &Spec) -> Option<String> {
    let exact = &spec.exact;
    exact.is_given().then_some(())?;
    let e = exact.e.clone().or_else(|| exact.w.as_ref().map(rate));
    let residuals = Residuals::new(spec, e.as_ref());
    let starts = [
        (&exact.b, &spec.initial.b, "the initial B"),
        (&e, &spec.initial.e, "the initial E"),
        (&exact.w, &VectorFormula::default(), "w = 0"),
    ];
    for (exact, initial, name) in starts {
        // A field from a file cannot be checked as a formula, and the error at t = 0 shows any miss.
        let Some(exact) = exact.as_ref().filter(|_| !spec.initial.has_file()) else {
            continue;
        };
        let residual = residuals.size_at_start(&difference(exact, initial));
        if residuals.is_significant(residual, &[exact, initial], 0) {
            return Some(format!("it does not start from {name}"));
        }
    }
    match &e {
        Some(e) if spec.has_matter() => {
            (residuals.broken_wall(e)).or_else(|| residuals.broken_in_matter(e))
        }
        None if spec.has_matter() => {
            Some("with matter it must give E, since B alone cannot be checked".to_owned())
        }
        Some(e) => {
            (residuals.broken_wall(e)).or_else(|| residuals.broken_equation(e).map(str::to_owned))
        }
        None => residuals.broken_by_b_alone(exact.b.as_ref()?),
    }
}

struct Residuals<'a> {
    spec: &'a Spec,
    /// The size of E.
    amplitude: f64,
    samples: Vec<Sample>,
}

#[derive(Clone, Copy)]
struct Sample {
    at: Point,
    time: f64,
}

impl Sample {
    fn at_start(self) -> Self {
        Self { time: 0.0, ..self }
    }
}

impl<'a> Residuals<'a> {
    fn new(spec: &'a Spec, e: Option<&VectorFormula>) -> Self {
        let mut residuals = Self {
            spec,
            amplitude: 0.0,
            samples: spread(spec).take(SAMPLES).collect(),
        };
        residuals.amplitude = e.map_or(0.0, |e| residuals.size(e));
        residuals
    }

    fn samples(&self) -> impl Iterator<Item = Sample> + '_ {
        self.samples.iter().copied()
    }

    fn size(&self, field: &VectorFormula) -> f64 {
        largest(self.samples().flat_map(|sample| value(field, sample)))
    }

    fn size_at_start(&self, field: &VectorFormula) -> f64 {
        largest((self.samples()).flat_map(|sample| value(field, sample.at_start())))
    }

    /// The smallest significant residual of an equation with these terms, each with `derivatives`
    /// derivatives of E. E's own size sets a floor, since terms that vanish are mere round-off.
    fn threshold(&self, terms: &[&VectorFormula], derivatives: i32) -> f64 {
        let length = self.spec.domain.size.into_iter().fold(0.0, f64::max);
        let floor = 1e-7 * self.amplitude / length.powi(derivatives);
        let sizes = terms.iter().map(|term| self.size(term));
        TOLERANCE * sizes.fold(floor, f64::max)
    }

    fn is_significant(&self, residual: f64, terms: &[&VectorFormula], derivatives: i32) -> bool {
        residual > self.threshold(terms, derivatives)
    }
}

/// A Kronecker sequence of points and times: evenly spread, and on no mode's nodal planes.
fn spread(spec: &Spec) -> impl Iterator<Item = Sample> + '_ {
    (1..).map(|n: u32| {
        let [x, y, z, t] =
            [2.0_f64, 3.0, 5.0, 7.0].map(|prime| (f64::from(n) * prime.sqrt()).fract());
        let size = spec.domain.size;
        Sample {
            at: Point::new(x * size[0], y * size[1], z * size[2]),
            time: t * spec.time.end,
        }
    })
}

fn value(field: &VectorFormula, sample: Sample) -> [f64; 3] {
    field
        .each_ref()
        .map(|part| part.eval(sample.at.into(), sample.time))
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values
        .filter(|value| value.is_finite())
        .fold(0.0, |max, value| max.max(value.abs()))
}
