//! Results as JSON.
//!
//! A value that is missing or not finite becomes `null`. The `missing` member of its object says
//! why, or a study's `notes`, or for a series the run's `warnings`.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::{
    analysis::{
        self, Convergence, FluxReading, LimitStudy, Pattern, Residual, Resonance, Run, SParameters,
        Sample, WallFlow,
    },
    geometry::{Axis, Face},
    scenario::{Boundary, Word},
    support::text,
};

/// JSON whose long series stay plain numbers until they are written, in a quarter of the memory.
enum Tree {
    Small(Value),
    Series(Vec<f64>),
    Object(Vec<(String, Tree)>),
}

impl Tree {
    fn object(entries: impl IntoIterator<Item = (impl ToString, Self)>) -> Self {
        let entries = entries.into_iter();
        Self::Object(entries.map(|(key, tree)| (key.to_string(), tree)).collect())
    }

    /// The members of an object, then more.
    fn extending(small: Value, more: impl IntoIterator<Item = (&'static str, Self)>) -> Self {
        let members = small.as_object().into_iter().flatten();
        let members = members.map(|(key, value)| (key.clone(), Self::Small(value.clone())));
        Self::object(members.chain(more.into_iter().map(|(key, tree)| (key.to_owned(), tree))))
    }

    fn series(run: &Run, value: impl Fn(&Sample) -> f64) -> Self {
        Self::Series(run.record().samples().iter().map(value).collect())
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Small(value) => value.serialize(serializer),
            Self::Series(values) => values.serialize(serializer),
            Self::Object(members) => serializer.collect_map(members.iter().map(|m| (&m.0, &m.1))),
        }
    }
}

/// What `run --json` prints. It has `resonances` once [`Run::find_resonances`] has been called,
/// and `walls` if [`Measure::walls`](crate::analysis::Measure::walls) was set.
pub fn summary_json(run: &Run) -> String {
    let (simulation, spec) = (run.simulation(), run.simulation().spec());
    let figures = json!({
        "steps": simulation.reading().step,
        "dt": simulation.dt(),
        "t": simulation.reading().time,
        "seconds": { "setup": run.setup_time().as_secs_f64(), "stepping": run.stepping_time().as_secs_f64() },
        "iterations": { "mean": run.mean_iterations(), "max": run.most_iterations() },
        "errors": object(run.errors().iter().map(|error| (error.field, error.l1))),
    });
    let series = Tree::object([
        ("t", Tree::series(run, |now| now.reading.time)),
        ("energy", Tree::series(run, |now| now.reading.energy)),
        ("supplied", Tree::series(run, |now| now.reading.supplied)),
        ("absorbed", Tree::series(run, |now| now.reading.absorbed)),
        ("heat", Tree::series(run, |now| now.reading.heat)),
    ]);
    let probes = spec.probes.iter().enumerate().map(|(index, probe)| {
        let signal =
            |field| Tree::series(run, |now| now.at_probe(index, field).unwrap_or(f64::NAN));
        let signals = run.fields().iter().map(|&field| (field, signal(field)));
        (&probe.name, Tree::object(signals))
    });
    let resonances = run
        .resonances()
        .map(|found| Tree::Small(found.iter().map(resonance).collect()));
    let modes = run.resonances().map(|found| {
        Tree::Small(
            Resonance::one_per_mode(found)
                .into_iter()
                .map(resonance)
                .collect(),
        )
    });
    let centres = Axis::ALL.map(|axis| (axis, Tree::Series(spec.domain.centres(axis))));
    let parts = [
        ("series", Some(series)),
        ("probes", Some(Tree::object(probes))),
        ("resonances", resonances),
        ("modes", modes),
        (
            "frequency",
            (!run.fluxes().is_empty() || run.patterns().is_some() || spec.spectrum.is_some())
                .then(|| Tree::Series(analysis::frequencies(simulation))),
        ),
        (
            "flux",
            (!run.fluxes().is_empty())
                .then(|| Tree::object(run.fluxes().iter().map(|it| (&it.name, flux(it))))),
        ),
        (
            "pattern",
            run.patterns()
                .map(|all| Tree::Small(all.iter().map(pattern).collect())),
        ),
        ("walls", run.has_walls().then(|| walls(run))),
        (
            "centres",
            spec.domain.is_graded().then(|| Tree::object(centres)),
        ),
        ("warnings", Some(Tree::Small(run.warnings().into()))),
    ];
    let parts = parts
        .into_iter()
        .filter_map(|(key, tree)| Some((key, tree?)));
    json_text(&Tree::extending(figures, parts))
}

