//! `[walls]` and `[[patch]]`. Each face takes its own key, or else its axis's, or else `all`.

use std::ops::RangeInclusive;

use super::{
    entry::{Entry, Section},
    sources::inside,
    waveform,
};
use crate::{
    formula::{Variable, VectorFormula},
    geometry::{Domain, Face},
    scenario::{
        document::{
            Checked,
            keys::{self, DEFAULT_WALL, Keys},
        },
        spec::*,
    },
    support::spelling::same_word,
};

const KEYS: Keys = &[
    "type",
    "incoming",
    "impedance",
    "cells",
    "waveform",
    "frequency",
    "amplitude",
    "phase",
    "bandwidth",
];
const PATCH_KEYS: Keys = &[
    "wall",
    "from",
    "to",
    "type",
    "incoming",
    "impedance",
    "waveform",
    "frequency",
    "amplitude",
    "phase",
    "bandwidth",
];
const DEFAULT_LAYER: usize = 10;
const LAYER: RangeInclusive<usize> = 1..=256;
const MAX_PATCHES: usize = 100;

pub(super) fn read(section: &Section, exact: &Exact) -> Checked<Walls> {
    // A key that more specific ones hide altogether must still be sound.
    for entry in keys::WALLS.iter().filter_map(|name| section.get(name)) {
        wall(entry, Face::ALL[0], exact)?;
    }
    let mut walls = Walls(Face::ALL.map(|_| plain(DEFAULT_WALL)));
    for face in Face::ALL {
        if let Some(entry) = governing(section, face) {
            walls.0[face.index()] = wall(entry, face, exact)?;
        }
    }
    for face in walls.faces(WallKind::is_periodic) {
        let other = face.opposite();
        if !walls[other].kind.is_periodic()
            && let Some(entry) = [face, other]
                .iter()
                .find_map(|face| section.get(face.name()))
        {
            return Err(entry.fault(
                format!(
                    "{} is periodic, but {} is {}",
                    face.name(),
                    other.name(),
                    walls[other].kind.word()
                ),
                format!(
                    "make both ends of the {} axis periodic, or neither",
                    face.axis
                ),
            ));
        }
    }
    Ok(walls)
}

pub(super) fn patches(
    top: &Section,
    domain: &Domain,
    walls: &Walls,
    exact: &Exact,
) -> Checked<Vec<Patch>> {
    let entries = top.entries("patch", MAX_PATCHES)?;
    entries
        .iter()
        .map(|entry| patch(entry, domain, walls, exact))
        .collect()
}

fn patch(entry: &Entry, domain: &Domain, walls: &Walls, exact: &Exact) -> Checked<Patch> {
    let section = entry.section(PATCH_KEYS)?;
    let face: Face = section.require("wall")?.word()?;
    let wall = condition(entry, &section, face, exact)?;
    if walls[face].kind.is_periodic() {
        let message = format!(
            "{} is periodic, so it is no wall and cannot have a patch",
            face.name()
        );
        return Err(section
            .require("wall")?
            .fault(message, "give the wall another type, or remove the patch"));
    }
    if walls[face].kind.has_layer() {
        let message = format!(
            "{} is open, so it is no wall and cannot have a patch",
            face.name()
        );
        let help = "put an [[object]] there, or give the wall another type";
        return Err(section.require("wall")?.fault(message, help));
    }
    if !wall.kind.suits_a_patch() {
        let others = WallKind::ALL
            .into_iter()
            .filter(|kind| kind.suits_a_patch());
        let help = format!(
            "make it one of {}",
            Vec::from_iter(others.map(Word::word)).join(", ")
        );
        let message = format!("a patch cannot be {}", wall.kind.word());
        return Err(section.require("type")?.fault(message, help));
    }
    let corner = |name| -> Checked<[f64; 2]> {
        let entry = section.require(name)?;
        let (at, axes): ([f64; 2], _) = (entry.list(Entry::number)?, face.axis.others());
        let checked = |d: usize| inside(entry, "the patch", axes[d], at[d], domain);
        Ok([checked(0)?, checked(1)?])
    };
    let (from, to) = (corner("from")?, corner("to")?);
    if from[0] == to[0] || from[1] == to[1] {
        return Err(section.require("to")?.fault(
            "the patch has no area",
            "make from and to differ in both coordinates",
        ));
    }
    Ok(Patch {
        face,
        low: [0, 1].map(|d| from[d].min(to[d])),
        high: [0, 1].map(|d| from[d].max(to[d])),
        wall,
    })
}

