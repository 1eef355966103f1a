//! The exact solution against the walls, the patches and the objects.

use super::{Event, Trial, largest, value};
use crate::{
    formula::{
        VectorFormula,
        vector::{curl, difference, rate, scaled},
    },
    geometry::{Axis, Face},
    scenario::{Wall, WallKind},
};

/// A condition: the tangential part of `residual` must stay under `threshold`.
struct Condition {
    residual: VectorFormula,
    threshold: f64,
    only_at_start: bool,
}

impl Trial<'_> {
    pub(super) fn broken_wall(&self, e: &VectorFormula) -> Option<String> {
        let (spec, b) = (self.spec, &self.spec.initial.b);
        let curl_e = curl(e);
        let thresholds = [self.threshold(&[e, b], 0), self.threshold(&[&curl_e], 1)];
        let e_rate = scaled(spec.epsilon, &rate(e));
        let conditions = |face: Face, wall: &Wall| {
            let (b, b_rate) = (
                cross_normal(b, face),
                cross_normal(&scaled(-1.0, &curl_e), face),
            );
            let [at_start, rate] = match wall.kind {
                WallKind::Conductor | WallKind::Periodic => {
                    return vec![Condition::new(e.clone(), thresholds[0], false)];
                }
                WallKind::Magnetic => [b, b_rate],
                WallKind::Absorbing => {
                    let g_rate = scaled(spec.epsilon, &rate(&wall.incoming));
                    [
                        difference(&difference(e, &wall.incoming), &b),
                        difference(&difference(&e_rate, &g_rate), &b_rate),
                    ]
                }
            };
            vec![
                Condition::new(at_start, thresholds[0], true),
                Condition::new(rate, thresholds[1], false),
            ]
        };
        self.broken_condition(conditions)
            .or_else(|| self.field_in_metal(e, thresholds[0]))
    }

    /// Without E, only what B's own curl tells of the walls can be tried: ε ∂ₜE = curl B.
    pub(super) fn broken_wall_by_b(&self, b: &VectorFormula) -> Option<String> {
        let (curl_b, b_rate) = (curl(b), scaled(self.spec.epsilon, &rate(b)));
        let plain = self.threshold(&[b], 0);
        let length = self.spec.domain.size.into_iter().fold(0.0, f64::max);
        let sloped = self.threshold(&[&curl_b], 1).max(1e-7 * plain / length);
        let conditions = |face: Face, wall: &Wall| {
            let (residual, threshold) = match wall.kind {
                WallKind::Periodic => (b.clone(), plain),
                WallKind::Magnetic => (cross_normal(b, face), plain),
                WallKind::Conductor => (curl_b.clone(), sloped),
                WallKind::Absorbing => {
                    let g_rate = scaled(self.spec.epsilon, &rate(&wall.incoming));
                    let wanted = difference(&curl_b, &g_rate);
                    (difference(&wanted, &cross_normal(&b_rate, face)), sloped)
                }
            };
            vec![Condition::new(residual, threshold, false)]
        };
        self.broken_condition(conditions)
            .or_else(|| self.field_in_metal(&curl_b, sloped))
    }

    fn broken_condition(
        &self,
        conditions: impl Fn(Face, &Wall) -> Vec<Condition>,
    ) -> Option<String> {
        let spec = self.spec;
        let breaks = |face: Face, patch: Option<usize>| {
            let wall = patch.map_or(&spec.walls[face], |patch| &spec.patches[patch].wall);
            let events = self.events_on(face, patch);
            let mut conditions = conditions(face, wall).into_iter();
            conditions.any(|condition| self.misses(&condition, face, &events))
        };
        if let Some(face) = Face::ALL.into_iter().find(|&face| breaks(face, None)) {
            let wall = face.name();
            return Some(format!("it breaks the condition on the {wall} wall"));
        }
        let mut patches = spec.patches.iter().enumerate();
        let (index, _) = patches.find(|&(index, patch)| breaks(patch.face, Some(index)))?;
        Some(format!("it breaks the condition on patch.{index}"))
    }

    /// The trials on a patch or on the bare wall, but for those that a later patch covers.
    fn events_on(&self, face: Face, patch: Option<usize>) -> Vec<Event> {
        let (spec, axes) = (self.spec, face.axis.others().map(Axis::index));
        let moved = self.events().map(|mut event| {
            event.at[face.axis.index()] = spec.domain.position(face);
            if let Some(patch) = patch.map(|patch| &spec.patches[patch]) {
                for (d, axis) in axes.into_iter().enumerate() {
                    let share = event.at[axis] / spec.domain.size[axis];
                    event.at[axis] = patch.low[d] + share * (patch.high[d] - patch.low[d]);
                }
            }
            event
        });
        let is_bare = |event: &Event| {
            let mut later = spec.patches[patch.map_or(0, |patch| patch + 1)..].iter();
            !later.any(|later| later.face == face && later.covers(axes.map(|axis| event.at[axis])))
        };
        moved.filter(is_bare).collect()
    }

    fn misses(&self, condition: &Condition, face: Face, events: &[Event]) -> bool {
        let is_periodic = self.spec.walls[face].kind == WallKind::Periodic;
        let misses = events.iter().flat_map(|&event| {
            let mut event = if condition.only_at_start {
                event.at_start()
            } else {
                event
            };
            let here = value(&condition.residual, event);
            event.at[face.axis.index()] = self.spec.domain.position(face.opposite());
            let there = if is_periodic {
                value(&condition.residual, event)
            } else {
                [0.0; 3]
            };
            (face.axis.others()).map(|axis| here[axis.index()] - there[axis.index()])
        });
        largest(misses) > condition.threshold
    }

    /// A solution knows of an object only if it is seen to vanish in it.
    fn field_in_metal(&self, e: &VectorFormula, threshold: f64) -> Option<String> {
        let index = self.spec.objects.iter().position(|object| {
            let mut inside = self
                .events()
                .filter(|event| object.level(event.at) < 0.0)
                .peekable();
            inside.peek().is_none() || largest(inside.flat_map(|event| value(e, event))) > threshold
        })?;
        Some(format!("it does not know of object.{index}"))
    }
}

impl Condition {
    fn new(residual: VectorFormula, threshold: f64, only_at_start: bool) -> Self {
        Self {
            residual,
            threshold,
            only_at_start,
        }
    }
}

fn cross_normal(field: &VectorFormula, face: Face) -> VectorFormula {
    let mut product = VectorFormula::default();
    let [first, second] = face.axis.cyclic().map(Axis::index);
    product[first] = field[second].clone() * face.outward();
    product[second] = field[first].clone() * -face.outward();
    product
}
