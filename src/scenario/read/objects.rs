//! `[[object]]`: conductors and matter in the box.

use super::entry::{Entry, POSITIVE, Section};
use crate::{
    formula::{Formula, Variable},
    geometry::{Axis, Domain, Point},
    scenario::{
        Material, Matter, Medium, Object, Prism, Property, Shape, Spec, Word,
        document::{
            Checked,
            keys::{self, Keys},
        },
        words,
    },
    support::numbers::number,
};

const MAX_OBJECTS: usize = 1000;
const MAX_CORNERS: usize = 1000;
/// About so many points of an object are tried for a property that is out of range.
const TRIAL_POINTS: f64 = 4096.0;

words! {
    enum Kind {
        Box = "box",
        Sphere = "sphere",
        Cylinder = "cylinder",
        Prism = "prism",
        Formula = "formula",
    }
}

impl Kind {
    fn keys(self) -> Keys {
        match self {
            Self::Box => &["shape", "from", "to", "outside", "material", "name"],
            Self::Sphere => &["shape", "at", "radius", "outside", "material", "name"],
            Self::Cylinder => &[
                "shape", "from", "to", "radius", "outside", "material", "name",
            ],
            Self::Prism => &[
                "shape", "axis", "points", "between", "outside", "material", "name",
            ],
            Self::Formula => &["shape", "inside", "outside", "material", "name"],
        }
    }
}

words! {
    /// The materials that need no table.
    enum Named {
        Conductor = "conductor" | "pec" | "metal",
        Vacuum = "vacuum",
    }
}

pub(super) fn read(top: &Section, domain: &Domain) -> Checked<Vec<Object>> {
    top.entries("object", MAX_OBJECTS)?
        .iter()
        .map(|entry| object(entry, domain))
        .collect()
}

fn object(entry: &Entry, domain: &Domain) -> Checked<Object> {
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
        Kind::Prism => Shape::Prism(prism(entry, &section, domain)?),
        Kind::Formula => Shape::Formula(section.require("inside")?.formula(&Variable::SPACE)?),
    };
    Ok(Object {
        name: section.or("name", String::new(), Entry::text)?,
        material: material(&section)?,
        ..Object::new(shape, section.or("outside", false, Entry::word)?)
    })
}

fn prism(entry: &Entry, section: &Section, domain: &Domain) -> Checked<Prism> {
    let axis = section.or("axis", Axis::Z, Entry::word)?;
    let coordinate = |entry: &Entry| entry.number_in(-POSITIVE.end()..=*POSITIVE.end());
    let list = section.require("points")?;
    let wrong_list = || {
        let wanted = format!("a list of 3 to {MAX_CORNERS} corners");
        list.expected(
            &wanted,
            "write it like [[0.2, 0.2], [0.6, 0.2], [0.4, 0.7]]",
        )
    };
    let corners = list.items().ok_or_else(wrong_list)?;
    let points = corners.iter().map(|corner| corner.list(coordinate));
    let mut points: Vec<[f64; 2]> = points.collect::<Checked<_>>()?;
    // Drawing programs often repeat a corner, or close the outline with the first.
    points.dedup();
    if points.first() == points.last() {
        points.pop();
    }
    if !(3..=MAX_CORNERS).contains(&points.len()) {
        return Err(wrong_list());
    }
    let whole = [0.0, domain.size[axis.index()]];
    let [low, high] = section.or("between", whole, |entry| entry.list(coordinate))?;
    let prism = Prism {
        axis,
        points,
        between: [low.min(high), low.max(high)],
    };
    let name = match section.optional("name", Entry::text)? {
        Some(name) => format!("{} ({name:?})", entry.key),
        None => entry.key.clone(),
    };
    let [low, high] = prism.bounds();
    let frame: f64 = (axis.others().iter().map(|axis| (high - low)[axis.index()])).product();
    if let Some(at) = prism.self_crossing() {
        let ([a, b], [u, v]) = (axis.others(), at.map(number));
        let message = format!("the polygon of {name} crosses itself at {a} = {u}, {b} = {v}");
        Err(list.fault(message, "list its corners in order round the outline"))
    } else if prism.area() <= 1e-12 * frame || frame == 0.0 {
        let message = format!("the polygon of {name} has no area");
        Err(list.fault(message, "move a corner off the line of the others"))
    } else {
        Ok(prism)
    }
}

fn material(object: &Section) -> Checked<Material> {
    let mut formulas = Medium::VACUUM.0.map(Formula::constant);
    if object.get("material").is_some_and(Entry::is_table) {
        let table = object.section("material", keys::MATERIAL)?;
        for (formula, property) in formulas.iter_mut().zip(Property::ALL) {
            let read = |entry: &Entry| entry.formula(&Variable::SPACE);
            *formula = table.or(property.word(), formula.clone(), read)?;
        }
    } else {
        let word = |entry: &Entry| {
            entry.word().map_err(|fault| {
                let wanted = "conductor, vacuum or a table of properties";
                let example = "write it like { permittivity = 2.25 }".to_owned();
                entry.expected(wanted, fault.help.unwrap_or(example))
            })
        };
        if object.or("material", Named::Conductor, word)? == Named::Conductor {
            return Ok(Material::Conductor);
        }
    }
    Ok(Material::Matter(Box::new(Matter::new(formulas))))
}

/// Tries the properties at points spread over each object of matter, and keeps their extremes.
pub(super) fn survey_matter(spec: &mut Spec) -> Checked<()> {
    for index in 0..spec.objects.len() {
        let object = &spec.objects[index];
        let Some(matter) = object.matter() else {
            continue;
        };
        let media = match matter.uniform() {
            Some(medium) => vec![(medium, None)],
            None => (trial_points(spec, object).map(|at| (matter.at(at), Some(at)))).collect(),
        };
        if let Some(fault) = (media.iter()).find_map(|&(medium, at)| medium.fault(spec, index, at))
        {
            return Err(fault.into());
        }
        let extreme = |pick: fn(f64, f64) -> f64| {
            let both = |a: Medium, b: Medium| Medium(std::array::from_fn(|n| pick(a.0[n], b.0[n])));
            (media.iter().map(|it| it.0).reduce(both)).unwrap_or(Medium::VACUUM)
        };
        if let Material::Matter(matter) = &mut spec.objects[index].material {
            matter.extremes = [extreme(f64::min), extreme(f64::max)];
        }
    }
    Ok(())
}

fn trial_points<'a>(spec: &Spec, object: &'a Object) -> impl Iterator<Item = Point> + use<'a> {
    let [low, high] = object.bounds_in(&spec.domain);
    let dimensions = Axis::ALL.into_iter().filter(|&axis| !spec.is_flat(axis));
    let each = TRIAL_POINTS.powf(1.0 / dimensions.count().max(1) as f64) as usize;
    let counts = Axis::ALL.map(|axis| if spec.is_flat(axis) { 1 } else { each });
    let point = move |index: (usize, usize, usize)| {
        let index: [usize; 3] = index.into();
        let share = |d: usize| (index[d] as f64 + 0.5) / counts[d] as f64;
        Point::from([0, 1, 2].map(|d| low[d] + share(d) * (high[d] - low[d])))
    };
    (ndarray::indices(counts).into_iter().map(point)).filter(|&at| object.level(at) < 0.0)
}