fn flux(reading: &FluxReading) -> Tree {
    let values = |points: &[[f64; 2]]| Tree::Series(points.iter().map(|it| it[1]).collect());
    Tree::object([
        ("power", values(&reading.power)),
        ("energy", Tree::Small(reading.energy.into())),
        ("spectrum", values(&reading.spectrum)),
    ])
}

fn pattern(found: &Pattern) -> Value {
    let Pattern {
        frequency,
        theta,
        phi,
        directivity,
        peak_directivity,
        power,
        cross_section,
    } = found;
    let mut all = json!({
        "frequency": frequency, "theta": theta, "phi": phi,
        "directivity": directivity, "peak_directivity": peak_directivity, "power": power,
    });
    cross_section.inspect(|&section| all["cross_section"] = section.into());
    all
}

/// What `sparams --json` prints.
pub(crate) fn sparams_json(found: &SParameters) -> String {
    let SParameters {
        frequencies,
        ports,
        cut_offs,
        values,
        warnings,
    } = found;
    json_text(
        &json!({ "frequency": frequencies, "ports": ports, "cut_off": cut_offs, "S": values, "warnings": warnings }),
    )
}

/// One item of the list that `sweep --json` prints. A value that is no number or boolean is a string.
pub(crate) fn sweep_entry(value: &str, run: &Run) -> String {
    let typed = serde_json::from_str::<Value>(value).ok().or_else(|| {
        value
            .parse()
            .ok()
            .filter(|it: &f64| it.is_finite())
            .map(Value::from)
    });
    format!(
        r#"{{"value":{},"run":{}}}"#,
        json_text(&typed.unwrap_or_else(|| value.into())),
        summary_json(run)
    )
}

fn resonance(line: &Resonance) -> Value {
    let figures = json!({
        "probe": line.probe, "field": line.field.to_string(), "frequency": line.frequency,
        "decay": line.decay, "amplitude": line.amplitude, "Q": line.q(),
        "mode": line.mode, "uncertainty": line.uncertainty,
    });
    explained(figures, |_| {
        Some("it is infinite, since the mode does not decay".to_owned())
    })
}

/// Adds the member `missing`, with the reason for each member that is `null` and has one.
fn explained(mut figures: Value, reason: impl Fn(&str) -> Option<String>) -> Value {
    let members = figures.as_object().into_iter().flatten();
    let nulls = members.filter(|(_, value)| value.is_null());
    let reasons: Vec<_> = nulls
        .filter_map(|(key, _)| Some((key.clone(), reason(key)?)))
        .collect();
    if !reasons.is_empty() {
        figures["missing"] = object(reasons.into_iter());
    }
    figures
}

