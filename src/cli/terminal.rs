//! Results go to standard output; messages and the progress bar to standard error.

use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    process,
    sync::{
        LazyLock,
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    time::Duration,
};

use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    figure::sentence,
    support::{
        error::{Error, Result},
        platform,
        progress::Progress,
    },
};

const BAR_STEPS: u64 = 1000;
const BAR_INTERVAL: Duration = Duration::from_millis(100);

/// Prints a result and ends its line.
pub(super) fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    let printed = writeln!(out, "{}", text.trim_end_matches('\n')).and_then(|()| out.flush());
    printed.map_err(|source| Error::Write {
        path: "standard output".into(),
        source,
    })
}

pub(super) fn say(kind: &str, message: impl Display) {
    // If standard error is closed, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{kind}: {message}");
}

pub(super) fn warn_all(warnings: &[String]) {
    for warning in warnings {
        say("warning", warning);
    }
}

/// Prints a study as JSON if there is any, or else as a table. The notes on its orders go under
/// the table, or beside the JSON as warnings.
pub(super) fn print_study(json: Option<String>, table: String, notes: &[String]) -> Result<()> {
    if let Some(json) = json {
        warn_all(notes);
        return print(&json);
    }
    let notes = notes.iter().map(|note| format!("\n{}", sentence(note)));
    print(&(table + &String::from_iter(notes)))
}

/// The progress of this process's work. Ctrl-C cancels it, so that the work can clear up; a second
/// one removes any temporary files and ends the process at once.
fn interruptible() -> &'static Progress {
    static PROGRESS: LazyLock<Progress> = LazyLock::new(|| {
        // Without a handler Ctrl-C still ends the process, only without a message.
        let _ = ctrlc::set_handler(|| {
            if PROGRESS.check().is_err() {
                say("error", Error::Interrupted);
                platform::atomic::abandon();
                process::exit(super::RUN_FAILED.into());
            }
            PROGRESS.cancel();
        });
        Progress::default()
    });
    &PROGRESS
}

/// Does `work`, which Ctrl-C interrupts, with a progress bar if a person is watching.
pub(super) fn with_bar<T>(work: impl FnOnce(&Progress) -> T) -> T {
    let progress = interruptible();
    if !io::stderr().is_terminal() {
        return work(progress);
    }
    platform::scope(|scope| {
        // Dropped when the work ends, however it ends, which stops the bar.
        let (_working, done) = mpsc::channel();
        scope.spawn(move || show_bar(progress, &done));
        work(progress)
    })
}

fn show_bar(progress: &Progress, done: &Receiver<()>) {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%  {eta} left");
    let bar = ProgressBar::new(BAR_STEPS)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let mut label = "";
    while done.recv_timeout(BAR_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let stage = progress.stage();
        if std::mem::replace(&mut label, stage.label) != stage.label {
            bar.reset_eta();
        }
        bar.set_position((stage.fraction * BAR_STEPS as f64) as u64);
        bar.set_message(if label.is_empty() {
            "setting up"
        } else {
            label
        });
    }
    bar.finish_and_clear();
}
