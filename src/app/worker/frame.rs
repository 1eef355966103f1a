//! What the window asks to see, and what it is sent.

use std::{sync::Arc, time::Duration};

use super::{PaneRuns, Volume};
use crate::{
    analysis::{Extras, WallPictures},
    check::Finding,
    field::{Plane, Slice},
    figure::{
        ColourScale, PaneFigure, SliceFigure, SliceRequest, Snapshot, StrokeScales, sentence,
    },
    geometry::Face,
};

/// What the solver thread is to read from the runs for each frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct DisplayOptions {
    pub slice: SliceRequest,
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
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Frame {
    #[cfg_attr(browser, serde(with = "super::browser::pane_runs"))]
    pub pane_runs: Arc<PaneRuns>,
    pub display: DisplayOptions,
    /// Counts the starts from t = 0.
    pub pass: u64,
    pub time: f64,
    /// When a setting was last changed in the course of this pass.
    pub changed_at: Option<f64>,
    pub scale: ColourScale,
    pub stroke_scales: StrokeScales,
    /// One for each of the pane setups.
    pub panes: Vec<PaneFrame>,
    pub empty_slice: Option<EmptySlice>,
    pub volume: Option<Arc<Volume>>,
    pub wall: Option<Arc<WallPictures>>,
    /// The largest value that any of the wall's pictures has held.
    pub wall_scale: f64,
    /// Whether the solver is slower than the pace asked for.
    pub lagging: bool,
    /// Whether the runs are paused, and have come to rest.
    pub at_rest: bool,
    /// Whether an edit would start them from t = 0.
    pub starts_again_on_change: bool,
}

impl Frame {
    /// Each finding once, as a sentence that names its panes unless every run has it.
    pub fn warnings(&self, wanted: impl Fn(&Finding) -> bool) -> Vec<String> {
        let runs: Vec<_> = (self.pane_runs.panes.iter().zip(&self.panes))
            .filter_map(|(setup, pane)| Some((&*setup.label, &pane.status.as_ref()?.findings)))
            .collect();
        let mut lines = Vec::new();
        for finding in runs
            .iter()
            .flat_map(|(_, findings)| findings.iter())
            .filter(|finding| wanted(finding))
        {
            let sharing = runs
                .iter()
                .filter(|(_, findings)| findings.contains(finding));
            let labels: Vec<&str> = sharing.map(|(label, _)| *label).collect();
            let text = sentence(&finding.to_string());
            let line = match labels.len() == runs.len() {
                true => text,
                false => format!("Pane “{}”: {text}", labels.join("”, “")),
            };
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        lines
    }

    /// The time of what a pane shows, which may lie between two steps.
    pub fn time_of(&self, pane: usize) -> f64 {
        (self.panes[pane].blended(|snapshot| Some(snapshot.time))).unwrap_or(self.time)
    }

    /// Whether the panes can be at different times: their steps differ, or one has stopped.
    pub fn has_several_times(&self) -> bool {
        let runs = self.pane_runs.panes.iter().filter(|pane| pane.is_run());
        let mut steps = runs.map(|run| run.spec().dt());
        let has_stopped = |pane: &PaneFrame| pane.problem.is_some() && pane.snapshot.is_some();
        steps
            .next()
            .is_some_and(|first| steps.any(|dt| dt != first))
            || self.panes.iter().any(has_stopped)
    }

    /// The frame as it is saved: only real steps, each under its own time.
    pub fn figure(&self) -> SliceFigure<'_> {
        let panes = self.pane_runs.panes.iter().zip(&self.panes).enumerate();
        let panes = panes.map(|(index, (setup, pane))| PaneFigure {
            setup,
            index,
            frame_time: self.time,
            snapshot: pane.snapshot.as_ref(),
            problem: pane.problem.as_ref().map(|it| it.message.clone()),
        });
        SliceFigure {
            spec: self.pane_runs.spec(),
            request: self.display.slice,
            scale: self.scale,
            panes: panes.collect(),
            columns: None,
            changed_at: self.changed_at,
        }
    }
}

/// Why there is nothing to see on the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum EmptySlice {
    ZeroEverywhere,
    BetterOn(Plane),
}

#[derive(Clone, Default)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PaneFrame {
    /// What was really computed.
    pub snapshot: Option<Snapshot>,
    /// Only for smooth motion on screen: an earlier snapshot, and its weight beside `snapshot`.
    pub blend: Option<(Snapshot, f64)>,
    pub problem: Option<Problem>,
    /// `None` for the exact solution, a difference, or a run that could not start.
    pub status: Option<RunStatus>,
}

impl PaneFrame {
    /// The whole slice as it is shown, under the time that it stands for.
    pub(super) fn blended_snapshot(&self) -> Option<Snapshot> {
        let (now, Some((earlier, weight))) = (self.snapshot.as_ref()?, &self.blend) else {
            return self.snapshot.clone();
        };
        let (mut slice, mix) = (Slice::clone(&now.slice), |a: f64, b: f64| {
            a + weight * (b - a)
        });
        let values = slice.values.iter_mut().zip(&earlier.slice.values);
        values.for_each(|(value, &earlier)| *value = mix(*value, earlier));
        Some(Snapshot::new(mix(now.time, earlier.time), slice))
    }

    /// A value as it is shown, where `read` takes it from one snapshot.
    pub fn blended(&self, read: impl Fn(&Snapshot) -> Option<f64>) -> Option<f64> {
        let now = read(self.snapshot.as_ref()?)?;
        let earlier = self
            .blend
            .as_ref()
            .and_then(|(snapshot, weight)| Some((read(snapshot)?, weight)));
        Some(earlier.map_or(now, |(earlier, weight)| now + weight * (earlier - now)))
    }
}

/// Why a pane shows a message.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Problem {
    pub kind: ProblemKind,
    pub message: String,
}

impl Problem {
    pub(super) fn nothing_to_show(message: impl ToString) -> Self {
        Self {
            kind: ProblemKind::NothingToShow,
            message: message.to_string(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum ProblemKind {
    /// The solver cannot run the scenario.
    Refused,
    BlewUp,
    Failed,
    /// The run goes on, but cannot give what is asked for.
    NothingToShow,
}

#[derive(Clone)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct RunStatus {
    pub step: u64,
    pub iterations: u32,
    /// A running mean.
    pub step_time: Duration,
    pub exact_mismatch: Option<String>,
    pub findings: Arc<[Finding]>,
}
