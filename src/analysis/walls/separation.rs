//! Separation of incident and reflected waves: the two-microphone method of duct acoustics (Chung
//! and Blaser, J. Acoust. Soc. Am. 68, 1980), with a third plane that measures the wavenumber.
//!
//! At one point and one frequency, with time as exp(iωt) and d the distance from the wall,
//!
//! ```text
//! tangential E = A·exp(ikd) + B·exp(−ikd),
//! ```
//!
//! where A goes towards the wall. Three planes fix A, B and the complex k. So neither the wall's
//! condition nor any theory of the scheme enters, and the scheme's damping on the way to the wall
//! is not mistaken for absorption.

use std::{
    f64::consts::{PI, TAU},
    ops::Range,
    sync::Arc,
};

use realfft::RealFftPlanner;

use super::Unread;
use crate::analysis::pencil::C64;

/// At each point, the two tangential components on the three planes.
pub(super) type PlaneValues = Arc<[[[f64; 3]; 2]]>;

/// Means over the points and the frequencies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Waves {
    /// The sum of the squared changes from sample to sample.
    pub strength: f64,
    /// Amplitudes at the wall, in a common unit.
    pub outward: f64,
    pub inward: f64,
    /// εω.
    pub wavenumber: f64,
    /// k/εω.
    pub cosine: f64,
}

const MIN_SAMPLES: usize = 8;
/// With fewer periods in it, a window mixes positive and negative frequencies.
const MIN_PERIODS: f64 = 2.9;
/// Frequencies with less than this share of the strongest one's power are left out.
const FAINT: f64 = 1e-3;
/// Beyond 81° from the normal, the two waves cannot be told apart.
const MIN_COSINE: f64 = 0.15;

/// `light_step` is how far light goes from one sample to the next.
pub(super) fn separate(
    samples: &[&PlaneValues],
    depths: [f64; 3],
    light_step: f64,
) -> Result<Waves, Unread> {
    // Changes from sample to sample, so that a static field does not count.
    let changes: Vec<Vec<f64>> = (samples.array_windows())
        .map(|pair| pair.map(|sample| sample.as_flattened().as_flattened()))
        .map(|[old, new]| old.iter().zip(new).map(|(old, new)| new - old).collect())
        .collect();
    let strengths: Vec<f64> = (changes.iter())
        .map(|change| change.iter().map(|value| value * value).sum())
        .collect();
    let strength: f64 = strengths.iter().sum();
    if !strength.is_normal() {
        return Err(Unread::NoWave);
    } else if changes.len() < MIN_SAMPLES {
        return Err(Unread::TooShort);
    }
    let (active, count) = (active_span(&strengths), changes.len());
    let spectra = if count - active.end > active.len() / 4 {
        Spectra::of(&changes, &flat_window(active, count))
    } else {
        // The later half leaves out how the wave began.
        let starts = [active.start.midpoint(count), active.start];
        let mut spectra = starts
            .into_iter()
            .filter(|start| count - start >= MIN_SAMPLES)
            .map(|start| Spectra::of(&changes[start..], &smooth_window(count - start)));
        spectra
            .find(|spectra| spectra.mean_bin() >= MIN_PERIODS)
            .ok_or(Unread::TooShort)?
    };
    spectra.waves(depths, light_step, strength)
}

/// The samples that hold nearly all of the signal.
fn active_span(strengths: &[f64]) -> Range<usize> {
    let total: f64 = strengths.iter().sum();
    let reaches = |share: f64| {
        let mut sum = 0.0;
        let reached = strengths.iter().position(|strength| {
            sum += strength;
            sum >= share * total
        });
        reached.unwrap_or(strengths.len() - 1)
    };
    reaches(1e-5)..reaches(1.0 - 1e-4) + 1
}

/// A Tukey window for a pulse that has passed: flat over the pulse, and tapered around it.
fn flat_window(pulse: Range<usize>, count: usize) -> Vec<f64> {
    let rise = pulse.start.max(pulse.len() / 8).max(1) as f64;
    let fall = (count - pulse.end) as f64;
    let ramp = |share: f64| (0.5 * PI * share.min(1.0)).sin().powi(2);
    (0..count)
        .map(|n| ramp((n as f64 + 0.5) / rise) * ramp(((count - n) as f64 - 0.5) / fall))
        .collect()
}

