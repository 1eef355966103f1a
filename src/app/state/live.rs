//! The window's side of the running solver: what it has asked for, and what has come.

use super::Timeline;
use crate::{
    app::worker::{Frame, Look, Manner, PlotRequest, Plots, RunRequest, Waker, Worker},
    scenario::PlotKind,
};

pub(in crate::app) struct Live {
    pub worker: Worker,
    pub timeline: Timeline,
    latest: Option<Frame>,
    /// A frame from the timeline that is shown in place of the latest.
    scrubbed: Option<Frame>,
    plots: Option<Plots>,
    /// Whatever comes with an earlier revision belongs to another scene.
    first_revision: u64,
    look: Look,
    request: Option<PlotRequest>,
    held: bool,
}

impl Live {
    pub fn start(load: RunRequest, look: Look, wake: Waker) -> Self {
        Self {
            first_revision: load.pane_runs.revision,
            worker: Worker::start(load, look, wake),
            timeline: Timeline::default(),
            latest: None,
            scrubbed: None,
            plots: None,
            look,
            request: None,
            held: false,
        }
    }

    pub fn frame(&self) -> Option<&Frame> {
        self.scrubbed.as_ref().or(self.latest.as_ref())
    }

    pub fn is_scrubbing(&self) -> bool {
        self.scrubbed.is_some()
    }

    pub fn plots(&self, kind: PlotKind) -> Option<&Plots> {
        self.plots
            .as_ref()
            .filter(|plots| plots.request.kind == kind)
    }

    pub fn poll(&mut self) {
        self.worker.hurry();
        if let Some(frame) = self
            .worker
            .take_frame()
            .filter(|frame| frame.pane_runs.revision >= self.first_revision)
        {
            self.timeline.push(&frame);
            self.latest = Some(frame);
        }
        if let Some(plots) = self
            .worker
            .take_plots()
            .filter(|plots| plots.pane_runs.revision >= self.first_revision)
        {
            self.plots = Some(plots);
        }
    }

    pub fn load(&mut self, load: RunRequest, look: Look) {
        if load.manner == Manner::Fresh {
            (self.latest, self.plots, self.first_revision) = (None, None, load.pane_runs.revision);
            self.timeline = Timeline::default();
        }
        if load.manner > Manner::Cosmetic {
            self.scrubbed = None;
        }
        self.worker.load(load, look);
        self.scrubbed.take_if(|_| self.look != look);
        self.look = look;
    }

    pub fn watch(&mut self, look: Look, request: PlotRequest) {
        if std::mem::replace(&mut self.look, look) != look {
            self.scrubbed = None;
            self.worker.look(look);
        }
        if self.request.as_ref() != Some(&request) {
            self.worker.plot(request.clone());
            self.request = Some(request);
        }
    }

    pub fn hold(&mut self, held: bool) {
        if std::mem::replace(&mut self.held, held) != held {
            self.worker.hold(held);
        }
    }

    pub fn play(&mut self, playing: bool) {
        self.scrubbed = None;
        self.worker.play(playing);
    }

    pub fn step(&mut self) {
        self.scrubbed = None;
        self.worker.step();
    }

    pub fn scrub(&mut self, time: f64) {
        if self.worker.is_playing() {
            self.worker.play(false);
        }
        self.scrubbed = self.timeline.before_the_end(time).cloned();
    }
}
