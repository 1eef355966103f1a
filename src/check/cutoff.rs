//! A drive below the cut-off frequency of every waveguide mode that it excites.

use std::f64::consts::TAU;

use super::{
    Finding,
    drive::Drive,
    guide::Guide,
    percent,
    signal::{self, Frequency},
};
use crate::{formula::Formula, scenario::Spec, support::numbers::number};

/// A mode counts as excited from this share of the strongest one's mean square: 1% in amplitude.
const EXCITED: f64 = 1e-4;
/// A pulse is below the cut-off if this share of its energy is.
const BAND: f64 = 0.99;

pub(super) fn finding(spec: &Spec, drive: &Drive<'_>) -> Option<Finding> {
    let frequency = drive.frequency.filter(|_| spec.model.has_waves())?;
    let guide = Guide::of(spec, drive)?;
    let modes = guide.excited_modes(spec, drive);
    let strongest = modes.iter().map(|mode| mode.share).reduce(f64::max)?;
    let lowest = modes.iter().find(|mode| mode.share > EXCITED * strongest)?;
    let (axis, cutoff) = (guide.axis, lowest.wavenumber / spec.epsilon);
    let is_below = |omega: f64| omega < 0.999 * cutoff;
    is_below(frequency.omega).then_some(())?;
    let cycles = |omega: f64| number(omega / TAU);
    let fault = match Band::of(&drive.signal, frequency, spec.time.end)? {
        Band::Line(omega) if is_below(omega) => format!(
            "has frequency {}, below the guide's cut-off of {}: it does not travel along {axis}, \
             but falls by a factor e in every {}",
            cycles(omega),
            cycles(cutoff),
            number(((cutoff * cutoff - omega * omega).sqrt() * spec.epsilon).recip())
        ),
        Band::Below(omega) if is_below(omega) => format!(
            "has {} of its energy at frequencies under {}, below the guide's cut-off of {}: \
             almost nothing travels along {axis}",
            percent(BAND),
            cycles(omega),
            cycles(cutoff),
        ),
        Band::Line(_) | Band::Below(_) => return None,
    };
    let fix = format!(
        "Raise the frequency above {}, or widen the guide",
        cycles(cutoff)
    );
    let wall = drive.boundary().map(|boundary| boundary.face(spec));
    let finding = Finding::new(&drive.key, format!("{} {fault}", drive.name), fix);
    Some(finding.at(drive.at).on(wall))
}

/// A signal's angular frequencies.
enum Band {
    Line(f64),
    Below(f64),
}

impl Band {
    /// It looks past the end of the run, which may cut a pulse or a ramp short.
    fn of(signal: &Formula, in_run: Frequency, end: f64) -> Option<Self> {
        if in_run.is_steady {
            return Some(Self::Line(in_run.omega));
        }
        let horizon = 8.0 * end;
        let span = signal::active_span(signal, horizon)?;
        if span[1] < 0.9 * horizon {
            return signal::band_edge(signal, span, false, BAND).map(Self::Below);
        }
        let later = Frequency::during(signal, [0.5 * horizon, horizon])?;
        let many_periods = [0.5 * horizon, 0.5 * horizon + 32.0 * later.period()];
        match later.is_steady {
            true => Some(Self::Line(later.omega)),
            // A level that the signal settles on has a small mean frequency, but is no wave.
            false if later.omega < 0.1 * in_run.omega => None,
            false => signal::band_edge(signal, many_periods, true, BAND).map(Self::Below),
        }
    }
}
