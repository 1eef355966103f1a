//! Building scenarios, running them and reading their fields.

use moltscope::{Axis, Field, Plane, Progress, Quantity, Reading, Scenario, Simulation, analysis};

use super::peak;

pub const IMPLICIT: [&str; 3] = ["dissipative", "dispersive", "fourth-order"];
pub const SCHEMES: [&str; 4] = ["dissipative", "dispersive", "fourth-order", "explicit"];
pub const METHODS: [&str; 3] = ["direct", "indirect", "vector"];
pub const E_AND_B: [&str; 6] = ["Ex", "Ey", "Ez", "Bx", "By", "Bz"];

pub type Settings<'a> = &'a [(&'a str, &'a str)];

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

/// A preset's name or a scenario's text, with `key=value` settings parted by spaces.
pub fn case(source: &str, settings: &str) -> Scenario {
    let base = match source.contains('=') {
        true => scenario(source, &[]),
        false => preset(source, &[]),
    };
    let settings = settings.split_whitespace();
    settings.fold(base, |base, it| with(base, &[it.split_once('=').unwrap()]))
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

pub fn start(scenario: &Scenario) -> Simulation {
    Simulation::new(scenario).unwrap_or_else(|error| panic!("{error}\n{}", scenario.to_toml()))
}

pub fn advance(run: &mut Simulation, steps: usize) {
    for _ in 0..steps {
        if let Err(error) = run.step() {
            panic!("{error}\n{}", run.scenario().to_toml());
        }
    }
}

/// Runs to the end, and shows the run to `watch` after each step.
pub fn watch(scenario: &Scenario, watch: impl FnMut(&Simulation)) -> Simulation {
    continue_to_end(start(scenario), watch)
}

/// As [`watch`], but it shows the start too.
pub fn watch_from_start(scenario: &Scenario, mut watch: impl FnMut(&Simulation)) -> Simulation {
    let run = start(scenario);
    watch(&run);
    continue_to_end(run, watch)
}

fn continue_to_end(mut run: Simulation, mut watch: impl FnMut(&Simulation)) -> Simulation {
    while !run.is_finished() {
        advance(&mut run, 1);
        watch(&run);
    }
    run
}

pub fn finish(scenario: &Scenario) -> Simulation {
    watch(scenario, |_| ())
}

/// The reading at the start and after each step.
pub fn readings(scenario: &Scenario) -> Vec<Reading> {
    let mut readings = Vec::new();
    watch_from_start(scenario, |run| readings.push(run.reading().clone()));
    readings
}

pub fn field(name: &str) -> Field {
    name.parse().unwrap()
}

pub fn value(run: &Simulation, name: &str, at: [f64; 3]) -> f64 {
    run.value(field(name), at).unwrap()
}

/// The named fields on the plane z = `at`, one after another.
pub fn on_plane(run: &Simulation, names: &[&str], at: f64) -> Vec<f64> {
    let plane = Plane { axis: Axis::Z, at };
    let values = |name: &&str| run.slice(field(name), plane).unwrap().values;
    names.iter().flat_map(values).collect()
}

/// The largest size of a quantity on the plane z = `at`.
pub fn peak_on_plane(run: &Simulation, quantity: Quantity, at: f64) -> f64 {
    let slice = run.slice(Field::new(quantity, None), Plane { axis: Axis::Z, at });
    peak(slice.unwrap().values)
}

/// A field at 3 × 8 × 8 points spread through the box, the same on every grid.
pub fn samples(run: &Simulation, name: &str) -> Vec<f64> {
    let mut values = Vec::new();
    for at in [0.2, 0.45, 0.7] {
        let slice = run.slice(field(name), Plane { axis: Axis::Z, at }).unwrap();
        values.extend((0..64).map(|point| {
            let shares = [point / 8, point % 8].map(|index| (f64::from(index) + 0.5) / 8.0);
            slice.value_at([0, 1].map(|d| shares[d] * slice.extent[d]))
        }));
    }
    values
}

/// A field's L1 error now.
pub fn error(run: &Simulation, name: &str) -> f64 {
    let mut errors = run.errors().into_iter();
    errors.find(|error| error.field == field(name)).unwrap().l1
}

/// Each field's largest L1 error over the steps.
pub fn largest_errors<const N: usize>(scenario: &Scenario, names: [&str; N]) -> [f64; N] {
    let mut largest = [0.0_f64; N];
    watch_from_start(scenario, |run| {
        let errors = run.errors();
        for (largest, name) in largest.iter_mut().zip(names) {
            let error = errors.iter().find(|error| error.field == field(name));
            *largest = largest.max(error.unwrap().l1);
        }
    });
    largest
}

/// The frequency of the strongest line at the probes.
pub fn strongest_frequency(scenario: &Scenario) -> f64 {
    let mut run = analysis::run(scenario, &Progress::default()).unwrap();
    let lines = run.find_resonances(&Progress::default()).unwrap().iter();
    let strongest = lines.max_by(|a, b| a.amplitude.total_cmp(&b.amplitude));
    strongest.unwrap().frequency
}

/// The ω that the dispersive scheme shows as `frequency`: it turns by arccos(2/(2 + (ω δt)²)).
pub fn unwarped(frequency: f64, dt: f64) -> f64 {
    (2.0 / (std::f64::consts::TAU * frequency * dt).cos() - 2.0).sqrt() / dt
}
