//! The reflection meter: it records tangential E on three planes in front of a wall, and reads off
//! how much of the wave that goes towards the wall comes back.

use std::{collections::VecDeque, f64::consts::TAU, fmt, sync::Arc};

use super::{
    angle::known_cosine,
    doubt,
    guide::GuideModes,
    sampling::{Layout, MeterSample},
    separation::{Channels, PlaneValues, Waves, separate},
};
use crate::{
    analysis::{Dispersion, noise_floor},
    field::{Field, Quantity},
    scenario::{Boundary, Medium, Spec, Wall},
};

const MAX_SAMPLES: usize = 256;
/// A signal with less than this share of the last pulse's strength is an echo, not a new wave.
const FAINT: f64 = 0.03;

/// A reading of the meter.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reflection {
    /// The weaker of the two waves at the wall over the stronger, in amplitude.
    pub ratio: f64,
    /// Whether the wall sends in more than comes to it. Then `ratio` is no reflection of its own,
    /// but the share of its wave that the box returns.
    pub is_entry: bool,
    /// The wave's mean frequency.
    pub frequency: f64,
    /// Its mean angle from the normal, in degrees.
    pub angle: f64,
    /// What the wall's condition gives, if the scenario fixes the angle and the wall has no data.
    pub theory: Option<f64>,
    /// How far `ratio` changes with the window that it is taken over. Zero for a pulse that has passed.
    pub drift: f64,
    pub is_settled: bool,
    /// Why the reading may not be the wall's own steady value.
    pub doubt: Option<String>,
}

impl Reflection {
    /// Whether it is far from the theory.
    pub fn departs(&self) -> bool {
        self.theory
            .is_some_and(|theory| (self.ratio - theory).abs() > 0.01)
    }
}

/// Why there is no reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    NotAbsorbing,
    NoRoom,
    Blocked,
    NoWave,
    TooShort,
    NotTravelling,
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotAbsorbing => "the meter reads absorbing walls only",
            Self::NoRoom => "the meter needs four cells in front of the wall",
            Self::Blocked => "metal, or matter that is lossy or uneven, lies in front of it",
            Self::NoWave => "no wave has reached it",
            Self::TooShort => "the meter needs a whole pulse or three periods; run for longer",
            Self::NotTravelling => "the field there grazes the wall or does not travel",
        })
    }
}

/// The recent samples of one wall or patch.
#[derive(Clone, Debug)]
pub(super) struct Meter {
    layout: Layout,
    guide: Option<Arc<GuideModes>>,
    /// The values at the points, then the amplitudes of the guide's modes.
    samples: VecDeque<PlaneValues>,
    /// The last step before there was any field.
    silent_until: u64,
    /// The steps from one sample to the next. It doubles while the wave is oversampled.
    stride: u64,
    next_step: u64,
    /// The reading of the last pulse, once its samples have been dropped. Its faint echoes do not replace it.
    pulse: Option<Waves>,
}

impl Meter {
    pub fn new(sample: &MeterSample) -> Self {
        Self {
            layout: sample.layout.clone(),
            guide: (sample.layout.cross_section.as_ref())
                .and_then(|it| GuideModes::new(it).map(Arc::new)),
            samples: VecDeque::new(),
            silent_until: sample.step,
            stride: 1,
            next_step: sample.step,
            pulse: None,
        }
    }

    pub fn boundary(&self) -> Boundary {
        self.layout.boundary
    }

    pub fn continues_with(&self, sample: &MeterSample) -> bool {
        let due = self.next_step.saturating_sub(self.stride)..=self.next_step;
        self.layout == sample.layout && due.contains(&sample.step)
    }

    pub fn push(&mut self, sample: MeterSample) {
        if sample.step == self.next_step {
            let modes = self.guide.iter().flat_map(|it| it.project(&sample.planes));
            let values: PlaneValues = sample.at_points().chain(modes).collect();
            let is_silent = values
                .as_flattened()
                .as_flattened()
                .iter()
                .all(|&it| it == 0.0);
            if is_silent && self.silent_until + self.stride >= sample.step {
                self.silent_until = sample.step;
            }
            self.samples.push_back(values);
            if self.samples.len() > MAX_SAMPLES {
                self.make_room();
            }
            self.next_step = sample.step + self.stride;
        }
    }

    fn make_room(&mut self) {
        /// The squared phase step from sample to sample, at 24 samples a period and at 5.
        const OVERSAMPLED: f64 = 0.07;
        const UNDERSAMPLED: f64 = 1.4;
        let samples = self.samples.make_contiguous();
        let (slope, second_difference) = (variation(samples, [0.0, -1.0, 1.0]), [1.0, -2.0, 1.0]);
        let newer = &samples[MAX_SAMPLES / 2..];
        let (newer_slope, squared_phase_step) = (
            variation(newer, [0.0, -1.0, 1.0]),
            variation(samples, second_difference) / slope,
        );
        if newer_slope < FAINT * slope {
            self.pulse = self.waves().ok();
            self.samples.drain(..MAX_SAMPLES / 2);
        } else if squared_phase_step < OVERSAMPLED {
            self.samples = self.samples.iter().step_by(2).cloned().collect();
            self.stride *= 2;
        } else if squared_phase_step > UNDERSAMPLED && self.stride > 1 {
            self.samples.clear();
            self.stride = 1;
        } else {
            self.samples.drain(..MAX_SAMPLES / 4);
        }
    }

