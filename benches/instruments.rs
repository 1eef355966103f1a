//! What ports, a flux box and a far field add to a run at 64³, with 20 frequencies.
//!
//! `cargo bench --no-default-features --bench instruments`

use std::time::Instant;

use moltscope::{
    Progress, Scenario,
    analysis::{Measure, run_measuring},
};

/// A short guide comes in through two walls of an open box, and a dipole drives it.
const SCENE: &str = r#"
    domain.cells = 64
    time = { scheme = "fourth-order", cfl = 3.2, end = 3 }
    solver.tolerance = 1e-6
    walls.all = "open"
    spectrum = { from = 2, to = 4, points = 20 }
    current = [{ type = "dipole", at = [0.5, 0.47, 0.52], direction = [0, 1, 1], waveform = "pulse", frequency = 3, bandwidth = 6 }]
    object = [
        { shape = "box", from = [0.3, 0.4, 0], to = [0.7, 0.6, 0.25] },
        { shape = "box", from = [0.3, 0.4, 0.75], to = [0.7, 0.6, 1] },
        { shape = "box", from = [0.35, 0.43, 0], to = [0.65, 0.57, 1], material = "vacuum" },
    ]
"#;
const FLUX: &str = "flux = [{ from = [0.1, 0.1, 0.1], to = [0.9, 0.9, 0.9] }]\n";
const PORTS: &str = "port = [{ wall = 'z_min' }, { wall = 'z_max' }]\n";

/// A whole run, until the pulse has left, with the set-up and the results.
fn seconds(instruments: &str, pattern: bool, settings: &[(&str, &str)]) -> f64 {
    let (mut scenario, mut measure) = (
        Scenario::from_toml(&format!("{instruments}{SCENE}")).unwrap(),
        Measure::default(),
    );
    scenario.set_all(settings.iter().copied()).unwrap();
    measure.pattern = pattern;
    let clock = Instant::now();
    run_measuring(&scenario, &measure, &Progress::default()).unwrap();
    clock.elapsed().as_secs_f64()
}

fn main() {
    for (scheme, cfl) in [
        ("fourth-order", "3.2"),
        ("dissipative", "1"),
        ("explicit", "0.5"),
    ] {
        let settings = [("time.scheme", scheme), ("time.cfl", cfl)];
        let cases = [
            ("", false),
            (PORTS, false),
            (&format!("{FLUX}{PORTS}"), true),
        ];
        // They take turns, so that a busy spell of the machine falls on all of them.
        let mut best = [f64::INFINITY; 3];
        for _ in 0..3 {
            for (best, (instruments, pattern)) in best.iter_mut().zip(cases) {
                *best = best.min(seconds(instruments, pattern, &settings));
            }
        }
        let plain = best[0];
        let [_, ports, all] = best.map(|it| 100.0 * (it / plain - 1.0));
        println!(
            "{scheme}: {plain:.1} s; ports add {ports:.0}%, and with a flux box and the far field {all:.0}%"
        );
    }
}
