//! Harmonic inversion by the matrix pencil method (Hua and Sarkar, IEEE Trans. Acoust. Speech
//! Signal Process. 38, 1990). It writes samples as a sum of damped oscillations,
//!
//! ```text
//! y(n) = Σ weight·exp(rate·n) + conjugate,
//! ```
//!
//! with time counted in samples. Several signals are fitted together: they share the rates, and
//! each has its own weights. A long record is cut into frequency bands, each filtered and
//! decimated to a short one. An FIR filter keeps an exponential's rate, and multiplies its weight
//! by a known gain.

use std::f64::consts::{PI, TAU};

use nalgebra::{Complex, DMatrix, DVector, RowDVector};

use super::spectrum::magnitudes;
use crate::support::{error::Result, progress::Progress};

pub(super) type C64 = Complex<f64>;

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub rate: C64,
    /// How far the true rate may lie from `rate`, judged by fits to parts of the record.
    pub uncertainty: f64,
    /// One for each signal. It is zero where the term is too weak to measure.
    pub weights: RowDVector<C64>,
}

pub(super) const MIN_SAMPLES: usize = 8;
/// The length of the records that are fitted; the cost of a fit goes as its cube.
const FIT_LENGTH: usize = 160;
const MAX_BANDS: usize = 32;
/// The rates are taken from this many principal components of the signals.
const MAX_COMPONENTS: usize = 6;
/// A band's filter spans this many of the decimated samples.
const FILTER_SPAN: usize = 6;
/// A term that decays by more than this exponent over a record is left to a shorter one.
const MAX_DECAY: f64 = 80.0;
/// Terms under this share of a signal's largest sample are dropped.
const WEAKEST: f64 = 2e-4;
/// Fits to parts of one record share most of their samples, so their scatter understates the error.
const SAFETY_FACTOR: f64 = 3.0;

/// The oscillating terms of finite `signals`, one in each column, by rising frequency in (0, π].
pub(super) fn invert(mut signals: DMatrix<f64>, progress: &Progress) -> Result<Vec<Term>> {
    let (length, largest) = (signals.nrows(), signals.amax());
    if !largest.is_normal() {
        return Ok(Vec::new());
    }
    // Each signal counts alike, unless it is so faint that its noise would spoil the others.
    let scale = |column: usize| signals.column(column).amax().max(1e-3 * largest);
    let scales: Vec<f64> = (0..signals.ncols()).map(scale).collect();
    for (mut signal, scale) in signals.column_iter_mut().zip(&scales) {
        signal /= *scale;
    }
    let (mut terms, mut min_decay) = (Vec::new(), f64::NEG_INFINITY);
    while signals.nrows() >= MIN_SAMPLES {
        let is_last = signals.nrows() <= FIT_LENGTH;
        let max_decay = MAX_DECAY / signals.nrows() as f64;
        let mut found = match is_last {
            true => fit(&signals.map(C64::from)),
            false => fit_bands(&signals, progress)?,
        };
        found.retain(|Term { rate, weights, .. }| {
            let oscillates = rate.im > rate.re.abs() && rate.im * length as f64 > 1.0;
            oscillates
                && weights.iter().any(|&weight| is_measurable(weight))
                && -rate.re > min_decay
                && (is_last || -rate.re < max_decay)
        });
        let early = if is_last { 0 } else { signals.nrows() / 8 };
        let explained = evaluate(&found, early, signals.ncols());
        signals = signals.rows(0, early) - explained.map(|value| 2.0 * value.re);
        terms.append(&mut found);
        min_decay = 0.9 * max_decay;
    }
    let mut terms = merge_unresolved(terms);
    for term in &mut terms {
        for (weight, scale) in term.weights.iter_mut().zip(&scales) {
            *weight *= if is_measurable(*weight) { *scale } else { 0.0 };
        }
    }
    Ok(terms)
}

fn is_measurable(weight: C64) -> bool {
    weight.norm() > 0.5 * WEAKEST
}

/// The sum of the terms, without their conjugates.
fn evaluate(terms: &[Term], length: usize, signals: usize) -> DMatrix<C64> {
    let mut sum = DMatrix::zeros(length, signals);
    for term in terms {
        sum += DVector::from_fn(length, |n, _| (term.rate * n as f64).exp()) * &term.weights;
    }
    sum
}

/// Sorts the terms, and makes one of any two whose rates agree within their uncertainties.
fn merge_unresolved(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by(|a, b| a.rate.im.total_cmp(&b.rate.im));
    terms.dedup_by(|next, kept| {
        let gap = (next.rate - kept.rate).norm();
        let is_unresolved = gap <= next.uncertainty + kept.uncertainty;
        if is_unresolved {
            if next.weights.norm() > kept.weights.norm() {
                std::mem::swap(next, kept);
            }
            kept.uncertainty = kept.uncertainty.max(gap + next.uncertainty);
            kept.weights += &next.weights;
        }
        is_unresolved
    });
    terms
}

