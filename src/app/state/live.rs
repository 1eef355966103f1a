//! The window's side of the running solver: what it has asked for, and what has come.

use super::Timeline;
use crate::{
    app::worker::{DisplayOptions, Frame, Plots, RunRequest, UpdateKind, Waker, Worker},
    figure::PlotRequest,
    scenario::PlotKind,
};

pub(in crate::app) struct Live {
    pub worker: Worker,
    pub timeline: Timeline,
    latest: Option<Frame>,
    /// A frame from the timeline that is shown in place of the latest.
    scrubbed: Option<Frame>,
    plots: Option<Plots>,
    /// Frames and plots with an earlier revision belong to another document.
    pub first_revision: u64,
    display: DisplayOptions,
    plot_request: Option<PlotRequest>,
    held: bool,
    is_hidden: bool,
    /// Set when a change of view has ended a look back, until the user has been told.
    pub left_the_past: bool,
}

impl Live {
    pub fn start(request: RunRequest, display: DisplayOptions, wake: Waker) -> Self {
        Self {
            first_revision: request.pane_runs.revision,
            worker: Worker::start(request, display, wake),
            timeline: Timeline::default(),
            latest: None,
            scrubbed: None,
            plots: None,
            display,
            plot_request: None,
            held: false,
            is_hidden: false,
            left_the_past: false,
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
        self.worker.interrupt_if_waiting();
        if let Some(frame) = self
            .worker
            .take_frame()
            .filter(|frame| frame.pane_runs.revision >= self.first_revision)
        {
            self.timeline.push(&frame);
            self.latest = Some(frame);
        }
        if let Some(mut plots) = self
            .worker
            .take_plots()
            .filter(|plots| plots.pane_runs.revision >= self.first_revision)
        {
            super::words::plots_in_words(plots.pane_runs.spec(), &mut plots.drawn);
            self.plots = Some(plots);
        }
    }

    pub fn request_runs(&mut self, request: RunRequest, display: DisplayOptions) {
        if request.kind == UpdateKind::Fresh {
            (self.latest, self.plots, self.first_revision) =
                (None, None, request.pane_runs.revision);
            self.timeline = Timeline::default();
        }
        if request.kind > UpdateKind::ViewOnly {
            self.scrubbed = None;
        }
        self.worker.request_runs(request, display);
        self.set_display(display);
    }

    /// Says whether it has changed. A look back ends only if the kept frames cannot show the change.
    fn set_display(&mut self, display: DisplayOptions) -> bool {
        let old = std::mem::replace(&mut self.display, display);
        let drawn = |it: DisplayOptions| (it.slice, it.run, it.volume);
        self.left_the_past |= self
            .scrubbed
            .take_if(|_| drawn(old) != drawn(display))
            .is_some();
        old != display
    }

    pub fn watch(&mut self, display: DisplayOptions, request: PlotRequest) {
        if self.set_display(display) {
            self.worker.set_display(display);
        }
        if self.plot_request.as_ref() != Some(&request) {
            self.worker.plot(request.clone());
            self.plot_request = Some(request);
        }
    }

    pub fn hold(&mut self, held: bool) {
        if std::mem::replace(&mut self.held, held) != held {
            self.worker.hold(held);
        }
    }

    /// The runs wait while nobody can see them.
    pub fn hide(&mut self, is_hidden: bool) {
        if std::mem::replace(&mut self.is_hidden, is_hidden) != is_hidden {
            self.worker.hide(is_hidden);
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
