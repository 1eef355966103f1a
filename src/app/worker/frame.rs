//! What the window asks to see, and what it is sent.

use std::{sync::Arc, time::Duration};

use super::{PaneRuns, Volume};
use crate::{
    analysis::{Extras, WallPictures},
    field::{Plane, Quantity, Slice},
    figure::{ColourScale, Subject},
    geometry::Face,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Look {
    pub subject: Subject,
    /// Show each run minus the exact solution.
    pub error: bool,
    pub arrows: bool,
    /// Blend between steps while playing.
    pub blend: bool,
    /// The run that the single-run views follow.
    pub run: usize,
    pub volume: bool,
    /// The wall whose pictures are wanted.
    pub wall: Option<Face>,
    pub extras: Extras,
}

/// All panes at one instant. It carries the settings that made it, and is drawn under those alone.
#[derive(Clone)]
pub(crate) struct Frame {
    pub pane_runs: Arc<PaneRuns>,
    pub look: Look,
    /// Counts the starts from t = 0.
    pub pass: u64,
    pub time: f64,
    pub scale: ColourScale,
    /// The length of the longest arrow.
    pub arrow_scale: f64,
    /// One for each of the lineup's.
    pub panes: Vec<PaneFrame>,
    pub vacancy: Option<Vacancy>,
    pub volume: Option<Arc<Volume>>,
    pub wall: Option<Arc<WallPictures>>,
    /// The largest value that any of the wall's pictures has held.
    pub wall_scale: f64,
    /// Whether the solver is slower than the pace asked for.
    pub lagging: bool,
    /// Whether the runs are paused, and have come to rest.
    pub at_rest: bool,
}

/// Why there is nothing to see on the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Vacancy {
    ZeroEverywhere,
    BetterOn(Plane),
}

#[derive(Clone, Default)]
pub(crate) struct PaneFrame {
    /// What was really computed.
    pub shot: Option<Shot>,
    /// For the eye alone: an earlier shot, and its weight beside `shot`.
    pub blend: Option<(Shot, f64)>,
    pub trouble: Option<Trouble>,
    /// `None` for the exact solution, a difference, or a run that could not start.
    pub status: Option<RunStatus>,
}

impl PaneFrame {
    /// A value as it is shown, where `read` takes it from one shot.
    pub fn blended(&self, read: impl Fn(&Shot) -> Option<f64>) -> Option<f64> {
        let now = read(self.shot.as_ref()?)?;
        let earlier = self
            .blend
            .as_ref()
            .and_then(|(shot, weight)| Some((read(shot)?, weight)));
        Some(earlier.map_or(now, |(earlier, weight)| now + weight * (earlier - now)))
    }
}

/// One pane's field at one time.
#[derive(Clone)]
pub(crate) struct Shot {
    pub time: f64,
    pub slice: Arc<Slice>,
    pub arrows: Option<Arc<Arrows>>,
    /// Its [`visible_peak`](crate::figure::visible_peak).
    pub peak: f64,
}

/// A vector's components in the plane.
pub(crate) struct Arrows {
    pub quantity: Quantity,
    pub components: [Slice; 2],
    pub peak: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trouble {
    pub kind: TroubleKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TroubleKind {
    /// The solver cannot run the scenario.
    Refused,
    BlewUp,
    Failed,
    /// The run goes on, but cannot give what is asked for.
    NothingToShow,
}

#[derive(Clone)]
pub(crate) struct RunStatus {
    pub step: u64,
    pub iterations: u32,
    /// A running mean.
    pub step_time: Duration,
    pub exact_mismatch: Option<String>,
    pub findings: Arc<[crate::check::Finding]>,
}
