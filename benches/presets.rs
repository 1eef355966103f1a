//! How live each preset is: its steps in a second, and how soon an edit shows. On all the threads.
//!
//! `cargo bench --no-default-features --bench presets [-- NAME...]`

use std::{
    env,
    time::{Duration, Instant},
};

use moltscope::{Axis, Plane, Scenario, Simulation};

const MOST_PER_PRESET: Duration = Duration::from_secs(2);
const FEWEST_STEPS: u32 = 20;

struct Figures {
    steps_a_second: f64,
    /// From a change of the step to a slice under the new settings, and to one after a new step.
    shown: Duration,
    moved: Duration,
}

fn main() {
    let wanted = Vec::from_iter(env::args().skip(1).filter(|word| !word.starts_with('-')));
    println!(
        "{:28}{:>16}{:>10}{:>10}{:>10}",
        "", "cells", "steps/s", "shown ms", "moved ms"
    );
    for name in Scenario::preset_names() {
        if !(wanted.is_empty() || wanted.iter().any(|word| word == name)) {
            continue;
        }
        let scenario = Scenario::preset(name).unwrap();
        if scenario
            .get("solver.method")
            .unwrap()
            .is_some_and(|it| it.contains("lattice"))
        {
            let Figures {
                steps_a_second,
                shown,
                moved,
            } = measure(&scenario);
            let ([x, y, z], [shown, moved]) =
                (scenario.cells(), [shown, moved].map(|it| it.as_millis()));
            println!(
                "{name:28}{:>16}{steps_a_second:10.0}{shown:10}{moved:10}",
                format!("{x}×{y}×{z}")
            );
        }
    }
}

/// The rate leaves out the first step, which prepares the solves. It is that of the run to its end or
/// of `FEWEST_STEPS`, or of as much of that as there is time for.
fn measure(scenario: &Scenario) -> Figures {
    let (mut run, mut steps) = (Simulation::new(scenario).unwrap(), 0);
    run.step().unwrap();
    let start = Instant::now();
    while start.elapsed() < MOST_PER_PRESET
        && (steps < FEWEST_STEPS || run.reading().time < scenario.end())
    {
        // One preset blows up on purpose.
        if run.step().is_err() {
            break;
        }
        steps += 1;
    }
    let steps_a_second = f64::from(steps) / start.elapsed().as_secs_f64();

    let mut edited = scenario.clone();
    edited
        .set("time.dt", &(0.9 * scenario.dt()).to_string())
        .unwrap();
    let edits = (0..3).map(|_| {
        let mut run = Simulation::new(scenario).unwrap();
        (0..3).for_each(|_| _ = run.step().unwrap());
        let start = Instant::now();
        run.apply(&edited).unwrap();
        show(&run, scenario);
        let shown = start.elapsed();
        run.step().unwrap();
        show(&run, scenario);
        [start.elapsed(), shown]
    });
    let [moved, shown] = edits.min().unwrap();
    Figures {
        steps_a_second,
        shown,
        moved,
    }
}

fn show(run: &Simulation, scenario: &Scenario) {
    let plane = Plane {
        axis: Axis::Z,
        at: 0.5 * scenario.size()[2],
    };
    std::hint::black_box(run.slice("Ez".parse().unwrap(), plane).unwrap());
}
