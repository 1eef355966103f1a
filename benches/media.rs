//! The general solver: iterations, memory, growth, and the cases that the surface currents keep.
//!
//! `cargo bench --no-default-features --bench media [-- SECTION...]`

#[path = "../tests/physics/heap.rs"]
mod heap;
#[path = "lattice/timing.rs"]
mod timing;

use std::{env, time::Instant};

use moltscope::{Scenario, Simulation};
use timing::{PlainPass, fastest, on_threads};

const DIPOLE: &str = r#"
    solver.tolerance = 1e-8
    current = [{ type = "dipole", at = [0.25, 0.31, 0.37], direction = [0.3, 0.5, 0.8], signal = "1 + t" }]
    object = [{ shape = "sphere", at = [0.6, 0.55, 0.5], radius = 0.2 }]
"#;
const GLASS: &str = "object.0.material.permittivity=2.25";
/// Too faint to change a field, but it takes a run to the general solver.
const FAINT: &str =
    "{ shape = 'sphere', at = [0, 0, 0], radius = 0.01, material.permittivity = '1 + 1e-14' }";

fn main() {
    let wanted = Vec::from_iter(env::args().skip(1).filter(|word| !word.starts_with('-')));
    let sections: [(&str, fn()); 4] = [
        ("iterations", iterations),
        ("memory", memory),
        ("growth", growth),
        ("surfaces", surfaces),
    ];
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            println!("\n{name}");
            section();
        }
    }
}

fn with(mut scenario: Scenario, settings: &str) -> Scenario {
    let pairs = settings
        .split_whitespace()
        .filter_map(|it| it.split_once('='));
    scenario.set_all(pairs).unwrap();
    scenario
}

fn dipole(cells: usize, courant: f64, settings: &str) -> Scenario {
    let own = format!(
        "domain.cells={cells} time.dt={} epsilon={}",
        1.0 / cells as f64,
        1.0 / courant
    );
    with(
        Scenario::from_toml(DIPOLE).unwrap(),
        &format!("{own} {settings}"),
    )
}

/// Of the first solve, which has no earlier one to start from.
fn iterations() {
    let [open, graded] = [
        "walls.all=open",
        "domain.grading.x=s+0.12*sin(2*pi*s) domain.grading.z=(exp(3*s)-1)/(exp(3)-1)",
    ]
    .map(|it| format!("{GLASS} {it}"));
    println!("  at c·δt/h = 1, 3.2, 30 and 1e4");
    for (name, settings) in [
        ("εr = 12", "object.0.material.permittivity=12"),
        ("σ = 1e6", "object.0.material.conductivity=1e6"),
        ("μ = 1000", "object.0.material.permeability=1000"),
        ("cut metal", ""),
        ("glass, open walls", &open),
        ("glass, graded", &graded),
    ] {
        let row = [16, 33, 64, 128].map(|cells| {
            let counts = [1.0, 3.2, 30.0, 1e4].map(|courant| {
                let mut run = Simulation::new(&dipole(cells, courant, settings)).unwrap();
                run.step().unwrap().iterations
            });
            format!("{cells}³ {counts:2?}")
        });
        println!("  {name:18} {}", row.join("  "));
    }
}

fn memory() {
    for scheme in ["explicit", "dissipative", "fourth-order"] {
        for (walls, cells) in [("conductor", 64_u32), ("open", 84)] {
            let courants: &[f64] = if scheme == "explicit" {
                &[0.5]
            } else {
                &[3.2, 1e4]
            };
            let bytes = courants.iter().map(|&courant| {
                let scenario = dipole(
                    64,
                    courant,
                    &format!("{GLASS} walls.all={walls} time.scheme={scheme}"),
                );
                let peak = heap::on_one_thread(|| {
                    heap::peak_during(|| _ = seconds_per_step(&scenario, 2))
                });
                format!("{} at c·δt/h = {courant}", peak / cells.pow(3) as usize)
            });
            println!(
                "  {scheme}, {walls} walls, bytes a cell: {}",
                Vec::from_iter(bytes).join(", ")
            );
        }
    }
}

fn seconds_per_step(scenario: &Scenario, steps: u32) -> f64 {
    let mut run = Simulation::new(scenario).unwrap();
    let start = Instant::now();
    for _ in 0..steps {
        run.step().unwrap();
    }
    start.elapsed().as_secs_f64() / f64::from(steps)
}

fn best_step(scenario: &Scenario, steps: u32) -> f64 {
    (0..3)
        .map(|_| seconds_per_step(scenario, steps))
        .fold(f64::MAX, f64::min)
}

/// From 64³ to 128³ at the same c·δt/h, on one thread. Open walls' cells are counted with their layer's.
fn growth() {
    let open = format!("{GLASS} walls.all=open");
    let scenes = [
        ("closed", "object=[]", 0),
        ("metal ball", "", 0),
        ("open, glass ball", &open, 20),
    ];
    println!("  the step's time, over that of a plain pass; and the memory, over the cells");
    for (scheme, courant, more) in [
        ("explicit", 0.57, "solver.surfaces=steps"),
        ("fourth-order", 3.2, ""),
        ("dissipative", 1600.0, ""),
    ] {
        for (name, settings, layers) in scenes {
            let [small, large] = [64, 128].map(|cells: usize| {
                let scenario = dipole(
                    cells,
                    courant,
                    &format!("{settings} {more} time.scheme={scheme}"),
                );
                let bytes = heap::on_one_thread(|| {
                    heap::peak_during(|| _ = seconds_per_step(&scenario, 6))
                });
                let [step, pass] = on_threads(1, || {
                    let (mut run, mut plain) = (
                        Simulation::new(&scenario).unwrap(),
                        PlainPass::new(cells + layers),
                    );
                    (0..6).for_each(|_| _ = run.step().unwrap());
                    fastest([&mut || _ = run.step().unwrap(), &mut || plain.run()])
                });
                [step / pass, bytes as f64 / (cells + layers).pow(3) as f64]
            });
            println!(
                "  {scheme}, {name}: {:.1} then {:.1} passes, {:.2}×; {:.0} then {:.0} bytes, {:.2}×",
                small[0],
                large[0],
                large[0] / small[0],
                small[1],
                large[1],
                large[1] / small[1],
            );
        }
    }
}

fn surfaces() {
    let preset = |name| Scenario::preset(name).unwrap();
    for (name, scenario) in [
        ("waveguide-iris", preset("waveguide-iris")),
        ("graded-gap", preset("graded-gap")),
        (
            "a ball in steps at 48³, ε = 0.001",
            dipole(48, 1e3, "solver.surfaces=steps"),
        ),
        (
            "a ball in steps at 48³, c·δt/h = 3.2",
            dipole(48, 3.2, "solver.surfaces=steps"),
        ),
        (
            "the same at fourth order",
            dipole(48, 3.2, "solver.surfaces=steps time.scheme=fourth-order"),
        ),
        (
            "the first in Darwin's model",
            dipole(48, 1e3, "solver.surfaces=steps model=darwin"),
        ),
    ] {
        let (mut general, text) = (scenario.clone(), scenario.to_toml());
        let next = text.matches("shape =").count();
        general.set(&format!("object.{next}"), FAINT).unwrap();
        let [own, general] = [&scenario, &general].map(|it| best_step(it, 12));
        println!(
            "  {name}: {:.1} ms a step, {:.1}× as fast as the general solver",
            1e3 * own,
            general / own
        );
    }
}