/// Each wall and patch by its name.
fn walls(run: &Run) -> Tree {
    let (spec, record) = (run.simulation().spec(), run.record());
    let residuals: Vec<Residual> = (Face::ALL.into_iter())
        .flat_map(|face| Residual::all_on(run.simulation(), face))
        .collect();
    let wall = |boundary: Boundary| {
        let series = |power: fn(&WallFlow) -> f64| {
            Tree::series(run, |now| now.flow(boundary).map_or(0.0, power))
        };
        let residual = residuals.iter().find(|found| found.boundary == boundary);
        let (flow, reading) = (
            record.wall_flow(boundary),
            record.reflection(spec, boundary),
        );
        let note = reading
            .as_ref()
            .map_or_else(|why| Some(why.to_string()), |r| r.doubt.clone());
        let (unread, reading) = (reading.clone().err(), reading.ok());
        let ratio = |of_entry| {
            reading
                .as_ref()
                .filter(|r| r.is_entry == of_entry)
                .map(|r| r.ratio)
        };
        let figures = json!({
            "wall": boundary.face(spec).name(),
            "type": boundary.condition(spec).kind.word(),
            "condition": boundary.formula(spec),
            "energy_in": flow.energy_in,
            "energy_out": flow.energy_out,
            "residual": residual.map(|residual| residual.rms),
            "relative_residual": residual.map(|residual| residual.relative),
            "reflection": ratio(false),
            "echo": ratio(true),
            "theory": reading.as_ref().and_then(|reading| reading.theory),
            "angle": reading.as_ref().map(|reading| reading.angle),
            "frequency": reading.as_ref().map(|reading| reading.frequency),
            "settled": reading.as_ref().map(|reading| reading.is_settled),
            "drift": reading.as_ref().map(|reading| reading.drift),
            "note": note,
        });
        let figures = explained(figures, |key| {
            let reason = match (key, unread) {
                ("note", _) => return None,
                ("energy_in" | "energy_out", _) => "it is not finite",
                ("residual" | "relative_residual", _) if residual.is_some() => "it is not finite",
                ("residual" | "relative_residual", _) => "no cell has its centre on it",
                (_, Some(why)) => return Some(why.to_string()),
                ("reflection", None) => {
                    "it sends in more than comes to it, so the meter gives the echo"
                }
                ("echo", None) => "only a wall that sends in more than comes to it has an echo",
                ("theory", None) => "it has incoming data, or the scenario fixes no single angle",
                ("drift", None) => "over a slightly different time there is no reading",
                (_, None) => "it is not finite",
            };
            Some(reason.to_owned())
        });
        let powers = [
            ("power_in", series(|flow| flow.power_in)),
            ("power_out", series(|flow| flow.power_out)),
        ];
        Tree::extending(figures, powers)
    };
    Tree::object(Boundary::all(spec).map(|boundary| (boundary.name(), wall(boundary))))
}

/// What `converge --json` prints.
pub(crate) fn convergence_json(study: &Convergence) -> String {
    let rows = study.rows.iter().map(|row| {
        json!({
            "cells": row.cells,
            "errors": object(row.errors.iter().map(|error| (error.field, error.l1))),
            "orders": object(row.errors.iter().filter_map(|error| Some((error.field, error.order?)))),
            "notes": object(row.errors.iter().filter_map(|error| Some((error.field, error.doubt?.to_string())))),
            "warnings": row.warnings,
        })
    });
    json_text(&Value::from_iter(rows))
}

/// What `limit --json` prints.
pub(crate) fn limit_json(study: &LimitStudy) -> String {
    let rows = study.rows.iter().zip(&study.row_warnings).map(|(row, warnings)| {
        let distances = || row.distances().into_iter().map(|(quantity, it)| (quantity.name(), it));
        let mut entry = json!({
            "epsilon": row.epsilon, "B": row.b.relative, "E": row.e.relative,
            "orders": object(distances().filter_map(|(name, it)| Some((name, it.order?)))),
            "steps": row.steps, "explicit_steps": row.explicit_steps, "seconds_per_step": row.step_time.as_secs_f64(),
            "notes": object(distances().filter_map(|(name, it)| Some((name, it.doubt?.to_string())))),
            "warnings": warnings,
        });
        if let Some(distance) = row.from_lattice {
            entry["from_lattice"] = json!({ "B": distance.b, "E": distance.e });
        }
        entry
    });
    json_text(&Value::from_iter(rows))
}

fn object(entries: impl Iterator<Item = (impl ToString, impl Into<Value>)>) -> Value {
    Map::from_iter(entries.map(|(key, value)| (key.to_string(), value.into()))).into()
}

fn json_text(value: &impl Serialize) -> String {
    text::escaped(&serde_json::to_string(value).expect("every key is a string"))
}
