//! A parameter sweep: the error of each implicit scheme on the cavity mode, as the step shrinks.
//!
//! `cargo run --release --example sweep`

use moltscope::{Error, Field, Progress, Scenario, analysis};

fn main() -> Result<(), Error> {
    let ex: Field = "Ex".parse()?;
    let mut scenario = Scenario::preset("cavity")?;
    println!(
        "{:<14}{:>6}{:>8}{:>14}",
        "scheme", "CFL", "steps", "error in Ex"
    );
    for scheme in ["dissipative", "dispersive", "fourth-order"] {
        for cfl in ["3.2", "1.6", "0.8"] {
            scenario.set_all([("time.scheme", scheme), ("time.cfl", cfl)])?;
            let run = analysis::run(&scenario, &Progress::default())?;
            let errors = run.error_series(ex).into_iter().map(|[_time, l1]| l1);
            let (steps, error) = (run.simulation().reading().step, errors.fold(0.0, f64::max));
            println!("{scheme:<14}{cfl:>6}{steps:>8}{error:>14.3e}");
        }
    }
    Ok(())
}
