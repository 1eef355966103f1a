//! Steady initial fields that an absorbing wall lets out.
//!
//! Such a wall holds the tangential part of E − B × n at g, so a steady field stays only if g matches it.
//! An open wall's layer ends in one, which a uniform field reaches undiminished.

use super::{
    Finding, percent, place,
    samples::{self, SampleGrid},
    waves::total_density,
};
use crate::{
    formula::{
        Formula, VectorFormula,
        vector::{curl, difference},
    },
    scenario::{Boundary, Medium, Spec, silver_muller_data},
    support::numbers::{in_full, number},
};

/// A mismatch below this share of the fields' peak passes.
const TOLERANCE: f64 = 0.01;
const MAX_BOUNDARIES: usize = 16;

pub(super) fn findings(spec: &Spec, points: &SampleGrid) -> Vec<Finding> {
    let (e, b) = (&spec.initial.e, &spec.initial.b);
    let mut absorbing = Boundary::all(spec)
        .filter(|boundary| boundary.condition(spec).kind.absorbs())
        .peekable();
    if e.iter().chain(b).all(Formula::is_zero) || absorbing.peek().is_none() {
        return Vec::new();
    }
    let peak = points.peak(&points.lengths(e.iter().chain(b), 0.0)).size;
    // By Maxwell's equations these are the first and second time derivatives, up to signs and ε.
    let rates = [
        curl(e),
        difference(&curl(b), &total_density(spec).unwrap_or_default()),
    ];
    let accelerations = rates.each_ref().map(curl);
    (absorbing.take(MAX_BOUNDARIES))
        .filter_map(|boundary| finding(spec, boundary, peak, [&rates, &accelerations]))
        .collect()
}

fn finding(
    spec: &Spec,
    boundary: Boundary,
    peak: f64,
    derivatives: [&[VectorFormula; 2]; 2],
) -> Option<Finding> {
    let (face, points) = (boundary.face(spec), SampleGrid::on_boundary(spec, boundary));
    let (e, b) = (&spec.initial.e, &spec.initial.b);
    let needed = silver_muller_data(
        e,
        b,
        face,
        boundary.condition(spec).impedance.unwrap_or(1.0),
    );
    let is_open = boundary.condition(spec).kind.has_layer();
    (!is_open || needed.iter().all(|part| part.as_constant().is_some())).then_some(())?;
    let mismatch = points.lengths(
        &difference(&needed, &boundary.tangential_incoming(spec)),
        0.0,
    );
    let [rate, acceleration] = derivatives.map(|fields| points.lengths(fields.as_flattened(), 0.0));
    let length = spec.domain.size.into_iter().fold(0.0, f64::max);
    let mut drained = points.lengths(&needed, 0.0);
    for (index, size) in drained.indexed_iter_mut() {
        let at = points.point(index);
        // Steady: it changes by under a tenth while light crosses the box.
        let is_steady = length * (rate[index] + length * acceleration[index]) < 0.1 * *size;
        let is_exposed = || {
            samples::boundary_at(spec, face, at) == boundary
                && samples::clearance(spec, at) > 0.0
                && spec.medium_at(at) == Medium::VACUUM
        };
        *size = if is_steady && is_exposed() {
            size.min(mismatch[index])
        } else {
            0.0
        };
    }
    let found = points.peak(&drained);
    (found.size > TOLERANCE * peak).then_some(())?;
    let tangential = |field: &VectorFormula| {
        let [first, second] = face
            .axis
            .others()
            .map(|axis| field[axis.index()].eval(found.at.into(), 0.0));
        first.hypot(second)
    };
    let (name, holding) = match tangential(e) > tangential(b) {
        true => ("E", "magnetic"),
        false => ("B", "a conductor"),
    };
    let key = boundary.key();
    let message = format!(
        "{key} drains the steady initial {name}: an {} wall takes a tangential field for a wave, \
         and lets it out. The field there is {} ({} of its peak) at {}",
        boundary.condition(spec).kind.adjective(),
        number(found.size),
        percent(found.size / peak.max(found.size)),
        place(found.at)
    );
    let uniform: Option<Vec<String>> = needed
        .iter()
        .map(|part| part.as_constant().map(in_full))
        .collect();
    let data = uniform.map_or("the field's own E − B × n".to_owned(), |parts| {
        format!("[{}]", parts.join(", "))
    });
    let fix = match is_open {
        true => format!("To keep it, make the wall {holding}"),
        false => format!("To keep it, make the wall {holding}, or add {data} to its incoming data"),
    };
    Some(Finding::new(key, message, fix).at(found.at).on(Some(face)))
}
