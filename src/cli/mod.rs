//! The command line: it reads arguments, calls the library and prints. It holds no physics.

mod converge;
mod limit;
mod presets;
mod render;
mod run;
mod source;
mod terminal;
mod window;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::support::error::Error;

const RUN_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  moltscope                     open the window
  moltscope run cavity --set time.scheme=dispersive --json
  moltscope converge cavity --cells 30,40,50,60
  moltscope render wire --out wire.gif
  moltscope presets waveguide > mine.toml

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
    /// Draw the slice, the whole run or a plot into a file, without a display
    Render(render::Render),
    /// List the built-in scenarios, or print one as TOML
    Presets(presets::Presets),
}

/// Runs the `moltscope` program on the arguments of this process.
pub fn main() -> ExitCode {
    let Arguments { command, window } = Arguments::parse();
    let outcome = match command {
        None => return window.open().unwrap_or_else(report),
        Some(Command::Run(command)) => command.execute(),
        Some(Command::Converge(command)) => command.execute(),
        Some(Command::Limit(command)) => command.execute(),
        Some(Command::Render(command)) => command.execute(),
        Some(Command::Presets(command)) => command.execute(),
    };
    outcome.map_or_else(report, |()| ExitCode::SUCCESS)
}

fn report(error: Error) -> ExitCode {
    terminal::say("error", &error);
    ExitCode::from(if error.is_bad_input() {
        BAD_INPUT
    } else {
        RUN_FAILED
    })
}

/// One item of a list such as `0.1, 0.01`.
fn list_item<T: std::str::FromStr>(text: &str) -> Result<T, T::Err> {
    text.trim().parse()
}
