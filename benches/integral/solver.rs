//! The paper's three problems, on one thread.

use std::time::Instant;

use moltscope::{Axis, Error, Plane, Scenario, Simulation};

struct Timing {
    setup_ms: f64,
    step_ms: f64,
    iterations: f64,
    /// Ex on a plane, at the end.
    field: Vec<f64>,
}

fn one_thread() -> rayon::ThreadPool {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build();
    pool.expect("one thread can be started")
}

/// Runs to the scenario's end, so the first steps, which have nothing to start GMRES from, count.
fn time(preset: &str, settings: &[(&str, &str)]) -> Result<Timing, Error> {
    let mut scenario = Scenario::preset(preset)?;
    for (key, value) in settings {
        scenario.set(key, value)?;
    }
    let clock = Instant::now();
    let mut simulation = Simulation::new(&scenario)?;
    let (setup, mut iterations) = (clock.elapsed(), 0);
    while !simulation.is_finished() {
        iterations += simulation.step()?.iterations;
    }
    let steps = simulation.reading().step as f64;
    Ok(Timing {
        setup_ms: 1e3 * setup.as_secs_f64(),
        step_ms: 1e3 * (clock.elapsed() - setup).as_secs_f64() / steps,
        iterations: f64::from(iterations) / steps,
        field: simulation
            .slice(
                "Ex".parse()?,
                Plane {
                    axis: Axis::Z,
                    at: 0.3,
                },
            )?
            .values,
    })
}

pub fn steps() -> Result<(), Error> {
    let one_thread = one_thread();
    let cases: [(&str, &str, &[_]); 10] = [
        ("1, direct", "paper-table-1", &[]),
        (
            "1, direct, 100 steps",
            "paper-table-2",
            &[("time.end", "14")],
        ),
        ("1, indirect", "paper-table-3", &[]),
        ("1, vector", "paper-table-1", &[("solver.method", "vector")]),
        ("2, vector", "paper-table-4", &[]),
        ("3, vector", "paper-wire", &[]),
        ("1, direct, 60³", "paper-table-1", &[("domain.cells", "60")]),
        (
            "1, direct, pairwise",
            "paper-table-1",
            &[("solver.summation", "pairwise"), ("time.end", "0.2")],
        ),
        ("1, graded, 20³", "paper-graded", &[]),
        ("sphere, 20³", "paper-sphere", &[]),
    ];
    println!("All three components on one thread, at 30³ and by FFT unless stated");
    println!("Problem                set-up ms    step ms  iterations  step / first row's");
    let mut first = None;
    for (name, preset, settings) in cases {
        let mut best = one_thread.install(|| time(preset, settings))?;
        // Short runs are the ones that noise spoils.
        for _ in 0..if best.step_ms < 100.0 { 2 } else { 0 } {
            let again = one_thread.install(|| time(preset, settings))?;
            best = std::cmp::min_by(best, again, |a, b| a.step_ms.total_cmp(&b.step_ms));
        }
        println!(
            "{name:<22} {:9.0} {:10.1} {:11.1} {:10.1}",
            best.setup_ms,
            best.step_ms,
            best.iterations,
            best.step_ms / *first.get_or_insert(best.step_ms)
        );
    }
    println!();
    Ok(())
}

/// The same runs by the treecode and by FFT.
pub fn summations() -> Result<(), Error> {
    let one_thread = one_thread();
    println!("The treecode against the FFT, on one thread");
    println!("Problem      cells  FFT ms  treecode ms  ratio  set-up ms  distance  peak MB so far");
    for (name, preset, cells) in [
        ("1, direct", "paper-table-1", "15"),
        ("1, direct", "paper-table-1", "30"),
        ("2, vector", "paper-table-4", "30"),
        ("1, direct", "paper-table-1", "60"),
    ] {
        let by = |summation| {
            let settings = [
                ("solver.summation", summation),
                ("domain.cells", cells),
                ("solver.quadrature", "corrected"),
            ];
            one_thread.install(|| time(preset, &settings))
        };
        let (fft, tree) = (by("fft")?, by("treecode")?);
        let misses = tree
            .field
            .iter()
            .zip(&fft.field)
            .map(|(a, b)| (a - b).powi(2));
        let distance =
            (misses.sum::<f64>() / fft.field.iter().map(|it| it * it).sum::<f64>()).sqrt();
        println!(
            "{name:<12} {cells:>4}³ {:7.1} {:12.1} {:6.1} {:10.0} {distance:9.1e} {:8.0}",
            fft.step_ms,
            tree.step_ms,
            tree.step_ms / fft.step_ms,
            tree.setup_ms,
            peak_kilobytes().map_or(f64::NAN, |peak| peak * 1.024e-3)
        );
    }
    println!();
    Ok(())
}

pub fn memory() -> Result<(), Error> {
    println!("Peak memory at 60³");
    for (name, preset) in [("1, direct", "paper-table-1"), ("3, vector", "paper-wire")] {
        time(preset, &[("domain.cells", "60"), ("time.end", "0.2")])?;
        match peak_kilobytes() {
            Some(peak) => println!("Problem {name}: {:.0} MB", peak * 1.024e-3),
            None => println!("Problem {name}: this system does not say"),
        }
    }
    println!();
    Ok(())
}

fn peak_kilobytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM"))?;
    line.split_whitespace().nth(1)?.parse().ok()
}
