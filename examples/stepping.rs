//! Builds a scenario in code and steps it: a pulse rings in a closed box, until a wall is opened.
//!
//! `cargo run --release --example stepping`

use moltscope::{Error, Scenario, Simulation};

fn main() -> Result<(), Error> {
    let mut scenario = Scenario::from_toml("")?;
    scenario.set_all([
        ("domain.cells", "24"),
        ("time.scheme", "fourth-order"),
        ("time.dt", "0.05"),
        ("time.end", "4"),
        (
            "initial.E",
            "[0, 0, 'exp(-((x - 0.5)^2 + (y - 0.5)^2)/0.02)']",
        ),
        ("probe", "[{ name = 'centre', at = [0.5, 0.5, 0.5] }]"),
    ])?;
    let mut simulation = Simulation::new(&scenario)?;
    for warning in simulation.warnings() {
        eprintln!("warning: {warning}");
    }

    println!("{:>6}{:>10}{:>10}{:>10}", "t", "Ez", "energy", "absorbed");
    while !simulation.is_finished() {
        let now = simulation.step()?;
        if now.step % 8 == 0 {
            let (t, ez) = (now.time, now.probes[0].e[2]);
            println!(
                "{t:>6.2}{ez:>10.4}{:>10.5}{:>10.5}",
                now.energy, now.absorbed
            );
        }
        if now.step == 40 {
            scenario.set("walls.x_max", "absorbing")?;
            simulation.apply(&scenario)?;
        }
    }
    Ok(())
}
