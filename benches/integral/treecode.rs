//! The potential at each of N random charges in the unit cube, from all the others.
//!
//! A cost of N log N shows as a time per particle that rises by equal steps with each level of the
//! tree. That is an eightfold N: in between, the cost wavers as the leaves fill.

use std::{f64::consts::PI, time::Instant};

use moltscope::{Error, treecode::Treecode};

const KAPPA: f64 = 1.0;
/// The targets at which the plain sum is taken, for the error and for its own time.
const CHECKED: usize = 100;

pub fn growth() -> Result<(), Error> {
    let threads = rayon::current_num_threads();
    println!("Treecode at order 9, θ = 0.5 and κ = {KAPPA}, on {threads} threads");
    println!("        N   seconds  µs per particle  exponent    error  plain loop / treecode");
    let mut random = fastrand::Rng::with_seed(1);
    let mut previous: Option<[f64; 2]> = None;
    for count in [10_000, 15_625, 125_000, 1_000_000] {
        let points: Vec<_> = (0..count).map(|_| [(); 3].map(|()| random.f64())).collect();
        let charges: Vec<_> = (0..count).map(|_| 2.0 * random.f64() - 1.0).collect();
        let clock = Instant::now();
        let found = Treecode::new(&points, KAPPA, 0.5, 9)?.potentials(&charges, &points)?;
        let (seconds, n) = (clock.elapsed().as_secs_f64(), count as f64);

        let (clock, mut miss, mut size) = (Instant::now(), 0.0, 0.0);
        for (&target, found) in points.iter().zip(found).take(CHECKED) {
            let exact = plain_sum(&points, &charges, target);
            miss += (found - exact).powi(2);
            size += exact.powi(2);
        }
        let plain = clock.elapsed().as_secs_f64() * n / (CHECKED * threads) as f64;
        let exponent = previous
            .replace([n, seconds])
            .map(|[old_n, old_seconds]| format!("{:.2}", (seconds / old_seconds).log(n / old_n)));
        println!(
            "{count:9} {seconds:9.3} {:16.2} {:>9} {:8.1e} {:10.0}",
            1e6 * seconds / n,
            exponent.unwrap_or_default(),
            (miss / size).sqrt(),
            plain / seconds
        );
    }
    Ok(())
}

fn plain_sum(points: &[[f64; 3]], charges: &[f64], target: [f64; 3]) -> f64 {
    let term = |(point, charge): (&[f64; 3], &f64)| {
        let squares = [0, 1, 2].map(|d| (point[d] - target[d]).powi(2));
        let r = squares.iter().sum::<f64>().sqrt();
        if r > 0.0 {
            charge * (-KAPPA * r).exp() / r
        } else {
            0.0
        }
    };
    points.iter().zip(charges).map(term).sum::<f64>() / (4.0 * PI)
}
