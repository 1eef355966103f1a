//! One pane's simulation, with its last two shots.

use std::{sync::Arc, time::Duration};

use super::{Look, PaneFrame, RunStatus, Shot, Trouble, TroubleKind, camera};
use crate::{
    check::Finding,
    figure::noise_floor,
    scenario::Scenario,
    simulation::Simulation,
    support::{
        error::{Error, Result},
        platform::Instant,
        progress::Progress,
    },
};

#[derive(Default)]
pub(super) struct Run {
    simulation: Option<Simulation>,
    /// Why it has stopped.
    trouble: Option<Trouble>,
    findings: Arc<[Finding]>,
    now: Option<Result<Shot, Trouble>>,
    before: Option<Shot>,
    step_time: Duration,
    peak_energy: f64,
}

impl Run {
    /// Fails only if interrupted: any other error becomes the run's trouble.
    pub fn start(scenario: &Scenario, progress: &Progress) -> Result<Self> {
        let mut run = Self::default();
        match Simulation::with_progress(scenario, progress) {
            Ok(simulation) => {
                run.findings = simulation.findings().into();
                run.peak_energy = simulation.reading().energy;
                run.simulation = Some(simulation);
            }
            Err(error) => run.trouble = Some(trouble_from(error)?),
        }
        Ok(run)
    }

    pub fn failed(message: String) -> Self {
        Self {
            trouble: Some(Trouble {
                kind: TroubleKind::Failed,
                message,
            }),
            ..Self::default()
        }
    }

    /// Goes on under new settings. Old fields must not stand for settings that were refused.
    pub fn apply(&mut self, scenario: &Scenario) -> Result<()> {
        let Some(simulation) = &mut self.simulation else {
            return Ok(());
        };
        match simulation.apply(scenario) {
            Ok(()) => self.findings = simulation.findings().into(),
            Err(error) => {
                *self = Self {
                    trouble: Some(trouble_from(error)?),
                    ..Self::default()
                }
            }
        }
        Ok(())
    }

    pub fn simulation(&self) -> Option<&Simulation> {
        self.simulation.as_ref()
    }

    /// The simulation, if it can take another step.
    pub fn alive(&self) -> Option<&Simulation> {
        self.simulation().filter(|_| self.trouble.is_none())
    }

    pub fn has_stopped(&self) -> bool {
        self.trouble.is_some()
    }

    /// Whether it is bound to blow up, so that its values must not set the colour scale.
    pub fn is_unstable(&self) -> bool {
        self.simulation()
            .map(Simulation::spec)
            .is_some_and(|spec| spec.is_unstable())
    }

    pub fn noise_floor(&self, look: &Look) -> Option<f64> {
        Some(noise_floor(
            self.simulation()?.spec(),
            look.subject.field,
            self.peak_energy,
        ))
    }

    pub fn step(&mut self, held: bool) -> Result<()> {
        let Some(simulation) = &mut self.simulation else {
            return Ok(());
        };
        simulation.hold(held);
        let clock = Instant::now();
        match simulation.step() {
            Ok(reading) => self.peak_energy = self.peak_energy.max(reading.energy),
            Err(error) => self.trouble = Some(trouble_from(error)?),
        }
        let share = if self.step_time.is_zero() { 1.0 } else { 0.1 };
        self.step_time = self.step_time.mul_f64(1.0 - share) + clock.elapsed().mul_f64(share);
        self.before = self.now.take().and_then(Result::ok);
        Ok(())
    }

    pub fn forget_shots(&mut self) {
        (self.now, self.before) = (None, None);
    }

    /// Reads the present fields, unless that has been done.
    pub fn shoot(&mut self, look: &Look) {
        if let (None, Some(simulation)) = (&self.now, &self.simulation) {
            self.now = Some(camera::of_run(simulation, look, self.peak_energy));
        }
    }

    /// `blend_at` is the time to show, if it is to be blended from the last two steps.
    pub fn frame(&mut self, look: &Look, blend_at: Option<f64>) -> PaneFrame {
        self.shoot(look);
        let shot = self.now.clone().and_then(Result::ok);
        let blend = || {
            let (time, now, before) = (blend_at?, shot.as_ref()?, self.before.clone()?);
            let weight = (now.time - time) / (now.time - before.time);
            (weight > 0.0 && self.trouble.is_none()).then(|| (before, weight.min(1.0)))
        };
        PaneFrame {
            blend: blend(),
            shot,
            trouble: self.trouble.clone().or_else(|| self.now.clone()?.err()),
            status: self.simulation().map(|simulation| RunStatus {
                step: simulation.reading().step,
                iterations: simulation.reading().iterations,
                step_time: self.step_time,
                exact_mismatch: simulation.exact_mismatch().map(str::to_owned),
                findings: Arc::clone(&self.findings),
            }),
        }
    }
}

fn trouble_from(error: Error) -> Result<Trouble> {
    let kind = match error {
        Error::Interrupted => return Err(error),
        Error::Unsupported(_) => TroubleKind::Refused,
        Error::BlewUp(_) => TroubleKind::BlewUp,
        _ => TroubleKind::Failed,
    };
    let message = match error {
        Error::Input(fault) => fault
            .help
            .iter()
            .fold(fault.message.clone(), |message, help| {
                format!("{message}: {help}")
            }),
        other => other.to_string(),
    };
    Ok(Trouble { kind, message })
}
