//! The background threads: orders in, frames and plots out. It knows no egui.
//!
//! One thread steps the runs and reads their slices. A second keeps every sample and turns them
//! into plots, so that a slow fit holds up neither the solver nor the window. Frames and plots are
//! latest-wins, and nobody waits for anybody.

mod camera;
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
pub(crate) use pane_runs::{PaneRuns, PaneSetup};
pub(crate) use plots::{Plot, PlotRequest, Plots, WallFindings};
use plotter::{Note, Plotter};
use runner::Runner;
pub(crate) use volume::Volume;

use crate::support::{
    platform::{self, Instant},
    progress::{Progress, Stage},
};

/// Tells the window that there is something new.
pub(crate) type Waker = Arc<dyn Fn() + Send + Sync>;

/// New settings for the runs.
#[derive(Clone)]
pub(crate) struct RunRequest {
    pub pane_runs: Arc<PaneRuns>,
    pub manner: Manner,
    /// The change in a few words, for its mark on the plots.
    pub label: String,
}

/// How much a [`RunRequest`] disturbs, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Manner {
    /// Only the view has changed, which is no reason to break off a set-up.
    Cosmetic,
    /// Continue or replay, as the scenario says.
    Adjust,
    Replay,
    /// Another scene, which inherits nothing.
    Fresh,
}

enum Order {
    /// With the look that goes with it, since a plane may lie in the new box alone.
    RunRequest(RunRequest, Look),
    Look(Look),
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
    orders_taken: AtomicU64,
    busy_since: Mutex<Option<Instant>>,
    wake: Waker,
}

/// The window's end of the threads, which stop when it is dropped.
pub(crate) struct Worker {
    orders: Sender<Order>,
    notes: Sender<Note>,
    shared: Arc<Shared>,
    orders_sent: u64,
    /// The count of orders up to the last one that outdates a set-up.
    urgent: u64,
}

impl Worker {
    /// Shorter work is left to finish, or a drag would cancel every set-up and show nothing.
    const PATIENCE: Duration = Duration::from_millis(150);

    pub fn start(load: RunRequest, look: Look, wake: Waker) -> Self {
        let shared = Arc::new(Shared {
            frame: Latest(Mutex::default()),
            plots: Latest(Mutex::default()),
            progress: Progress::default(),
            playing: AtomicBool::new(true),
            setting_up: AtomicBool::new(false),
            orders_taken: AtomicU64::new(0),
            busy_since: Mutex::default(),
            wake,
        });
        let ((orders, order_queue), (notes, note_queue)) = (mpsc::channel(), mpsc::channel());
        let runner = Runner::new(load, look, Arc::clone(&shared), notes.clone());
        let plotter = Plotter::new(Arc::clone(&shared));
        platform::spawn(move || runner.serve(&order_queue));
        platform::spawn(move || plotter.serve(&note_queue));
        Self {
            orders,
            notes,
            shared,
            orders_sent: 0,
            urgent: 0,
        }
    }

    pub fn load(&mut self, load: RunRequest, look: Look) {
        let is_urgent = load.manner > Manner::Cosmetic;
        self.send(Order::RunRequest(load, look));
        if is_urgent {
            self.urgent = self.orders_sent;
        }
    }

    pub fn look(&mut self, look: Look) {
        self.send(Order::Look(look));
    }

    pub fn hold(&mut self, held: bool) {
        self.send(Order::Hold(held));
    }

    pub fn is_playing(&self) -> bool {
        self.shared.playing.load(Ordering::Relaxed)
    }

    pub fn play(&mut self, playing: bool) {
        self.shared.playing.store(playing, Ordering::Relaxed);
        self.send(Order::Play);
    }

    /// Pauses, after one step of the run whose steps are longest.
    pub fn step(&mut self) {
        self.shared.playing.store(false, Ordering::Relaxed);
        self.send(Order::Step);
    }

    /// Fits the colour scale to the present fields.
    pub fn fit_scale(&mut self) {
        self.send(Order::FitScale);
    }

    pub fn abandon_setup(&mut self) {
        self.send(Order::AbandonSetup);
        self.shared.progress.cancel();
    }

    pub fn plot(&self, request: PlotRequest) {
        self.notes.send(Note::Ask(request)).ok();
    }

    pub fn take_frame(&self) -> Option<Frame> {
        self.shared.frame.replace(None)
    }

    pub fn take_plots(&self) -> Option<Plots> {
        self.shared.plots.replace(None)
    }

    /// Interrupts long work that an order is waiting behind. Call it often.
    ///
    /// A step yields to any order, and is taken again. A set-up yields only to one that outdates it.
    pub fn hurry(&self) {
        let shared = &self.shared;
        let waiting = if shared.setting_up.load(Ordering::Relaxed) {
            self.urgent
        } else {
            self.orders_sent
        };
        if self.is_busy_for(Self::PATIENCE) && shared.orders_taken.load(Ordering::Relaxed) < waiting
        {
            shared.progress.cancel();
        }
    }

    /// How far a set-up has come, once it has taken longer than `patience`.
    pub fn long_setup(&self, patience: Duration) -> Option<Stage> {
        (self.shared.setting_up.load(Ordering::Relaxed) && self.is_busy_for(patience))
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

    fn send(&mut self, order: Order) {
        self.orders_sent += 1;
        self.orders.send(order).ok();
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.shared.progress.cancel();
    }
}

/// Runs `work`, and turns a panic in it into words for the user.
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