/// Fits the strongest bands. Their cores tile the frequencies, and each reaches a little beyond
/// its core so that a line on a border is not lost.
fn fit_bands(signals: &DMatrix<f64>, progress: &Progress) -> Result<Vec<Term>> {
    let length = signals.nrows();
    let stride = length.div_ceil(FIT_LENGTH);
    let width = PI / stride as f64;
    let mut bands: Vec<(usize, f64)> = (0..stride).map(|band| (band, 0.0)).collect();
    for signal in signals.as_slice().chunks(length) {
        progress.check()?;
        let spectrum = magnitudes(signal);
        for (bin, &size) in spectrum.iter().enumerate() {
            let strength = &mut bands[bin * stride / spectrum.len()].1;
            *strength = strength.max(size);
        }
    }
    bands.sort_by(|a, b| b.1.total_cmp(&a.1));
    let threshold = 0.1 * WEAKEST * bands[0].1;
    bands.retain(|band| band.1 > threshold);
    bands.truncate(MAX_BANDS);
    let same_line = 0.05 * TAU / length as f64;
    let mut terms: Vec<Term> = Vec::new();
    for (index, (band, _)) in bands.iter().enumerate() {
        progress.report("finding resonances", index as f64 / bands.len() as f64)?;
        let centre = (*band as f64 + 0.5) * width;
        let mut found = fit_band(signals, centre, stride);
        found.retain(|term| {
            let is_new = terms
                .iter()
                .all(|old| (old.rate - term.rate).norm() > same_line + 0.05 * term.rate.re.abs());
            is_new && (term.rate.im - centre).abs() < 0.52 * width && term.rate.im <= PI
        });
        terms.append(&mut found);
    }
    Ok(terms)
}

fn fit_band(signals: &DMatrix<f64>, centre: f64, stride: usize) -> Vec<Term> {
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
    let count = (signals.nrows() - length) / stride + 1;
    let decimated = DMatrix::from_fn(count, signals.ncols(), |m, signal| {
        let window = &signals.as_slice()[signal * signals.nrows() + m * stride..];
        let filtered: C64 = taps.iter().zip(window).map(|(tap, &y)| tap * y).sum();
        filtered * C64::cis(-centre * (m * stride) as f64)
    });
    let unfiltered = |term: Term| {
        let rate = term.rate / stride as f64 + C64::new(0.0, centre);
        let factor = rate.exp();
        let gain = taps
            .iter()
            .rev()
            .fold(C64::default(), |sum, tap| sum * factor + tap);
        Term {
            rate,
            uncertainty: term.uncertainty / stride as f64,
            weights: term.weights / gain,
        }
    };
    fit(&decimated).into_iter().map(unfiltered).collect()
}

/// Which of the Hankel matrix's singular values count as noise.
#[derive(Clone, Copy)]
enum NoiseFloor {
    /// The smallest fifth are noise.
    Measured,
    /// Only round-off is noise. The extra terms then absorb lines that are too close to resolve,
    /// so that these do not bias the isolated lines.
    RoundOff,
}

fn fit(signals: &DMatrix<C64>) -> Vec<Term> {
    let length = signals.nrows();
    let Some(components) = Subspace::of(signals.clone()).map(Subspace::principal_components) else {
        return Vec::new();
    };
    let parts = [
        0..length,
        0..length - length.div_ceil(8),
        length / 16 + 1..length,
    ];
    let pencils = parts.map(|part| Subspace::of_hankel(components.rows_range(part).into()));
    let few = confirmed(signals, &pencils, NoiseFloor::Measured);
    let residual = signals - evaluate(&few, length, signals.ncols());
    if residual.norm() < WEAKEST * signals.norm() {
        return few;
    }
    let many = confirmed(signals, &pencils, NoiseFloor::RoundOff);
    if many.len() > few.len() { many } else { few }
}

