//! One interface for advancing the fields, over the implicit solvers and the explicit one.

use std::sync::Arc;

use ndarray::Array3;

use crate::{
    field::{FieldSource, GuideMode, MeshSection, Plane, Points, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::{Spec, StartMode},
    solver::{
        explicit::Leapfrog,
        time::{
            Clock, Discretisation, Integrator, Observation, PowerRule, Startup, State, Stepper,
            Sum, Watch,
        },
        yee::Site,
    },
    support::error::Result,
};

pub(super) trait Engine: FieldSource + Send {
    /// Takes a step; `held` says that the settings are about to change again.
    fn step(&mut self, held: bool) -> Result<()>;

    fn time(&self) -> f64;

    fn energy(&self) -> f64;

    /// The probes now, and the mean power over the last step.
    fn observation(&self) -> &Observation;

    /// As [`Simulation::power_rule`](super::Simulation::power_rule).
    fn power_rule(&self) -> PowerRule;

    /// The E of [`Engine::power_rule`].
    fn ledger_e(&self, component: Axis, points: &Points) -> Option<Array3<f64>>;

    /// Whether false ringing makes up a noticeable part of B.
    fn rings(&self) -> bool;

    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints;

    /// As [`Discretisation::mesh_section`].
    fn mesh_section(&self, plane: Plane, particles: bool, clusters: bool) -> Option<MeshSection>;

    /// As [`Discretisation::mean_e`].
    fn mean_e(&self, component: Axis, points: &Points) -> Option<Array3<f64>> {
        self.component(Quantity::E, component, points)
    }

    fn port_modes(&self) -> Option<Arc<[GuideMode]>> {
        None
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()>;

    /// Goes on under `spec`, which chooses the same solver, if that is cheaper than building it
    /// anew. Returns whether it did.
    fn restart(&mut self, spec: &Spec) -> Result<bool>;
}

/// A scheme on a resolvent.
pub(super) struct Implicit {
    space: Box<dyn Discretisation>,
    stepper: Stepper,
    seen: Observation,
    ringing: Ringing,
}

/// Magnetic energies since the last start.
struct Ringing {
    /// That of the ringing; `None` until the first step has measured it.
    energy: Option<f64>,
    peak: f64,
}

impl Ringing {
    /// The share of B's peak L2 norm from which ringing is warned of.
    const THRESHOLD: f64 = 0.05;

    /// Measuring takes a few solves, so a start that cannot ring is spared them.
    fn new(spec: &Spec, time: f64) -> Self {
        let can_ring = spec.time.scheme.rings() && super::drives::start_abruptly(spec, time);
        Self {
            energy: (!can_ring).then_some(0.0),
            peak: 0.0,
        }
    }
}

impl Implicit {
    pub fn new(
        spec: &Spec,
        integrator: Integrator,
        time: f64,
        mut space: Box<dyn Discretisation>,
    ) -> Result<Self> {
        let mut seen = Observation::default();
        let stepper = start(spec, integrator, time, space.as_mut(), &mut seen)?;
        Ok(Self {
            space,
            stepper,
            seen,
            ringing: Ringing::new(spec, time),
        })
    }
}

fn start(
    spec: &Spec,
    integrator: Integrator,
    time: f64,
    space: &mut dyn Discretisation,
    seen: &mut Observation,
) -> Result<Stepper> {
    let startup = match spec.time.start {
        _ if time > 0.0 && space.is_stable_at_fourth_order() => Startup::Bridged,
        StartMode::Exact if time == 0.0 => Startup::Exact,
        StartMode::Exact | StartMode::Own => Startup::Own,
    };
    space.set_probes(&super::build::probe_points(spec))?;
    Stepper::start(
        integrator,
        startup,
        spec.solver.difference,
        Clock::new(spec.epsilon, spec.dt(), time),
        space,
        seen,
    )
}

impl FieldSource for Implicit {
    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        self.space
            .component(&self.stepper.state(), quantity, component, points)
    }
}

impl Engine for Implicit {
    fn step(&mut self, held: bool) -> Result<()> {
        self.stepper.hold(held);
        if self.ringing.energy.is_none() {
            self.ringing.energy = Some(self.stepper.ringing_energy(self.space.as_mut())?);
        }
        self.stepper.step(self.space.as_mut(), &mut self.seen)?;
        // Where there is no B but round-off, there is nothing to ring.
        let floor = 1e-16 * self.seen.electric;
        self.ringing.peak = self.ringing.peak.max(self.seen.magnetic).max(floor);
        Ok(())
    }

    fn time(&self) -> f64 {
        self.stepper.state().time
    }

    fn energy(&self) -> f64 {
        self.stepper.energy()
    }

    fn observation(&self) -> &Observation {
        &self.seen
    }

    fn power_rule(&self) -> PowerRule {
        self.stepper.power_rule()
    }

    fn ledger_e(&self, component: Axis, points: &Points) -> Option<Array3<f64>> {
        let state = State {
            e: self.power_rule().e,
            ..self.stepper.state()
        };
        self.space.component(&state, Quantity::E, component, points)
    }

    fn rings(&self) -> bool {
        let Ringing { energy, peak } = self.ringing;
        energy.is_some_and(|energy| energy > Ringing::THRESHOLD.powi(2) * peak)
    }

    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints {
        self.space.own_points(quantity, component)
    }

    fn mesh_section(&self, plane: Plane, particles: bool, clusters: bool) -> Option<MeshSection> {
        self.space.mesh_section(plane, particles, clusters)
    }

    fn mean_e(&self, component: Axis, points: &Points) -> Option<Array3<f64>> {
        self.space.mean_e(&self.stepper.state(), component, points)
    }

    fn port_modes(&self) -> Option<Arc<[GuideMode]>> {
        self.space.port_modes()
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        self.space.set_probes(probes)?;
        self.space.observe(
            &Watch {
                state: Some(self.stepper.state()),
                flow: None,
            },
            &mut self.seen,
        )
    }

    fn restart(&mut self, spec: &Spec) -> Result<bool> {
        let state = self.stepper.state();
        if !self.space.restart(&state, spec)? {
            return Ok(false);
        }
        self.stepper = start(
            spec,
            Integrator::of(spec.time.scheme),
            state.time,
            self.space.as_mut(),
            &mut self.seen,
        )?;
        self.ringing = Ringing::new(spec, state.time);
        Ok(true)
    }
}

impl Engine for Leapfrog {
    fn step(&mut self, _held: bool) -> Result<()> {
        self.step()
    }

    fn time(&self) -> f64 {
        self.time()
    }

    fn energy(&self) -> f64 {
        self.energy()
    }

    fn observation(&self) -> &Observation {
        self.observation()
    }

    fn power_rule(&self) -> PowerRule {
        PowerRule::trapezoidal(Sum::ZERO, Sum::ZERO, self.time())
    }

    fn ledger_e(&self, component: Axis, points: &Points) -> Option<Array3<f64>> {
        self.component(Quantity::E, component, points)
    }

    fn rings(&self) -> bool {
        false
    }

    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints {
        self.grid().points(Site::of(quantity, component))
    }

    fn mesh_section(&self, _: Plane, _: bool, _: bool) -> Option<MeshSection> {
        None
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        self.set_probes(probes);
        Ok(())
    }

    fn restart(&mut self, spec: &Spec) -> Result<bool> {
        let is_restarted = self.restart(spec)?;
        if is_restarted {
            self.set_probes(&super::build::probe_points(spec));
        }
        Ok(is_restarted)
    }
}