    fn waves(&self) -> Result<Waves, Unread> {
        let samples: Vec<&PlaneValues> = self.samples.iter().collect();
        let channels = Channels {
            depths: self.layout.depths,
            points: self.layout.cells.len(),
            modes_below: self.guide.as_ref().map_or(0.0, |it| it.complete_below),
            light_step: self.stride as f64 * self.layout.light_step,
        };
        let light_path = (self.next_step - self.silent_until) as f64 * self.layout.light_step;
        match (separate(&samples, channels, light_path), self.pulse) {
            (Ok(now), Some(pulse)) if now.strength < FAINT * pulse.strength => Ok(pulse),
            (Err(_), Some(pulse)) => Ok(pulse),
            (now, _) => now,
        }
    }

    pub fn reading(&self, spec: &Spec, peak_energy: f64) -> Result<Reflection, Unread> {
        let (boundary, medium) = (self.layout.boundary, self.layout.medium);
        if self.layout.cells.is_empty() && !spec.objects.is_empty() {
            return Err(Unread::Blocked);
        }
        let floor = 1e4 * noise_floor(spec, Field::new(Quantity::E, None), peak_energy);
        let mut values = self
            .samples
            .iter()
            .flat_map(|sample| sample.as_flattened().as_flattened());
        let is_above_noise = values.any(|value| value.abs() > floor);
        if !is_above_noise
            && self
                .pulse
                .is_none_or(|pulse| pulse.strength.sqrt() <= floor)
        {
            return Err(Unread::NoWave);
        }
        let waves = self.waves()?;
        let is_driven = boundary.is_driven(spec) || spec.is_fed_through(boundary.face(spec));
        let is_entry = is_driven && waves.inward > waves.outward;
        let ratio = match is_entry {
            true => waves.outward / waves.inward,
            false => waves.inward / waves.outward,
        };
        let frequency = waves.wavenumber / (TAU * spec.epsilon * medium.refractive_index());
        let cosine = known_cosine(spec, boundary.face(spec)).filter(|_| !is_driven);
        let length = spec.domain.size[boundary.face(spec).axis.index()];
        let unsettled = doubt::unsettled(&waves, is_entry, length);
        let mut reading = Reflection {
            ratio,
            is_entry,
            frequency,
            angle: (waves.cosine * speed(spec, frequency))
                .min(1.0)
                .acos()
                .to_degrees(),
            theory: cosine.and_then(|cosine| theory(boundary.condition(spec), medium, cosine)),
            drift: waves.drift,
            is_settled: unsettled.is_none(),
            doubt: None,
        };
        let doubts = [
            unsettled,
            doubt::scheme_error(spec, frequency, ratio),
            doubt::near_field(&waves),
        ];
        let doubts = doubts.into_iter().flatten();
        reading.doubt = (doubts.reduce(|all, next| format!("{all}. Also, {next}")))
            .or_else(|| doubt::departure(&reading));
        Ok(reading)
    }
}

/// The share of a plane wave that a wall returns. For a mismatched impedance that is known only head
/// on, since it depends on the polarisation.
fn theory(wall: &Wall, medium: Medium, cosine: f64) -> Option<f64> {
    let share = |ratio: f64| (1.0 - ratio).abs() / (1.0 + ratio);
    match wall.admittance(medium) / medium.admittance() {
        _ if wall.kind.has_layer() => Some(0.0),
        1.0 => Some(share(cosine)),
        mismatch => (cosine > 1.0 - 1e-6).then(|| share(mismatch)),
    }
}

/// The sum of squares of a difference formula over the samples.
fn variation(samples: &[PlaneValues], weights: [f64; 3]) -> f64 {
    let of_three = |[a, b, c]: &[PlaneValues; 3]| -> f64 {
        let [a, b, c] = [a, b, c].map(|sample| sample.as_flattened().as_flattened());
        (a.iter().zip(b).zip(c))
            .map(|((a, b), c)| (weights[0] * a + weights[1] * b + weights[2] * c).powi(2))
            .sum()
    };
    samples.array_windows().map(of_three).sum()
}

/// The speed at which the scheme carries a wave of this frequency, over that of light.
fn speed(spec: &Spec, frequency: f64) -> f64 {
    let steps = (frequency * spec.dt()).recip();
    let refine = |speed: f64| Dispersion::in_time(spec.time.scheme, steps * speed).frequency_ratio;
    (0..20).fold(1.0, |speed, _| refine(speed).clamp(0.5, 1.5))
}
