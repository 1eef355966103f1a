//! `[[object]]`: conductors in the box.

use crate::{
    formula::Variable,
    scenario::{
        Checked, Object, Shape, Word,
        entry::{Entry, Section},
        keys::Keys,
    },
};

const MAX_OBJECTS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Box,
    Sphere,
    Cylinder,
    Formula,
}

impl Word for Kind {
    const WORDS: &[(&str, Self)] = &[
        ("box", Self::Box),
        ("sphere", Self::Sphere),
        ("cylinder", Self::Cylinder),
        ("formula", Self::Formula),
    ];
}

impl Kind {
    const ANY_KEY: Keys = &["shape", "outside", "from", "to", "at", "radius", "inside"];

    fn keys(self) -> Keys {
        match self {
            Self::Box => &["shape", "from", "to", "outside"],
            Self::Sphere => &["shape", "at", "radius", "outside"],
            Self::Cylinder => &["shape", "from", "to", "radius", "outside"],
            Self::Formula => &["shape", "inside", "outside"],
        }
    }
}

pub(super) fn read(top: &Section) -> Checked<Vec<Object>> {
    top.entries("object", MAX_OBJECTS)?
        .iter()
        .map(object)
        .collect()
}

fn object(entry: &Entry) -> Checked<Object> {
    let kind: Kind = match entry.member("shape") {
        Some(kind) => kind.word()?,
        None => entry.section(Kind::ANY_KEY)?.require("shape")?.word()?,
    };
    let section = entry.section(kind.keys())?;
    let point = |name| section.require(name)?.point();
    let radius = || section.require("radius")?.positive();
    let shape = match kind {
        Kind::Box => {
            let (from, to) = (point("from")?, point("to")?);
            Shape::Box {
                low: from.inf(&to),
                high: from.sup(&to),
            }
        }
        Kind::Sphere => Shape::Sphere {
            at: point("at")?,
            radius: radius()?,
        },
        Kind::Cylinder => {
            let (from, to) = (point("from")?, point("to")?);
            if from == to {
                let message = "the cylinder ends where it starts";
                return Err(section.require("to")?.fault(message, "move one end"));
            }
            Shape::Cylinder {
                from,
                to,
                radius: radius()?,
            }
        }
        Kind::Formula => Shape::Formula(section.require("inside")?.formula(&Variable::SPACE)?),
    };
    Ok(Object {
        shape,
        outside: section.or("outside", false, Entry::word)?,
    })
}
