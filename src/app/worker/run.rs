//! One pane's simulation, with its last two snapshots.

use std::time::Duration;

use super::{DisplayOptions, PaneFrame, Problem, ProblemKind, RunStatus};
use crate::{
    analysis::{SliceAverage, noise_floor},
    figure::Snapshot,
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
    problem: Option<Problem>,

    now: Option<Result<Snapshot, Problem>>,
    before: Option<Snapshot>,
    /// The last one that was read, however many steps ago.
    latest: Option<Snapshot>,
    step_time: Duration,
    peak_energy: f64,
    average: SliceAverage,
}

impl Run {
    /// Fails only if interrupted: any other error becomes the run's problem.
    pub fn start(scenario: &Scenario, progress: &Progress) -> Result<Self> {
        let mut run = Self::default();
        match Simulation::with_progress(scenario, progress) {
            Ok(simulation) => {
                run.peak_energy = simulation.reading().energy;
                run.simulation = Some(simulation);
            }
            Err(error) => run.problem = Some(problem_from(error)?),
        }
        Ok(run)
    }

    pub fn failed(message: String) -> Self {
        Self {
            problem: Some(Problem {
                kind: ProblemKind::Failed,
                message,
            }),
            ..Self::default()
        }
    }

    /// Goes on under new settings. If they are refused, the old fields are dropped, so that they
    /// are not shown under those settings.
    pub fn apply(&mut self, scenario: &Scenario) -> Result<()> {
        let Some(simulation) = &mut self.simulation else {
            return Ok(());
        };
        if let Err(error) = simulation.apply(scenario) {
            *self = Self {
                problem: Some(problem_from(error)?),
                ..Self::default()
            };
        }
        Ok(())
    }

    pub fn simulation(&self) -> Option<&Simulation> {
        self.simulation.as_ref()
    }

    /// The simulation, if it can take another step.
    pub fn running(&self) -> Option<&Simulation> {
        self.simulation().filter(|_| self.problem.is_none())
    }

    /// About how long it would take to compute the run again up to `time`, in seconds.
    pub fn seconds_to(&self, time: f64) -> f64 {
        (self.simulation()).map_or(0.0, |it| self.step_time.as_secs_f64() * time / it.dt())
    }

    pub fn has_stopped(&self) -> bool {
        self.problem.is_some()
    }

    pub fn noise_floor(&self, display: &DisplayOptions) -> Option<f64> {
        Some(noise_floor(
            self.simulation()?.spec(),
            display.slice.subject.field,
            self.peak_energy,
        ))
    }

    pub fn step(&mut self, held: bool, display: &DisplayOptions) -> Result<()> {
        let Some(simulation) = &mut self.simulation else {
            return Ok(());
        };
        simulation.hold(held);
        display.slice.follow(simulation, &mut self.average);
        let clock = Instant::now();
        match simulation.step() {
            Ok(reading) => self.peak_energy = self.peak_energy.max(reading.energy),
            Err(error) => self.problem = Some(problem_from(error)?),
        }
        let share = if self.step_time.is_zero() { 1.0 } else { 0.1 };
        self.step_time = self.step_time.mul_f64(1.0 - share) + clock.elapsed().mul_f64(share);
        self.before = self.now.take().and_then(Result::ok);
        Ok(())
    }

    pub fn forget_snapshots(&mut self) {
        (self.now, self.before) = (None, None);
    }

    /// Reads the present fields, unless that has been done.
    pub fn take_snapshot(&mut self, display: &DisplayOptions) {
        if let (None, Some(simulation)) = (&self.now, &self.simulation) {
            display.slice.follow(simulation, &mut self.average);
            let snapshot = display.slice.of_run(
                simulation,
                self.peak_energy,
                &self.average,
                self.latest.as_ref(),
            );
            self.latest = snapshot.as_ref().ok().cloned();
            self.now = Some(snapshot.map_err(Problem::nothing_to_show));
        }
    }

    /// `blend_at` is the time to show, if it is to be blended from the last two steps.
    pub fn frame(&mut self, display: &DisplayOptions, blend_at: Option<f64>) -> PaneFrame {
        self.take_snapshot(display);
        let snapshot = self.now.clone().and_then(Result::ok);
        let blend = || {
            let (time, now, before) = (blend_at?, snapshot.as_ref()?, self.before.clone()?);
            let weight = (now.time - time) / (now.time - before.time);
            (weight > 0.0 && self.problem.is_none()).then(|| (before, weight.min(1.0)))
        };
        PaneFrame {
            blend: blend(),
            snapshot,
            problem: self.problem.clone().or_else(|| self.now.clone()?.err()),
            status: self.simulation().map(|simulation| RunStatus {
                step: simulation.reading().step,
                iterations: simulation.reading().iterations,
                step_time: self.step_time,
                exact_mismatch: simulation.exact_mismatch().map(str::to_owned),
                findings: simulation.findings().into(),
            }),
        }
    }
}

fn problem_from(error: Error) -> Result<Problem> {
    let kind = match error {
        Error::Interrupted => return Err(error),
        Error::Unsupported(_) => ProblemKind::Refused,
        Error::BlewUp(_) => ProblemKind::BlewUp,
        _ => ProblemKind::Failed,
    };
    let message = error.brief();
    Ok(Problem { kind, message })
}
