//! The solver's thread: it takes orders, and keeps the runs in step with the settings.

mod pace;
mod publish;

use std::{
    sync::{
        Arc, PoisonError,
        atomic::Ordering,
        mpsc::{Receiver, RecvTimeoutError, Sender},
    },
    time::Duration,
};

use publish::Exposure;

use super::{
    Look, Manner, Order, PaneRuns, RunRequest, Shared, plotter::Note, run::Run, without_panic,
};
use crate::{
    analysis::Sample,
    scenario::OnChange,
    simulation::{Change, Simulation},
    support::{error::Result, platform::Instant},
};

pub(super) struct Runner {
    shared: Arc<Shared>,
    notes: Sender<Note>,
    pane_runs: Arc<PaneRuns>,
    /// Settings that the runs do not have yet. An interruption leaves them here.
    pending: Option<RunRequest>,
    look: Look,
    held: bool,
    /// One for each pane, and empty where the pane is no run.
    runs: Vec<Run>,
    pass: u64,
    /// The time that is shown. A run may be up to a step ahead of it.
    playhead: f64,
    /// Where a paused run is still to go.
    goal: Option<f64>,
    /// Whether the pause is the scene's own, so that a replay should play.
    paused_at_end: bool,
    last_tick: Instant,
    lagging: bool,
    exposure: Exposure,
    needs_frame: bool,
}

impl Runner {
    const TICK: Duration = Duration::from_millis(16);

    pub fn new(load: RunRequest, look: Look, shared: Arc<Shared>, notes: Sender<Note>) -> Self {
        Self {
            shared,
            notes,
            pane_runs: Arc::clone(&load.pane_runs),
            pending: Some(load),
            look,
            held: false,
            runs: Vec::new(),
            pass: 0,
            playhead: 0.0,
            goal: None,
            paused_at_end: false,
            last_tick: Instant::now(),
            lagging: false,
            exposure: Exposure::default(),
            needs_frame: false,
        }
    }

    pub fn serve(mut self, orders: &Receiver<Order>) {
        loop {
            let first = match self.time_to_next_work() {
                Some(wait) => orders.recv_timeout(wait),
                None => orders.recv().map_err(|_| RecvTimeoutError::Disconnected),
            };
            if matches!(first, Err(RecvTimeoutError::Disconnected)) {
                return;
            }
            self.shared.progress.resume();
            for order in first.into_iter().chain(orders.try_iter()) {
                self.shared.orders_taken.fetch_add(1, Ordering::Relaxed);
                self.take(order);
            }
            self.mark_busy(Some(Instant::now()));
            // The only error is an interruption, and the order behind it is waiting.
            if let Err(message) = without_panic(|| self.work().ok()) {
                self.give_up(&message);
            }
            self.mark_busy(None);
        }
    }

    fn mark_busy(&self, since: Option<Instant>) {
        self.shared
            .setting_up
            .store(self.pending.is_some(), Ordering::Relaxed);
        *self
            .shared
            .busy_since
            .lock()
            .unwrap_or_else(PoisonError::into_inner) = since;
    }

    fn time_to_next_work(&self) -> Option<Duration> {
        if self.pending.is_some() || self.needs_frame || self.goal.is_some() {
            return Some(Duration::ZERO);
        }
        self.is_moving()
            .then(|| Self::TICK.saturating_sub(self.last_tick.elapsed()))
    }

    fn take(&mut self, order: Order) {
        match order {
            Order::RunRequest(mut load, look) => {
                self.change_look(look);
                if let Some(overtaken) = self.pending.take() {
                    load.manner = load.manner.max(overtaken.manner);
                    if load.label.is_empty() {
                        load.label = overtaken.label;
                    }
                }
                self.pending = Some(load);
            }
            Order::Look(look) => self.change_look(look),
            Order::Hold(held) => self.held = held,
            Order::Play => self.play_or_pause(),
            Order::Step => self.aim_at_next_step(),
            Order::FitScale => self.exposure = Exposure::default(),
            Order::AbandonSetup if self.pending.is_some() => {
                self.give_up("the set-up was cancelled")
            }
            Order::AbandonSetup => {}
        }
        self.needs_frame = true;
    }

    fn change_look(&mut self, look: Look) {
        let old = std::mem::replace(&mut self.look, look);
        if (old.subject.field, old.error) != (look.subject.field, look.error) {
            self.exposure = Exposure::default();
        }
        if (old.subject, old.error, old.arrows, old.run)
            != (look.subject, look.error, look.arrows, look.run)
        {
            self.forget_shots();
        }
    }

    fn forget_shots(&mut self) {
        self.runs.iter_mut().for_each(Run::forget_shots);
        self.exposure.forget_plane();
    }

