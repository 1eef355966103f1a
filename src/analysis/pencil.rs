//! Harmonic inversion by the matrix pencil method (Hua and Sarkar, IEEE Trans. Acoust. Speech
//! Signal Process. 38, 1990). It writes samples as a sum of damped oscillations,
//!
//! ```text
//! y(n) = Σ weight·exp(rate·n) + conjugate,
//! ```
//!
//! with time counted in samples. A long record is cut into frequency bands, each filtered and
//! decimated to a short one. An FIR filter keeps an exponential's rate, and multiplies its weight
//! by a known gain.

use std::f64::consts::{PI, TAU};

use nalgebra::{Complex, DMatrix, DVector};

use super::spectrum::magnitudes;

pub(super) type C64 = Complex<f64>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub rate: C64,
    pub weight: C64,
}

pub(super) const MIN_SAMPLES: usize = 8;
/// The length of the records that are fitted; the cost of a fit goes as its cube.
const FIT_LENGTH: usize = 160;
const MAX_BANDS: usize = 32;
/// A band's filter spans this many of the decimated samples.
const FILTER_SPAN: usize = 6;
/// A term that decays by more than this exponent over a record is left to a shorter one.
const MAX_DECAY: f64 = 80.0;
/// Terms under this share of the largest sample are dropped.
const WEAKEST: f64 = 2e-4;

/// The oscillating terms of `samples`, with frequencies in (0, π].
pub(super) fn invert(samples: &[f64]) -> Vec<Term> {
    let peak = samples
        .iter()
        .fold(0.0, |peak, sample| sample.abs().max(peak));
    if !peak.is_normal() || samples.iter().any(|sample| sample.is_nan()) {
        return Vec::new();
    }
    let mut rest: Vec<f64> = samples.iter().map(|sample| sample / peak).collect();
    let (mut terms, mut min_decay) = (Vec::new(), f64::NEG_INFINITY);
    while rest.len() >= MIN_SAMPLES {
        let is_last = rest.len() <= FIT_LENGTH;
        let max_decay = MAX_DECAY / rest.len() as f64;
        let mut found = if is_last {
            fit(&rest.iter().map(|&y| y.into()).collect::<Vec<_>>())
        } else {
            fit_bands(&rest)
        };
        found.retain(|Term { rate, weight }| {
            let oscillates = rate.im > rate.re.abs() && rate.im * samples.len() as f64 > 1.0;
            oscillates
                && weight.norm() > 0.5 * WEAKEST
                && -rate.re > min_decay
                && (is_last || -rate.re < max_decay)
        });
        terms.extend(found.iter().map(|term| Term {
            weight: term.weight * peak,
            ..*term
        }));
        if is_last {
            break;
        }
        rest.truncate(rest.len() / 8);
        for (n, sample) in rest.iter_mut().enumerate() {
            *sample -= found
                .iter()
                .map(|term| 2.0 * (term.weight * (term.rate * n as f64).exp()).re)
                .sum::<f64>();
        }
        min_decay = 0.9 * max_decay;
    }
    terms
}

/// Fits the strongest bands. Their cores tile the frequencies, and each reaches a little beyond
/// its core so that a line on a border is not lost.
fn fit_bands(samples: &[f64]) -> Vec<Term> {
    let stride = samples.len().div_ceil(FIT_LENGTH);
    let width = PI / stride as f64;
    let spectrum = magnitudes(samples);
    let mut bands: Vec<(usize, f64)> = (0..stride).map(|band| (band, 0.0)).collect();
    for (bin, &size) in spectrum.iter().enumerate() {
        let strength = &mut bands[bin * stride / spectrum.len()].1;
        *strength = strength.max(size);
    }
    bands.sort_by(|a, b| b.1.total_cmp(&a.1));
    let threshold = 0.1 * WEAKEST * bands[0].1;
    let same_line = 0.05 * TAU / samples.len() as f64;
    let mut terms: Vec<Term> = Vec::new();
    for (band, _) in bands
        .into_iter()
        .take(MAX_BANDS)
        .filter(|band| band.1 > threshold)
    {
        let centre = (band as f64 + 0.5) * width;
        let mut found = fit_band(samples, centre, stride);
        found.retain(|term| {
            let is_new = terms
                .iter()
                .all(|old| (old.rate - term.rate).norm() > same_line + 0.05 * term.rate.re.abs());
            is_new && (term.rate.im - centre).abs() < 0.52 * width && term.rate.im <= PI
        });
        terms.append(&mut found);
    }
    terms
}

fn fit_band(samples: &[f64], centre: f64, stride: usize) -> Vec<Term> {
    let length = FILTER_SPAN * stride;
    // Nuttall's window, whose side lobes lie 93 dB down, shifted to the band's centre.
    let taps: Vec<C64> = (0..length)
        .map(|n| {
            let angle = TAU * (n as f64 + 0.5) / length as f64;
            let window = 0.355768 - 0.487396 * angle.cos() + 0.144232 * (2.0 * angle).cos()
                - 0.012604 * (3.0 * angle).cos();
            C64::from_polar(window / length as f64, -centre * n as f64)
        })
        .collect();
    let decimated: Vec<C64> = (samples.windows(length).step_by(stride).enumerate())
        .map(|(m, window)| {
            let filtered: C64 = taps.iter().zip(window).map(|(tap, &y)| tap * y).sum();
            filtered * C64::cis(-centre * (m * stride) as f64)
        })
        .collect();
    let unfiltered = |term: Term| {
        let rate = term.rate / stride as f64 + C64::new(0.0, centre);
        let factor = rate.exp();
        let gain = taps
            .iter()
            .rev()
            .fold(C64::default(), |sum, tap| sum * factor + tap);
        Term {
            rate,
            weight: term.weight / gain,
        }
    };
    fit(&decimated).into_iter().map(unfiltered).collect()
}