/// The window sin⁴, whose side lobes fall quickly.
fn smooth_window(count: usize) -> Vec<f64> {
    let weight = |n| (PI * (n as f64 + 0.5) / count as f64).sin().powi(4);
    (0..count).map(weight).collect()
}

struct Spectra {
    samples: usize,
    /// One for each value of a sample.
    channels: Vec<Vec<C64>>,
    /// At each frequency, over all channels.
    power: Vec<f64>,
}

impl Spectra {
    fn of(changes: &[Vec<f64>], window: &[f64]) -> Self {
        let transform = RealFftPlanner::new().plan_fft_forward(changes.len());
        let channel = |channel: usize| {
            let weighted = changes.iter().zip(window).map(|(c, w)| c[channel] * w);
            let mut spectrum = transform.make_output_vec();
            transform
                .process(&mut weighted.collect::<Vec<_>>(), &mut spectrum)
                .expect("the plan is for this length");
            spectrum
        };
        let channels: Vec<_> = (0..changes[0].len()).map(channel).collect();
        let power = |bin: usize| channels.iter().map(|c| c[bin].norm_sqr()).sum();
        Self {
            samples: changes.len(),
            power: (0..changes.len().div_ceil(2)).map(power).collect(),
            channels,
        }
    }

    fn mean_bin(&self) -> f64 {
        let moments = self
            .power
            .iter()
            .zip(0..)
            .map(|(p, bin)| p * f64::from(bin));
        moments.sum::<f64>() / self.power.iter().sum::<f64>()
    }

    fn waves(&self, depths: [f64; 3], light_step: f64, strength: f64) -> Result<Waves, Unread> {
        let free_wavenumber = |bin: f64| TAU * bin / (self.samples as f64 * light_step);
        let strongest = self.power.iter().copied().fold(0.0, f64::max);
        let (mut outward, mut inward) = (0.0, 0.0);
        let (mut travelling, mut all, mut normal, mut free) = (0.0, 0.0, 0.0, 0.0);
        for bin in (1..self.power.len()).filter(|&bin| self.power[bin] > FAINT * strongest) {
            let in_free_space = free_wavenumber(bin as f64);
            for point in self.channels.as_chunks::<6>().0 {
                let values = [0, 3].map(|d| [0, 1, 2].map(|plane| point[d + plane][bin]));
                let size: f64 = values.as_flattened().iter().map(C64::norm_sqr).sum();
                all += size;
                let k = wavenumber(values, depths);
                if !(k.is_finite() && k.re > k.im.abs().max(MIN_COSINE * in_free_space)) {
                    continue;
                }
                // Differencing in time has multiplied each amplitude by ω, and power goes with k.
                let weight = k.re / in_free_space.powi(2);
                for [a, b] in values.map(|values| amplitudes(values, depths, k)) {
                    outward += weight * a.norm_sqr();
                    inward += weight * b.norm_sqr();
                }
                travelling += size;
                normal += size * k.re;
                free += size * in_free_space;
            }
        }
        if !(travelling > 0.5 * all && (outward + inward).is_normal()) {
            return Err(Unread::NotTravelling);
        }
        Ok(Waves {
            strength,
            outward: outward.sqrt(),
            inward: inward.sqrt(),
            wavenumber: free_wavenumber(self.mean_bin()),
            cosine: normal / free,
        })
    }
}

/// The complex k, from the second difference across the planes, which is −(2 sin(kh/2)/h)² times the field.
fn wavenumber(values: [[C64; 3]; 2], [near, middle, far]: [f64; 3]) -> C64 {
    let (mut curvature, mut size) = (C64::default(), 0.0);
    for [first, second, third] in values {
        let slopes = (third - second) / (far - middle) - (second - first) / (middle - near);
        curvature += slopes * second.conj();
        size += second.norm_sqr();
    }
    let h = 0.5 * (far - near);
    (0.5 * h * (-curvature / (h * size)).sqrt()).asin() * 2.0 / h
}

/// A and B at the wall, from the two nearer planes.
fn amplitudes([first, second, _]: [C64; 3], [near, middle, _]: [f64; 3], k: C64) -> [C64; 2] {
    let [p, q] = [near, middle].map(|depth| (C64::i() * k * depth).exp());
    let determinant = p / q - q / p;
    [
        (first / q - second / p) / determinant,
        (second * p - first * q) / determinant,
    ]
}
