//! Moving charges that start at speed, outrun light, jump, or leave the box.

use super::{Finding, drive::current_name, place, placement, samples, signal};
use crate::{
    formula::{VectorFormula, vector::rate},
    geometry::{Point, Vector},
    scenario::Spec,
    support::numbers::number,
};

const MAX_PATHS: usize = 16;
const TIMES: usize = 512;
/// The Lorentz factor from which a start at speed is reported. It is reached at 0.14 c.
const MAX_START_GAMMA: f64 = 1.01;

/// A charge's place and velocity at one time.
#[derive(Clone, Copy)]
struct State {
    time: f64,
    at: Point,
    velocity: Vector,
}

struct Motion<'a> {
    spec: &'a Spec,
    key: String,
    name: String,
    width: f64,
    /// From t = 0 on.
    states: Vec<State>,
}

pub(super) fn findings(spec: &Spec) -> impl Iterator<Item = Finding> {
    let motions = (spec.currents.iter().enumerate()).filter_map(|(index, current)| {
        let (path, width, _) = current.shape.moving_charge()?;
        Some(Motion {
            spec,
            key: format!("current.{index}"),
            name: current_name(index, current),
            width,
            states: states(path, spec.time.end),
        })
    });
    motions.take(MAX_PATHS).flat_map(|motion| {
        let speed = motion.outruns_light().or_else(|| motion.starts_at_speed());
        [motion.leaves_box(), motion.jumps(), speed]
            .into_iter()
            .flatten()
    })
}

/// Without the times at which the path is not finite, which have a finding of their own.
fn states(path: &VectorFormula, end: f64) -> Vec<State> {
    let times = [vec![0.0], samples::spread([0.0, end], TIMES), vec![end]].concat();
    let [places, velocities] =
        [path, &rate(path)].map(|parts| parts.each_ref().map(|part| signal::values(part, &times)));
    let states = times.iter().enumerate().map(|(n, &time)| State {
        time,
        at: Vector::from_fn(|axis, _| places[axis][n]).into(),
        velocity: Vector::from_fn(|axis, _| velocities[axis][n]),
    });
    states
        .filter(|state| (state.at.coords + state.velocity).norm().is_finite())
        .collect()
}

impl Motion<'_> {
    fn finding(&self, state: &State, fault: &str, fix: impl Into<String>) -> Finding {
        let finding = Finding::new(&self.key, format!("{} {fault}", self.name), fix);
        finding.at(samples::nearest_in_box(self.spec, state.at))
    }

    /// Its speed over that of light, which is 1/ε.
    fn beta(&self, state: &State) -> f64 {
        state.velocity.norm() * self.spec.epsilon
    }

    fn outruns_light(&self) -> Option<Finding> {
        let first = self.states.iter().find(|state| self.beta(state) >= 1.0)?;
        let fastest = self
            .states
            .iter()
            .map(|state| self.beta(state))
            .reduce(f64::max)?;
        let effect = match self.spec.model.has_waves() {
            true => "No charge can, and its field is a shock wave",
            false => "No charge can, and Darwin's model holds only far below that speed",
        };
        let fault = format!(
            "moves at or above the speed of light from t = {}, at up to {} c. {effect}",
            number(first.time),
            number(fastest)
        );
        let fix = format!(
            "Keep its speed below 1/ε = {}, or lower epsilon",
            number(self.spec.epsilon.recip())
        );
        Some(self.finding(first, &fault, fix))
    }

    /// A scenario that gives an initial B is taken to give the moving charge's own field.
    fn starts_at_speed(&self) -> Option<Finding> {
        let (start, spec) = (self.states.first()?, self.spec);
        let beta = self.beta(start);
        let gamma = (1.0 - beta * beta).sqrt().recip();
        let has_field = !spec.initial.b.iter().all(|part| part.is_zero());
        (gamma > MAX_START_GAMMA && spec.model.has_waves() && !has_field).then_some(())?;
        let fault = format!(
            "starts at {} c, but with the field of a charge at rest, so it radiates as if it were \
             kicked at t = 0. Across its path the field of a steady motion is {} times as strong",
            number(beta),
            number(gamma)
        );
        let fix = "Start it from rest, as with t - T*tanh(t/T) in place of t, or give its own initial E and B";
        Some(self.finding(start, &fault, fix))
    }

    /// The current comes from the path's derivative, which is blind to a jump.
    fn jumps(&self) -> Option<Finding> {
        let fastest = self
            .states
            .iter()
            .map(|state| state.velocity.norm())
            .reduce(f64::max)?;
        self.states.array_windows().find_map(|[before, after]| {
            let distance = samples::shortest(self.spec, after.at - before.at).norm();
            let explained = 4.0 * fastest * (after.time - before.time);
            (distance > explained + 0.1 * self.width).then(|| {
                let fault = format!(
                    "jumps by {} from {} near t = {}, and no current carries it there",
                    number(distance),
                    place(before.at),
                    number(after.time)
                );
                self.finding(before, &fault, "Give it a continuous path")
            })
        })
    }

    fn leaves_box(&self) -> Option<Finding> {
        self.states.iter().find_map(|state| {
            // The charge is spread evenly along an axis with one cell, so it cannot leave along that.
            let is_resolved = |axis: usize| self.spec.domain.cells[axis] > 1;
            let at = Vector::from_fn(|axis, _| f64::from(is_resolved(axis)) * state.at[axis]);
            let (face, _) = placement::beyond(self.spec, at.into())?;
            let fault = format!(
                "leaves the box through the {} wall near t = {}, and is lost",
                face.name(),
                number(state.time)
            );
            Some(
                self.finding(state, &fault, "Keep its path inside, or lower time.end")
                    .on(Some(face)),
            )
        })
    }
}
