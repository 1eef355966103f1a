//! A source's course in time: `signal`, or `waveform` and its numbers.

use super::entry::{Entry, POSITIVE, Section};
use crate::{
    formula::{Formula, Variable},
    scenario::{
        Waveform, WaveformKind,
        document::{Checked, keys},
    },
};

/// `None` if the table has none of a waveform's keys.
pub(super) fn waveform(section: &Section) -> Checked<Option<Waveform>> {
    let Some(first) = keys::WAVEFORM.iter().find_map(|key| section.get(key)) else {
        return Ok(None);
    };
    if section.get("signal").is_some() {
        let message = format!(
            "{} belongs to a waveform, and cannot stand beside a signal",
            first.key
        );
        return Err(first.fault(message, "remove signal, or write this into its formula"));
    }
    let usual = match section.get("bandwidth") {
        Some(_) => WaveformKind::Pulse,
        None => WaveformKind::Sine,
    };
    let (kind, frequency) = (
        section.or("waveform", usual, Entry::word)?,
        section.require("frequency")?.positive()?,
    );
    let bounded = |entry: &Entry| entry.number_in(-POSITIVE.end()..=*POSITIVE.end());
    Ok(Some(Waveform {
        kind,
        frequency,
        amplitude: section.or("amplitude", 1.0, bounded)?,
        phase: section.or("phase", 0.0, bounded)?,
        bandwidth: section
            .optional("bandwidth", Entry::positive)?
            .unwrap_or(frequency),
        delay: 0.0,
    }))
}

/// The formula in t, and the waveform that it was made from.
pub(super) fn signal(section: &Section) -> Checked<(Formula, Option<Waveform>)> {
    let waveform = waveform(section)?;
    let signal = match waveform {
        Some(waveform) => waveform.signal(),
        None => section.or("signal", Formula::constant(1.0), |entry| {
            entry.formula(&[Variable::T])
        })?,
    };
    Ok((signal, waveform))
}
