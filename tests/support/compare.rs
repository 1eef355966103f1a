//! Norms, distances and assertions that print what they measured.

use moltscope::{Reading, Simulation};
use nalgebra::{Complex, Matrix3, Vector3};

use super::{field, samples};

/// The largest magnitude. Every value must be finite.
pub fn peak(values: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |largest: f64, value: f64| {
        assert!(value.is_finite());
        largest.max(value.abs())
    };
    values.into_iter().fold(0.0, larger)
}

pub fn norm(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(|v| v * v).sum::<f64>().sqrt()
}

/// The L2 distance, over the norm of `expected`. It is zero between two fields that vanish.
pub fn distance(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    let miss = norm(found.iter().zip(expected).map(|(a, b)| a - b));
    if miss == 0.0 {
        return 0.0;
    }
    miss / norm(expected.iter().copied())
}

/// The [`distance`] in one field between two runs, which may be on different grids.
pub fn field_distance(found: &Simulation, expected: &Simulation, name: &str) -> f64 {
    distance(&samples(found, name), &samples(expected, name))
}

/// The order at which an error falls when the resolution doubles.
pub fn order([coarse, fine]: [f64; 2]) -> f64 {
    (coarse / fine).log2()
}

/// The largest size of a field at a probe from `time` on.
pub fn amplitude(readings: &[Reading], probe: usize, name: &str, time: f64) -> f64 {
    let late = readings.iter().filter(|reading| reading.time >= time);
    peak(late.map(|reading| reading.probes[probe].get(field(name)).unwrap()))
}

/// The complex amplitude a of a field Re(a·exp(iωt)) at a probe, fitted from `time` on.
pub fn phasor(
    readings: &[Reading],
    probe: usize,
    name: &str,
    omega: f64,
    time: f64,
) -> Complex<f64> {
    let (mut matrix, mut right) = (Matrix3::zeros(), Vector3::zeros());
    for reading in readings.iter().filter(|reading| reading.time >= time) {
        let (sin, cos) = (omega * reading.time).sin_cos();
        let basis = Vector3::new(cos, -sin, 1.0);
        matrix += basis * basis.transpose();
        right += basis * reading.probes[probe].get(field(name)).unwrap();
    }
    let fit = matrix.lu().solve(&right).unwrap();
    Complex::new(fit.x, fit.y)
}

/// How far energy + absorbed + heat − supplied strays after the first step, over the largest of them.
pub fn imbalance(readings: &[Reading]) -> f64 {
    let balance = |r: &Reading| r.energy + r.absorbed + r.heat - r.supplied;
    let drift = readings[1..]
        .iter()
        .map(|r| balance(r) - balance(&readings[1]));
    peak(drift)
        / peak(
            readings
                .iter()
                .flat_map(|r| [r.energy, r.absorbed, r.heat, r.supplied]),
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

/// Asserts that halving the cells' size lowers an error at this order or better, to below `bound`.
#[track_caller]
pub fn assert_converges(what: &str, [coarse, fine]: [f64; 2], min_order: f64, bound: f64) {
    let observed = order([coarse, fine]);
    let report = format!("{what}: from {coarse:.2e} to {fine:.2e}, order {observed:.2}");
    println!("{report}");
    assert!(observed > min_order && fine < bound, "{report}");
}
