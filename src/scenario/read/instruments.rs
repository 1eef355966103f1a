//! `[spectrum]`, `[[port]]`, `[[flux]]` and `[[line]]`.

use super::{
    entry::{Entry, Section},
    sources::{Names, point},
    walls, waveform,
};
use crate::{
    geometry::{Axis, Face, Point},
    scenario::{
        Band, Flux, LineOut, Port, Spec, WallKind, Walls,
        document::{
            Checked,
            keys::{self, Keys},
        },
    },
};

const PORT_KEYS: Keys = &[
    "name",
    "wall",
    "mode",
    "waveform",
    "frequency",
    "amplitude",
    "phase",
    "bandwidth",
];
const SPAN_KEYS: Keys = &["name", "from", "to"];
const MAX_POINTS: usize = 2001;
const MAX_MODE: usize = 32;
/// Of each kind.
const MAX_INSTRUMENTS: usize = 32;

pub(super) fn spectrum(table: &Entry) -> Checked<Band> {
    let section = table.section(keys::SPECTRUM)?;
    let from = section.require("from")?.positive()?;
    let to = section.or("to", from, Entry::positive)?;
    if to < from {
        return Err(section
            .require("to")?
            .expected("at least spectrum.from", "put the lower frequency first"));
    }
    let points = section.or("points", if to > from { 21 } else { 1 }, |entry| {
        entry.whole(1..=MAX_POINTS)
    })?;
    Ok(Band {
        from,
        to,
        points: if to > from { points } else { 1 },
    })
}

/// Opens the wall of each port.
pub(super) fn ports(top: &Section, walls: &mut Walls) -> Checked<Vec<Port>> {
    let (mut ports, mut names) = (Vec::<Port>::new(), Names::new("port"));
    for entry in top.entries("port", MAX_INSTRUMENTS)? {
        let section = entry.section(PORT_KEYS)?;
        let (name, place) = (names.next(&entry, &section)?, section.require("wall")?);
        let (face, mode): (Face, _) = (
            place.word()?,
            section.or("mode", 1, |entry| entry.whole(1..=MAX_MODE))?,
        );
        let wall = &mut walls.0[face.index()];
        let clash = if wall.kind.is_periodic() {
            Some((
                "is periodic, so no guide ends there",
                "give both walls of that axis another type",
            ))
        } else if wall.incoming.iter().any(|part| !part.is_zero()) {
            Some((
                "has incoming data of its own",
                "remove them, and give the port a waveform",
            ))
        } else {
            let is_taken = ports
                .iter()
                .any(|port| (port.face, port.mode) == (face, mode));
            is_taken.then_some((
                "already has a port for that mode",
                "choose another wall or another mode",
            ))
        };
        if let Some((clash, help)) = clash {
            return Err(place.fault(
                format!("{} lies on {}, which {clash}", entry.key, face.name()),
                help,
            ));
        }
        if !wall.kind.has_layer() {
            *wall = walls::plain(WallKind::Open);
        }
        ports.push(Port {
            name,
            face,
            mode,
            waveform: waveform::waveform(&section)?,
        });
    }
    Ok(ports)
}

/// Where nothing else puts a field into the box, the first port sends a pulse over the spectrum.
pub(super) fn drive_first_port(spec: &mut Spec) {
    let is_idle =
        !spec.has_other_sources() && spec.ports.iter().all(|port| port.waveform.is_none());
    if let Some(port) = spec.ports.first_mut().filter(|_| is_idle) {
        port.waveform = spec.spectrum.map(|band| band.pulse(0.0));
    }
}

/// The name and the two points of each table in a list.
fn spans<'a>(
    top: &Section<'a>,
    list: &'static str,
    spec: &Spec,
) -> Checked<Vec<(Entry<'a>, String, [Point; 2])>> {
    let mut names = Names::new(list);
    let span = |entry: Entry<'a>| {
        let section = entry.section(SPAN_KEYS)?;
        let end = |key| point(section.require(key)?, &entry.key, &spec.domain);
        let (name, ends) = (names.next(&entry, &section)?, [end("from")?, end("to")?]);
        Ok((entry, name, ends))
    };
    top.entries(list, MAX_INSTRUMENTS)?
        .into_iter()
        .map(span)
        .collect()
}

pub(super) fn fluxes(top: &Section, spec: &Spec) -> Checked<Vec<Flux>> {
    let flux = |(entry, name, [from, to]): (Entry, String, [Point; 2])| {
        let (mut low, mut high, mut normals) = (from.inf(&to), from.sup(&to), Vec::new());
        for axis in Axis::ALL
            .into_iter()
            .filter(|axis| from[axis.index()] == to[axis.index()])
        {
            match spec.domain.cells[axis.index()] {
                1 => {
                    (low[axis.index()], high[axis.index()]) = (0.0, spec.domain.size[axis.index()])
                }
                _ => normals.push(axis),
            }
        }
        match normals[..] {
            [] | [_] => Ok(Flux {
                name,
                low,
                high,
                normal: normals.pop(),
            }),
            _ => Err(entry.fault(
                format!("{} has no area", entry.key),
                "from and to may be equal along one axis at most",
            )),
        }
    };
    spans(top, "flux", spec)?.into_iter().map(flux).collect()
}

pub(super) fn lines(top: &Section, spec: &Spec) -> Checked<Vec<LineOut>> {
    let line = |(entry, name, ends): (Entry, String, [Point; 2])| match ends[0] == ends[1] {
        true => Err(entry.fault(
            format!("{} ends where it starts", entry.key),
            "move one end, or use a probe",
        )),
        false => Ok(LineOut { name, ends }),
    };
    spans(top, "line", spec)?.into_iter().map(line).collect()
}
