//! `[view]`.

use super::{
    EPSILON,
    entry::{Entry, Section},
    sources::inside,
    time::CFL,
};
use crate::{
    field::Field,
    geometry::{Axis, Domain},
    scenario::{LinesOf, OnMetal, document::Checked, spec::*},
    support::{error::Error, spelling::same_word},
};

pub(super) fn read(section: &Section, domain: &Domain, constants: &[Constant]) -> Checked<View> {
    let slice = section
        .optional("slice", Entry::word)?
        .or(section.get("at").map(|_| Axis::Z));
    let at = |entry: &Entry| {
        inside(
            entry,
            "the slice",
            slice.unwrap_or(Axis::Z),
            entry.number()?,
            domain,
        )
    };
    let plot = section.or("plot", PlotKind::Probes, Entry::word)?;
    Ok(View {
        field: section.optional("field", field)?,
        slice,
        at: section.optional("at", at)?,
        at_end: section.or("at_end", AtEnd::Continue, Entry::word)?,
        on_change: section.or("on_change", OnChange::Continue, Entry::word)?,
        period: section.optional("period", Entry::positive)?,
        speed: section.or("speed", 1.0, Entry::positive)?,
        scale: section.optional("scale", |entry| entry.number_in(1e-100..=1e100))?,
        arrows: section.or("arrows", false, Entry::word)?,
        colours: section.optional("colours", Entry::word)?,
        flow: section.or("flow", false, Entry::word)?,
        field_lines: section.or("field_lines", LinesOf::None, Entry::word)?,
        surface: section.or("surface", OnMetal::None, Entry::word)?,
        drawer: section.or("drawer", plot != PlotKind::Probes, Entry::word)?,
        contours: section.or("contours", true, Entry::word)?,
        particles: section.optional("particles", Entry::word)?,
        clusters: section.or("clusters", false, Entry::word)?,
        plot,
        epsilon_range: section.optional("epsilon_range", |entry| entry.range(EPSILON))?,
        cfl_range: section.optional("cfl_range", |entry| entry.range(CFL))?,
        wall: section.optional("wall", Entry::word)?,
        volume: section.or("volume", false, Entry::word)?,
        show: section.or("show", Show::Instant, Entry::word)?,
        sweep: section.optional("sweep", |entry| {
            entry
                .text()?
                .parse()
                .map_err(|help: &str| entry.expected("a key and its values", help))
        })?,
        error: section.or("error", false, Entry::word)?,
        controls: section.optional("controls", |entry| controls(entry, constants))?,
    })
}

fn controls(entry: &Entry, constants: &[Constant]) -> Checked<Vec<Control>> {
    let control = |item: &Entry| {
        let name = item.text()?;
        let found = Control::all(constants).find(|(known, _)| same_word(known, &name));
        found.map(|(_, control)| control).ok_or_else(|| {
            let names: Vec<&str> = Control::all(constants).map(|(name, _)| name).collect();
            item.expected(
                "the name of a control",
                format!("use one of {}", names.join(", ")),
            )
        })
    };
    let items = entry
        .items()
        .ok_or_else(|| entry.expected("a list", "write it like [\"cfl\", \"scheme\"]"))?;
    items.iter().map(control).collect()
}

fn field(entry: &Entry) -> Checked<Field> {
    entry.text()?.parse().map_err(|error| {
        let help = match error {
            Error::Input(fault) => fault.help.unwrap_or_default(),
            other => other.to_string(),
        };
        entry.expected("the name of a field", help)
    })
}
