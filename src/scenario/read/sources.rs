//! What stands in the box: `[[current]]` and `[[probe]]`.

use super::{
    entry::{Entry, Section},
    waveform,
};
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
    #[rustfmt::skip]
    fn keys(self) -> Keys {
        match self {
            Self::Wire => &["type", "from", "to", "signal", "waveform", "frequency", "amplitude", "phase", "bandwidth"],
            Self::Dipole => &["type", "at", "direction", "signal", "waveform", "frequency", "amplitude", "phase", "bandwidth"],
            Self::Loop => &["type", "at", "normal", "radius", "signal", "waveform", "frequency", "amplitude", "phase", "bandwidth"],
            Self::Density => &["type", "J", "signal", "waveform", "frequency", "amplitude", "phase", "bandwidth"],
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
    let (signal, waveform) = match kind.keys().contains(&"signal") {
        true => waveform::signal(&section)?,
        false => (Formula::constant(1.0), None),
    };
    Ok(Current {
        shape,
        signal,
        waveform,
    })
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
    let help = "write [0, 0, 1] for a loop in a plane of constant z";
    let normal = section.or("normal", Vector::z(), |entry| unit_vector(entry, help))?;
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

/// The names in one list, which must differ.
pub(super) struct Names {
    noun: &'static str,
    taken: Vec<String>,
}

impl Names {
    pub fn new(noun: &'static str) -> Self {
        Self {
            noun,
            taken: Vec::new(),
        }
    }

    pub fn next(&mut self, entry: &Entry, section: &Section) -> Checked<String> {
        let (noun, naming) = (self.noun, section.get("name").unwrap_or(entry));
        let name = section.or("name", format!("{noun} {}", self.taken.len()), Entry::text)?;
        if name.trim().is_empty() {
            return Err(naming.fault(
                format!("a {noun}'s name is empty"),
                "name it, or leave the key out",
            ));
        } else if self.taken.contains(&name) {
            let plural = if noun.ends_with('x') { "es" } else { "s" };
            return Err(naming.fault(
                format!("two {noun}{plural} are named {}", quoted(&name)),
                "rename one of them",
            ));
        }
        self.taken.push(name.clone());
        Ok(name)
    }
}

pub(super) fn probes(top: &Section, domain: &Domain) -> Checked<Vec<Probe>> {
    let (mut probes, mut names) = (Vec::new(), Names::new("probe"));
    for entry in top.entries("probe", MAX_PROBES)? {
        let section = entry.section(&["name", "at"])?;
        let name = names.next(&entry, &section)?;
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

pub(super) fn unit_vector(entry: &Entry, help: &str) -> Checked<Vector> {
    let given = vector(entry)?;
    let unit = (given != Vector::zeros()).then(|| (given / given.amax()).normalize());
    unit.ok_or_else(|| entry.expected("a direction", help))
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

pub(super) fn point(entry: &Entry, what: &str, domain: &Domain) -> Checked<Point> {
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
