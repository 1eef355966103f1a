//! The numerical dissipation and dispersion of a run's main wave, measured at its probes.

use super::{Dispersion, Record, Resonance, Ringing, Wave, box_modes, resonance::ringing_signals};
use crate::{scenario::Spec, support::progress::Progress};

/// A measurement, and the wave that it was made on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MeasuredWave {
    pub wave: Wave,
    pub measured: Dispersion,
}

/// `None` unless the record holds enough of a free wave whose true frequency is known.
pub(crate) fn measure_dispersion(spec: &Spec, record: &Record) -> Option<MeasuredWave> {
    let ringing = Ringing::of(spec, record);
    if ringing.driven || !has_free_waves(spec) {
        return None;
    }
    let lines = strong_lines(spec, record, &ringing)?;
    let (wave, line) = match Wave::initial(spec).filter(|_| spec.currents.is_empty()) {
        Some(wave) => (
            wave,
            lines.iter().max_by(|a, b| {
                a.amplitude_at(ringing.start)
                    .total_cmp(&b.amplitude_at(ringing.start))
            })?,
        ),
        None => (matching_mode(spec, lines.first()?)?, lines.first()?),
    };
    let frequency = wave.frequency(spec);
    let measured = Dispersion {
        steps_per_period: (frequency * spec.dt()).recip(),
        amplitude_kept: (-line.decay / frequency).exp(),
        frequency_ratio: line.frequency / frequency,
    };
    Some(MeasuredWave { wave, measured })
}

/// Whether the box has undamped modes whose frequencies are known in closed form.
pub(crate) fn has_free_waves(spec: &Spec) -> bool {
    let is_plain = spec.objects.is_empty() && spec.patches.is_empty();
    let is_open = spec.has_wall(|kind| !kind.is_mirror() && !kind.is_periodic());
    is_plain && spec.model.has_waves() && !is_open
}

/// The strong lines of the probe and the component with the largest total variation, by rising frequency.
fn strong_lines(spec: &Spec, record: &Record, ringing: &Ringing) -> Option<Vec<Resonance>> {
    let variations = ringing_signals(spec).map(|(probe, field)| {
        let signal = record.signal(probe.at, field);
        let variation: f64 = ringing
            .part_of(&signal)
            .windows(2)
            .map(|pair| (pair[1][1] - pair[0][1]).abs())
            .sum();
        (variation, probe, field)
    });
    let (_, probe, field) = variations.max_by(|a, b| a.0.total_cmp(&b.0))?;
    let mut lines = ringing
        .fit(spec, record, &[(probe, field)], &Progress::default())
        .ok()?;
    let strongest = lines
        .iter()
        .map(|line| line.amplitude_at(ringing.start))
        .fold(0.0, f64::max);
    lines.retain(|line| line.amplitude_at(ringing.start) > 0.05 * strongest);
    Some(lines)
}

/// The mode that the scheme would turn into this line, if one comes close.
fn matching_mode(spec: &Spec, line: &Resonance) -> Option<Wave> {
    const CANDIDATES: usize = 200;
    const CLOSE: f64 = 0.005;
    let miss = |wave: Wave| {
        let expected = Dispersion::on_grid(spec, spec.time.scheme, wave, spec.dt()).frequency_ratio
            * wave.frequency(spec);
        (line.frequency / expected - 1.0).abs()
    };
    let nearest = box_modes(spec, CANDIDATES)
        .into_iter()
        .min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
    nearest.filter(|&wave| miss(wave) < CLOSE)
}
