//! Moving the playhead through simulated time, with all runs locked to it.

use std::{sync::atomic::Ordering, time::Duration};

use super::Runner;
use crate::{
    app::worker::plotter::PlotterMessage,
    scenario::AtEnd,
    simulation::Simulation,
    support::{error::Result, platform::Instant},
};

/// At the usual speed, the seconds that a period takes, or without one the whole run.
const PERIOD_SECONDS: f64 = 1.5;
const RUN_SECONDS: f64 = 6.0;
/// However long a step is, it takes no more seconds than this.
const LONGEST_STEP_SECONDS: f64 = 0.7;
/// After stepping for this long, the thread publishes a frame and reads its messages.
const BUDGET: Duration = Duration::from_millis(25);

impl Runner {
    pub(super) fn is_playing(&self) -> bool {
        self.shared.playing.load(Ordering::Relaxed)
    }

    pub(super) fn is_moving(&self) -> bool {
        self.is_playing() && !self.is_hidden && self.coarsest_run().is_some()
    }

    pub(super) fn is_blending(&self) -> bool {
        self.display.blend && self.is_playing()
    }

    /// The time at which playback loops or pauses.
    fn stop(&self) -> Option<f64> {
        let spec = self.pane_runs.spec();
        (spec.view.at_end != AtEnd::Continue).then(|| spec.stop_time())
    }

    fn has_ended(&self) -> bool {
        self.stop()
            .is_some_and(|end| self.playhead >= end * (1.0 - 1e-9))
    }

    /// A pause comes to rest on a real step.
    pub(super) fn play_or_pause(&mut self) {
        self.last_tick = Instant::now();
        self.goal = self
            .coarsest_run()
            .filter(|_| !self.is_playing())
            .map(|run| run.reading().time);
        if self.is_playing() && self.has_ended() && self.pending.is_none() {
            self.pending = Some(self.replay_request());
        }
    }

    pub(super) fn aim_at_next_step(&mut self) {
        self.paused_at_end = false;
        self.goal = self.coarsest_run().map(|run| {
            let (from, time) = (self.goal.unwrap_or(self.playhead), run.reading().time);
            if time > from + 1e-6 * run.dt() {
                time
            } else {
                from.max(time) + run.dt()
            }
        });
    }

    pub(super) fn advance(&mut self) -> Result<()> {
        // The elapsed time is capped, so that the picture does not jump after a stall.
        let seconds = std::mem::replace(&mut self.last_tick, Instant::now())
            .elapsed()
            .as_secs_f64()
            .min(0.1);
        if let Some(goal) = self.goal {
            self.step_to(goal)?;
            self.goal.take_if(|_| !self.lagging);
        } else if let Some(dt) = self
            .coarsest_run()
            .filter(|_| self.is_playing())
            .map(Simulation::dt)
        {
            if self.has_ended() {
                self.finish();
                return Ok(());
            }
            let spec = self.pane_runs.spec();
            let usual = spec
                .view
                .period
                .map_or(spec.time.end / RUN_SECONDS, |period| {
                    period / PERIOD_SECONDS
                });
            let pace = spec.view.speed * usual.max(dt / LONGEST_STEP_SECONDS);
            self.step_to(
                (self.playhead + pace * seconds).min(self.stop().unwrap_or(f64::INFINITY)),
            )?;
        }
        Ok(())
    }

    fn finish(&mut self) {
        if self.pane_runs.spec().view.at_end == AtEnd::Loop {
            self.pending = Some(self.replay_request());
        } else {
            self.shared.playing.store(false, Ordering::Relaxed);
            self.paused_at_end = true;
            let last_step = |run: &Simulation| {
                run.reading().time + if run.is_finished() { 0.0 } else { run.dt() }
            };
            self.goal = self.coarsest_run().map(last_step);
            self.needs_frame = true;
        }
    }

    /// Steps whichever run is furthest behind, until all have reached `target` or time is up.
    fn step_to(&mut self, target: f64) -> Result<()> {
        let (clock, blending) = (Instant::now(), self.is_blending());
        // A blend needs the step after the playhead; otherwise the nearest will do.
        let slack = if blending { 1e-9 } else { 0.5 };
        let (mut samples, mut outcome) = (Vec::new(), Ok(()));
        self.lagging = false;
        while let Some((pane, steps_behind)) = self.furthest_behind(target, slack) {
            self.lagging = clock.elapsed() > BUDGET;
            if self.lagging {
                break;
            }
            if blending && steps_behind <= 1.0 && samples.len() < 4 * self.runs.len() {
                self.runs[pane].take_snapshot(&self.display);
            }
            outcome = self.runs[pane].step(self.held, &self.display);
            if outcome.is_err() {
                break;
            }
            samples.extend(self.sample(pane));
        }
        let reached = self
            .earliest_time()
            .filter(|_| self.lagging || outcome.is_err());
        let stopped_at = self
            .runs
            .iter()
            .filter_map(|run| Some(run.simulation()?.reading().time))
            .reduce(f64::max);
        self.playhead = reached
            .or(stopped_at.filter(|_| self.coarsest_run().is_none()))
            .map_or(target, |time| time.min(target));
        self.needs_frame |= blending || !samples.is_empty() || !self.is_playing();
        if !samples.is_empty() {
            self.plotter.send(PlotterMessage::Samples(samples)).ok();
        }
        outcome
    }

    /// The earliest run that is over `slack` steps short of `target`, and by how many.
    fn furthest_behind(&self, target: f64, slack: f64) -> Option<(usize, f64)> {
        let running = self
            .runs
            .iter()
            .enumerate()
            .filter_map(|(pane, run)| Some((pane, run.running()?)));
        let steps_behind =
            |simulation: &Simulation| (target - simulation.reading().time) / simulation.dt();
        running
            .filter(|(_, simulation)| steps_behind(simulation) > slack)
            .min_by(|(_, a), (_, b)| a.reading().time.total_cmp(&b.reading().time))
            .map(|(pane, simulation)| (pane, steps_behind(simulation)))
    }
}
