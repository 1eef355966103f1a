//! The solver and the plotter, each on a thread.

mod job;

use std::sync::{
    Arc,
    mpsc::{self, Receiver, RecvTimeoutError, Sender},
};

pub(crate) use job::Job;

use super::{
    DisplayOptions, Frame, Plots, RunRequest, Service, Shared, SolverMessage,
    plotter::{Plotter, PlotterMessage},
    runner::Runner,
};
use crate::{figure::PlotRequest, support::platform};

pub(super) struct Connection {
    solver: Sender<SolverMessage>,
    plotter: Sender<PlotterMessage>,
    shared: Arc<Shared>,
}

impl Connection {
    pub fn open(request: RunRequest, display: DisplayOptions, shared: &Arc<Shared>) -> Self {
        let ((solver, solver_queue), (plotter, plotter_queue)) = (mpsc::channel(), mpsc::channel());
        let runner = Runner::new(request, display, Arc::clone(shared), plotter.clone());
        let history = Plotter::new(Arc::clone(shared));
        platform::spawn(move || serve(runner, &solver_queue));
        platform::spawn(move || serve(history, &plotter_queue));
        Self {
            solver,
            plotter,
            shared: Arc::clone(shared),
        }
    }

    pub fn send(&self, message: SolverMessage) {
        self.solver.send(message).ok();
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

    pub fn interrupt(&self) {
        self.shared.progress.cancel();
    }

    pub fn abandon_setup(&self) {
        self.interrupt();
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.interrupt();
    }
}

fn serve<S: Service>(mut service: S, queue: &Receiver<S::Message>) {
    loop {
        match platform::receive_within(queue, service.time_to_next_work()) {
            Err(RecvTimeoutError::Disconnected) => return,
            first => service.turn(first.into_iter().chain(queue.try_iter())),
        }
    }
}