/// Which of the Hankel matrix's singular values count as noise.
#[derive(Clone, Copy, PartialEq)]
enum NoiseFloor {
    /// The smallest fifth are noise.
    Measured,
    /// Only round-off is noise. The extra terms then absorb lines that are too close to resolve,
    /// so that these do not bias the isolated lines.
    RoundOff,
}

fn fit(samples: &[C64]) -> Vec<Term> {
    let few = confirmed(samples, NoiseFloor::Measured);
    let squared_residual = |(n, sample): (usize, &C64)| {
        let model: C64 = few
            .iter()
            .map(|t| t.weight * (t.rate * n as f64).exp())
            .sum();
        (sample - model).norm_sqr()
    };
    let size: f64 = samples.iter().map(C64::norm_sqr).sum();
    if samples
        .iter()
        .enumerate()
        .map(squared_residual)
        .sum::<f64>()
        < WEAKEST.powi(2) * size
    {
        return few;
    }
    let many = confirmed(samples, NoiseFloor::RoundOff);
    if many.len() > few.len() { many } else { few }
}

/// The terms on which fits to different parts of the record agree.
/// Terms that fit noise differ between the parts.
fn confirmed(samples: &[C64], floor: NoiseFloor) -> Vec<Term> {
    let length = samples.len();
    let all = rates(samples, floor).unwrap_or_default();
    let weights = weights(samples, &all).unwrap_or_default();
    let pairs = all.into_iter().zip(weights);
    let mut terms: Vec<Term> = pairs.map(|(rate, weight)| Term { rate, weight }).collect();
    let mut keep_those_in = |part: &[C64], tolerance: &dyn Fn(C64) -> f64| {
        let others = rates(part, floor).unwrap_or_default();
        let is_near = |rate: C64| others.iter().any(|o| (o - rate).norm() < tolerance(rate));
        terms.retain(|term| is_near(term.rate));
    };
    let (early, resolution) = (&samples[..length - length.div_ceil(8)], TAU / length as f64);
    match floor {
        NoiseFloor::Measured => keep_those_in(early, &|rate| 0.03 * (resolution + rate.re.abs())),
        NoiseFloor::RoundOff => {
            for part in [early, &samples[length / 16 + 1..]] {
                keep_those_in(part, &|_| 0.02 * resolution);
            }
        }
    }
    terms
}

/// The iterations allowed to a decomposition, so that none can hang.
const MAX_ITERATIONS: usize = 20_000;

/// The leading left singular vectors of the Hankel matrix span the terms, so the matrix that
/// shifts them by one sample has the terms' factors as its eigenvalues.
fn rates(samples: &[C64], floor: NoiseFloor) -> Option<Vec<C64>> {
    let columns = match floor {
        NoiseFloor::RoundOff => samples.len() / 2,
        NoiseFloor::Measured if samples.len() < 40 => samples.len().div_ceil(2),
        NoiseFloor::Measured => samples.len() * 2 / 5,
    };
    let rows = samples.len() + 1 - columns;
    let hankel = DMatrix::from_fn(rows, columns, |i, j| samples[i + j]);
    let svd = hankel.try_svd(true, false, f64::EPSILON, MAX_ITERATIONS)?;
    let values = svd.singular_values;
    let measured = (floor == NoiseFloor::Measured).then(|| 5.0 * values[columns * 4 / 5]);
    let noise = measured.unwrap_or(0.0).max(1e-9 * values[0]);
    let rank = values.iter().take_while(|&&value| value > noise).count();
    if rank == 0 {
        return None;
    }
    let basis = svd.u?;
    let shift = least_squares(
        basis.view((0, 0), (rows - 1, rank)).into(),
        &basis.view((1, 0), (rows - 1, rank)).into(),
    )?;
    let (_, triangle) = shift.try_schur(f64::EPSILON, MAX_ITERATIONS)?.unpack();
    Some(
        triangle
            .diagonal()
            .iter()
            .map(|factor| factor.ln())
            .filter(|rate| rate.is_finite())
            .collect(),
    )
}

fn weights(samples: &[C64], rates: &[C64]) -> Option<Vec<C64>> {
    // A growing term is counted from the end, so that no column overflows.
    let reference_sample = |rate: C64| {
        if rate.re > 0.0 {
            samples.len() as f64
        } else {
            0.0
        }
    };
    let powers = DMatrix::from_fn(samples.len(), rates.len(), |n, k| {
        (rates[k] * (n as f64 - reference_sample(rates[k]))).exp()
    });
    let weights = least_squares(
        powers,
        &DMatrix::from_columns(&[DVector::from_column_slice(samples)]),
    )?;
    Some(
        weights
            .iter()
            .zip(rates)
            .map(|(weight, &rate)| weight * (-rate * reference_sample(rate)).exp())
            .collect(),
    )
}

fn least_squares(matrix: DMatrix<C64>, target: &DMatrix<C64>) -> Option<DMatrix<C64>> {
    if matrix.is_empty() {
        return None;
    }
    let (q, r) = matrix.qr().unpack();
    r.solve_upper_triangular(&q.ad_mul(target))
        .filter(|solution| solution.iter().all(|x| x.is_finite()))
}
