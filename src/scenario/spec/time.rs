//! `[time]`: the scheme, the step and the length of a run.

use super::{Boundary, Scheme, Spec, words};
use crate::geometry::Face;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Time {
    pub scheme: Scheme,
    pub step: TimeStep,
    pub end: f64,
    pub land: bool,
    /// Whether the last step may pass the end. If not, the run stops short of it.
    pub overshoot: bool,
    pub start: StartMode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeStep {
    Cfl(f64),
    Dt(f64),
}

words! {
    /// Where a multistep scheme takes its levels before t = 0 from.
    pub(crate) enum StartMode {
        /// From the initial fields.
        Own = "self",
        /// From `exact.w`. The reader has checked that it is given.
        Exact = "exact",
    }
}

impl Spec {
    /// The step, shortened if `time.land` asks for it.
    pub fn dt(&self) -> f64 {
        if self.time.land {
            self.time.end / self.steps() as f64
        } else {
            self.nominal_dt()
        }
    }

    /// The number of steps in a run: at least one.
    pub fn steps(&self) -> u64 {
        let steps = self.time.end / self.nominal_dt();
        let whole = match self.time.overshoot || self.time.land {
            true => (steps - 1e-9).ceil(),
            false => (steps + 1e-9).floor(),
        };
        (whole as u64).max(1)
    }

    /// The time that a run must reach: `time.end`, or its last step if that stops short.
    pub fn stop_time(&self) -> f64 {
        match self.time.overshoot {
            true => self.time.end,
            false => self.steps() as f64 * self.dt(),
        }
    }

    fn nominal_dt(&self) -> f64 {
        match self.time.step {
            TimeStep::Cfl(cfl) => cfl * self.domain.smallest_spacing(),
            TimeStep::Dt(dt) => dt,
        }
    }

    /// δt/h, however the step was given.
    pub fn cfl(&self) -> f64 {
        self.dt() / self.domain.smallest_spacing()
    }

    /// c·δt/h.
    pub fn courant(&self) -> f64 {
        self.cfl() / self.epsilon
    }

    /// The longest step at which the explicit scheme is stable. An axis with one cell counts only
    /// if its walls leave a node to vary on.
    pub fn explicit_dt_limit(&self) -> f64 {
        let keeps_node = |face: &Face| {
            let mut kinds = Boundary::visible(self, *face)
                .into_iter()
                .map(|part| part.condition(self).kind);
            kinds.any(|kind| !kind.fixes_tangential_e() && !kind.is_periodic())
        };
        let varies = |face: &Face| self.domain.cells[face.axis.index()] > 1 || keeps_node(face);
        let halves = Face::ALL
            .into_iter()
            .filter(varies)
            .map(|face| 0.5 * self.domain.spacing(face.axis).powi(-2));
        self.epsilon * self.lowest_index() / halves.fold(0.0, |sum, half| sum + half).sqrt()
    }

    /// Whether it takes explicit steps past their limit, and so is bound to blow up.
    pub fn is_unstable(&self) -> bool {
        !self.time.scheme.is_implicit() && self.dt() > self.explicit_dt_limit() * (1.0 + 1e-12)
    }
}
