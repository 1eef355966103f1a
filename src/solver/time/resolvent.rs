//! What a time scheme asks of a spatial solver.
//!
//! With w = ∫E dt, so that E = ∂ₜw and B = B₀ − (curl w)/ε, Maxwell's equations are
//!
//! ```text
//! ε² M ∂ₜₜw + ε Z ∂ₜw + K w = f        K = curl curl        f = ε (curl B₀ − J + Z g)
//! ```
//!
//! M is the identity, or for Darwin's model the projection on gradients. Z takes the tangential
//! part on absorbing walls. Every implicit step is one or more solves of the modified Helmholtz
//! equation
//!
//! ```text
//! (κ² M + a Z + K) w = M u + Z v + Σ weight·f(t)
//! ```
//!
//! A resolvent owns its fields, and a scheme only names them by [`Slot`]. So a whole step, from
//! the right side to the probes, can be one pass over memory.

use super::sum::{Slot, Sum};
use crate::{
    field::ProbeReading,
    support::error::{Error, Result},
};

pub(crate) trait Resolvent {
    /// Sets the number of stored fields. New ones are zero.
    fn resize(&mut self, slots: usize);

    fn load(&mut self, slot: Slot, seed: Seed) -> Result<()>;

    /// Does the writes without a solve, so their `solution` factors must be zero.
    fn combine(&mut self, writes: &[Write]);

    /// Writes ∂ₜₜw = (f(t) − ε Z E)/ε² at the start, where w = 0, given E in `e`.
    fn accelerate(&mut self, time: f64, e: Slot, into: Slot) -> Result<()>;

    /// Solves, does the writes, then observes. If it fails, no slot has changed.
    fn solve(&mut self, solve: &Solve<'_>, watch: &Watch<'_>, seen: &mut Observation)
    -> Result<()>;

    fn observe(&mut self, watch: &Watch<'_>, seen: &mut Observation) -> Result<()>;

    /// Takes all the implicit stages of a step at once and observes its end, if it has a way to.
    /// `seen.power` becomes their weighted sum. It returns the last one's own power.
    fn solve_stages(&mut self, _stages: &Stages, _seen: &mut Observation) -> Result<Option<Power>> {
        Ok(None)
    }

    /// Takes an explicit step and observes its end. `seen.power` becomes its mean over the step.
    fn leap(&mut self, _leap: &Leap, _seen: &mut Observation) -> Result<()> {
        Err(Error::Unsupported(
            "this solver has no explicit step".to_owned(),
        ))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Seed {
    /// E at the start. Asked for once.
    InitialE,
    /// The scenario's exact w at this time.
    ExactW(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shift {
    /// κ²
    pub volume: f64,
    /// a
    pub wall: f64,
}

/// A time at which the sources count, and by how much. The weights need not add up to one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WeightedTime {
    pub time: f64,
    pub weight: f64,
}

impl WeightedTime {
    pub fn whole(time: f64) -> Self {
        Self { time, weight: 1.0 }
    }
}

pub(crate) struct Solve<'a> {
    pub shift: Shift,
    /// u
    pub volume: Sum,
    /// v
    pub wall: Sum,
    /// What an iterative solve may start from.
    pub guess: Sum,
    /// At most two, the latest first.
    pub sources: &'a [WeightedTime],
    /// At most three. They happen at once: each reads the slots as they were before the solve.
    pub writes: &'a [Write],
}

/// The implicit stages of a stiffly accurate Runge-Kutta step. With τ = γ δt and κ = ε/τ,
///
/// ```text
/// pᵢ = w + Σⱼ slopes[i][j]·Eⱼ        qᵢ = E + Σⱼ slopes[i][j]·Rⱼ        over j ≤ i
/// (κ² M + K) wᵢ₊₁ = κ² M (pᵢ + τ qᵢ) + f(times[i])
/// Eᵢ₊₁ = (wᵢ₊₁ − pᵢ)/τ        Rᵢ₊₁ = (Eᵢ₊₁ − qᵢ)/τ
/// ```
///
/// E₀ and R₀ are the stored E and R = ∂ₜE, and the last stage replaces all three stored fields.
#[derive(Clone, Copy)]
pub(crate) struct Stages {
    /// Those of w, E and R.
    pub slots: [Slot; 3],
    pub tau: f64,
    pub slopes: [[f64; Self::COUNT]; Self::COUNT],
    pub times: [f64; Self::COUNT],
    /// Of each stage's power.
    pub weights: [f64; Self::COUNT],
    pub end: State,
}

impl Stages {
    pub const COUNT: usize = 5;
}

/// A step of Yee's leapfrog in the form of velocity Verlet: the implicit midpoint rule, with K alone
/// taken explicitly, at w + ½δt E. Conduction, a plasma and the walls so cost no stability.
#[derive(Clone, Copy)]
pub(crate) struct Leap {
    /// Those of w + ½δt E and of E.
    pub slots: [Slot; 2],
    pub dt: f64,
    /// The time of the sources.
    pub middle: f64,
    pub end: State,
}

/// `slot = solution × (the solve's result) + rest`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Write {
    pub slot: Slot,
    pub solution: f64,
    pub rest: Sum,
}

impl Write {
    pub fn solution(slot: Slot) -> Self {
        Self {
            slot,
            solution: 1.0,
            rest: Sum::ZERO,
        }
    }

    pub fn sum(slot: Slot, rest: Sum) -> Self {
        Self {
            slot,
            solution: 0.0,
            rest,
        }
    }
}

/// What to measure. Its sums read the slots as they are after the writes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Watch<'a> {
    pub state: Option<State>,
    pub flow: Option<Flow<'a>>,
}

/// The fields at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub time: f64,
    pub w: Sum,
    pub e: Sum,
    /// The estimate of E whose square counts in the scheme's energy.
    pub kinetic: Sum,
}

