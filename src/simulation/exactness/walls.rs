//! The exact solution against the walls, the patches and the objects.

use super::{Residuals, Sample, largest, value};
use crate::{
    formula::{
        VectorFormula,
        vector::{curl, difference, rate, scaled},
    },
    geometry::{Axis, Face, Vector},
    scenario::{Boundary, Medium, Wall, WallKind},
};

/// A condition: the tangential part of `residual` must stay under `threshold`.
struct Condition {
    residual: VectorFormula,
    threshold: f64,
    holds: Holds,
}

#[derive(Clone, Copy)]
enum Holds {
    AtStart,
    Always,
    /// Always, for the difference between this wall and the opposite one.
    AcrossTheBox,
}

impl Residuals<'_> {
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
            let on_e = |holds| vec![Condition::new(e.clone(), thresholds[0], holds)];
            let [at_start, rate] = match wall.kind {
                WallKind::Conductor => return on_e(Holds::Always),
                WallKind::Periodic => return on_e(Holds::AcrossTheBox),
                WallKind::Magnetic => [b, b_rate],
                WallKind::Open => return Vec::new(),
                WallKind::Absorbing | WallKind::Impedance => {
                    let g_rate = scaled(spec.epsilon, &rate(&wall.incoming));
                    let [b, b_rate] =
                        [b, b_rate].map(|it| scaled(wall.impedance.unwrap_or(1.0), &it));
                    [
                        difference(&difference(e, &wall.incoming), &b),
                        difference(&difference(&e_rate, &g_rate), &b_rate),
                    ]
                }
            };
            vec![
                Condition::new(at_start, thresholds[0], Holds::AtStart),
                Condition::new(rate, thresholds[1], Holds::Always),
            ]
        };
        self.broken_condition(conditions)
            .or_else(|| self.field_in_metal(e, thresholds[0]))
    }

    /// Without E, only what B's own curl tells of the walls can be tested: ε ∂ₜE = curl B.
    pub(super) fn broken_wall_by_b(&self, b: &VectorFormula) -> Option<String> {
        let (curl_b, b_rate) = (curl(b), scaled(self.spec.epsilon, &rate(b)));
        let plain = self.threshold(&[b], 0);
        let length = self.spec.domain.size.into_iter().fold(0.0, f64::max);
        let sloped = self.threshold(&[&curl_b], 1).max(1e-7 * plain / length);
        let conditions = |face: Face, wall: &Wall| {
            let (residual, threshold) = match wall.kind {
                WallKind::Periodic => {
                    return vec![Condition::new(b.clone(), plain, Holds::AcrossTheBox)];
                }
                WallKind::Magnetic => (cross_normal(b, face), plain),
                WallKind::Conductor => (curl_b.clone(), sloped),
                WallKind::Open => return Vec::new(),
                WallKind::Absorbing | WallKind::Impedance => {
                    let b_rate = scaled(wall.impedance.unwrap_or(1.0), &b_rate);
                    let g_rate = scaled(self.spec.epsilon, &rate(&wall.incoming));
                    let wanted = difference(&curl_b, &g_rate);
                    (difference(&wanted, &cross_normal(&b_rate, face)), sloped)
                }
            };
            vec![Condition::new(residual, threshold, Holds::Always)]
        };
        self.broken_condition(conditions)
            .or_else(|| self.field_in_metal(&curl_b, sloped))
    }

    fn broken_condition(
        &self,
        conditions: impl Fn(Face, &Wall) -> Vec<Condition>,
    ) -> Option<String> {
        let spec = self.spec;
        let breaks = |part: &Boundary| {
            let (face, samples) = (part.face(spec), self.samples_on(*part));
            let mut conditions = conditions(face, part.condition(spec)).into_iter();
            conditions.any(|condition| self.misses(&condition, face, &samples))
        };
        let walls = Face::ALL.into_iter().map(Boundary::Wall);
        let patches = (0..spec.patches.len()).map(Boundary::Patch);
        let place = match walls.chain(patches).find(breaks)? {
            Boundary::Wall(face) => format!("the {} wall", face.name()),
            patch @ Boundary::Patch(_) => patch.name(),
        };
        Some(format!("it breaks the condition on {place}"))
    }

    /// The samples moved onto a wall or a patch, without those that another patch covers.
    fn samples_on(&self, part: Boundary) -> Vec<Sample> {
        let (spec, face) = (self.spec, part.face(self.spec));
        let ([low, high], axes) = (part.corners(spec), face.axis.others().map(Axis::index));
        let moved = |mut sample: Sample| {
            sample.at[face.axis.index()] = spec.domain.position(face);
            for (d, axis) in axes.into_iter().enumerate() {
                let share = sample.at[axis] / spec.domain.size[axis];
                sample.at[axis] = low[d] + share * (high[d] - low[d]);
            }
            // The conditions are written for the impedance of vacuum.
            let is_known = !part.absorbs(spec) || spec.medium_at(sample.at) == Medium::VACUUM;
            (is_known && Boundary::at(spec, face, axes.map(|axis| sample.at[axis])) == part)
                .then_some(sample)
        };
        self.samples().filter_map(moved).collect()
    }

    fn misses(&self, condition: &Condition, face: Face, samples: &[Sample]) -> bool {
        let misses = samples.iter().flat_map(|&sample| {
            let residual = |sample| Vector::from(value(&condition.residual, sample));
            let mut opposite = sample;
            opposite.at[face.axis.index()] = self.spec.domain.position(face.opposite());
            let miss = match condition.holds {
                Holds::AtStart => residual(sample.at_start()),
                Holds::Always => residual(sample),
                Holds::AcrossTheBox => residual(sample) - residual(opposite),
            };
            face.axis.others().map(|axis| miss[axis.index()])
        });
        largest(misses) > condition.threshold
    }

    /// Names an object in which the solution is not seen to vanish.
    fn field_in_metal(&self, e: &VectorFormula, threshold: f64) -> Option<String> {
        let index = self.spec.objects.iter().position(|object| {
            let mut inside = self
                .samples()
                .filter(|sample| object.level(sample.at) < 0.0)
                .peekable();
            object.is_conductor()
                && (inside.peek().is_none()
                    || largest(inside.flat_map(|sample| value(e, sample))) > threshold)
        })?;
        Some(format!("it does not know of object.{index}"))
    }
}

impl Condition {
    fn new(residual: VectorFormula, threshold: f64, holds: Holds) -> Self {
        Self {
            residual,
            threshold,
            holds,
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