    /// Orders are answered before the next step, which may be long, and do not keep it from its turn.
    fn work(&mut self) -> Result<()> {
        if let Some(load) = self.pending.clone() {
            self.load(&load)?;
            self.pending = None;
            self.mark_busy(Some(Instant::now()));
        }
        self.publish_news();
        if self.time_to_next_work() == Some(Duration::ZERO) {
            self.advance()?;
            self.publish_news();
        }
        Ok(())
    }

    fn publish_news(&mut self) {
        if std::mem::take(&mut self.needs_frame) {
            self.publish();
        }
    }

    fn load(&mut self, load: &RunRequest) -> Result<()> {
        let change = load.pane_runs.change_from(&self.pane_runs);
        let cannot_continue = load.pane_runs.spec().view.on_change == OnChange::Replay
            || self.playhead == 0.0
// A first source in an empty box should get its smooth start.
|| self.living().all(|run| run.reading().energy == 0.0)
            || self.runs.iter().any(Run::has_stopped);
        self.needs_frame = true;
        if load.manner >= Manner::Replay
            || change == Change::Beginning
            || (change > Change::Probes && cannot_continue)
        {
            if load.manner == Manner::Fresh || change > Change::Probes {
                self.exposure = Exposure::default();
            }
            return self.replay(load);
        }
        self.runs
            .resize_with(load.pane_runs.panes.len(), Run::default);
        for (run, pane) in self.runs.iter_mut().zip(&load.pane_runs.panes) {
            run.apply(&pane.scenario)?;
        }
        self.pane_runs = Arc::clone(&load.pane_runs);
        let mut mark = None;
        if change > Change::Probes {
            self.forget_shots();
            self.playhead = self.earliest_time().unwrap_or(self.playhead);
            mark = Some(load.label.clone());
        }
        self.notes
            .send(Note::Settings {
                pane_runs: Arc::clone(&self.pane_runs),
                mark,
            })
            .ok();
        self.send_present_samples();
        Ok(())
    }

    fn replay(&mut self, load: &RunRequest) -> Result<()> {
        // The old runs go first, to make room. If the new ones are interrupted, nothing can continue.
        self.runs.clear();
        if let Some(pending) = &mut self.pending {
            pending.manner = pending.manner.max(Manner::Replay);
        }
        let runs = load.pane_runs.panes.iter().map(|pane| match pane.is_run() {
            true => Run::start(&pane.scenario, &self.shared.progress),
            false => Ok(Run::default()),
        });
        let runs = runs.collect::<Result<_>>()?;
        self.begin(load, runs);
        Ok(())
    }

    fn begin(&mut self, load: &RunRequest, runs: Vec<Run>) {
        (self.runs, self.pane_runs) = (runs, Arc::clone(&load.pane_runs));
        (self.playhead, self.goal, self.lagging) = (0.0, None, false);
        self.pass += 1;
        self.last_tick = Instant::now();
        if std::mem::take(&mut self.paused_at_end) {
            self.shared.playing.store(true, Ordering::Relaxed);
        }
        self.exposure.forget_plane();
        let pane_runs = Arc::clone(&self.pane_runs);
        self.notes
            .send(Note::Begin {
                pane_runs,
                keeps_ghost: load.manner != Manner::Fresh,
            })
            .ok();
        self.send_present_samples();
    }

    /// Stops every run, with the reason in its pane.
    fn give_up(&mut self, message: &str) {
        let load = self.pending.take().unwrap_or_else(|| self.replay_order());
        self.begin(
            &load,
            load.pane_runs
                .panes
                .iter()
                .map(|_| Run::failed(message.to_owned()))
                .collect(),
        );
        self.needs_frame = false;
        without_panic(|| self.publish()).ok();
    }

    fn replay_order(&self) -> RunRequest {
        RunRequest {
            pane_runs: Arc::clone(&self.pane_runs),
            manner: Manner::Replay,
            label: String::new(),
        }
    }

    fn sample(&self, pane: usize) -> Option<(usize, Sample)> {
        Some((
            pane,
            Sample::take(self.runs[pane].simulation()?, self.look.extras),
        ))
    }

    fn send_present_samples(&self) {
        let samples = (0..self.runs.len()).filter_map(|pane| self.sample(pane));
        self.notes.send(Note::Samples(samples.collect())).ok();
    }

    fn living(&self) -> impl Iterator<Item = &Simulation> {
        self.runs.iter().filter_map(Run::alive)
    }

    fn earliest_time(&self) -> Option<f64> {
        self.living()
            .map(|simulation| simulation.reading().time)
            .reduce(f64::min)
    }

    /// The run with the longest steps, whose times the others follow.
    fn lead(&self) -> Option<&Simulation> {
        self.living().max_by(|a, b| a.dt().total_cmp(&b.dt()))
    }
}