fn governing<'a, 'd>(section: &'a Section<'d>, face: Face) -> Option<&'a Entry<'d>> {
    keys::of_wall(face)
        .into_iter()
        .find_map(|name| section.get(name))
}

pub(super) fn plain(kind: WallKind) -> Wall {
    Wall {
        kind,
        incoming: VectorFormula::default(),
        waveform: None,
        impedance: (kind == WallKind::Impedance).then_some(1.0),
        layer: DEFAULT_LAYER * usize::from(kind.has_layer()),
    }
}

fn wall(entry: &Entry, face: Face, exact: &Exact) -> Checked<Wall> {
    if !entry.is_table() {
        return entry.word().map(plain);
    }
    condition(entry, &entry.section(KEYS)?, face, exact)
}

fn condition(entry: &Entry, section: &Section, face: Face, exact: &Exact) -> Checked<Wall> {
    let kind = match (section.get("impedance"), section.get("incoming")) {
        (Some(_), _) => section.or("type", WallKind::Impedance, Entry::word)?,
        (None, Some(_)) => section.or("type", WallKind::Absorbing, Entry::word)?,
        (None, None) => section.require("type")?.word()?,
    };
    let mut wall = plain(kind);
    let extras = [
        (
            "incoming",
            "incoming data",
            kind.takes_incoming(),
            "absorbing",
            "lets a wave in",
        ),
        (
            "impedance",
            "an impedance",
            wall.impedance.is_some(),
            "impedance",
            "takes one",
        ),
        ("cells", "cells", kind.has_layer(), "open", "has a layer"),
    ];
    for (key, what, is_allowed, owner, why) in extras {
        if let Some(extra) = section.get(key).filter(|_| !is_allowed) {
            let (name, kind) = (&entry.key, kind.word());
            return Err(extra.fault(
                format!("{name} has {what}, but is {kind}: only an {owner} wall {why}"),
                format!("set type = \"{owner}\", or remove {key}"),
            ));
        }
    }
    if let Some(default) = wall.impedance {
        wall.impedance = Some(section.or("impedance", default, Entry::positive)?);
    }
    if kind.has_layer() {
        wall.layer = section.or("cells", wall.layer, |entry| entry.whole(LAYER))?;
    }
    if let Some(data) = section.get("incoming") {
        wall.incoming = incoming(data, face, wall.impedance.unwrap_or(1.0), exact)?;
    }
    wall.waveform = waveform::waveform(section)?;
    if let Some(waveform) = wall.waveform {
        let data = section.require("incoming")?;
        if wall.incoming.iter().any(|part| part.uses(Variable::T)) {
            let message = format!("{} depends on t, and so cannot take a waveform", data.key);
            return Err(data.fault(message, "give its shape alone, as in [0, 0, 2]"));
        }
        wall.incoming = wall.incoming.map(|part| part * waveform.signal());
    }
    Ok(wall)
}

fn incoming(entry: &Entry, face: Face, impedance: f64, exact: &Exact) -> Checked<VectorFormula> {
    match (entry.node.as_str(), &exact.e, &exact.b) {
        (None, ..) => entry.vector_field(),
        (Some(word), ..) if !same_word(word, "exact") => Err(entry.expected(
            "\"exact\" or a list of 3 formulas",
            "write it like [\"2*sin(t)\", 0, 0]",
        )),
        (_, Some(e), Some(b)) => Ok(silver_muller_data(e, b, face, impedance)),
        _ => Err(entry.fault(
            format!("{} = \"exact\" needs both exact.E and exact.B", entry.key),
            "give them under [exact], or give the three components here",
        )),
    }
}
