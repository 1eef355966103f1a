//! Changing a setting in mid-run.

use std::mem::discriminant;

use ndarray::Array3;

use super::{
    Audit, Clock, Simulation, Warnings,
    build::{self, Solver},
    exactness, memory,
};
use crate::{
    field::{FieldSource, Points, Quantity, Start},
    geometry::{Axis, Domain},
    scenario::{Port, Scenario, Spec, Time},
    support::error::{Error, Result},
};

/// How two scenarios differ. Each variant reaches further than the ones before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    /// Only words, the view, the end or the exact solution.
    Cosmetic,
    Probes,
    /// The same physics, computed another way.
    Numerics,
    Physics,
    /// The box or the way the run begins, which the present fields cannot take over.
    Beginning,
}

impl Change {
    /// Takes the scenario apart field by field, so that a new key must be classed here.
    pub fn between(old: &Spec, new: &Spec) -> Self {
        let Spec {
            epsilon,
            model,
            domain,
            time,
            walls,
            patches,
            objects,
            initial,
            currents,
            charge,
            waves,
            ports,
            probes,
            fluxes,
            solver,
            // Constants act only through the formulas that use them.
            constants: _,
            title: _,
            description: _,
            topic: _,
            exact: _,
            lines,
            spectrum: _,
            unit_length: _,
            view: _,
            panes: _,
        } = new;
        // The step, the end and `land` act only through δt.
        let Time {
            scheme,
            start,
            step: _,
            end: _,
            land: _,
            overshoot: _,
        } = time;
        let Domain {
            size,
            cells,
            grading,
        } = domain;
        // Initial fields that depend on ε must not restart the run while ε is dragged.
        let initial_edited = old.initial != *initial && old.epsilon == *epsilon;
        let physics = |port: &Port| (port.face, port.mode, port.waveform);
        if initial_edited || old.domain.size != *size || old.time.start != *start {
            Self::Beginning
        } else if old.epsilon != *epsilon
            || old.model != *model
            || old.walls != *walls
            || old.patches != *patches
            || old.objects != *objects
            || old.currents != *currents
            || old.waves != *waves
            || !old.ports.iter().map(physics).eq(ports.iter().map(physics))
            || old.charge != *charge
        {
            Self::Physics
        } else if old.domain.cells != *cells
            || old.domain.grading != *grading
            || old.dt() != new.dt()
            || old.time.scheme != *scheme
            || old.solver != *solver
        {
            Self::Numerics
        } else if old.probes != *probes || old.fluxes != *fluxes || old.lines != *lines {
            Self::Probes
        } else {
            Self::Cosmetic
        }
    }
}

impl Simulation {
    /// Goes on from the present fields under another scenario, keeping the clock.
    ///
    /// A waveform keeps its phase when its frequency changes.
    /// A new box size, new initial fields or a new `time.start` begin again from t = 0.
    /// On an error the run is as it was.
    pub fn apply(&mut self, scenario: &Scenario) -> Result<(), Error> {
        let spec = scenario.spec();
        let change = Change::between(self.scenario.spec(), spec);
        if change == Change::Beginning || (self.reading.step == 0 && change > Change::Probes) {
            *self = Self {
                held: self.held,
                ..Self::with_progress(scenario, &self.progress)?
            };
            return Ok(());
        }
        let delayed = spec.continuing(self.spec(), self.reading.time);
        match change {
            Change::Cosmetic => {}
            Change::Probes => self.engine.set_probes(&build::probe_points(spec))?,
            Change::Numerics | Change::Physics | Change::Beginning => {
                self.restart(delayed.as_ref().unwrap_or(spec))?
            }
        }
        self.physics_changed |= change == Change::Physics;
        self.exact_mismatch = exactness::mismatch(spec);
        if self.physics_changed && spec.exact.is_given() {
            self.exact_mismatch
                .get_or_insert_with(|| "the physics was changed in mid-run".to_owned());
        }
        self.warnings = Warnings::new(
            spec,
            self.exact_mismatch.as_deref(),
            self.engine.port_modes().as_deref(),
        );
        (self.scenario, self.delayed, self.drive) = (scenario.clone(), delayed, Default::default());
        self.take_reading();
        self.accounted_energy = self.accounted_energy.max(self.reading.energy);
        if change > Change::Probes {
            self.clock = Clock::new(spec.epsilon, spec.dt(), self.reading.time);
            self.audit = Audit::new(&self.reading);
        }
        self.update_warnings();
        Ok(())
    }

    /// Says that a control is being dragged. Until it is let go, a changed run takes
    /// fourth-order steps, which need no history and so lose nothing to a restart.
    pub(crate) fn hold(&mut self, held: bool) {
        self.held = held;
    }

    fn restart(&mut self, spec: &Spec) -> Result<()> {
        build::admit(spec)?;
        memory::ensure_free(build::memory_to_restart(spec))?;
        build::admit_charge(spec, self.reading.time)?;
        let [old, new] = [self.spec(), spec].map(|spec| discriminant(&Solver::of(spec)));
        if old != new || !self.engine.restart(spec)? {
            let start = Start {
                time: self.reading.time,
                fields: &Handover(self),
            };
            self.engine = build::engine(spec, &start, &self.progress)?;
        }
        Ok(())
    }
}

/// A run's fields as the next solver takes them: D stands for E, so that no charge changes.
struct Handover<'a>(&'a Simulation);

impl FieldSource for Handover<'_> {
    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let quantity = if quantity == Quantity::E {
            Quantity::D
        } else {
            quantity
        };
        self.0.component(quantity, component, points)
    }
}
