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

/// At each point or for each mode, the two tangential components on the three planes.
pub(super) type PlaneValues = Arc<[[[f64; 3]; 2]]>;

/// What the samples hold.
#[derive(Clone, Copy)]
pub(super) struct Channels {
    pub depths: [f64; 3],
    /// This many entries are points. The rest are a guide's modes.
    pub points: usize,
    /// The modes include all that travel at a lower εω than this.
    pub modes_below: f64,
    /// How far light goes from one sample to the next.
    pub light_step: f64,
}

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
    /// How far the field is from travelling waves: the share that is none, and Im k/Re k of the rest.
    pub near_field: f64,
    /// How far the ratio of the amplitudes changes if the window starts a quarter later or earlier.
    pub drift: f64,
    /// How far light has gone from the first field to the middle of the window, or to a pulse's end.
    pub light_path: f64,
}

impl Waves {
    /// The weaker wave over the stronger.
    fn ratio(&self) -> f64 {
        self.outward.min(self.inward) / self.outward.max(self.inward)
    }
}

const MIN_SAMPLES: usize = 8;
/// With fewer periods in it, a window mixes positive and negative frequencies.
const MIN_PERIODS: f64 = 2.9;
/// Frequencies with less than this share of the strongest one's power are left out.
const FAINT: f64 = 1e-3;
/// Beyond 81° from the normal, the two waves cannot be told apart.
const MIN_COSINE: f64 = 0.15;

/// `light_path` is how far light has gone from the first field to the last sample.
pub(super) fn separate(
    samples: &[&PlaneValues],
    channels: Channels,
    light_path: f64,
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
    if count - active.end > active.len() / 4 {
        let waves = Spectra::of(&changes, &flat_window(active, count)).waves(channels)?;
        return Ok(Waves {
            strength,
            light_path,
            ..waves
        });
    }
    let spectra =
        |span: Range<usize>| Spectra::of(&changes[span.clone()], &smooth_window(span.len()));
    // The later half leaves out how the wave began.
    let starts = [active.start.midpoint(count), active.start].into_iter();
    let (start, latest) = (starts.filter(|start| count - start >= MIN_SAMPLES))
        .map(|start| (start, spectra(start..count)))
        .find(|(_, spectra)| spectra.mean_bin() >= MIN_PERIODS)
        .ok_or(Unread::TooShort)?;
    let (waves, shift) = (latest.waves(channels)?, (count - start) / 4);
    // The window's own later part shows best where the reading is going, if it is long enough.
    let later = Some(spectra(start + shift..count)).filter(|it| it.mean_bin() >= MIN_PERIODS);
    let other = later.unwrap_or_else(|| spectra(start.saturating_sub(shift)..count - shift));
    Ok(Waves {
        strength,
        drift: other
            .waves(channels)
            .map_or(f64::INFINITY, |it| (it.ratio() - waves.ratio()).abs()),
        light_path: light_path - 0.5 * (count - start) as f64 * channels.light_step,
        ..waves
    })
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

    /// The caller fills in the strength, the drift and the light path.
    fn waves(&self, channels: Channels) -> Result<Waves, Unread> {
        let Channels {
            depths, light_step, ..
        } = channels;
        let free_wavenumber = |bin: f64| TAU * bin / (self.samples as f64 * light_step);
        let strongest = self.power.iter().copied().fold(0.0, f64::max);
        let bins = (1..self.power.len()).filter(|&bin| self.power[bin] > FAINT * strongest);
        let highest = free_wavenumber(bins.clone().next_back().unwrap_or(0) as f64);
        let (points, modes) = self.channels.as_chunks::<6>().0.split_at(channels.points);
        let is_modal = highest < channels.modes_below;
        let (mut outward, mut inward, mut decay) = (0.0, 0.0, 0.0);
        let (mut travelling, mut all, mut normal, mut free) = (0.0, 0.0, 0.0, 0.0);
        for bin in bins {
            let in_free_space = free_wavenumber(bin as f64);
            for point in if is_modal { modes } else { points } {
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
                decay += size * k.im.abs();
                free += size * in_free_space;
            }
        }
        // A mode below its cut-off does not disturb the others, as it disturbs a point.
        let needed = if is_modal { 0.1 } else { 0.5 };
        if !(travelling > needed * all && (outward + inward).is_normal()) {
            return Err(Unread::NotTravelling);
        }
        Ok(Waves {
            strength: 0.0,
            drift: 0.0,
            light_path: 0.0,
            near_field: if is_modal {
                0.0
            } else {
                1.0 - travelling / all + decay / normal
            },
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