/// The power that moves while E is `velocity`, and J and g are their weighted sums over `sources`.
#[derive(Clone, Copy)]
pub(crate) struct Flow<'a> {
    pub velocity: Sum,
    /// The w whose B goes with it. `None` is the result of a solve that writes only sums of it.
    pub position: Option<Sum>,
    /// At most two, with weights that add up to one.
    pub sources: &'a [WeightedTime],
}

/// Filled in place, so that a step need not allocate. What was not watched is left alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Observation {
    /// ½∫εr |kinetic|²
    pub electric: f64,
    /// ½∫|B|²/μ, and the kinetic energy of a plasma: all that is quadratic in w.
    pub magnetic: f64,
    pub probes: Vec<ProbeReading>,
    /// For each port, the amplitude of its mode in E: on its wall, and one cell behind.
    pub ports: Vec<[f64; 2]>,
    pub power: Power,
    /// The Krylov iterations of the last solve; 0 if it needed none.
    pub iterations: u32,
}

/// Energy per unit time, or once integrated, energy.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Power {
    /// −(1/ε) ∫ V·J
    pub supplied: f64,
    /// (1/ε) ∮ V·(V − g) over the tangential parts on absorbing walls, and the flux through
    /// open ones.
    pub absorbed: f64,
    /// What conduction and collisions take.
    pub heat: f64,
}

impl Power {
    pub fn add_scaled(&mut self, factor: f64, other: Self) {
        self.supplied += factor * other.supplied;
        self.absorbed += factor * other.absorbed;
        self.heat += factor * other.heat;
    }

    /// The part that goes into the fields.
    pub fn net(self) -> f64 {
        self.supplied - self.absorbed - self.heat
    }

    /// Scales the net power, and keeps what only passes from the currents to the walls and the
    /// matter, or back.
    pub(super) fn with_net_scaled(self, factor: f64) -> Self {
        let lost = self.absorbed + self.heat;
        let passing = self.supplied.max(lost.min(0.0)).min(lost.max(0.0));
        let scaled = |power: f64| passing + factor * (power - passing);
        let heat = self.heat * if lost > 0.0 { scaled(lost) / lost } else { 1.0 };
        Self {
            supplied: scaled(self.supplied),
            absorbed: scaled(lost) - heat,
            heat,
        }
    }

    /// The power at the start, where E is `e` and the sources are those at `time`.
    pub(super) fn at(time: f64, e: Sum, resolvent: &mut dyn Resolvent) -> Result<Self> {
        Self::of(
            Flow {
                velocity: e,
                position: Some(Sum::ZERO),
                sources: &[WeightedTime::whole(time)],
            },
            resolvent,
        )
    }

    pub(super) fn of(flow: Flow<'_>, resolvent: &mut dyn Resolvent) -> Result<Self> {
        let mut seen = Observation::default();
        resolvent.observe(
            &Watch {
                state: None,
                flow: Some(flow),
            },
            &mut seen,
        )?;
        Ok(seen.power)
    }
}

/// The quadrature of a step's work and outflow, for whoever splits them among the walls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerRule {
    /// The estimate of E that the power is taken from.
    pub e: Sum,
    /// As [`Flow::position`].
    pub w: Sum,
    /// J and g are their means over these two times.
    pub times: [f64; 2],
    /// The weight of the power of the step before: ½ in the trapezoidal rule.
    pub carried: f64,
}

impl PowerRule {
    pub fn trapezoidal(e: Sum, w: Sum, time: f64) -> Self {
        Self {
            e,
            w,
            times: [time; 2],
            carried: 0.5,
        }
    }
}
