//! The `incoming` formulas that send a chosen wave in through a wall or a patch.
//!
//! With n pointing out, g is the tangential part of E − B × n of the wave that is wanted.

use std::f64::consts::TAU;

use toml_edit::{Array, InlineTable, Value};

use super::{Boundary, Edit, Harmonics, Spec};
use crate::{
    geometry::{Axis, Face, Vector},
    support::{
        error::{Diagnostic, Result},
        numbers::{in_full, rounded},
    },
};

/// The time dependence of a wave: a sine that is switched on smoothly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tone<'a> {
    /// In cycles per unit time.
    pub frequency: f64,
    /// A product or quotient of constants that equals `frequency`, written in its place so that
    /// the wave follows their sliders.
    pub frequency_formula: Option<&'a str>,
    /// The largest |E| of a plane wave, or the largest tangential component of a mode's.
    pub amplitude: f64,
    /// The periods over which its amplitude rises from zero; 0 switches it on at once.
    pub start_periods: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum WaveShape {
    /// Neither vector need have unit length, and only the polarisation's part across the
    /// direction counts. The phase is that at the origin, so several walls can share one wave.
    Plane {
        direction: Vector,
        polarisation: Vector,
    },
    /// A mode of the guide that has the wall or the patch as its cross-section, with this many
    /// half waves along each of its two axes: whole waves on a periodic one. A side that lies on
    /// a wall of the box has that wall's condition, and any other is a conductor. Below its cut-off the
    /// mode is evanescent, and has the given amplitude at the wall.
    Guided {
        family: ModeFamily,
        indices: [u32; 2],
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeFamily {
    /// No E along the guide.
    Te,
    /// No B along the guide.
    Tm,
}

/// The three components of g, as a scenario writes them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Incoming(pub [String; 3]);

impl Incoming {
    pub fn new(spec: &Spec, boundary: Boundary, shape: WaveShape, tone: Tone) -> Result<Self> {
        let is_sound = tone.frequency > 0.0 && tone.start_periods >= 0.0;
        if !is_sound || !(tone.frequency + tone.amplitude + tone.start_periods).is_finite() {
            return refuse(
                "a wave needs a positive frequency and a finite amplitude",
                "a start of 0 periods switches it on at once",
            );
        }
        match shape {
            WaveShape::Plane {
                direction,
                polarisation,
            } => plane_wave(boundary.face(spec), direction, polarisation, tone),
            WaveShape::Guided { family, indices } => {
                guided_wave(spec, boundary, family, indices, tone)
            }
        }
    }

    /// The edits that make the wall or the patch absorbing, with this data.
    pub fn edits(&self, boundary: Boundary) -> Vec<Edit> {
        let data = Value::from(Array::from_iter(&self.0));
        let members = [("type", Value::from("absorbing")), ("incoming", data)];
        match boundary {
            Boundary::Wall(_) => vec![Edit::Set(
                boundary.key(),
                InlineTable::from_iter(members).into(),
            )],
            Boundary::Patch(index) => Self::removal(index)
                .chain(members.map(|(key, value)| Edit::Set(format!("patch.{index}.{key}"), value)))
                .collect(),
        }
    }

    /// The edits that take a patch's data away, with any waveform.
    pub fn removal(patch: usize) -> impl Iterator<Item = Edit> {
        let table = Boundary::Patch(patch).key();
        let data = Edit::Remove(format!("{table}.incoming"));
        Edit::without_waveform(&table).into_iter().chain([data])
    }
}

/// The frequency below which a guide's mode does not travel.
pub(crate) fn cut_off(spec: &Spec, boundary: Boundary, indices: [u32; 2]) -> f64 {
    let [first, second] = profiles(spec, boundary, indices);
    first.wavenumber.hypot(second.wavenumber) / (TAU * spec.epsilon)
}

fn plane_wave(face: Face, direction: Vector, polarisation: Vector, tone: Tone) -> Result<Incoming> {
    let normal = Vector::ith(face.axis.index(), face.outward());
    let inwards = direction.try_normalize(0.0);
    let Some(direction) = inwards.filter(|direction| direction.dot(&normal) < 0.0) else {
        let sign = ["positive", "negative"][face.side as usize];
        return refuse(
            format!("this wave does not enter through {}", face.name()),
            format!("give its direction a {sign} {} component", face.axis),
        );
    };
    let across = polarisation - direction * polarisation.dot(&direction);
    if across.norm().is_nan() || across.norm() <= 1e-9 * polarisation.norm() {
        return refuse(
            "the polarisation has no part across the direction",
            "turn it: E is at right angles to the way a plane wave goes",
        );
    }
    let e = across.normalize() * tone.amplitude;
    let data = e - direction.cross(&e).cross(&normal);
    let path: Vec<String> = (Axis::ALL.into_iter())
        .filter(|axis| direction[axis.index()] != 0.0)
        .map(|axis| format!("{}*{axis}", literal(direction[axis.index()])))
        .collect();
    let phase = tone.phase(&format!("(t - eps*({}))", path.join(" + ")));
    let signal = format!("sin({phase}){}", tone.ramp());
    Ok(Incoming(Axis::ALL.map(|axis| {
        let size = data[axis.index()];
        match axis == face.axis || size.abs() <= 1e-14 * e.norm() {
            true => "0".to_owned(),
            false => format!("{}*{signal}", literal(size)),
        }
    })))
}

fn guided_wave(
    spec: &Spec,
    boundary: Boundary,
    family: ModeFamily,
    indices: [u32; 2],
    tone: Tone,
) -> Result<Incoming> {
    let [u, v] = profiles(spec, boundary, indices);
    let sizes = match family {
        ModeFamily::Te => [v.wavenumber, -u.wavenumber],
        ModeFamily::Tm => [u.wavenumber, v.wavenumber],
    };
    let parts = [(sizes[0], &u, &v), (sizes[1], &v, &u)].map(|(size, own, other)| {
        let factors = own.along.clone().zip(other.across.clone());
        factors.filter(|_| size != 0.0).map(|(a, b)| (size, a + &b))
    });
    let largest = parts.iter().flatten().map(|(size, _)| *size);
    let Some(largest) = largest.max_by(|a, b| a.abs().total_cmp(&b.abs())) else {
        return refuse(
            "this guide has no such mode",
            "between conductors, a TE mode needs one index above 0, and a TM mode both",
        );
    };
    let lowest = cut_off(spec, boundary, indices);
    if family == ModeFamily::Tm && (tone.frequency / lowest - 1.0).abs() < 1e-9 {
        return refuse(
            format!("at its cut-off of {lowest:.4} a TM mode has no tangential E"),
            "raise or lower the frequency a little",
        );
    }
    // g is (1 + cos θ) E for a TE mode and (1 + 1/cos θ) E for a TM mode. Below the cut-off cos θ is
    // imaginary, which turns that part by a quarter period. Both cases are written, since ε may change.
    let ratio = tone.over_frequency(lowest * spec.epsilon);
    let square = format!("1 - ({ratio}/eps)^2");
    let [real, imaginary] = [
        format!("sqrt(max({square}, 0))"),
        format!("sqrt(max(({ratio}/eps)^2 - 1, 0))"),
    ];
    let [in_phase, in_quadrature] = match family {
        ModeFamily::Te => [format!("(1 + {real})"), format!("- {imaginary}")],
        ModeFamily::Tm => [
            format!("(1 + {real}/abs({square}))"),
            format!("+ {imaginary}/abs({square})"),
        ],
    };
    let (phase, ramp) = (tone.phase("t"), tone.ramp());
    let signal = format!("({in_phase}*sin({phase}) {in_quadrature}*cos({phase})){ramp}");
    let mut data = ["0"; 3].map(str::to_owned);
    for (axis, part) in boundary.face(spec).axis.others().into_iter().zip(parts) {
        if let Some((size, shape)) = part {
            let size = literal(tone.amplitude * size / largest);
            data[axis.index()] = format!("{size}{shape}*{signal}");
        }
    }
    Ok(Incoming(data))
}

/// A mode along one axis of the cross-section.
struct Profile {
    wavenumber: f64,
    /// The factor, with its `*`, of the component of E along this axis. `None` if it vanishes.
    along: Option<String>,
    /// Likewise for the component across this axis.
    across: Option<String>,
}

fn profiles(spec: &Spec, boundary: Boundary, indices: [u32; 2]) -> [Profile; 2] {
    let [low, high] = boundary.corners(spec);
    [0, 1].map(|d| {
        let axis = boundary.face(spec).axis.others()[d];
        let harmonics = Harmonics::between(spec, axis, [low[d], high[d]]);
        let wavenumber = harmonics.wavenumber(indices[d] as usize);
        let phase = match low[d] {
            0.0 => format!("{}*{axis}", literal(wavenumber)),
            low => format!("{}*({axis} - {})", literal(wavenumber), literal(low)),
        };
        let [cosine, sine] = match wavenumber > 0.0 {
            true => ["cos", "sin"].map(|f| Some(format!("*{f}({phase})"))),
            false => [Some(String::new()), harmonics.is_periodic.then(String::new)],
        };
        let (along, across) = match harmonics.is_magnetic[0] {
            true => (sine.map(|sine| format!("*(-1){sine}")), cosine),
            false => (cosine, sine),
        };
        Profile {
            wavenumber,
            along,
            across,
        }
    })
}

impl Tone<'_> {
    fn over_frequency(self, numerator: f64) -> String {
        match self.frequency_formula {
            Some(formula) => format!("({}/({formula}))", literal(numerator)),
            None => literal(numerator / self.frequency),
        }
    }

    fn phase(self, time: &str) -> String {
        let number = literal(self.frequency);
        format!("2*pi*{}*{time}", self.frequency_formula.unwrap_or(&number))
    }

    /// The factor, with its `*`, that switches the wave on.
    fn ramp(self) -> String {
        match self.start_periods {
            0.0 => String::new(),
            periods => format!("*sin(pi/2*min(t/{}, 1))^2", self.over_frequency(periods)),
        }
    }
}

/// Twelve digits: enough for any run, without the round-off of the last ones.
fn literal(value: f64) -> String {
    in_full(rounded(value, 12))
}

fn refuse<T>(message: impl Into<String>, help: impl Into<String>) -> Result<T> {
    Err(Diagnostic::new(message).with_help(help).into())
}
