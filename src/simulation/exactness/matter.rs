//! The exact solution against the equations in each object of matter, and across its surface.

use super::{
    Residuals, SAMPLES, Sample,
    equations::{UNKNOWN_CURRENT, div},
    spread, value,
};
use crate::{
    formula::{
        Formula, VectorFormula,
        vector::{curl, difference, rate, scaled},
    },
    geometry::{Point, Vector},
    scenario::{Medium, Property},
    solver::yee::source,
};

/// So many points are searched for those that lie in each object.
const SEARCHED: usize = 40 * SAMPLES;

impl Residuals<'_> {
    pub(super) fn broken_in_matter(&self, e: &VectorFormula) -> Option<String> {
        let spec = self.spec;
        if self.overlooks_a_source(e) {
            return Some(UNKNOWN_CURRENT.to_owned());
        }
        let all = Vec::from_iter(
            spread(spec)
                .take(SEARCHED)
                .map(|it| (spec.holder(it.at), it)),
        );
        let vacuum = Medium::VACUUM.0.map(Formula::constant);
        let matter = spec
            .matter()
            .map(|(index, matter)| (Some(index), &matter.formulas));
        for (holder, formulas) in matter.chain([(None, &vacuum)]) {
            let own = all.iter().filter(|it| it.0 == holder).map(|it| it.1);
            let region = Self {
                samples: own.take(SAMPLES).collect(),
                ..*self
            };
            let name = holder.map_or("the vacuum".to_owned(), |index| spec.object_label(index));
            if holder.is_some() && region.samples.is_empty() {
                return Some(format!("it does not know of {name}"));
            } else if region.breaks_ampere(e, formulas) {
                return Some(format!("it does not solve the equations in {name}"));
            }
        }
        let is_metal =
            |holder: Option<usize>| holder.is_some_and(|it| spec.objects[it].is_conductor());
        let pairs =
            (all.array_windows()).filter(|[a, b]| a.0 != b.0 && !is_metal(a.0) && !is_metal(b.0));
        let jump = pairs
            .take(SAMPLES)
            .find_map(|[a, b]| self.jump_between(e, a.1, b.1.at));
        let jump = jump.map(|index| {
            format!(
                "its tangential E or H jumps on the surface of {}",
                spec.object_label(index)
            )
        });
        jump.or_else(|| self.inconsistency(e).map(str::to_owned))
    }

    /// The law is tested at t = 0, and then differentiated until the plasma's current drops out.
    fn breaks_ampere(&self, e: &VectorFormula, formulas: &[Formula; 5]) -> bool {
        let (spec, epsilon) = (self.spec, self.spec.epsilon);
        let [permittivity, permeability, conductivity, plasma, collisions] = formulas;
        let times =
            |factor: &Formula, field: &VectorFormula| field.clone().map(|it| factor.clone() * it);
        let curl_h = |b: &VectorFormula| curl(&b.clone().map(|it| it / permeability.clone()));
        let displacement = scaled(epsilon, &rate(&times(permittivity, e)));
        let current = difference(
            &source::distributed_current(spec),
            &scaled(-1.0, &times(conductivity, e)),
        );
        let ampere = difference(&curl_h(&spec.initial.b), &current);
        let [inertia, drive] = [&displacement, &current].map(|it| scaled(epsilon, &rate(it)));
        let stiffness = scaled(-1.0, &curl_h(&curl(e)));
        if !spec.model.has_waves() {
            return self.differ(&curl(&stiffness), &curl(&drive), 3)
                || self.differ(&div(&displacement), &scaled(-1.0, &div(&current)), 2);
        }
        let start = self.size_at_start(&difference(&displacement, &ampere));
        // This is ε ∂ₜJp.
        let rest = difference(&difference(&stiffness, &drive), &inertia);
        let force = times(&(plasma.clone() * plasma.clone() * (epsilon * epsilon)), e);
        let mut residual = self.size(&difference(&rest, &force));
        if !collisions.is_zero() {
            let growth = difference(&rate(&difference(&force, &rest)), &times(collisions, &rest));
            let frequency = self.size(&rate(e)) / self.size(e)
                + self.size(&times(collisions, e)) / self.size(e);
            residual = self
                .size_at_start(&difference(&rest, &force))
                .max(self.size(&growth) / frequency);
        }
        self.is_significant(start, &[&displacement, &ampere, &current], 1)
            || self.is_significant(residual, &[&inertia, &stiffness, &drive], 2)
    }

    /// The object on whose surface between two points E or ∂ₜH has a tangential jump, if it has.
    fn jump_between(&self, e: &VectorFormula, from: Sample, to: Point) -> Option<usize> {
        let (spec, mut ends) = (self.spec, [from.at, to]);
        for _ in 0..24 {
            let middle = nalgebra::center(&ends[0], &ends[1]);
            ends[usize::from(spec.holder(middle) != spec.holder(from.at))] = middle;
        }
        let index = spec.holder(ends[0]).max(spec.holder(ends[1]))?;
        let (object, step) = (&spec.objects[index], 1e-4 * spec.domain.smallest_spacing());
        object.matter()?;
        let slope = |d: usize| {
            object.level(ends[0] + Vector::ith(d, step))
                - object.level(ends[0] - Vector::ith(d, step))
        };
        let (normal, curl_e) = (Vector::from([0, 1, 2].map(slope)).normalize(), curl(e));
        let [here, there] = ends.map(|at| {
            let read = |field| Vector::from(value(field, Sample { at, ..from }));
            [
                read(e),
                read(&curl_e) / spec.medium_at(at)[Property::Permeability],
            ]
        });
        let thresholds = [self.threshold(&[e], 0), self.threshold(&[&curl_e], 1)];
        (0..2)
            .any(|n| (here[n] - there[n]).cross(&normal).norm() > thresholds[n])
            .then_some(index)
    }
}
