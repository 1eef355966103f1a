//! What stands in the box: `[[current]]` and `[[probe]]`.

use super::entry::{Entry, Section};
use crate::{
    formula::{Formula, Variable, VectorFormula},
    geometry::{Axis, Domain, Point, Vector},
    scenario::{
        document::{Checked, keys::Keys},
        spec::*,
    },
    support::{numbers::in_full, spelling::quoted},
};

const MAX_CURRENTS: usize = 1000;
const MAX_PROBES: usize = 1000;
/// How far, as a share of the box, round-off in a formula may carry a point past a wall.
const ROUND_OFF: f64 = 1e-12;

words! {
    enum Kind {
        Wire = "wire",
        Dipole = "dipole",
        Loop = "loop",
        Density = "density",
        Charge = "charge" | "moving-charge",
    }
}

impl Kind {
    fn keys(self) -> Keys {
        match self {
            Self::Wire => &["type", "from", "to", "signal"],
            Self::Dipole => &["type", "at", "direction", "signal"],
            Self::Loop => &["type", "at", "normal", "radius", "signal"],
            Self::Density => &["type", "J", "signal"],
            Self::Charge => &["type", "path", "width", "charge"],
        }
    }
}

pub(super) fn currents(top: &Section, domain: &Domain, walls: &Walls) -> Checked<Vec<Current>> {
    top.entries("current", MAX_CURRENTS)?
        .iter()
        .map(|entry| current(entry, domain, walls))
        .collect()
}

fn current(entry: &Entry, domain: &Domain, walls: &Walls) -> Checked<Current> {
    let (kind, section) = entry.tagged_section("type", Kind::keys)?;
    let place = |name| anywhere(section.require(name)?, domain);
    let shape = match kind {
        Kind::Wire => wire(&section, place("from")?, place("to")?)?,
        Kind::Dipole => CurrentShape::Dipole {
            at: place("at")?,
            direction: section.or("direction", Vector::z(), vector)?,
        },
        Kind::Loop => circle(&section, place("at")?)?,
        Kind::Density => CurrentShape::Density(section.require("J")?.vector_field()?),
        Kind::Charge => moving_charge(&section, domain, walls)?,
    };
    let signal = match kind.keys().contains(&"signal") {
        true => section.or("signal", Formula::constant(1.0), function_of_time)?,
        false => Formula::constant(1.0),
    };
    Ok(Current { shape, signal })
}

fn wire(section: &Section, from: Point, to: Point) -> Checked<CurrentShape> {
    if from == to {
        return Err(section.require("to")?.fault(
            "the wire ends where it starts",
            "move one end, or use a dipole",
        ));
    }
    Ok(CurrentShape::Wire { from, to })
}

fn circle(section: &Section, at: Point) -> Checked<CurrentShape> {
    let normal = section.or("normal", Vector::z(), |entry| {
        let normal = vector(entry)?;
        let unit = (normal != Vector::zeros()).then(|| (normal / normal.amax()).normalize());
        unit.ok_or_else(|| {
            entry.expected(
                "a direction",
                "write [0, 0, 1] for a loop in a plane of constant z",
            )
        })
    })?;
    let radius = section.require("radius")?.positive()?;
    Ok(CurrentShape::Loop { at, normal, radius })
}

fn moving_charge(section: &Section, domain: &Domain, walls: &Walls) -> Checked<CurrentShape> {
    let entry = section.require("path")?;
    let path: VectorFormula = entry.list(|entry| {
        let part = function_of_time(entry)?;
        match part.eval([0.0; 3], 0.0).is_finite() {
            true => Ok(part),
            false => Err(entry.fault(
                format!("{} is not finite at t = 0", entry.key),
                "look for a division by zero; for sin(u)/u write sinc(u)",
            )),
        }
    })?;
    for axis in Axis::ALL
        .into_iter()
        .filter(|&axis| !walls.is_periodic(axis))
    {
        inside(
            entry,
            "the charge at t = 0",
            axis,
            path[axis.index()].eval([0.0; 3], 0.0),
            domain,
        )?;
    }
    Ok(CurrentShape::MovingCharge {
        path,
        width: section.require("width")?.positive()?,
        charge: section.or("charge", 1.0, Entry::number)?,
    })
}

pub(super) fn probes(top: &Section, domain: &Domain) -> Checked<Vec<Probe>> {
    let mut probes: Vec<Probe> = Vec::new();
    for entry in top.entries("probe", MAX_PROBES)? {
        let section = entry.section(&["name", "at"])?;
        let name = section.or("name", format!("probe {}", probes.len()), Entry::text)?;
        let naming = section.get("name").unwrap_or(&entry);
        if name.trim().is_empty() {
            return Err(naming.fault("a probe's name is empty", "name it, or leave the key out"));
        }
        if probes.iter().any(|probe| probe.name == name) {
            return Err(naming.fault(
                format!("two probes are named {}", quoted(&name)),
                "rename one of them",
            ));
        }
        let at = point(
            section.require("at")?,
            &format!("probe {}", quoted(&name)),
            domain,
        )?;
        probes.push(Probe { name, at });
    }
    Ok(probes)
}

fn function_of_time(entry: &Entry) -> Checked<Formula> {
    entry.formula(&[Variable::T])
}

fn vector(entry: &Entry) -> Checked<Vector> {
    entry.list(Entry::number).map(Vector::from)
}

/// A source's point. One outside the box is for the set-up check to report, not an error.
fn anywhere(entry: &Entry, domain: &Domain) -> Checked<Point> {
    let mut point = entry.point()?;
    for axis in Axis::ALL {
        let coordinate = &mut point[axis.index()];
        *coordinate = inside(entry, "the source", axis, *coordinate, domain).unwrap_or(*coordinate);
    }
    Ok(point)
}

fn point(entry: &Entry, what: &str, domain: &Domain) -> Checked<Point> {
    let mut point = Point::from(vector(entry)?);
    for axis in Axis::ALL {
        point[axis.index()] = inside(entry, what, axis, point[axis.index()], domain)?;
    }
    Ok(point)
}

/// `coordinate`, if it lies in the box along `axis`.
pub(super) fn inside(
    entry: &Entry,
    what: &str,
    axis: Axis,
    coordinate: f64,
    domain: &Domain,
) -> Checked<f64> {
    let size = domain.size[axis.index()];
    let nearest = coordinate.clamp(0.0, size);
    if (coordinate - nearest).abs() <= ROUND_OFF * size {
        return Ok(nearest);
    }
    let (edge, help) = if coordinate > size {
        (
            format!("ends at {axis} = {}", in_full(size)),
            "move it, or raise domain.size",
        )
    } else {
        (
            format!("starts at {axis} = 0"),
            "move it: the box runs from the origin to domain.size",
        )
    };
    let message = format!(
        "{what} is outside the box: {axis} = {}, but the box {edge}",
        in_full(coordinate)
    );
    Err(entry.fault(message, help))
}
