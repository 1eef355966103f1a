//! The command line: it reads arguments, calls the library and prints. It holds no physics.

mod arguments;
mod completions;
mod converge;
mod limit;
mod link;
mod outputs;
mod presets;
mod render;
mod run;
mod source;
mod sparams;
mod sweep;
mod terminal;
mod window;

use std::{ffi::OsString, path::Path, process::ExitCode};

use clap::{CommandFactory, Parser, Subcommand};

use crate::{
    scenario::link::Link,
    support::{
        error::{Diagnostic, Error},
        spelling::{did_you_mean, quoted},
    },
};

const RUN_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  moltscope                     open the window
  moltscope run cavity --set time.scheme=dispersive --json
  moltscope converge cavity --cells 30,40,50,60
  moltscope sparams iris-sparams --out iris.s2p
  moltscope sweep cavity --over time.cfl=1,2,4
  moltscope render wire --out wire.gif
  moltscope presets waveguide --out mine.toml

Exit status: 0 done, 1 the run failed, 2 bad input.
RAYON_NUM_THREADS sets the number of threads.";

/// A live 3D Maxwell solver. Without a command, it opens the window.
#[derive(Parser)]
#[command(name = "moltscope", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    window: window::Window,
}

#[derive(Subcommand)]
enum Command {
    /// Run a scenario to its end without a display, and print a summary
    Run(run::Run),
    /// Print the errors and observed orders on a series of grids
    Converge(converge::Converge),
    /// Print the distance from Maxwell's fields to Darwin's as ε falls, with the step fixed
    Limit(limit::Limit),
    /// Drive each port in turn, and print the S-parameters over the spectrum
    Sparams(sparams::Sparams),
    /// Run a scenario once for each value of a key
    Sweep(sweep::SweepCommand),
    /// Draw the slice, the whole run or a plot into a file, without a display
    Render(render::Render),
    /// List the built-in scenarios, or print one as TOML
    Presets(presets::Presets),
    /// Print a link that opens a scenario in the browser version
    Link(link::LinkCommand),
    /// Print a shell's script for completing commands and options
    Completions(completions::Completions),
}

/// Runs the `moltscope` program on the arguments of this process.
pub fn main() -> ExitCode {
    let words = arguments::regrouped(std::env::args_os());
    let Arguments { command, window } = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(fault) => match misplaced_word(&words).filter(|_| fault.use_stderr()) {
            Some(cause) => return report(cause.into()),
            None => fault.exit(),
        },
    };
    #[cfg(unix)]
    crate::support::platform::signals::clean_up_on_termination();
    let outcome = match command {
        None => return window.open().unwrap_or_else(report),
        Some(Command::Run(command)) => command.execute(),
        Some(Command::Converge(command)) => command.execute(),
        Some(Command::Limit(command)) => command.execute(),
        Some(Command::Sparams(command)) => command.execute(),
        Some(Command::Sweep(command)) => command.execute(),
        Some(Command::Render(command)) => command.execute(),
        Some(Command::Presets(command)) => command.execute(),
        Some(Command::Link(command)) => command.execute(),
        Some(Command::Completions(command)) => command.execute(Arguments::command()),
    };
    outcome.map_or_else(report, |()| ExitCode::SUCCESS)
}

/// The cause of a failure to parse, where the parser's own message would blame another word.
fn misplaced_word(words: &[OsString]) -> Option<Diagnostic> {
    let parser = Arguments::command();
    let commands = || parser.get_subcommands().map(clap::Command::get_name);
    let is_command = |word: &OsString| commands().any(|name| word == name);
    let [_, first, rest @ ..] = words else {
        return None;
    };
    let (message, help) = if is_command(first) {
        rest.iter()
            .find(|word| word.to_string_lossy().starts_with("--lesson"))?;
        let help = "`moltscope --lesson LESSON`, without a command, opens it";
        (
            "a lesson runs only in the window".to_owned(),
            help.to_owned(),
        )
    } else if let Some(command) = rest.first().filter(|word| is_command(word)) {
        let help = format!(
            "write `moltscope {} {}`",
            command.display(),
            first.display()
        );
        first.to_str().filter(|word| !word.starts_with('-'))?;
        ("the command must come first".to_owned(), help)
    } else {
        let word = first
            .to_str()
            .filter(|word| !word.starts_with('-') && *word != "help" && !Link::is_one(word))?;
        source::load(Path::new(word))
            .err()
            .filter(|_| !source::is_file(Path::new(word)))?;
        let listing = format!("the commands are {}", Vec::from_iter(commands()).join(", "));
        let help = did_you_mean(word, commands()).unwrap_or(listing);
        (
            format!("{} is no command, file or preset", quoted(word)),
            help,
        )
    };
    Some(Diagnostic::new(message).with_help(help))
}

fn report(error: Error) -> ExitCode {
    terminal::say("error", &error);
    ExitCode::from(if error.is_bad_input() {
        BAD_INPUT
    } else {
        RUN_FAILED
    })
}
