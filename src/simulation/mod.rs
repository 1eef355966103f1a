//! The interface to every solver: build a run from a scenario, step it, change it and read it.

mod build;
mod change;
mod drives;
mod engine;
mod exactness;
mod ledger;
mod memory;
mod reading;
mod warnings;

use std::{
    fmt,
    sync::{Arc, OnceLock},
};

#[cfg(feature = "gui")]
pub(crate) use build::explicit_is_faster;
pub(crate) use build::{preflight, refusal};
pub(crate) use change::Change;
use engine::Engine;
use ledger::Audit;
use ndarray::Array3;
pub use reading::{FieldError, Reading};
pub(crate) use warnings::setup_warnings;
use warnings::{Symptom, Warnings};

use crate::{
    check::{Finding, MainDrive},
    field::{
        Field, FieldSource, GuideMode, MeshSection, Plane, Points, Quantity, Slice, Start, Volume,
        WeightedPoints,
    },
    geometry::{Axis, Domain, Point},
    scenario::{FormulaFields, KeyedFormula, Property, Scenario, Spec},
    solver::time::{self, Clock},
    support::{
        error::{Error, Result},
        numbers::significant,
        progress::Progress,
    },
};

/// A scenario being run. It runs the scenario itself, not its panes.
pub struct Simulation {
    scenario: Scenario,
    /// The scenario's settings, if a change in mid-run has delayed a waveform.
    delayed: Option<Spec>,
    drive: OnceLock<Option<Arc<MainDrive>>>,
    engine: Box<dyn Engine>,
    progress: Progress,
    reading: Reading,
    /// The most energy that the start, the sources and the walls have accounted for.
    accounted_energy: f64,
    initial_energy: f64,
    /// The steps since the last change of settings.
    clock: Clock,
    audit: Audit,
    held: bool,
    /// Whether the physics has changed since t = 0.
    physics_changed: bool,
    exact_mismatch: Option<String>,
    warnings: Warnings,
}

impl Simulation {
    /// An unstable run is stopped once its energy is this many times what it was given.
    const BLOW_UP_RATIO: f64 = 1e4;

