//! The `moltscope` program.

#![cfg_attr(windowed, windows_subsystem = "windows")]

fn main() -> std::process::ExitCode {
    moltscope::main()
}
