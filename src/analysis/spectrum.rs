//! The amplitude spectrum of a probe's signal: a zero-padded FFT under half of a Hann window.

use std::f64::consts::PI;

use realfft::RealFftPlanner;

/// Amplitude against frequency, from 0 to half the rate of the steps.
///
/// It is scaled so that a steady sinusoid peaks at its amplitude.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// `[frequency, amplitude]`, with the frequency in cycles per unit time.
    pub points: Vec<[f64; 2]>,
}

impl Spectrum {
    pub(super) fn of(samples: &[f64], dt: f64) -> Self {
        if samples.len() < 2 {
            return Self::default();
        }
        let sizes = magnitudes(samples);
        let spacing = 0.5 / (dt * (sizes.len() - 1) as f64);
        Self {
            points: sizes
                .into_iter()
                .enumerate()
                .map(|(bin, size)| [bin as f64 * spacing, size])
                .collect(),
        }
    }
}

/// The transform's size from frequency 0 to π, without the mean. A ringing signal is largest at
/// its start, so the window, half of Hann's, tapers only the end.
pub(super) fn magnitudes(samples: &[f64]) -> Vec<f64> {
    // Padding draws a short record's peaks at their full height.
    let padding = if samples.len() < 1 << 14 { 8 } else { 2 };
    let transform =
        RealFftPlanner::new().plan_fft_forward((padding * samples.len()).next_power_of_two());
    let window: Vec<f64> = (0..samples.len())
        .map(|n| 1.0 + (PI * n as f64 / samples.len() as f64).cos())
        .collect();
    let total: f64 = window.iter().sum();
    let mean = samples
        .iter()
        .zip(&window)
        .map(|(sample, weight)| sample * weight)
        .sum::<f64>()
        / total;
    let (mut input, mut output) = (transform.make_input_vec(), transform.make_output_vec());
    for ((slot, sample), weight) in input.iter_mut().zip(samples).zip(&window) {
        *slot = (sample - mean) * weight * 2.0 / total;
    }
    transform
        .process(&mut input, &mut output)
        .expect("the plan made both buffers");
    output.iter().map(|value| value.norm()).collect()
}
