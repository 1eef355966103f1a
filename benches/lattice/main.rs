//! The lattice solver's speed and memory, each as a ratio measured in one run.
//!
//! `cargo bench --no-default-features --bench lattice [-- SECTION...]`

mod timing;

use std::{env, fs, time::Instant};

use moltscope::{Axis, Plane, Scenario, Simulation};
use timing::{PlainPass, fastest, on_threads};

const WIRE: &str = r#"
    time = { scheme = "dissipative", cfl = 3.2 }
    current = [{ type = "wire", from = [0.5, 0.5, 0], to = [0.5, 0.5, 1], signal = "sin(pi*t/2)^4" }]
    probe = [{ name = "a", at = [0.5, 0.75, 0.5] }]
"#;

const SECTIONS: [(&str, fn()); 6] = [
    ("memory", memory),
    ("step", step),
    ("walls", walls),
    ("threads", threads),
    ("controls", controls),
    ("slice", slice),
];

fn main() {
    let wanted: Vec<String> = env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    for (name, section) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}");
            on_threads(1, section);
        }
    }
}

fn with(mut scenario: Scenario, settings: &[(&str, &str)]) -> Scenario {
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

fn wire(cells: usize, settings: &[(&str, &str)]) -> Scenario {
    let text = format!("domain.cells = {cells}\n{WIRE}");
    with(Scenario::from_toml(&text).unwrap(), settings)
}

fn under_way(scenario: &Scenario, steps: usize) -> Simulation {
    let mut simulation = Simulation::new(scenario).unwrap();
    (0..steps).for_each(|_| advance(&mut simulation));
    simulation
}

fn advance(simulation: &mut Simulation) {
    simulation.step().unwrap();
}

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The mean time and iterations of a run's early steps, which differ in cost. Each step's time is
/// its best of three runs.
fn mean_step(scenario: &Scenario, steps: usize) -> (f64, f64) {
    let (mut best, mut iterations) = (vec![f64::MAX; steps], 0);
    for _ in 0..3 {
        let mut run = under_way(scenario, 2);
        for best in &mut best {
            *best = best.min(seconds(|| advance(&mut run)));
            iterations += run.reading().iterations;
        }
    }
    let count = steps as f64;
    (
        best.iter().sum::<f64>() / count,
        f64::from(iterations) / (3.0 * count),
    )
}

/// The peak of the whole process, so this section comes first.
fn memory() {
    for scheme in ["dissipative", "dispersive"] {
        under_way(&wire(256, &[("time.scheme", scheme)]), 3);
    }
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    });
    match peak {
        Some(kibibytes) => println!(
            "  256³, both second-order schemes: {:.2} GB",
            kibibytes * 1024e-9
        ),
        None => println!("  this system does not report a process's peak memory"),
    }
}

fn step() {
    for cells in [64, 128, 256] {
        let (mut run, mut plain) = (under_way(&wire(cells, &[]), 3), PlainPass::new(cells));
        let [step, plain] = fastest([&mut || advance(&mut run), &mut || plain.run()]);
        println!(
            "  {cells}³: {:.3} ms, {:.2}× a plain pass of {:.3} ms",
            1e3 * step,
            step / plain,
            1e3 * plain
        );
    }
}

fn walls() {
    let open = ["walls.x", "walls.y", "walls.z"].map(|axis| (axis, "absorbing"));
    // Off the centre, so that no symmetry shortens the solve.
    let slanted = "[{ type = 'dipole', at = [0.41, 0.57, 0.36], direction = [0.3, 0.5, 0.8], signal = 'sin(2*pi*t)' }]";
    for (name, source) in [("wire", None), ("dipole", Some(("current", slanted)))] {
        let mut closed = under_way(&wire(64, source.as_slice()), 3);
        for axes in 1..=3 {
            let (step, iterations) =
                mean_step(&wire(64, &[&open[..axes], source.as_slice()].concat()), 40);
            let [closed] = fastest([&mut || advance(&mut closed)]);
            println!(
                "  {name}, {} absorbing walls at 64³: {:.2} ms, {:.1}× the conducting step, {iterations:.1} iterations",
                2 * axes,
                1e3 * step,
                step / closed,
            );
        }
    }
}

fn threads() {
    let sphere = "[{ shape = 'sphere', at = [0.3, 0.3, 0.5], radius = 0.2 }]";
    let cases = [
        ("conducting box, 64³", wire(64, &[])),
        (
            "fourth order, 48³",
            wire(48, &[("time.scheme", "fourth-order")]),
        ),
        (
            "six absorbing walls, 64³",
            wire(64, &[("walls.all", "absorbing")]),
        ),
        (
            "a sphere in steps, 48³",
            wire(48, &[("object", sphere), ("solver.surfaces", "steps")]),
        ),
    ];
    for (name, scenario) in cases {
        let [one, two] = [1, 2].map(|threads| on_threads(threads, || mean_step(&scenario, 16).0));
        println!(
            "  {name}: {:.2} ms on one, {:.2}× as fast on two",
            1e3 * one,
            one / two
        );
    }
}

fn middle_slice(run: &Simulation, axis: Axis) {
    std::hint::black_box(
        run.slice("Ez".parse().unwrap(), Plane { axis, at: 0.4 })
            .unwrap(),
    );
}

/// From a changed setting to a slice after its first step, on all the machine's threads.
fn controls() {
    let changes = [
        ("time.cfl", "2"),
        ("epsilon", "0.5"),
        ("walls.x_max", "magnetic"),
        ("domain.cells", "63"),
    ];
    for name in ["cavity", "waveguide", "wire"] {
        let before = with(Scenario::preset(name).unwrap(), &[("domain.cells", "64")]);
        let times = on_threads(0, || {
            let show = |run: &mut Simulation| {
                advance(run);
                middle_slice(run, Axis::Z);
            };
            let [replay] = fastest([&mut || show(&mut under_way(&before, 0))]);
            let continued = changes.map(|change| {
                let after = with(before.clone(), &[change]);
                let once = |_| {
                    let mut run = under_way(&before, 3);
                    seconds(|| {
                        run.apply(&after).unwrap();
                        show(&mut run);
                    })
                };
                let fastest = (0..3).map(once).fold(f64::MAX, f64::min);
                format!("{} {:.0}", change.0, 1e3 * fastest)
            });
            format!("replay {:.0}, {}", 1e3 * replay, continued.join(", "))
        });
        println!("  {name} at 64³, in ms: {times}");
    }
}

fn slice() {
    for cells in [64, 128] {
        let (run, mut plain) = (under_way(&wire(cells, &[]), 3), PlainPass::new(cells));
        let [x, y, z, plain] = fastest([
            &mut || middle_slice(&run, Axis::X),
            &mut || middle_slice(&run, Axis::Y),
            &mut || middle_slice(&run, Axis::Z),
            &mut || plain.run(),
        ]);
        let slowest = x.max(y).max(z);
        println!(
            "  {cells}³, the slowest axis: {:.2} ms, {:.1}× a plain pass",
            1e3 * slowest,
            slowest / plain
        );
    }
}
