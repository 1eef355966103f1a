//! Functions of time: their values, their frequency and their bandwidth.

use std::f64::consts::{PI, TAU};

use rustfft::{FftPlanner, num_complex::Complex};

use super::samples::{self, SampleGrid};
use crate::formula::{Formula, Variable};

const TIMES: usize = 512;
/// A signal counts as on while it exceeds this share of its peak.
const ON: f64 = 1e-3;

/// The values of a formula in t alone, finite or not.
pub(super) fn values(signal: &Formula, times: &[f64]) -> Vec<f64> {
    let values = along_x(signal).sample([times, &[0.0], &[0.0]], 0.0);
    values.into_iter().collect()
}

/// With t renamed x, all times are sampled in one call.
fn along_x(signal: &Formula) -> Formula {
    signal.substitute(Variable::T, &Formula::variable(Variable::X))
}

/// The largest magnitude, ignoring NaN.
pub(super) fn peak(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |peak, value| value.abs().max(peak))
}

/// The part of `[0, end]` outside which the signal is off.
pub(super) fn active_span(signal: &Formula, end: f64) -> Option<[f64; 2]> {
    let times = samples::spread([0.0, end], TIMES);
    let values = values(signal, &times);
    let (threshold, margin) = (ON * peak(&values), 2.0 * end / TIMES as f64);
    let first = values.iter().position(|value| value.abs() > threshold)?;
    let last = values.iter().rposition(|value| value.abs() > threshold)?;
    Some([
        (times[first] - margin).max(0.0),
        (times[last] + margin).min(end),
    ])
}

/// The angular frequency of a steady sinusoid, or the root mean square of any other signal's.
#[derive(Clone, Copy)]
pub(super) struct Frequency {
    pub omega: f64,
    pub is_steady: bool,
}

impl Frequency {
    pub fn period(self) -> f64 {
        TAU / self.omega
    }

    /// `None` for a signal that does not oscillate.
    pub fn of(signal: &Formula, end: f64) -> Option<Self> {
        signal.uses(Variable::T).then_some(())?;
        let span = active_span(signal, end)?;
        let steady = |span| Self::during(signal, span).filter(|fit| fit.is_steady);
        let Some(late) = steady([0.5 * end, end]).filter(|_| span[1] > 0.9 * end) else {
            let mean = Self::during(signal, span)?;
            return Some(Self {
                is_steady: false,
                ..mean
            });
        };
        // The tail of a ramp shifts the fit slightly, and has died down long after the run.
        let settled = steady([8.0 * end, 9.0 * end]);
        settled
            .filter(|fit| (fit.omega / late.omega - 1.0).abs() < 0.05)
            .or(Some(late))
    }

    pub fn during(signal: &Formula, span: [f64; 2]) -> Option<Self> {
        let times = SampleGrid([samples::spread(span, TIMES), vec![0.0], vec![0.0]]);
        let fit = times.wavenumber(&along_x(signal), Variable::X, 0.0)?;
        Some(Self {
            omega: fit.wavenumber,
            is_steady: fit.is_exact,
        })
    }
}

/// The angular frequency below which `share` of the signal's energy within `span` lies.
///
/// A signal that goes on past the span needs `is_tapered`, which applies a Hann window. `None` if the
/// samples would be too far apart for its frequency.
pub(super) fn band_edge(
    signal: &Formula,
    span: [f64; 2],
    is_tapered: bool,
    share: f64,
) -> Option<f64> {
    const SAMPLES: usize = 1024;
    const PADDED: usize = 8 * SAMPLES;
    let dt = (span[1] - span[0]) / SAMPLES as f64;
    (Frequency::during(signal, span)?.omega * dt < 0.5).then_some(())?;
    let times = Vec::from_iter((0..SAMPLES).map(|n| span[0] + (n as f64 + 0.5) * dt));
    let mut spectrum = vec![Complex::default(); PADDED];
    for (n, value) in values(signal, &times).into_iter().enumerate() {
        let taper = (PI * (n as f64 + 0.5) / SAMPLES as f64).sin().powi(2);
        spectrum[n].re = if is_tapered { taper * value } else { value };
    }
    FftPlanner::new()
        .plan_fft_forward(PADDED)
        .process(&mut spectrum);
    let energies = spectrum[..PADDED / 2].iter().map(Complex::norm_sqr);
    let (wanted, mut below) = (share * energies.clone().sum::<f64>(), 0.0);
    let edge = energies.into_iter().position(|energy| {
        below += energy;
        below >= wanted
    })?;
    Some(TAU * (edge as f64 + 0.5) / (PADDED as f64 * dt))
}
