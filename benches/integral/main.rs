//! The speed and memory of the paper's solver, and how the treecode's cost grows.
//!
//! `cargo bench --no-default-features --bench integral` prints all four tables. After `--`, any of
//! `memory`, `summations`, `steps` and `treecode` picks some.

mod solver;
mod treecode;

use moltscope::Error;

fn main() -> Result<(), Error> {
    let words: Vec<String> = (std::env::args().skip(1))
        .filter(|word| !word.starts_with('-'))
        .collect();
    let wanted = |name: &str| words.is_empty() || words.iter().any(|word| word == name);
    // First, since the peak that it reads is the whole process's.
    if wanted("memory") {
        solver::memory()?;
    }
    if wanted("summations") {
        solver::summations()?;
    }
    if wanted("steps") {
        solver::steps()?;
    }
    if wanted("treecode") {
        treecode::growth()?;
    }
    Ok(())
}
