//! The background threads: messages in, frames and plots out. They do not use egui.
//!
//! One thread steps the runs and reads their slices. A second keeps every sample and turns them
//! into plots, so that a slow fit holds up neither the solver nor the window. Frames and plots are
//! replaced by newer ones, so no thread waits for another.

mod frame;
mod job;
mod pane_runs;
mod plots;
mod plotter;
mod previous_pass;
mod run;
mod runner;

#[cfg(test)]
mod tests;
mod volume;

use std::{
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering},
        mpsc::{self, Sender},
    },
    time::Duration,
};

pub(crate) use frame::*;
pub(crate) use job::Job;
pub(crate) use pane_runs::PaneRuns;
pub(crate) use plots::{Plot, Plots, WallReadings};
use plotter::{Plotter, PlotterMessage};
use runner::Runner;
pub(crate) use volume::Volume;

use crate::{
    figure::PlotRequest,
    support::{
        platform::{self, Instant},
        progress::{Progress, Stage},
    },
};

/// Tells the window that there is something new.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

/// New settings for the runs.
#[derive(Clone)]
pub(crate) struct RunRequest {
    pub pane_runs: Arc<PaneRuns>,
    pub kind: UpdateKind,
    /// The change in a few words, for its mark on the plots.
    pub label: String,
}

/// What a [`RunRequest`] does to the runs, from the mildest to the most drastic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum UpdateKind {
    /// Only the view has changed, which is no reason to break off a set-up.
    ViewOnly,
    /// Continue or replay, as the scenario says.
    Adjust,
    Replay,
    /// Another document was opened, so nothing of the old runs is kept.
    Fresh,
}

enum SolverMessage {
    /// It carries its display options, since their plane may lie outside the old box.
    Runs(RunRequest, DisplayOptions),
    Display(DisplayOptions),
    /// Whether a control is being dragged.
    Hold(bool),
    /// `Shared::playing` has changed.
    Play,
    Step,
    FitScale,
    AbandonSetup,
}

/// A value that replaces the one before, whether or not that was taken.
struct Latest<T>(Mutex<Option<T>>);

impl<T> Latest<T> {
    fn replace(&self, value: Option<T>) -> Option<T> {
        std::mem::replace(
            &mut self.0.lock().unwrap_or_else(PoisonError::into_inner),
            value,
        )
    }
}

struct Shared {
    frame: Latest<Frame>,
    plots: Latest<Plots>,
    progress: Progress,
    playing: AtomicBool,
    setting_up: AtomicBool,
    messages_taken: AtomicU64,
    busy_since: Mutex<Option<Instant>>,
    wake: Waker,
}

/// The window's end of the threads, which stop when it is dropped.
pub(crate) struct Worker {
    solver: Sender<SolverMessage>,
    plotter: Sender<PlotterMessage>,
    shared: Arc<Shared>,
    messages_sent: u64,
    /// `messages_sent` as of the last message that makes a set-up in progress useless.
    urgent: u64,
}

impl Worker {
    /// Shorter work is left to finish, or a drag would cancel every set-up and show nothing.
    const INTERRUPT_AFTER: Duration = Duration::from_millis(150);

    pub fn start(request: RunRequest, display: DisplayOptions, wake: Waker) -> Self {
        let shared = Arc::new(Shared {
            frame: Latest(Mutex::default()),
            plots: Latest(Mutex::default()),
            progress: Progress::default(),
            playing: AtomicBool::new(true),
            setting_up: AtomicBool::new(false),
            messages_taken: AtomicU64::new(0),
            busy_since: Mutex::default(),
            wake,
        });
        let ((solver, solver_queue), (plotter, plotter_queue)) = (mpsc::channel(), mpsc::channel());
        let runner = Runner::new(request, display, Arc::clone(&shared), plotter.clone());
        let history = Plotter::new(Arc::clone(&shared));
        platform::spawn(move || runner.serve(&solver_queue));
        platform::spawn(move || history.serve(&plotter_queue));
        Self {
            solver,
            plotter,
            shared,
            messages_sent: 0,
            urgent: 0,
        }
    }

    pub fn request_runs(&mut self, request: RunRequest, display: DisplayOptions) {
        let is_urgent = request.kind > UpdateKind::ViewOnly;
        self.send(SolverMessage::Runs(request, display));
        if is_urgent {
            self.urgent = self.messages_sent;
        }
    }

    pub fn set_display(&mut self, display: DisplayOptions) {
        self.send(SolverMessage::Display(display));
    }

    pub fn hold(&mut self, held: bool) {
        self.send(SolverMessage::Hold(held));
    }

    pub fn is_playing(&self) -> bool {
        self.shared.playing.load(Ordering::Relaxed)
    }

    pub fn play(&mut self, playing: bool) {
        self.shared.playing.store(playing, Ordering::Relaxed);
        self.send(SolverMessage::Play);
    }

    /// Pauses, after one step of the run whose steps are longest.
    pub fn step(&mut self) {
        self.shared.playing.store(false, Ordering::Relaxed);
        self.send(SolverMessage::Step);
    }

    /// Fits the colour scale to the present fields.
    pub fn fit_scale(&mut self) {
        self.send(SolverMessage::FitScale);
    }

    pub fn abandon_setup(&mut self) {
        self.send(SolverMessage::AbandonSetup);
        self.shared.progress.cancel();
    }

    pub fn plot(&self, request: PlotRequest) {
        self.plotter.send(PlotterMessage::Request(request)).ok();
    }

    pub fn take_frame(&self) -> Option<Frame> {
        self.shared.frame.replace(None)
    }

    pub fn take_plots(&self) -> Option<Plots> {
        self.shared.plots.replace(None)
    }

    /// Interrupts long work that a message is waiting behind. Call it often.
    ///
    /// Any message interrupts a step, which is then repeated. Only new settings interrupt a set-up.
    pub fn interrupt_if_waiting(&self) {
        let shared = &self.shared;
        let waiting = if shared.setting_up.load(Ordering::Relaxed) {
            self.urgent
        } else {
            self.messages_sent
        };
        if self.is_busy_for(Self::INTERRUPT_AFTER)
            && shared.messages_taken.load(Ordering::Relaxed) < waiting
        {
            shared.progress.cancel();
        }
    }

    /// How far a set-up has come, once it has taken longer than `delay`.
    pub fn long_setup(&self, delay: Duration) -> Option<Stage> {
        (self.shared.setting_up.load(Ordering::Relaxed) && self.is_busy_for(delay))
            .then(|| self.shared.progress.stage())
    }

    fn is_busy_for(&self, time: Duration) -> bool {
        let since = *self
            .shared
            .busy_since
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        since.is_some_and(|since| since.elapsed() > time)
    }

    fn send(&mut self, message: SolverMessage) {
        self.messages_sent += 1;
        self.solver.send(message).ok();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.shared.progress.cancel();
    }
}

/// Runs `work`, and turns a panic in it into a message for the user.
fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        format!(
            "moltscope met a fault of its own ({}); the scenario is intact",
            cause.unwrap_or("no cause given")
        )
    })
}
