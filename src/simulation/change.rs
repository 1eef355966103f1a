//! Changing a setting in mid-run.

use super::{Remarks, Simulation, build, exactness, memory};
use crate::{
    field::Start,
    scenario::{Scenario, Spec},
    support::error::{Error, Result},
};

/// What the step from one scenario to another asks of a run.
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
    pub fn between(old: &Spec, new: &Spec) -> Self {
        // Initial fields that follow ε are no reason to break off a drag of ε.
        let initial_edited = old.initial != new.initial && old.epsilon == new.epsilon;
        if initial_edited || old.domain.size != new.domain.size || old.time.start != new.time.start
        {
            Self::Beginning
        } else if old.epsilon != new.epsilon
            || old.model != new.model
            || old.walls != new.walls
            || old.patches != new.patches
            || old.objects != new.objects
            || old.currents != new.currents
            || old.charge != new.charge
        {
            Self::Physics
        } else if old.domain != new.domain
            || old.dt() != new.dt()
            || old.time.scheme != new.time.scheme
            || old.solver != new.solver
        {
            Self::Numerics
        } else if old.probes != new.probes {
            Self::Probes
        } else {
            Self::Cosmetic
        }
    }
}

impl Simulation {
    /// Goes on from the present fields under another scenario, keeping the clock.
    ///
    /// A new box size, new initial fields or a new `time.start` begin again from t = 0.
    /// On an error the run is as it was.
    pub fn apply(&mut self, scenario: &Scenario) -> Result<(), Error> {
        let spec = scenario.spec();
        let change = Change::between(self.spec(), spec);
        if change == Change::Beginning || (self.reading.step == 0 && change > Change::Probes) {
            *self = Self {
                held: self.held,
                ..Self::with_progress(scenario, &self.progress)?
            };
            return Ok(());
        }
        match change {
            Change::Cosmetic => {}
            Change::Probes => self.engine.set_probes(&build::probe_points(spec))?,
            _ => self.restart(spec)?,
        }
        self.left_its_start |= change == Change::Physics;
        self.exact_mismatch = exactness::mismatch(spec);
        if self.left_its_start && spec.exact.is_given() {
            self.exact_mismatch
                .get_or_insert_with(|| "the physics was changed in mid-run".to_owned());
        }
        self.remarks = Remarks::new(spec, self.exact_mismatch.as_deref());
        self.scenario = scenario.clone();
        self.take_reading();
        self.accounted_energy = self.accounted_energy.max(self.reading.energy);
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
        if !self.engine.restart(spec)? {
            let start = Start {
                time: self.reading.time,
                fields: self,
            };
            self.engine = build::engine(spec, &start, &self.progress)?;
        }
        Ok(())
    }
}
