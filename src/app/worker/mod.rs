//! The background threads: messages in, frames and plots out. They do not use egui.
//!
//! One thread steps the runs and reads their slices. A second keeps every sample and turns them
//! into plots, so that a slow fit holds up neither the solver nor the window. Frames and plots are
//! replaced by newer ones, so no thread waits for another. In a browser, one Web Worker does the
//! work of both.

#[cfg(browser)]
mod browser;
mod frame;
#[cfg(not(browser))]
mod native;
mod pane_runs;
mod plots;
mod plotter;
mod previous_pass;
mod run;
mod runner;
mod task;
#[cfg(test)]
mod tests;
mod volume;

use std::{
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering},
    },
    time::Duration,
};

#[cfg(browser)]
use browser::Connection;
#[cfg(browser)]
pub(crate) use browser::Job;
pub(crate) use frame::*;
#[cfg(not(browser))]
use native::Connection;
#[cfg(not(browser))]
pub(crate) use native::Job;
pub(crate) use pane_runs::PaneRuns;
pub(crate) use plots::{Plot, Plots, WallReadings};
pub(crate) use task::{ExportContent, ExportTask, StudyTask};
pub(crate) use volume::Volume;

use crate::{
    figure::PlotRequest,
    support::{
        platform::Instant,
        progress::{Progress, Stage},
    },
};

/// Tells the window that there is something new.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

const CANCELLED: &str = "the set-up was cancelled";

/// New settings for the runs.
#[derive(Clone)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct RunRequest {
    #[cfg_attr(browser, serde(with = "browser::pane_runs"))]
    pub pane_runs: Arc<PaneRuns>,
    pub kind: UpdateKind,
    /// The change in a few words, for its mark on the plots.
    pub label: String,
}

/// What a [`RunRequest`] does to the runs, from the mildest to the most drastic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum UpdateKind {
    /// Only the view has changed, which is no reason to break off a set-up.
    ViewOnly,
    /// Continue or replay, as the scenario says.
    Adjust,
    Replay,
    /// Another document was opened, so nothing of the old runs is kept.
    Fresh,
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
enum SolverMessage {
    /// It carries its display options, since their plane may lie outside the old box.
    Runs(RunRequest, DisplayOptions),
    Display(DisplayOptions),
    /// Whether a control is being dragged.
    Hold(bool),
    /// Whether the window is out of sight, so that the runs wait.
    Hide(bool),
    /// `Shared::playing` has changed.
    Play,
    Step,
    FitScale,
    AbandonSetup,
}

/// The solver or the plotter, apart from the thread that it runs on.
trait Service {
    type Message;

    /// `None` if there is no work until a message comes.
    fn time_to_next_work(&self) -> Option<Duration>;

    /// Takes the messages, and does one short piece of work.
    fn turn(&mut self, messages: impl Iterator<Item = Self::Message>);
}

/// A value that replaces the one before, whether or not that was taken.
struct Latest<T>(Mutex<Option<T>>);

impl<T> Latest<T> {
    fn get(&self) -> Option<T>
    where
        T: Copy,
    {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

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
    busy_since: Latest<Instant>,
    wake: Waker,
}

impl Shared {
    fn new(progress: Progress, wake: Waker) -> Arc<Self> {
        Arc::new(Self {
            frame: Latest(Mutex::default()),
            plots: Latest(Mutex::default()),
            progress,
            playing: AtomicBool::new(true),
            setting_up: AtomicBool::new(false),
            messages_taken: AtomicU64::new(0),
            busy_since: Latest(Mutex::default()),
            wake,
        })
    }

    /// Zero while the solver is idle.
    fn busy_time(&self) -> Duration {
        (self.busy_since.get()).map_or(Duration::ZERO, |since| since.elapsed())
    }
}

/// The window's end of the threads, which stop when it is dropped.
pub(crate) struct Worker {
    connection: Connection,
    shared: Arc<Shared>,
    messages_sent: u64,
    /// `messages_sent` as of the last message that makes a set-up in progress useless.
    urgent: u64,
}

impl Worker {
    /// Shorter work is left to finish, or a drag would cancel every set-up and show nothing.
    const INTERRUPT_AFTER: Duration = Duration::from_millis(150);

    pub fn start(request: RunRequest, display: DisplayOptions, wake: Waker) -> Self {
        let shared = Shared::new(Progress::default(), wake);
        Self {
            connection: Connection::open(request, display, &shared),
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

    pub fn hide(&mut self, hidden: bool) {
        self.send(SolverMessage::Hide(hidden));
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
        self.connection.abandon_setup();
    }

    pub fn plot(&mut self, request: PlotRequest) {
        self.connection.plot(request);
    }

    pub fn take_frame(&mut self) -> Option<Frame> {
        self.connection.take_frame()
    }

    pub fn take_plots(&self) -> Option<Plots> {
        self.connection.take_plots()
    }

    /// Interrupts long work that a message is waiting behind. Call it often.
    ///
    /// Any message interrupts a step, which is then repeated. Only new settings interrupt a set-up.
    pub fn interrupt_if_waiting(&mut self) {
        let taken = self.shared.messages_taken.load(Ordering::Relaxed);
        let waiting = if self.shared.setting_up.load(Ordering::Relaxed) {
            self.urgent
        } else {
            self.messages_sent
        };
        if self.is_busy_for(Self::INTERRUPT_AFTER) && taken < waiting {
            self.connection.interrupt();
        }
    }

    /// Whether the solver has a message to take or a set-up to finish, which the window must watch.
    pub fn is_behind(&self) -> bool {
        self.shared.messages_taken.load(Ordering::Relaxed) < self.messages_sent
            || self.shared.setting_up.load(Ordering::Relaxed)
    }

    /// How far a set-up has come, once it has taken longer than `delay`.
    pub fn long_setup(&self, delay: Duration) -> Option<Stage> {
        (self.shared.setting_up.load(Ordering::Relaxed) && self.is_busy_for(delay))
            .then(|| self.shared.progress.stage())
    }

    fn is_busy_for(&self, time: Duration) -> bool {
        self.shared.busy_time() > time
    }

    fn send(&mut self, message: SolverMessage) {
        self.messages_sent += 1;
        self.connection.send(message);
    }
}

/// Runs `work`, and turns a panic in it into a message for the user.
fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        own_fault(cause.unwrap_or("no cause given"))
    })
}

fn own_fault(cause: &str) -> String {
    format!("moltscope met a fault of its own ({cause}); the scenario is intact")
}
