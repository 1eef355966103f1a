//! Whether a scenario's exact solution solves that scenario.
//!
//! The formulas are differentiated and tried at a few points, so the answer follows every edit,
//! and an edit that is undone brings the exact solution back.

use crate::{
    field::calculus::{curl, difference, rate, scaled},
    geometry::{Axis, Face, Point},
    scenario::{CurrentShape, Model, Spec, VectorFormula, WallKind},
};

/// Loose enough for a pulse whose far tail touches a wall.
const TOLERANCE: f64 = 2e-3;
const TRIALS: usize = 48;

/// The first way in which the exact solution fails the scenario.
pub(super) fn mismatch(spec: &Spec) -> Option<String> {
    let trial = Trial { spec };
    let exact = &spec.exact;
    if exact
        .b
        .as_ref()
        .is_some_and(|b| trial.differ_at_start(b, &spec.initial.b))
    {
        return Some("it does not start from the initial B".to_owned());
    }
    let e = exact.e.clone().or_else(|| exact.w.as_ref().map(rate))?;
    if trial.differ_at_start(&e, &spec.initial.e) {
        return Some("it does not start from the initial E".to_owned());
    }
    if let Some(face) = Face::ALL
        .into_iter()
        .find(|&face| trial.breaks_wall(&e, face))
    {
        return Some(format!(
            "it breaks the condition on the {} wall",
            face.name()
        ));
    }
    trial.broken_equation(&e).map(str::to_owned)
}

struct Trial<'a> {
    spec: &'a Spec,
}

#[derive(Clone, Copy)]
struct Event {
    at: Point,
    time: f64,
}

impl Trial<'_> {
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

    fn on(&self, face: Face, mut event: Event) -> Event {
        event.at[face.axis.index()] = self.spec.domain.position(face);
        event
    }

    fn size(&self, field: &VectorFormula) -> f64 {
        largest(self.events().flat_map(|event| value(field, event)))
    }

    fn differ_at_start(&self, exact: &VectorFormula, initial: &VectorFormula) -> bool {
        let miss = difference(exact, initial);
        let at_start = self
            .events()
            .flat_map(|event| value(&miss, Event { time: 0.0, ..event }));
        largest(at_start) > TOLERANCE * self.size(exact).max(self.size(initial))
    }

    /// Conditions on B are tried through their time derivative, which needs only E.
    fn breaks_wall(&self, e: &VectorFormula, face: Face) -> bool {
        let wall = &self.spec.walls[face];
        let b_rate = scaled(-1.0 / self.spec.epsilon, &curl(e));
        let mut b_rate_cross_normal = VectorFormula::default();
        let [first, second] = face.axis.cyclic().map(Axis::index);
        b_rate_cross_normal[first] = b_rate[second].clone() * face.outward();
        b_rate_cross_normal[second] = b_rate[first].clone() * -face.outward();
        let (residual, scale) = match wall.kind {
            WallKind::Conductor | WallKind::Periodic => (e.clone(), self.size(e)),
            WallKind::Magnetic => (b_rate_cross_normal, self.size(&b_rate)),
            WallKind::Absorbing => {
                let wanted = rate(&difference(e, &wall.incoming));
                (
                    difference(&wanted, &b_rate_cross_normal),
                    self.size(&rate(e)),
                )
            }
        };
        let misses = self.events().flat_map(|event| {
            let here = value(&residual, self.on(face, event));
            let there = match wall.kind {
                WallKind::Periodic => value(&residual, self.on(face.opposite(), event)),
                _ => [0.0; 3],
            };
            [first, second].map(|axis| here[axis] - there[axis])
        });
        largest(misses) > TOLERANCE * scale
    }

    /// Tries ε² ∂ₜₜE + curl curl E = −ε ∂ₜJ.
    fn broken_equation(&self, e: &VectorFormula) -> Option<&'static str> {
        const UNKNOWN_CURRENT: &str = "it does not know of the currents";
        let epsilon = self.spec.epsilon;
        let (inertia, stiffness) = (scaled(epsilon * epsilon, &rate(&rate(e))), curl(&curl(e)));
        let mut residual = difference(&inertia, &scaled(-1.0, &stiffness));
        for current in self
            .spec
            .currents
            .iter()
            .filter(|current| !current.signal.is_zero())
        {
            let on_source = match &current.shape {
                CurrentShape::Density(shape) => {
                    let density = shape.clone().map(|part| part * current.signal.clone());
                    residual = difference(&residual, &scaled(-epsilon, &rate(&density)));
                    continue;
                }
                CurrentShape::Wire { from, to } => nalgebra::center(from, to),
                CurrentShape::Dipole { at, .. } => *at,
                CurrentShape::Loop { .. } | CurrentShape::MovingCharge { .. } => {
                    return Some(UNKNOWN_CURRENT);
                }
            };
            // The true field of a point or a line is infinite on it.
            let time = 0.37 * self.spec.time.end;
            if value(
                e,
                Event {
                    at: on_source,
                    time,
                },
            )
            .iter()
            .all(|part| part.is_finite())
            {
                return Some(UNKNOWN_CURRENT);
            }
        }
        let (inertia, stiffness, miss) = (
            self.size(&inertia),
            self.size(&stiffness),
            self.size(&residual),
        );
        let solves_maxwell = miss <= TOLERANCE * inertia.max(stiffness);
        match self.spec.model {
            Model::Maxwell => {
                (!solves_maxwell).then_some("it does not solve Maxwell's equations here")
            }
            Model::Darwin => (solves_maxwell && inertia.min(stiffness) > 1e3 * miss)
                .then_some("it is a wave, and Darwin's model has none"),
        }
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
