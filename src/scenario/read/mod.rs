//! Reads a document into a [`Spec`], refusing whatever is unknown or out of range.

mod constants;
mod domain;
mod entry;
mod instruments;
mod log;
mod objects;
mod panes;
mod sources;
mod time;
mod units;
mod view;
mod walls;
mod waveform;
mod waves;

use std::ops::RangeInclusive;

pub(super) use constants::scope;
use entry::{Entry, Section};
use log::Log;
use toml_edit::DocumentMut;

use super::{
    document::{Checked, keys},
    spec::*,
};
use crate::formula::{Formula, Scope, Variable, VectorFormula};

const FORMAT: f64 = 1.0;
const EPSILON: RangeInclusive<f64> = 1e-6..=10.0;
const ORDER: RangeInclusive<usize> = 0..=16;

pub(super) fn spec(document: &DocumentMut) -> Checked<Spec> {
    let spec = without_panes(document, None)?;
    panes::check_overrides(document, &spec)?;
    Ok(spec)
}

/// Reads a valid document again, to learn its defaults and its tables' keys.
pub(super) fn logged(document: &DocumentMut) -> Checked<(Spec, Log)> {
    let log = Log::default();
    Ok((without_panes(document, Some(&log))?, log))
}

/// Reads everything, but does not try what the panes override.
fn without_panes(document: &toml_edit::Table, log: Option<&Log>) -> Checked<Spec> {
    let epsilon = epsilon(document)?;
    let scope = constants::scope(document, epsilon)?;
    let top = Entry::root(document, &scope)
        .with_log(log)
        .section(keys::TOP)?;
    // Both were read before the scope existed. This logs their defaults.
    top.or("format", FORMAT, |_| Ok(FORMAT))?;
    top.or("epsilon", epsilon, |_| Ok(epsilon))?;
    let domain = domain::read(&top.section("domain", keys::DOMAIN)?, &scope)?;
    let exact = exact(&top.section("exact", keys::EXACT)?)?;
    let constants = top
        .optional("constants", |table| constants::controls(table, &scope))?
        .unwrap_or_default();
    let mut walls = walls::read(&top.section("walls", keys::WALLS)?, &exact)?;
    let ports = instruments::ports(&top, &mut walls)?;
    top.section("units", keys::UNITS)?;
    let mut spec = Spec {
        title: top.or("title", String::new(), Entry::text)?,
        description: top.or("description", String::new(), Entry::text)?,
        topic: top.or("topic", String::new(), Entry::text)?,
        epsilon,
        model: top.or("model", Model::Maxwell, Entry::word)?,
        time: time::read(&top.section("time", keys::TIME)?, &domain, &exact)?,
        patches: walls::patches(&top, &domain, &walls, &exact)?,
        objects: objects::read(&top, &domain)?,
        initial: initial(&top.section("initial", keys::INITIAL)?)?,
        currents: sources::currents(&top, &domain, &walls)?,
        charge: top.optional("charge", charge)?,
        probes: sources::probes(&top, &domain)?,
        solver: solver(&top.section("solver", keys::SOLVER)?)?,
        view: view::read(&top.section("view", keys::VIEW)?, &domain, &constants)?,
        panes: panes::read(&top, &exact)?,
        spectrum: top.optional("spectrum", instruments::spectrum)?,
        unit_length: units::length(document)?,
        waves: Vec::new(),
        fluxes: Vec::new(),
        lines: Vec::new(),
        ports,
        constants,
        domain,
        walls,
        exact,
    };
    spec.waves = waves::read(&top, &spec)?;
    spec.fluxes = instruments::fluxes(&top, &spec)?;
    spec.lines = instruments::lines(&top, &spec)?;
    instruments::drive_first_port(&mut spec);
    spec.settle_periodic_axes();
    objects::survey_matter(&mut spec)?;
    spec.settle_covers();
    time::check_length(&spec)?;
    Ok(spec)
}

/// ε, which comes first because every other formula may use it.
fn epsilon(document: &toml_edit::Table) -> Checked<f64> {
    let plain = Scope::new(f64::NAN);
    let root = Entry::root(document, &plain);
    check_format(&root)?;
    match root.member("epsilon") {
        None => Ok(1.0),
        Some(entry) if entry.node.as_str().is_none() => entry.number_in(EPSILON),
        Some(entry) => entry
            .with_scope(&constants::scope(document, f64::NAN)?)
            .number_in(EPSILON),
    }
}

fn check_format(root: &Entry) -> Checked<()> {
    match root.member("format") {
        Some(entry) if entry.number()? != FORMAT => Err(entry.expected(
            "1",
            "a file in a later format needs a later version of moltscope",
        )),
        _ => Ok(()),
    }
}

fn initial(section: &Section) -> Checked<Initial> {
    let at_start = |name| -> Checked<VectorFormula> {
        if section.get(name).is_some_and(Entry::is_table) {
            return Ok(VectorFormula::default());
        }
        let field = section.or(name, VectorFormula::default(), Entry::vector_field)?;
        Ok(field.map(|formula| formula.substitute(Variable::T, &Formula::default())))
    };
    let file = |name| -> Checked<Option<FieldFile>> {
        let table = section.get(name).filter(|entry| entry.is_table());
        let path = table.map(|table| table.section(&["file"])?.require("file")?.text());
        Ok(path
            .transpose()?
            .map(|path| FieldFile { path, values: None }))
    };
    Ok(Initial {
        files: [file("E")?, file("B")?],
        e: at_start("E")?,
        b: at_start("B")?,
    })
}

fn exact(section: &Section) -> Checked<Exact> {
    let field = |name| section.optional(name, Entry::vector_field);
    Ok(Exact {
        w: field("w")?,
        e: field("E")?,
        b: field("B")?,
    })
}

fn charge(table: &Entry) -> Checked<Formula> {
    let section = table.section(keys::CHARGE)?;
    section.or("density", Formula::default(), |entry| {
        entry.formula(&Variable::ALL)
    })
}

fn solver(section: &Section) -> Checked<Solver> {
    Ok(Solver {
        method: section.or("method", Method::Lattice, Entry::word)?,
        formulation: section.or("formulation", Formulation::W, Entry::word)?,
        summation: section.or("summation", Summation::Fft, Entry::word)?,
        quadrature: section.or("quadrature", Quadrature::Corrected, Entry::word)?,
        theta: section.or("theta", 0.5, theta)?,
        order: section.or("order", 9, |entry| entry.whole(ORDER))?,
        tolerance: section.or("tolerance", 1e-10, tolerance)?,
        surfaces: section.or("surfaces", Surfaces::Cut, Entry::word)?,
        difference: match section.or("difference", 2, |entry| entry.whole(2..=3))? {
            2 => Difference::SecondOrder,
            _ => Difference::ThirdOrder,
        },
    })
}

fn tolerance(entry: &Entry) -> Checked<f64> {
    match entry.number()? {
        tolerance if (1e-14..=1e-3).contains(&tolerance) => Ok(tolerance),
        _ => Err(entry.expected(
            "from 1e-14 to 1e-3",
            "1e-10 is usual; more is faster and less accurate",
        )),
    }
}

fn theta(entry: &Entry) -> Checked<f64> {
    match entry.number()? {
        theta if 0.0 < theta && theta < 1.0 => Ok(theta),
        _ => Err(entry.expected(
            "above 0 and below 1",
            "0.5 is usual; less is slower and more accurate",
        )),
    }
}
