//! The solver's thread: it takes messages, and keeps the runs in step with the settings.

mod pace;
mod publish;
mod recompute;

use std::{
    sync::{Arc, atomic::Ordering, mpsc::Sender},
    time::Duration,
};

use publish::DisplayCache;
use recompute::Recompute;

use super::{
    CANCELLED, DisplayOptions, PaneRuns, RunRequest, Service, Shared, SolverMessage, UpdateKind,
    plotter::{PlotterMessage, PreviousPass},
    run::Run,
    without_panic,
};
use crate::{
    analysis::Sample,
    scenario::{OnChange, Spec},
    simulation::{Change, Simulation},
    support::{error::Result, platform::Instant},
};

pub(super) struct Runner {
    shared: Arc<Shared>,
    plotter: Sender<PlotterMessage>,
    pane_runs: Arc<PaneRuns>,
    /// Settings that the runs do not have yet. An interruption leaves them here.
    pending: Option<RunRequest>,
    display: DisplayOptions,
    held: bool,
    is_hidden: bool,
    /// One for each pane, and empty where the pane is no run.
    runs: Vec<Run>,
    pass: u64,
    /// The time that is shown. A run may be up to a step ahead of it.
    playhead: f64,
    /// The time that paused runs have still to reach.
    goal: Option<f64>,
    /// Whether the runs paused by themselves at the end time, so that a replay starts playing.
    paused_at_end: bool,
    last_tick: Instant,
    lagging: bool,
    /// When a setting was last changed in the course of this pass.
    changed_at: Option<f64>,
    recompute: Recompute,
    cache: DisplayCache,
    needs_frame: bool,
}

impl Service for Runner {
    type Message = SolverMessage;

    fn time_to_next_work(&self) -> Option<Duration> {
        if self.pending.is_some() || self.needs_frame || self.goal.is_some() {
            return Some(Duration::ZERO);
        }
        self.is_moving()
            .then(|| Self::TICK.saturating_sub(self.last_tick.elapsed()))
    }

    fn turn(&mut self, messages: impl Iterator<Item = SolverMessage>) {
        self.shared.progress.resume();
        let taken = messages.map(|message| self.take(message)).count();
        self.shared
            .messages_taken
            .fetch_add(taken as u64, Ordering::Relaxed);
        self.mark_busy(Some(Instant::now()));
        // The only error is an interruption, and the message behind it is waiting.
        if let Err(message) = without_panic(|| self.work().ok()) {
            self.fail_all(&message);
        }
        self.mark_busy(None);
    }
}

impl Runner {
    const TICK: Duration = Duration::from_millis(16);

    pub fn new(
        request: RunRequest,
        display: DisplayOptions,
        shared: Arc<Shared>,
        plotter: Sender<PlotterMessage>,
    ) -> Self {
        Self {
            shared,
            plotter,
            pane_runs: Arc::clone(&request.pane_runs),
            pending: Some(request),
            display,
            held: false,
            is_hidden: false,
            runs: Vec::new(),
            pass: 0,
            playhead: 0.0,
            goal: None,
            paused_at_end: false,
            last_tick: Instant::now(),
            lagging: false,
            changed_at: None,
            recompute: Recompute::default(),
            cache: DisplayCache::default(),
            needs_frame: false,
        }
    }

    fn mark_busy(&self, since: Option<Instant>) {
        let is_setting_up = self.pending.is_some();
        self.shared.busy_since.replace(since);
        let was_setting_up = self
            .shared
            .setting_up
            .swap(is_setting_up, Ordering::Relaxed);
        // The window shows a set-up's progress, and a page knows only what it is told.
        if is_setting_up != was_setting_up || cfg!(browser) {
            (self.shared.wake)();
        }
    }

    pub fn take(&mut self, message: SolverMessage) {
        match message {
            SolverMessage::Runs(mut request, display) => {
                self.change_display(display);
                self.note_request(&request);
                if let Some(overtaken) = self.pending.take() {
                    request.kind = request.kind.max(overtaken.kind);
                    if request.label.is_empty() {
                        request.label = overtaken.label;
                    }
                }
                self.pending = Some(request);
            }
            SolverMessage::Display(display) => self.change_display(display),
            SolverMessage::Hold(held) => self.held = held,
            SolverMessage::Hide(is_hidden) => {
                (self.is_hidden, self.last_tick) = (is_hidden, Instant::now());
                // A frame would wake the window for nothing.
                return;
            }
            SolverMessage::Play => self.play_or_pause(),
            SolverMessage::Step => self.aim_at_next_step(),
            SolverMessage::FitScale => self.cache = DisplayCache::default(),
            SolverMessage::AbandonSetup if self.pending.is_some() => self.fail_all(CANCELLED),
            SolverMessage::AbandonSetup => {}
        }
        self.needs_frame = true;
    }

    fn change_display(&mut self, display: DisplayOptions) {
        let old = std::mem::replace(&mut self.display, display);
        self.recompute.note_extras(old.extras, display.extras);
        if (old.slice.subject.field, old.slice.error)
            != (display.slice.subject.field, display.slice.error)
        {
            self.cache = DisplayCache::default();
        }
        if old.slice != display.slice {
            self.cache.strokes = Default::default();
        }
        if (old.slice, old.run) != (display.slice, display.run) {
            self.forget_snapshots();
        }
    }

    fn forget_snapshots(&mut self) {
        self.runs.iter_mut().for_each(Run::forget_snapshots);
        self.cache.forget_plane();
    }

