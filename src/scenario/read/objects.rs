//! `[[object]]`: conductors in the box.

use super::entry::{Entry, Section};
use crate::{
    formula::Variable,
    scenario::{
        Object, Shape,
        document::{Checked, keys::Keys},
        words,
    },
};

const MAX_OBJECTS: usize = 1000;

words! {
    enum Kind {
        Box = "box",
        Sphere = "sphere",
        Cylinder = "cylinder",
        Formula = "formula",
    }
}

impl Kind {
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
    let (kind, section) = entry.tagged_section("shape", Kind::keys)?;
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
    Ok(Object::new(
        shape,
        section.or("outside", false, Entry::word)?,
    ))
}
