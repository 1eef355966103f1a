//! Time and memory at ten times the usual cells, steps, probes and objects, as ratios, on one thread.
//!
//! `cargo bench --no-default-features --bench scaling`

#[path = "../../tests/physics/heap.rs"]
mod heap;

use std::time::Instant;

use moltscope::{Error, Scenario, Simulation};

const REPEATS: usize = 3;

#[derive(Clone, Copy)]
struct Job {
    cells: usize,
    steps: usize,
    probes: usize,
    objects: usize,
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    bytes: usize,
}

const USUAL: Job = Job {
    cells: 32,
    steps: 100,
    probes: 4,
    objects: 0,
};

impl Job {
    /// A wire through a box, with small cubes on a ring round it.
    fn scenario(self, settings: &[(&str, &str)]) -> Result<Scenario, Error> {
        let ring = |index: usize, count: usize, radius: f64| {
            let (sin, cos) = (std::f64::consts::TAU * index as f64 / count as f64).sin_cos();
            [
                0.5 + radius * cos,
                0.5 + radius * sin,
                0.2 + 0.15 * (index % 5) as f64,
            ]
        };
        let mut text = format!(
            "domain.cells = {}\ntime.cfl = 0.5\n[[current]]\ntype = 'wire'\nfrom = [0.5, 0.5, 0]\n\
             to = [0.5, 0.5, 1]\nsignal = 'sin(2*pi*t)'\n",
            self.cells
        );
        for probe in 0..self.probes {
            text += &format!("[[probe]]\nat = {:?}\n", ring(probe, self.probes, 0.2));
        }
        for object in 0..self.objects {
            let from = ring(object, self.objects, 0.35);
            let to = from.map(|corner| corner + 0.0625);
            text += &format!("[[object]]\nshape = 'box'\nfrom = {from:?}\nto = {to:?}\n");
        }
        let mut scenario = Scenario::from_toml(&text)?;
        scenario.set_all(settings.iter().copied())?;
        Ok(scenario)
    }

    /// The set-up and all the steps. `None` if the solver refuses the job.
    fn cost(self, settings: &[(&str, &str)]) -> Option<Cost> {
        let scenario = self
            .scenario(settings)
            .expect("the job is a valid scenario");
        Simulation::new(&scenario).ok()?;
        let once = |_| {
            let clock = Instant::now();
            let bytes = heap::peak_during(|| {
                let mut run = Simulation::new(&scenario).expect("it has been set up before");
                (0..self.steps).for_each(|_| assert!(run.step().is_ok()));
            });
            let seconds = clock.elapsed().as_secs_f64();
            Cost { seconds, bytes }
        };
        (0..REPEATS)
            .map(once)
            .min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    }
}

fn main() {
    let solvers: [(&str, &[(&str, &str)]); 5] = [
        ("dissipative", &[]),
        ("two absorbing walls", &[("walls.x", "absorbing")]),
        ("fourth order", &[("time.scheme", "fourth-order")]),
        ("explicit", &[("time.scheme", "explicit")]),
        ("Lorenz gauge", &[("solver.formulation", "lorenz")]),
    ];
    let with_objects = Job {
        objects: 2,
        ..USUAL
    };
    let growths = [
        ("cells", USUAL, Job { cells: 69, ..USUAL }),
        (
            "steps",
            USUAL,
            Job {
                steps: 1000,
                ..USUAL
            },
        ),
        (
            "probes",
            USUAL,
            Job {
                probes: 40,
                ..USUAL
            },
        ),
        (
            "objects",
            with_objects,
            Job {
                objects: 20,
                ..USUAL
            },
        ),
    ];
    println!("Usually 32³ cells, 100 steps and 4 probes; objects go from 2 to 20.");
    println!("Each entry is the time and the peak memory at ten times as many, over the usual.\n");
    let names = growths.map(|(name, ..)| format!("{name:>16}")).concat();
    println!("{:<20}{:>18}{names}", "", "usual");
    heap::on_one_thread(|| {
        for (name, settings) in solvers {
            let usual = USUAL
                .cost(settings)
                .expect("every solver takes the usual job");
            let ratios = growths.map(|(_, small, large)| {
                let ratio = small
                    .cost(settings)
                    .zip(large.cost(settings))
                    .map(|(small, large)| {
                        let memory = large.bytes as f64 / small.bytes as f64;
                        format!("{:.1}×, {memory:.1}×", large.seconds / small.seconds)
                    });
                format!("{:>16}", ratio.as_deref().unwrap_or("refused"))
            });
            let usual = format!(
                "{:.0} ms, {:.1} MB",
                1e3 * usual.seconds,
                usual.bytes as f64 / 1e6
            );
            println!("{name:<20}{usual:>18}{}", ratios.concat());
        }
        crowded_set_up();
    });
}

/// The set-up check runs on every edit, so it must not grow with the grid, nor much with the scene.
fn crowded_set_up() {
    println!("\nApplying an edit that needs only the set-up check, at 32³:");
    for count in [10, 100, 1000] {
        let job = Job {
            objects: count,
            ..USUAL
        };
        let wire = |n: usize| {
            let x = 0.3 + 0.4 * n as f64 / count as f64;
            format!(
                "{{ type = 'wire', from = [{x}, 0.5, 0], to = [{x}, 0.5, 1], signal = 'sin(t + {n})' }}"
            )
        };
        let wires = format!("[{}]", (0..count).map(wire).collect::<Vec<_>>().join(", "));
        let settings = [("time.scheme", "explicit"), ("current", &wires)];
        let scenario = job
            .scenario(&settings)
            .expect("the job is a valid scenario");
        let mut run = Simulation::new(&scenario).expect("the explicit scheme takes objects");
        let clock = Instant::now();
        run.apply(&scenario).expect("nothing has changed");
        let time = 1e3 * clock.elapsed().as_secs_f64();
        println!("{count:>6} wires and as many objects: {time:.1} ms");
    }
}
