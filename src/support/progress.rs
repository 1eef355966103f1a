//! Watching and interrupting long work from another thread.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, Ordering},
};

use crate::support::error::{Error, Result};

/// A handle shared between long work and whoever waits for it. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    cancelled: Arc<AtomicBool>,
    stage: Arc<Mutex<Stage>>,
    /// Is told of each report. A Web Worker shares no memory with the page that waits for it.
    observer: Option<fn(Stage)>,
}

/// What the work is doing, and how far it has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stage {
    pub label: &'static str,
    pub fraction: f64,
}

impl Progress {
    /// Makes the work stop soon with [`Error::Interrupted`], until [`Progress::resume`] is called.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// The share of the present stage that is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.stage().fraction
    }

    /// Clears a cancellation. An interrupted step changed nothing, so it can be taken again.
    ///
    /// ```
    /// # use moltscope::{Error, Progress, Scenario, Simulation};
    /// let progress = Progress::default();
    /// let mut simulation = Simulation::with_progress(&Scenario::preset("cavity")?, &progress)?;
    /// progress.cancel();
    /// assert!(matches!(simulation.step(), Err(Error::Interrupted)));
    /// progress.resume();
    /// assert_eq!(simulation.step()?.step, 1);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn resume(&self) {
        self.cancelled.store(false, Ordering::Relaxed);
    }

    #[cfg(browser)]
    pub(crate) fn observed(observer: fn(Stage)) -> Self {
        Self {
            observer: Some(observer),
            ..Self::default()
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    /// Publishes the stage, and fails if the work was cancelled.
    pub(crate) fn report(&self, label: &'static str, fraction: f64) -> Result<()> {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = Stage { label, fraction };
        if let Some(observer) = self.observer {
            observer(Stage { label, fraction });
        }
        self.check()
    }

    pub(crate) fn stage(&self) -> Stage {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A handle for a part of the work: cancelled with this one, but with a stage of its own.
    pub(crate) fn for_part(&self) -> Self {
        Self {
            cancelled: Arc::clone(&self.cancelled),
            ..Self::default()
        }
    }
}
