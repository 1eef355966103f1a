//! The solver and the jobs in Web Workers: further instances of the module, which share no memory
//! with the page. A busy worker reads no message, so the only way to interrupt one is to end it.

mod channel;
mod connection;
mod job;
pub(super) mod pane_runs;
mod serve;

pub(super) use connection::Connection;
pub(crate) use job::Job;
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{DisplayOptions, ExportTask, RunRequest, SolverMessage, StudyTask};
use crate::{figure::PlotRequest, support::platform::files::File};

/// From the page to a worker.
#[derive(Serialize, Deserialize)]
enum Request {
    /// Uploads that the scenario of a later request may name.
    Files(Vec<File>),
    Start(Box<Start>),
    Solver {
        message: SolverMessage,
        /// Only with the messages that set it, since the solver sets it too.
        playing: Option<bool>,
    },
    Plot(PlotRequest),
    Study(StudyTask),
    Export(ExportTask),
}

/// All that a new solver needs to take the place of another, from t = 0.
#[derive(Clone, Serialize, Deserialize)]
struct Start {
    request: RunRequest,
    display: DisplayOptions,
    plot: Option<PlotRequest>,
    is_playing: bool,
    is_hidden: bool,
    messages_taken: u64,
    /// Why the runs are not to be set up.
    failure: Option<String>,
}

/// From a worker to the page. The kind travels beside the bytes, so that a frame which a newer one
/// overtakes is never decoded.
#[derive(Clone, Copy)]
enum Reply {
    Status,
    Stage,
    Frame,
    Plots,
    Outcome,
}

impl Reply {
    const ALL: [Self; 5] = [
        Self::Status,
        Self::Stage,
        Self::Frame,
        Self::Plots,
        Self::Outcome,
    ];
}

#[derive(Serialize, Deserialize)]
struct Status {
    messages_taken: u64,
    is_playing: bool,
    is_setting_up: bool,
    is_busy: bool,
}

#[derive(Serialize, Deserialize)]
struct Outcome<T> {
    result: Result<T, String>,
    written: Vec<File>,
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("every list has a length")
}

/// It fails only if a scenario's files have been replaced by ones that do not fit it.
fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    postcard::from_bytes(bytes)
        .map_err(|_| "the scenario's files have changed; open it again".to_owned())
}
