//! The inside of a Web Worker. `web/worker.js` calls the two public functions.

use std::{
    cell::{Cell, RefCell},
    sync::{
        Arc,
        atomic::Ordering,
        mpsc::{self, Receiver, Sender},
    },
    time::Duration,
};

use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::{Outcome, Reply, Request, Start, Status, decode, encode};
use crate::{
    app::worker::{
        Service, Shared, SolverMessage,
        plotter::{Plotter, PlotterMessage},
        runner::Runner,
        task::Task,
    },
    support::{
        platform::{Instant, files, host},
        progress::{Progress, Stage},
    },
};

struct Solver {
    runner: Runner,
    messages: Vec<SolverMessage>,
    plotter: Plotter,
    to_plotter: Sender<PlotterMessage>,
    plotter_queue: Receiver<PlotterMessage>,
}

thread_local! {
    static SOLVER: RefCell<Option<Solver>> = RefCell::default();
    static SHARED: Arc<Shared> = Shared::new(Progress::observed(report_stage), Arc::new(report));
}

/// Takes a request from the page. A job is done at once; the solver waits for [`turn`].
#[wasm_bindgen]
pub fn receive(bytes: &[u8]) {
    SOLVER.with_borrow_mut(|solver| match (decode(bytes), solver.as_mut()) {
        (Ok(Request::Files(files)), _) => files.into_iter().for_each(files::add),
        (Ok(Request::Start(start)), _) => *solver = Some(Solver::new(*start)),
        (Ok(Request::Study(task)), _) => finish(task),
        (Ok(Request::Export(task)), _) => finish(task),
        (Ok(Request::Solver { message, playing }), Some(solver)) => {
            if let Some(playing) = playing {
                SHARED.with(|shared| shared.playing.store(playing, Ordering::Relaxed));
            }
            solver.messages.push(message);
        }
        (Ok(Request::Plot(request)), Some(solver)) => {
            solver
                .to_plotter
                .send(PlotterMessage::Request(request))
                .ok();
        }
        (Ok(_), None) => host::report_fault("the solver was not started"),
        (Err(cause), _) => host::report_fault(&cause),
    });
}

/// Does a short piece of work. Gives the milliseconds until the next, unless there is none.
#[wasm_bindgen]
pub fn turn() -> Option<f64> {
    SOLVER.with_borrow_mut(|solver| {
        let Solver {
            runner,
            messages,
            plotter,
            plotter_queue,
            ..
        } = solver.as_mut()?;
        runner.turn(messages.drain(..));
        plotter.turn(plotter_queue.try_iter());
        let waits = [runner.time_to_next_work(), plotter.time_to_next_work()];
        Some(1e3 * waits.into_iter().flatten().min()?.as_secs_f64())
    })
}

impl Solver {
    fn new(start: Start) -> Self {
        let (shared, (to_plotter, plotter_queue)) = (SHARED.with(Arc::clone), mpsc::channel());
        shared.playing.store(start.is_playing, Ordering::Relaxed);
        shared
            .messages_taken
            .store(start.messages_taken, Ordering::Relaxed);
        if let Some(request) = start.plot {
            to_plotter.send(PlotterMessage::Request(request)).ok();
        }
        let mut runner = Runner::new(
            start.request,
            start.display,
            Arc::clone(&shared),
            to_plotter.clone(),
        );
        runner.take(SolverMessage::Hide(start.is_hidden));
        if let Some(failure) = start.failure {
            runner.fail_all(&failure);
        }
        Self {
            runner,
            messages: Vec::new(),
            plotter: Plotter::new(shared),
            to_plotter,
            plotter_queue,
        }
    }
}

fn reply(kind: Reply, value: &impl Serialize) {
    host::reply(kind as u8, &encode(value));
}

fn finish(task: impl Task<Output: Serialize>) {
    let result = task.run(&Progress::observed(report_stage));
    let outcome = Outcome {
        result: result.map_err(|error| error.to_string()),
        written: files::take_written(),
    };
    reply(Reply::Outcome, &outcome);
}

/// Sends the page whatever is new.
fn report() {
    SHARED.with(|shared| {
        let status = Status {
            messages_taken: shared.messages_taken.load(Ordering::Relaxed),
            is_playing: shared.playing.load(Ordering::Relaxed),
            is_setting_up: shared.setting_up.load(Ordering::Relaxed),
            is_busy: shared.busy_since.get().is_some(),
        };
        reply(Reply::Status, &status);
        if let Some(frame) = shared.frame.replace(None) {
            reply(Reply::Frame, &frame);
        }
        if let Some(plots) = shared.plots.replace(None) {
            reply(Reply::Plots, &plots);
        }
    });
}

fn report_stage(stage: Stage) {
    const INTERVAL: Duration = Duration::from_millis(50);
    thread_local!(static REPORTED: Cell<Option<Instant>> = const { Cell::new(None) });
    if REPORTED.get().is_none_or(|when| when.elapsed() > INTERVAL) {
        REPORTED.set(Some(Instant::now()));
        reply(Reply::Stage, &(stage.label, stage.fraction));
    }
}