    /// Applies new settings and publishes before the next step, which may be long. The step is taken
    /// in the same call, so that a stream of messages cannot starve it.
    fn work(&mut self) -> Result<()> {
        if let Some(request) = self.pending.clone() {
            self.apply(&request)?;
            self.pending = None;
            self.mark_busy(Some(Instant::now()));
        }
        if self.plan_recompute() {
            return Ok(());
        }
        self.publish_if_changed();
        if self.time_to_next_work() == Some(Duration::ZERO) {
            self.advance()?;
            self.publish_if_changed();
        }
        Ok(())
    }

    fn publish_if_changed(&mut self) {
        if std::mem::take(&mut self.needs_frame) {
            self.publish();
        }
    }

    fn starts_again_on_change(&self, spec: &Spec) -> bool {
        // A first source in an empty box should get its smooth start.
        let is_empty = self.running().all(|run| run.reading().energy == 0.0);
        spec.view.on_change == OnChange::Replay
            || self.playhead == 0.0
            || is_empty
            || self.runs.iter().any(Run::has_stopped)
    }

    fn apply(&mut self, request: &RunRequest) -> Result<()> {
        let change = request.pane_runs.change_from(&self.pane_runs);
        let cannot_continue = self.starts_again_on_change(request.pane_runs.spec());
        self.needs_frame = true;
        if request.kind >= UpdateKind::Replay
            || change == Change::Beginning
            || (change > Change::Probes && cannot_continue)
        {
            if request.kind == UpdateKind::Fresh || change > Change::Probes {
                self.cache = DisplayCache::default();
            }
            return self.replay(request);
        }
        self.runs
            .resize_with(request.pane_runs.panes.len(), Run::default);
        for (run, pane) in self.runs.iter_mut().zip(&request.pane_runs.panes) {
            run.apply(&pane.scenario)?;
        }
        self.pane_runs = Arc::clone(&request.pane_runs);

        if change > Change::Probes {
            self.forget_snapshots();
            self.playhead = self.earliest_time().unwrap_or(self.playhead);
            self.changed_at = Some(self.playhead);
        }
        self.plotter
            .send(PlotterMessage::Settings {
                pane_runs: Arc::clone(&self.pane_runs),
                label: request.label.clone(),
                accepted: self
                    .runs
                    .iter()
                    .map(|it| it.simulation().is_some())
                    .collect(),
            })
            .ok();
        self.send_present_samples();
        Ok(())
    }

    fn replay(&mut self, request: &RunRequest) -> Result<()> {
        // The old runs are dropped first, to free their memory. If the new ones are interrupted, nothing can continue.
        self.runs.clear();
        if let Some(pending) = &mut self.pending {
            pending.kind = pending.kind.max(UpdateKind::Replay);
        }
        let runs = request
            .pane_runs
            .panes
            .iter()
            .map(|pane| match pane.is_run() {
                true => Run::start(&pane.scenario, &self.shared.progress),
                false => Ok(Run::default()),
            });
        let runs = runs.collect::<Result<_>>()?;
        self.begin(request, runs);
        Ok(())
    }

    fn begin(&mut self, request: &RunRequest, runs: Vec<Run>) {
        (self.runs, self.pane_runs) = (runs, Arc::clone(&request.pane_runs));
        (self.playhead, self.changed_at, self.lagging) = (0.0, None, false);
        self.goal = self.recompute.take_goal();
        self.pass += 1;
        self.last_tick = Instant::now();
        if self.goal.is_none() && std::mem::take(&mut self.paused_at_end) {
            self.shared.playing.store(true, Ordering::Relaxed);
        }
        self.cache.forget_plane();
        let previous = match self.goal {
            _ if request.kind == UpdateKind::Fresh => PreviousPass::Nothing,
            Some(_) => PreviousPass::Unchanged,
            None => PreviousPass::Ended,
        };
        let pane_runs = Arc::clone(&self.pane_runs);
        self.plotter
            .send(PlotterMessage::Begin {
                pane_runs,
                previous,
            })
            .ok();
        self.send_present_samples();
    }

    /// Stops every run, with the reason in its pane.
    pub fn fail_all(&mut self, message: &str) {
        self.recompute = Recompute::default();
        let request = self.pending.take().unwrap_or_else(|| self.replay_request());
        self.begin(
            &request,
            request
                .pane_runs
                .panes
                .iter()
                .map(|_| Run::failed(message.to_owned()))
                .collect(),
        );
        self.needs_frame = false;
        without_panic(|| self.publish()).ok();
    }

    fn replay_request(&self) -> RunRequest {
        RunRequest {
            pane_runs: Arc::clone(&self.pane_runs),
            kind: UpdateKind::Replay,
            label: String::new(),
        }
    }

    fn sample(&self, pane: usize) -> Option<(usize, Sample)> {
        Some((
            pane,
            Sample::take(self.runs[pane].simulation()?, self.display.extras),
        ))
    }

    fn send_present_samples(&self) {
        let samples = (0..self.runs.len()).filter_map(|pane| self.sample(pane));
        self.plotter
            .send(PlotterMessage::Samples(samples.collect()))
            .ok();
    }

    fn running(&self) -> impl Iterator<Item = &Simulation> {
        self.runs.iter().filter_map(Run::running)
    }

    fn earliest_time(&self) -> Option<f64> {
        self.running()
            .map(|simulation| simulation.reading().time)
            .reduce(f64::min)
    }

    /// The run with the longest steps, whose times the others follow.
    fn coarsest_run(&self) -> Option<&Simulation> {
        self.running().max_by(|a, b| a.dt().total_cmp(&b.dt()))
    }
}