    /// Sets the run up at t = 0.
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::with_progress(scenario, &Progress::default())
    }

    /// As [`Simulation::new`], but `progress` follows the set-up and can interrupt it or any step.
    pub fn with_progress(scenario: &Scenario, progress: &Progress) -> Result<Self, Error> {
        let spec = scenario.spec();
        let start = Start {
            time: 0.0,
            fields: &FormulaFields::initial(&spec.initial),
        };
        let engine = build::engine(spec, &start, progress)
            .map_err(|error| build::locate(scenario, error))?;
        let exact_mismatch = exactness::mismatch(spec);
        let mut simulation = Self {
            scenario: scenario.clone(),
            delayed: None,
            drive: OnceLock::new(),
            warnings: Warnings::new(
                spec,
                exact_mismatch.as_deref(),
                engine.port_modes().as_deref(),
            ),
            exact_mismatch,
            engine,
            progress: progress.clone(),
            reading: Reading::default(),
            accounted_energy: 0.0,
            initial_energy: 0.0,
            clock: Clock::new(spec.epsilon, spec.dt(), 0.0),
            audit: Audit::new(&Reading::default()),
            held: false,
            physics_changed: false,
        };
        simulation.take_reading();
        simulation.audit = Audit::new(&simulation.reading);
        simulation.initial_energy = simulation.reading.energy;
        if !simulation.initial_energy.is_finite() {
            return Err(Error::input(
                "the initial fields are not finite, or their energy overflows",
            ));
        }
        Ok(simulation)
    }

    /// The scenario in force.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The length of a step.
    pub fn dt(&self) -> f64 {
        self.spec().dt()
    }

    /// The time, the energy and the probes now.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// Whether `time.end` has been reached. Stepping may go on beyond it.
    pub fn is_finished(&self) -> bool {
        let spec = self.spec();
        self.reading.step > 0
            && self.reading.time >= spec.stop_time() - 1e-9 * spec.dt().max(1e-4 * spec.time.end)
    }

    /// Doubts that do not stop the run. Most are known from the start, but a step or a read can add
    /// one, so ask again before trusting a result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings.list().sentences
    }

    /// The set-up check's findings and the solver's own doubts, each with its place and its fix.
    pub(crate) fn findings(&self) -> &[Finding] {
        &self.warnings.list().findings
    }

    /// Whether the scheme's false ringing has spoilt B. A warning says so too.
    pub(crate) fn rings(&self) -> bool {
        self.engine.rings()
    }

    /// Takes one step.
    ///
    /// After [`Error::BlewUp`] the fields can still be read, but need not be finite.
    /// After any other error they are as they were before the call. So after
    /// [`Error::Interrupted`] the run can go on, once [`Progress::resume`] has been called.
    pub fn step(&mut self) -> Result<&Reading, Error> {
        match self.engine.step(self.held) {
            Err(Error::BlewUp(_)) => {
                return Err(self
                    .bad_formula()
                    .unwrap_or_else(|| Error::BlewUp(overflow(self.clock.after(1.0)))));
            }
            Err(error @ Error::NotConverged(_)) => {
                return Err(self.bad_formula().unwrap_or(error));
            }
            outcome => outcome?,
        }
        let (power, dt) = (self.engine.observation().power, self.dt());
        self.reading.step += 1;
        self.reading.supplied += dt * power.supplied;
        self.reading.absorbed += dt * power.absorbed;
        self.reading.heat += dt * power.heat;
        self.take_reading();
        self.check_growth()?;
        self.clock.tick();
        self.audit.record(&self.reading, self.clock.steps());
        self.update_warnings();
        Ok(&self.reading)
    }

    /// A field on a plane, at every node and cell centre that the plane crosses.
    pub fn slice(&self, field: Field, plane: Plane) -> Result<Slice, Error> {
        let domain = &self.spec().domain;
        self.check_inside(plane.axis, plane.at)?;
        Slice::read(
            self,
            field,
            domain,
            plane,
            Slice::natural_shape(domain, plane.axis),
        )
        .ok_or_else(|| self.lacks(field))
    }

    /// A field at the centre of every cell.
    ///
    /// ```
    /// # use moltscope::{Scenario, Simulation};
    /// let simulation = Simulation::new(&Scenario::preset("cavity")?)?;
    /// let ez = simulation.volume("Ez".parse()?)?;
    /// let [x, y, z] = &ez.coordinates;
    /// println!("Ez({}, {}, {}) = {}", x[3], y[4], z[5], ez[[3, 4, 5]]);
    /// # Ok::<(), moltscope::Error>(())
    /// ```
    pub fn volume(&self, field: Field) -> Result<Volume, Error> {
        self.volume_on(field, &self.spec().domain)
    }

    /// As [`Simulation::volume`], on other cells in the same box.
    pub(crate) fn volume_on(&self, field: Field, domain: &Domain) -> Result<Volume> {
        Volume::read(self, field, domain).ok_or_else(|| self.lacks(field))
    }

    /// A field at one point. For a series in time a probe is much cheaper.
    pub fn value(&self, field: Field, at: [f64; 3]) -> Result<f64, Error> {
        for axis in Axis::ALL {
            self.check_inside(axis, at[axis.index()])?;
        }
        let values = self.field(field, &Points::single(Point::from(at)));
        values
            .map(|values| values[[0, 0, 0]])
            .ok_or_else(|| self.lacks(field))
    }

    /// The L1 error now of each component that `[exact]` gives, at the solver's own points.
    ///
    /// Where the exact solution is not finite, neither is the error, and [`Simulation::warnings`] says so.
    pub fn errors(&self) -> Vec<FieldError> {
        let exact = FormulaFields::exact(&self.spec().exact, self.reading.time);
        let error = |field: Field| {
            let (quantity, axis) = (field.quantity(), field.component()?);
            let grid = self.own_points(quantity, axis);
            let expected = exact.component(quantity, axis, &grid.points)?;
            let difference = self.component(quantity, axis, &grid.points)? - expected;
            let l1 = grid.integrate(&difference, f64::abs);
            if !l1.is_finite() {
                self.warn_of_exact(quantity);
            }
            Some(FieldError { field, l1 })
        };
        Field::primary().filter_map(error).collect()
    }

    /// Where the solver stores a component of w, E or B.
    pub(crate) fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints {
        self.engine.own_points(quantity, component)
    }

    /// The integral solver's particles and panels on a plane, and its treecode's clusters.
    pub(crate) fn mesh_section(
        &self,
        plane: Plane,
        particles: bool,
        clusters: bool,
    ) -> Option<MeshSection> {
        self.engine.mesh_section(plane, particles, clusters)
    }

    pub(crate) fn spec(&self) -> &Spec {
        self.delayed.as_ref().unwrap_or(self.scenario.spec())
    }

    /// The drive that measurements by frequency refer to.
    pub(crate) fn main_drive(&self) -> Option<&Arc<MainDrive>> {
        self.drive
            .get_or_init(|| MainDrive::of(self.spec()).map(Arc::new))
            .as_ref()
    }

    /// E as the mean along whole edges, which is what a flux through cut cells takes.
    pub(crate) fn mean_e(&self, component: Axis, points: &Points) -> Option<Array3<f64>> {
        self.engine.mean_e(component, points)
    }

    /// The mode of each port.
    pub(crate) fn port_modes(&self) -> Arc<[GuideMode]> {
        self.engine.port_modes().unwrap_or_default()
    }

    /// For each port, the amplitude of its mode in E: on its wall, and one cell behind.
    pub(crate) fn port_amplitudes(&self) -> &[[f64; 2]] {
        &self.engine.observation().ports
    }

    /// Why the scenario's exact solution is not the solution of this run, if it is not.
    pub(crate) fn exact_mismatch(&self) -> Option<&str> {
        self.exact_mismatch.as_deref()
    }

    /// The exact solution at `time`, if there is one and it applies.
    pub(crate) fn exact_at(&self, time: f64) -> Option<FormulaFields<'_>> {
        let exact = &self.spec().exact;
        (exact.is_given() && self.exact_mismatch.is_none())
            .then(|| FormulaFields::exact(exact, time))
    }

    fn take_reading(&mut self) {
        let seen = self.engine.observation();
        self.reading.time = self.engine.time();
        self.reading.energy = self.engine.energy();
        self.reading.iterations = seen.iterations;
        self.reading.probes.clone_from(&seen.probes);
        let spec = self.scenario.spec();
        let probes = self.reading.probes.iter_mut().zip(&spec.probes);
        for (reading, probe) in probes.filter(|_| spec.has_matter()) {
            let medium = spec.medium_at(probe.at);
            reading.permittivity = medium[Property::Permittivity];
            reading.permeability = medium[Property::Permeability];
        }
    }

    fn update_warnings(&mut self) {
        /// While a pulse's far tail is all that has come in, any error is large beside the energy.
        const MIN_STEPS_TO_AUDIT: u64 = 8;
        let is_due = self.clock.steps() >= MIN_STEPS_TO_AUDIT || self.is_finished();
        let spec = self.scenario.spec();
        let is_far_off = is_due && self.audit.is_far_off() && !spec.is_unstable();
        self.warnings.set(spec, Symptom::Ringing, self.rings());
        self.warnings.set(spec, Symptom::LedgerFarOff, is_far_off);
    }

    /// The error for a step that failed because a formula is not finite, if that is why.
    fn bad_formula(&self) -> Option<Error> {
        let times = time::source_times(self.spec().time.scheme).into_iter();
        let finding = self.find_not_finite(
            &self.spec().driving_formulas(),
            times.map(|steps| self.clock.after(steps)),
        )?;
        Some(Error::BlewUp(format!("the run stopped because {finding}")))
    }

    fn warn_of_exact(&self, quantity: Quantity) {
        let exact = &self.spec().exact;
        let mut given = Quantity::PRIMARY
            .into_iter()
            .zip([&exact.w, &exact.e, &exact.b]);
        if let Some((_, Some(field))) = given.find(|(other, _)| *other == quantity) {
            let key = format!("exact.{}", quantity.name());
            self.warn_if_not_finite(&KeyedFormula::components(key, field, quantity));
        }
    }

    fn warn_if_not_finite(&self, drives: &[KeyedFormula]) {
        if let Some(finding) = self.find_not_finite(drives, [self.reading.time]) {
            self.warnings.add_not_finite(finding);
        }
    }

    fn check_growth(&mut self) -> Result<()> {
        let Reading {
            time,
            energy,
            supplied,
            absorbed,
            heat,
            ..
        } = self.reading;
        self.accounted_energy = self
            .accounted_energy
            .max(self.initial_energy + supplied - absorbed - heat);
        let spec = self.spec();
        let runaway = spec.is_unstable() && energy > Self::BLOW_UP_RATIO * self.accounted_energy;
        let probes = self.reading.probes.iter();
        let values = probes
            .flat_map(|probe| [probe.w, probe.e, probe.b])
            .flatten();
        let is_finite = values
            .chain([energy, supplied, absorbed, heat])
            .all(f64::is_finite);
        if is_finite && !runaway {
            return Ok(());
        } else if !is_finite && let Some(error) = self.bad_formula() {
            return Err(error);
        }
        Err(Error::BlewUp(match warnings::explicit_excess(spec) {
            Some(cause) => format!("the run blew up at t = {time:.4}: {cause}"),
            None => overflow(time),
        }))
    }

    pub(crate) fn check_inside(&self, axis: Axis, at: f64) -> Result<()> {
        let end = self.spec().domain.size[axis.index()];
        if (0.0..=end).contains(&at) {
            return Ok(());
        }
        Err(Error::input(format!(
            "{axis} = {at} is outside the box, which runs from 0 to {end}"
        )))
    }

    /// Why `field` cannot be read.
    pub(crate) fn lacks(&self, field: Field) -> Error {
        let label = field.label();
        Error::Unsupported(match field.quantity() {
            Quantity::GaussResidual => format!(
                "{label} needs a given ρ: add [charge] or a moving charge. Without one, ρ is div E"
            ),
            Quantity::Psi | Quantity::A | Quantity::GaugeResidual => format!(
                "{label} exists only in a gauge: set solver.formulation to lorenz or coulomb"
            ),
            Quantity::ScatteredE | Quantity::ScatteredB => {
                format!("{label} needs an incident wave: add a [[wave]]")
            }
            Quantity::History | Quantity::Green | Quantity::VolumeTerm | Quantity::WallTerm => {
                format!(
                    "{label} exists only in the paper's solver: set solver.method to direct, indirect or vector"
                )
            }
            Quantity::W
            | Quantity::E
            | Quantity::B
            | Quantity::D
            | Quantity::H
            | Quantity::Permittivity
            | Quantity::Permeability
            | Quantity::Conductivity
            | Quantity::PlasmaFrequency
            | Quantity::EnergyDensity
            | Quantity::Poynting
            | Quantity::J
            | Quantity::Charge
            | Quantity::DivB
            | Quantity::IrrotationalE
            | Quantity::SolenoidalE => {
                format!("this solver does not give {label}: set solver.method to lattice")
            }
        })
    }
}

fn overflow(time: f64) -> String {
    format!(
        "the fields stopped being finite at t = {}: a current, the charge or an incoming wave is so \
         large there that the energy overflows",
        significant(time, 6)
    )
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation")
            .field("title", &self.spec().title)
            .field("reading", &self.reading)
            .field("warnings", &self.warnings())
            .finish_non_exhaustive()
    }
}

impl FieldSource for Simulation {
    fn has_matter(&self) -> bool {
        self.spec().has_matter()
    }

    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        if let Some(property) = Property::shown_as(quantity) {
            let [x, y, z] = points.axes();
            let medium = |(i, j, k)| self.spec().medium_at(Point::new(x[i], y[j], z[k]));
            return Some(Array3::from_shape_fn(points.shape(), |at| {
                medium(at)[property]
            }));
        }
        let quantity = if self.has_matter() {
            quantity
        } else {
            quantity.in_vacuum()
        };
        let values = self.engine.component(quantity, component, points)?;
        // A step has checked w, E and B, but J and ρ may be read where no step has read them.
        if !Quantity::PRIMARY.contains(&quantity) && values.iter().any(|value| !value.is_finite()) {
            self.warn_if_not_finite(&self.spec().driving_formulas());
        }
        Some(values)
    }
}
