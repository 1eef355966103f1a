//! `[[wave]]`.

use super::{
    entry::{Entry, Section},
    sources::unit_vector,
    waveform,
};
use crate::{
    geometry::{Axis, Face, Point, Vector},
    scenario::{
        Beam, IncidentWave, Spec, WaveformKind,
        document::{Checked, keys::Keys},
    },
};

const KEYS: Keys = &[
    "direction",
    "polarisation",
    "width",
    "focus",
    "signal",
    "waveform",
    "frequency",
    "amplitude",
    "phase",
    "bandwidth",
];
const MAX_WAVES: usize = 16;
/// What formulas such as cos(pi/2) leave of a zero.
const ROUND_OFF: f64 = 1e-9;

pub(super) fn read(top: &Section, spec: &Spec) -> Checked<Vec<IncidentWave>> {
    top.entries("wave", MAX_WAVES)?
        .iter()
        .map(|entry| wave(entry, spec))
        .collect()
}

fn wave(entry: &Entry, spec: &Spec) -> Checked<IncidentWave> {
    let section = entry.section(KEYS)?;
    let unit = |entry: &Entry| unit_vector(entry, "write it like [1, 0, 0]");
    let direction = section
        .or("direction", Vector::x(), unit)?
        .map(|it| if it.abs() < ROUND_OFF { 0.0 } else { it });
    let usual = if direction.z.abs() < 0.999 {
        Vector::z()
    } else {
        Vector::x()
    };
    let polarisation = section.or("polarisation", usual, unit)?;
    if direction.cross(&polarisation).norm() < 1e-3 {
        let message = format!("the polarisation of {} lies along its direction", entry.key);
        return Err(entry.fault(message, "E lies across the direction of travel"));
    }
    let (signal, waveform) = waveform::signal(&section)?;
    if waveform.is_none() && section.get("signal").is_none() {
        let message = format!("{} has neither a waveform nor a signal", entry.key);
        return Err(entry.fault(message, "add frequency = 2, for a sine"));
    }
    let middle = Point::from(spec.domain.size.map(|size| 0.5 * size));
    let beam = match section.get("width").or(section.get("focus")) {
        Some(_) => Some(Beam {
            width: section.require("width")?.positive()?,
            focus: section.optional("focus", Entry::point)?.unwrap_or(middle),
        }),
        None => None,
    };
    let wave = IncidentWave {
        direction,
        polarisation,
        signal,
        waveform,
        beam,
    };
    match misfit(&wave, spec) {
        Some([fault, help]) => Err(entry.fault(format!("{} {fault}", entry.key), help)),
        None => Ok(wave),
    }
}

/// Why the box cannot take the wave, and the fix.
fn misfit(wave: &IncidentWave, spec: &Spec) -> Option<[String; 2]> {
    let kind = |face: Face| spec.walls[face].kind;
    let moves = |axis: &Axis| wave.direction[axis.index()] != 0.0;
    let mut periodic = Axis::ALL
        .into_iter()
        .filter(|&axis| spec.walls.is_periodic(axis));
    let is_sine = wave
        .waveform
        .is_some_and(|it| it.kind == WaveformKind::Sine);
    let (fault, help) = if let Some(face) = Face::ALL
        .into_iter()
        .find(|&it| !(kind(it).has_layer() || kind(it).is_periodic()))
    {
        (
            format!(
                "needs open or periodic walls, but {} is {}",
                face.name(),
                kind(face).adjective()
            ),
            "set walls.all = \"open\", or send the wave in through an absorbing wall's incoming",
        )
    } else if let Some(axis) = Axis::ALL
        .into_iter()
        .filter(moves)
        .find(|&axis| spec.is_flat(axis))
    {
        (
            format!("travels along {axis}, which is one periodic cell"),
            "give it a direction within the run's own axes",
        )
    } else if Axis::ALL
        .into_iter()
        .filter(moves)
        .all(|axis| spec.walls.is_periodic(axis))
    {
        (
            "meets no open wall to come in through".to_owned(),
            "open the walls along its direction",
        )
    } else if let Some(axis) = periodic.clone().find(moves).filter(|_| !is_sine) {
        (
            format!("is oblique to the periodic {axis} axis, which only a sine can fit"),
            "set waveform = \"sine\", or open those walls",
        )
    } else if wave.beam.is_some() && wave.waveform.is_none() {
        (
            "is a beam, whose shape depends on its frequency".to_owned(),
            "give it a waveform in place of its signal",
        )
    } else {
        let axis = periodic.find(|&axis| wave.beam.is_some() && !spec.is_flat(axis))?;
        (
            format!("is a beam, which does not fit the periodic {axis} axis"),
            "open those walls, or remove its width",
        )
    };
    Some([fault, help.to_owned()])
}
