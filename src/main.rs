//! The `moltscope` program.

fn main() -> std::process::ExitCode {
    moltscope::main()
}
