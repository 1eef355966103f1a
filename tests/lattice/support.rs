use moltscope::{Axis, Field, Plane, Quantity, Reading, Scenario, Simulation};

pub const SCHEMES: [&str; 3] = ["dissipative", "dispersive", "fourth-order"];

pub type Settings<'a> = &'a [(&'a str, &'a str)];

pub fn with(mut scenario: Scenario, settings: Settings<'_>) -> Scenario {
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

pub fn scenario(text: &str, settings: Settings<'_>) -> Scenario {
    with(Scenario::from_toml(text).unwrap(), settings)
}

pub fn preset(name: &str, settings: Settings<'_>) -> Scenario {
    with(Scenario::preset(name).unwrap(), settings)
}

pub fn field(name: &str) -> Field {
    name.parse().unwrap()
}

/// Runs to the end, showing `watch` the start and every step.
pub fn watch(scenario: &Scenario, mut watch: impl FnMut(&Simulation)) -> Simulation {
    let mut simulation = Simulation::new(scenario).unwrap();
    watch(&simulation);
    while !simulation.is_finished() {
        simulation.step().unwrap();
        watch(&simulation);
    }
    simulation
}

pub fn finish(scenario: &Scenario) -> Simulation {
    watch(scenario, |_| {})
}

pub fn readings(scenario: &Scenario) -> Vec<Reading> {
    let mut readings = Vec::new();
    watch(scenario, |simulation| {
        readings.push(simulation.reading().clone())
    });
    readings
}

/// Each field's largest L1 error over the steps.
pub fn largest_errors<const N: usize>(scenario: &Scenario, names: [&str; N]) -> [f64; N] {
    let mut largest = [0.0_f64; N];
    watch(scenario, |simulation| {
        let errors = simulation.errors();
        for (largest, name) in largest.iter_mut().zip(names) {
            let error = errors.iter().find(|error| error.field == field(name));
            *largest = largest.max(error.unwrap().l1);
        }
    });
    largest
}

/// The largest size of a field at a probe from `time` on.
pub fn amplitude(readings: &[Reading], probe: usize, name: &str, time: f64) -> f64 {
    let late = readings.iter().filter(|reading| reading.time >= time);
    peak(late.map(|reading| reading.probes[probe].get(field(name)).unwrap()))
}

pub fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |most: f64, value: f64| {
        assert!(value.is_finite());
        most.max(value.abs())
    };
    values.into_iter().fold(0.0, larger)
}

/// The largest size of a quantity on the plane z = `at`.
pub fn peak_on_plane(simulation: &Simulation, quantity: Quantity, at: f64) -> f64 {
    let plane = Plane { axis: Axis::Z, at };
    peak(
        simulation
            .slice(Field::new(quantity, None), plane)
            .unwrap()
            .values,
    )
}

/// How far energy + absorbed − supplied strays after the first step, over the largest of the three.
pub fn imbalance(readings: &[Reading]) -> f64 {
    let balance = |r: &Reading| r.energy + r.absorbed - r.supplied;
    let drift = readings[1..]
        .iter()
        .map(|r| balance(r) - balance(&readings[1]));
    peak(drift)
        / peak(
            readings
                .iter()
                .flat_map(|r| [r.energy, r.absorbed, r.supplied]),
        )
}

#[track_caller]
pub fn assert_near(what: &str, found: f64, expected: f64, tolerance: f64) {
    println!("{what}: {found:.6e}, expected {expected:.6e}");
    assert!(
        (found - expected).abs() <= tolerance,
        "{what}: {found}, not {expected} ± {tolerance}"
    );
}

#[track_caller]
pub fn assert_below(what: &str, found: f64, limit: f64) {
    println!("{what}: {found:.3e}");
    assert!(found < limit, "{what}: {found:e}, not below {limit:e}");
}
