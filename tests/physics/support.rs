//! Short ways to build, run and compare scenarios.

use moltscope::{Axis, Field, Plane, Scenario, Simulation};

pub type Settings<'a> = &'a [(&'a str, &'a str)];

pub const IMPLICIT: [&str; 3] = ["dissipative", "dispersive", "fourth-order"];
pub const E_AND_B: [&str; 6] = ["Ex", "Ey", "Ez", "Bx", "By", "Bz"];

pub fn with(mut scenario: Scenario, settings: Settings<'_>) -> Scenario {
    let edited = scenario.set_all(settings.iter().copied());
    edited.unwrap_or_else(|error| panic!("{settings:?}: {error}"));
    scenario
}

pub fn scenario(text: &str, settings: Settings<'_>) -> Scenario {
    let read = Scenario::from_toml(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    with(read, settings)
}

pub fn preset(name: &str, settings: Settings<'_>) -> Scenario {
    with(Scenario::preset(name).unwrap(), settings)
}

pub fn start(scenario: &Scenario) -> Simulation {
    Simulation::new(scenario).unwrap_or_else(|error| panic!("{error}\n{}", scenario.to_toml()))
}

/// Runs to the end, and shows each step to `watch`.
pub fn watch(scenario: &Scenario, mut watch: impl FnMut(&Simulation)) -> Simulation {
    let mut run = start(scenario);
    while !run.is_finished() {
        if let Err(error) = run.step() {
            panic!("{error}\n{}", scenario.to_toml());
        }
        watch(&run);
    }
    run
}

pub fn finish(scenario: &Scenario) -> Simulation {
    watch(scenario, |_| ())
}

pub fn field(name: &str) -> Field {
    name.parse().unwrap()
}

pub fn value(run: &Simulation, name: &str, at: [f64; 3]) -> f64 {
    run.value(field(name), at).unwrap()
}

/// The named fields on the plane z = `at`, one after another.
pub fn sheet(run: &Simulation, names: &[&str], at: f64) -> Vec<f64> {
    let plane = Plane { axis: Axis::Z, at };
    let values = |name: &&str| run.slice(field(name), plane).unwrap().values;
    names.iter().flat_map(values).collect()
}

/// The largest magnitude, or NaN if there is one.
pub fn largest(values: &[f64]) -> f64 {
    let magnitudes = values.iter().map(|value| value.abs());
    magnitudes.max_by(f64::total_cmp).unwrap()
}

/// The L2 distance, as a share of the second's norm.
pub fn distance(values: &[f64], reference: &[f64]) -> f64 {
    assert_eq!(values.len(), reference.len());
    let miss: f64 = values
        .iter()
        .zip(reference)
        .map(|(a, b)| (a - b).powi(2))
        .sum();
    if miss == 0.0 {
        return 0.0;
    }
    (miss / reference.iter().map(|b| b * b).sum::<f64>()).sqrt()
}

/// The order at which an error falls when the resolution doubles.
pub fn order([coarse, fine]: [f64; 2]) -> f64 {
    (coarse / fine).log2()
}

/// A `[walls]` table of the given kinds, with periodic axes among them.
pub fn random_walls(random: &mut fastrand::Rng, kinds: &[&str]) -> String {
    let mut table = "[walls]\n".to_owned();
    for axis in ["x", "y", "z"] {
        let periodic = random.u8(..4) == 0;
        for side in ["min", "max"] {
            let kind = if periodic {
                "periodic"
            } else {
                kinds[random.usize(..kinds.len())]
            };
            table += &format!("{axis}_{side} = \"{kind}\"\n");
        }
    }
    table
}
