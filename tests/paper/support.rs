//! Running scenarios, and measuring the distance between runs.

use moltscope::{Axis, Field, Plane, Scenario, Simulation};

pub const METHODS: [&str; 3] = ["direct", "indirect", "vector"];

/// A preset, or a scenario's own text, with `key=value` settings parted by spaces.
pub fn scenario(source: &str, settings: &str) -> Scenario {
    let mut scenario = match source.contains('=') {
        true => Scenario::from_toml(source).unwrap(),
        false => Scenario::preset(source).unwrap(),
    };
    for setting in settings.split_whitespace() {
        let (key, value) = setting.split_once('=').unwrap();
        scenario.set(key, value).unwrap();
    }
    scenario
}

pub fn start(source: &str, settings: &str) -> Simulation {
    Simulation::new(&scenario(source, settings)).unwrap()
}

pub fn advance(simulation: &mut Simulation, steps: usize) {
    for _ in 0..steps {
        simulation.step().unwrap();
    }
}

pub fn finish(source: &str, settings: &str) -> Simulation {
    let mut simulation = start(source, settings);
    while !simulation.is_finished() {
        simulation.step().unwrap();
    }
    simulation
}

pub fn field(name: &str) -> Field {
    name.parse().unwrap()
}

pub fn error(simulation: &Simulation, name: &str) -> f64 {
    let mut errors = simulation.errors().into_iter();
    errors.find(|error| error.field == field(name)).unwrap().l1
}

/// A field at 3 × 8 × 8 points spread through the box, the same on every grid.
pub fn samples(simulation: &Simulation, name: &str) -> Vec<f64> {
    let mut values = Vec::new();
    for at in [0.2, 0.45, 0.7] {
        let plane = Plane { axis: Axis::Z, at };
        let slice = simulation.slice(field(name), plane).unwrap();
        values.extend((0..64).map(|point| {
            let shares = [point / 8, point % 8].map(|index| (f64::from(index) + 0.5) / 8.0);
            slice.value_at([0, 1].map(|d| shares[d] * slice.extent[d]))
        }));
    }
    values
}

pub fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(|v| v * v).sum::<f64>().sqrt()
}

/// The L2 distance, over the size of `expected`.
pub fn relative(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    norm(found.iter().zip(expected).map(|(a, b)| a - b)) / norm(expected.iter().copied())
}

pub fn distance(found: &Simulation, expected: &Simulation, name: &str) -> f64 {
    relative(&samples(found, name), &samples(expected, name))
}

/// Asserts that halving the cells' size lowers an error at this order or better, to below `bound`.
#[track_caller]
pub fn assert_converges(what: &str, [coarse, fine]: [f64; 2], order: f64, bound: f64) {
    let observed = (coarse / fine).log2();
    let report = format!("{what}: from {coarse:.2e} to {fine:.2e}, order {observed:.2}");
    println!("{report}");
    assert!(observed > order && fine < bound, "{report}");
}
