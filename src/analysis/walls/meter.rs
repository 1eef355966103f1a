//! The reflection meter: it records tangential E on three planes in front of a wall, and reads off
//! how much of the wave that goes towards the wall comes back.

use std::{collections::VecDeque, f64::consts::TAU, fmt};

use super::{
    angle::known_cosine,
    separation::{Frame, Waves, separate},
    taps::{Place, Taps},
};
use crate::{
    analysis::{Dispersion, noise_floor},
    field::{Field, Quantity},
    scenario::{Boundary, Spec},
    support::numbers::number,
};

const MAX_FRAMES: usize = 256;
/// What follows a pulse with less than this share of its strength is not a wave of its own.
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
    /// Silver-Müller's (1 − cos θ)/(1 + cos θ), if the scenario fixes θ and the wall has no data.
    pub theory: Option<f64>,
    /// Why the reading may be the scheme's doing, and not the wall's.
    pub doubt: Option<String>,
}

/// Why there is no reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    NotAbsorbing,
    NoRoom,
    NoWave,
    TooShort,
    NotTravelling,
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotAbsorbing => "the meter reads absorbing walls only",
            Self::NoRoom => "the meter needs four cells in front of the wall",
            Self::NoWave => "no wave has reached it",
            Self::TooShort => "the meter needs a whole pulse or three periods; run for longer",
            Self::NotTravelling => "the field there grazes the wall or does not travel",
        })
    }
}

/// The recent frames of one wall or patch.
#[derive(Clone, Debug)]
pub(super) struct Meter {
    place: Place,
    frames: VecDeque<Frame>,
    /// The steps from one frame to the next. It grows while the wave has steps to spare.
    stride: u64,
    next_step: u64,
    /// The last pulse, once its frames have gone. Its faint echoes do not replace it.
    pulse: Option<Waves>,
}

impl Meter {
    pub fn new(taps: &Taps) -> Self {
        Self {
            place: taps.place.clone(),
            frames: VecDeque::new(),
            stride: 1,
            next_step: taps.step,
            pulse: None,
        }
    }

    pub fn boundary(&self) -> Boundary {
        self.place.boundary
    }

    pub fn continues_with(&self, taps: &Taps) -> bool {
        let due = self.next_step.saturating_sub(self.stride)..=self.next_step;
        self.place == taps.place && due.contains(&taps.step)
    }

    pub fn push(&mut self, taps: Taps) {
        if taps.step == self.next_step {
            self.frames.push_back(taps.frame);
            if self.frames.len() > MAX_FRAMES {
                self.make_room();
            }
            self.next_step = taps.step + self.stride;
        }
    }

    fn make_room(&mut self) {
        /// The mean square of the turn from frame to frame, at 24 frames a period and at 5.
        const SMOOTH: f64 = 0.07;
        const ROUGH: f64 = 1.4;
        let frames = self.frames.make_contiguous();
        let (slope, bend) = (variation(frames, [0.0, -1.0, 1.0]), [1.0, -2.0, 1.0]);
        let newer = &frames[MAX_FRAMES / 2..];
        let (newer_slope, roughness) = (
            variation(newer, [0.0, -1.0, 1.0]),
            variation(frames, bend) / slope,
        );
        if newer_slope < FAINT * slope {
            self.pulse = self.waves().ok();
            self.frames.drain(..MAX_FRAMES / 2);
        } else if roughness < SMOOTH {
            self.frames = self.frames.iter().step_by(2).cloned().collect();
            self.stride *= 2;
        } else if roughness > ROUGH && self.stride > 1 {
            self.frames.clear();
            self.stride = 1;
        } else {
            self.frames.drain(..MAX_FRAMES / 4);
        }
    }

    fn waves(&self) -> Result<Waves, Unread> {
        let frames: Vec<&Frame> = self.frames.iter().collect();
        let light_step = self.stride as f64 * self.place.light_step;
        match (separate(&frames, self.place.depths, light_step), self.pulse) {
            (Ok(now), Some(pulse)) if now.strength < FAINT * pulse.strength => Ok(pulse),
            (Err(_), Some(pulse)) => Ok(pulse),
            (now, _) => now,
        }
    }

    pub fn reading(&self, spec: &Spec, peak_energy: f64) -> Result<Reflection, Unread> {
        let boundary = self.place.boundary;
        let floor = 1e4 * noise_floor(spec, Field::new(Quantity::E, None), peak_energy);
        let mut values = self
            .frames
            .iter()
            .flat_map(|frame| frame.as_flattened().as_flattened());
        let is_heard = values.any(|value| value.abs() > floor);
        if !is_heard
            && self
                .pulse
                .is_none_or(|pulse| pulse.strength.sqrt() <= floor)
        {
            return Err(Unread::NoWave);
        }
        let waves = self.waves()?;
        let is_driven = boundary.is_driven(spec);
        let is_entry = is_driven && waves.inward > waves.outward;
        let ratio = match is_entry {
            true => waves.outward / waves.inward,
            false => waves.inward / waves.outward,
        };
        let frequency = waves.wavenumber / (TAU * spec.epsilon);
        let cosine = known_cosine(spec, boundary.face(spec).axis).filter(|_| !is_driven);
        Ok(Reflection {
            ratio,
            is_entry,
            frequency,
            angle: (waves.cosine * speed(spec, frequency))
                .min(1.0)
                .acos()
                .to_degrees(),
            theory: cosine.map(|cosine| (1.0 - cosine) / (1.0 + cosine)),
            doubt: doubt(spec, frequency, ratio),
        })
    }
}

/// The sum of squares of a difference formula over the frames.
fn variation(frames: &[Frame], weights: [f64; 3]) -> f64 {
    let of_three = |[a, b, c]: &[Frame; 3]| -> f64 {
        let [a, b, c] = [a, b, c].map(|frame| frame.as_flattened().as_flattened());
        (a.iter().zip(b).zip(c))
            .map(|((a, b), c)| (weights[0] * a + weights[1] * b + weights[2] * c).powi(2))
            .sum()
    };
    frames.array_windows().map(of_three).sum()
}

/// The speed at which the scheme carries a wave of this frequency, over that of light.
fn speed(spec: &Spec, frequency: f64) -> f64 {
    let steps = (frequency * spec.dt()).recip();
    let refine = |speed: f64| Dispersion::in_time(spec.time.scheme, steps * speed).frequency_ratio;
    (0..20).fold(1.0, |speed, _| refine(speed).clamp(0.5, 1.5))
}

/// A scheme that damps or slows a wave changes its impedance, and so what the wall returns.
fn doubt(spec: &Spec, frequency: f64, ratio: f64) -> Option<String> {
    let steps = (frequency * spec.dt()).recip();
    let fate = Dispersion::in_time(spec.time.scheme, steps);
    let (loss, lag) = (
        1.0 - fate.amplitude_kept,
        (1.0 - fate.frequency_ratio).abs(),
    );
    let counts = |error: f64| error > (0.5 * ratio).max(0.005);
    let effect = if counts(loss) {
        format!(
            "own loss is {}% of the amplitude a period",
            number(100.0 * loss)
        )
    } else if counts(lag) {
        format!("own error in the wave's speed is {}%", number(100.0 * lag))
    } else {
        return None;
    };
    Some(format!(
        "at {} steps a period the scheme's {effect}, which could explain a reading of {}; \
         take shorter steps or the fourth order",
        number(steps),
        number(ratio)
    ))
}
