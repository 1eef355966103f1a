//! The page's end of the solver's worker.

use std::{
    cell::Cell,
    rc::Rc,
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use super::{Reply, Request, Start, Status, channel::Channel, decode};
use crate::{
    app::worker::{
        CANCELLED, DisplayOptions, Frame, Plots, RunRequest, Shared, SolverMessage, UpdateKind,
    },
    figure::PlotRequest,
    support::platform::{Instant, host},
};

pub(in crate::app::worker) struct Connection {
    channel: Channel,
    /// A copy of the worker's, as it last reported.
    shared: Arc<Shared>,
    inbox: Rc<Inbox>,
    /// Kept up to date with every message.
    start: Start,
    /// The most drastic of the settings that the worker has not taken, and the latest one's number.
    waiting: Option<(UpdateKind, u64)>,
    restarts: u64,
}

#[derive(Default)]
struct Inbox {
    frame: Cell<Option<Vec<u8>>>,
    plots: Cell<Option<Vec<u8>>>,
    fault: Cell<Option<String>>,
    messages_sent: Cell<u64>,
}

impl Connection {
    /// An adjustment would go on from the present fields, which a new worker does not have.
    const PATIENCE: Duration = Duration::from_secs(2);

    pub fn open(request: RunRequest, display: DisplayOptions, shared: &Arc<Shared>) -> Self {
        let start = Start {
            request,
            display,
            plot: None,
            is_playing: true,
            is_hidden: false,
            messages_taken: 0,
            failure: None,
        };
        let inbox = Rc::default();
        Self {
            channel: connect(&start, shared, &inbox),
            shared: Arc::clone(shared),
            inbox,
            start,
            waiting: None,
            restarts: 0,
        }
    }

    pub fn send(&mut self, message: SolverMessage) {
        let number = self.inbox.messages_sent.get() + 1;
        self.inbox.messages_sent.set(number);
        if let SolverMessage::Runs(..) | SolverMessage::Play = message {
            self.start.failure = None;
        }
        let mut playing = None;
        match &message {
            SolverMessage::Runs(request, display) => {
                (self.start.request, self.start.display) = (request.clone(), *display);
                if request.kind > UpdateKind::ViewOnly {
                    self.waiting =
                        Some((request.kind, number)).max(self.untaken().map(|kind| (kind, number)));
                }
            }
            SolverMessage::Display(display) => self.start.display = *display,
            SolverMessage::Hide(is_hidden) => self.start.is_hidden = *is_hidden,
            SolverMessage::Play | SolverMessage::Step => {
                playing = Some(self.shared.playing.load(Ordering::Relaxed))
            }
            SolverMessage::Hold(_) | SolverMessage::FitScale | SolverMessage::AbandonSetup => {}
        }
        self.channel.send(&Request::Solver { message, playing });
    }

    pub fn plot(&mut self, request: PlotRequest) {
        self.start.plot = Some(request.clone());
        self.channel.send(&Request::Plot(request));
    }

    pub fn take_frame(&mut self) -> Option<Frame> {
        match self.inbox.fault.take() {
            // A worker that fails with nothing to run would fail again.
            Some(fault) if self.start.failure.is_some() => host::report_fault(&fault),
            Some(fault) => self.restart(Some(fault)),
            None => {}
        }
        let mut frame: Frame = decode(&self.inbox.frame.take()?).ok()?;
        // Each worker counts its passes from zero.
        frame.pass += self.restarts << 32;
        Some(frame)
    }

    pub fn take_plots(&self) -> Option<Plots> {
        decode(&self.inbox.plots.take()?).ok()
    }

    /// Only new settings are worth the loss of the fields.
    pub fn interrupt(&mut self) {
        let is_due = |kind| kind >= UpdateKind::Replay || self.shared.busy_time() > Self::PATIENCE;
        if self.untaken().is_some_and(is_due) {
            self.restart(None);
        }
    }

    pub fn abandon_setup(&mut self) {
        if self.shared.setting_up.load(Ordering::Relaxed) {
            self.restart(Some(CANCELLED.to_owned()));
        }
    }

    fn untaken(&self) -> Option<UpdateKind> {
        let taken = self.shared.messages_taken.load(Ordering::Relaxed);
        self.waiting
            .filter(|&(_, number)| number > taken)
            .map(|(kind, _)| kind)
    }

    fn restart(&mut self, failure: Option<String>) {
        let sent = self.inbox.messages_sent.get();
        self.start.request.kind = UpdateKind::Fresh;
        self.start.is_playing = self.shared.playing.load(Ordering::Relaxed);
        (self.start.messages_taken, self.start.failure) = (sent, failure);
        self.shared.messages_taken.store(sent, Ordering::Relaxed);
        self.shared.busy_since.replace(None);
        self.inbox.frame.take();
        self.restarts += 1;
        self.channel = connect(&self.start, &self.shared, &self.inbox);
    }
}

fn connect(start: &Start, shared: &Arc<Shared>, inbox: &Rc<Inbox>) -> Channel {
    let on_reply = {
        let (shared, inbox) = (Arc::clone(shared), Rc::clone(inbox));
        move |reply, bytes: Vec<u8>| {
            match reply {
                Reply::Frame => inbox.frame.set(Some(bytes)),
                Reply::Plots => inbox.plots.set(Some(bytes)),
                Reply::Status => {
                    let sent = inbox.messages_sent.get();
                    if !decode(&bytes).is_ok_and(|status| follow(&shared, &status, sent)) {
                        return;
                    }
                }
                Reply::Stage | Reply::Outcome => return,
            }
            (shared.wake)();
        }
    };
    let on_fault = {
        let (shared, inbox) = (Arc::clone(shared), Rc::clone(inbox));
        move |fault| {
            inbox.fault.set(Some(fault));
            (shared.wake)();
        }
    };
    let mut channel = Channel::open(shared.progress.clone(), on_reply, on_fault);
    channel.send(&Request::Start(Box::new(start.clone())));
    channel
}

/// Says whether a set-up has begun or ended.
fn follow(shared: &Shared, status: &Status, messages_sent: u64) -> bool {
    shared
        .messages_taken
        .store(status.messages_taken, Ordering::Relaxed);
    // Otherwise a click on Run or Pause may still be on its way.
    if status.messages_taken == messages_sent {
        shared.playing.store(status.is_playing, Ordering::Relaxed);
    }
    shared.busy_since.replace(status.is_busy.then(Instant::now));
    shared
        .setting_up
        .swap(status.is_setting_up, Ordering::Relaxed)
        != status.is_setting_up
}