/// The terms on which the fits to the whole record, its early part and its late part agree.
/// Terms that fit noise differ between the parts.
fn confirmed(
    signals: &DMatrix<C64>,
    pencils: &[Option<Subspace>; 3],
    floor: NoiseFloor,
) -> Vec<Term> {
    let [rates, early, late] = (pencils.each_ref()).map(|it| {
        it.as_ref()
            .and_then(|it| it.rates(floor))
            .unwrap_or_default()
    });
    let Some(weights) = weights(signals, &rates) else {
        return Vec::new();
    };
    let resolution = TAU / signals.nrows() as f64;
    let term = |(index, &rate): (usize, &C64)| {
        let [early, late] = [&early, &late].map(|others| {
            let gaps = others.iter().map(|other| (other - rate).norm());
            gaps.fold(f64::INFINITY, f64::min)
        });
        let (miss, tolerance) = match floor {
            // The late part may lack a term that decays quickly.
            NoiseFloor::Measured => (early, 0.03 * (resolution + rate.re.abs())),
            NoiseFloor::RoundOff => (early.max(late), 0.02 * resolution),
        };
        (miss < tolerance).then(|| Term {
            rate,
            uncertainty: SAFETY_FACTOR * early.max(late).clamp(1e-9 * resolution, tolerance),
            weights: weights.row(index).into(),
        })
    };
    rates.iter().enumerate().filter_map(term).collect()
}

/// The iterations allowed to a decomposition, so that none can hang.
const MAX_ITERATIONS: usize = 20_000;

/// A matrix's left singular vectors, and its singular values from the largest down.
struct Subspace {
    basis: DMatrix<C64>,
    values: DVector<f64>,
}

impl Subspace {
    fn of(mut matrix: DMatrix<C64>) -> Option<Self> {
        if matrix.is_empty() {
            return None;
        } else if matrix.ncols() > matrix.nrows() {
            // The triangular factor has the same left singular vectors, and is square.
            matrix = matrix.adjoint().qr().unpack_r().adjoint();
        }
        let svd = matrix.try_svd(true, false, f64::EPSILON, MAX_ITERATIONS)?;
        Some(Self {
            basis: svd.u?,
            values: svd.singular_values,
        })
    }

    /// Of the signals' Hankel matrices side by side. Several signals give enough columns with
    /// fewer shifts each, which leaves more rows and so room for more terms.
    fn of_hankel(signals: DMatrix<C64>) -> Option<Self> {
        let (length, count) = signals.shape();
        let shifts = match count > 1 && length >= 40 {
            true => length / 3,
            false => length.div_ceil(2),
        };
        let entry = |row, column| signals[(row + column % shifts, column / shifts)];
        Self::of(DMatrix::from_fn(length + 1 - shifts, count * shifts, entry))
    }

    fn rank(&self, noise: f64) -> usize {
        let noise = noise.max(1e-9 * self.values[0]);
        self.values.iter().take_while(|&&it| it > noise).count()
    }

    fn principal_components(self) -> DMatrix<C64> {
        let count = self.rank(0.0).min(MAX_COMPONENTS);
        DMatrix::from_fn(self.basis.nrows(), count, |n, k| {
            self.basis[(n, k)] * self.values[k]
        })
    }

    /// The leading vectors of a Hankel matrix span the terms, so the matrix that shifts them by
    /// one sample has the terms' factors as its eigenvalues.
    fn rates(&self, floor: NoiseFloor) -> Option<Vec<C64>> {
        let (rows, count) = self.basis.shape();
        let rank = self.rank(match floor {
            NoiseFloor::Measured => 5.0 * self.values[count * 4 / 5],
            NoiseFloor::RoundOff => 0.0,
        });
        // A full set of vectors spans everything, and so tells nothing.
        let rank = rank.min(if count < rows {
            rows - 1
        } else {
            rows * 9 / 10
        });
        let shift = least_squares(
            self.basis.view((0, 0), (rows - 1, rank)).into(),
            &self.basis.view((1, 0), (rows - 1, rank)).into(),
        )?;
        let (_, triangle) = shift.try_schur(f64::EPSILON, MAX_ITERATIONS)?.unpack();
        let factors = triangle.diagonal();
        let rates = factors.iter().map(|factor| factor.ln());
        Some(rates.filter(|rate| rate.is_finite()).collect())
    }
}

/// A row for each rate, and a column for each signal.
fn weights(signals: &DMatrix<C64>, rates: &[C64]) -> Option<DMatrix<C64>> {
    let length = signals.nrows();
    // A growing term is counted from the end, so that no column overflows.
    let reference = |rate: C64| if rate.re > 0.0 { length as f64 } else { 0.0 };
    let powers = DMatrix::from_fn(length, rates.len(), |n, k| {
        (rates[k] * (n as f64 - reference(rates[k]))).exp()
    });
    let mut weights = least_squares(powers, signals)?;
    for (mut row, &rate) in weights.row_iter_mut().zip(rates) {
        row *= (-rate * reference(rate)).exp();
    }
    Some(weights)
}

fn least_squares(matrix: DMatrix<C64>, target: &DMatrix<C64>) -> Option<DMatrix<C64>> {
    if matrix.is_empty() {
        return None;
    }
    let (q, r) = matrix.qr().unpack();
    r.solve_upper_triangular(&q.ad_mul(target))
        .filter(|solution| solution.iter().all(|x| x.is_finite()))
}
