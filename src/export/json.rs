//! Results as JSON. A value that is not finite becomes `null`.

use serde_json::{Map, Value, json};

use crate::{
    analysis::{Convergence, LimitRow, Residual, Run, WallFlow},
    geometry::{Axis, Face},
    scenario::{Boundary, Word},
    simulation::Reading,
};

/// What `run --json` prints. It has `resonances` once [`Run::find_resonances`] has been called.
pub fn summary_json(run: &Run) -> String {
    let simulation = run.simulation();
    let series =
        |value: &dyn Fn(&Reading) -> Option<f64>| Value::from_iter(run.readings().map(value));
    let probes = simulation
        .spec()
        .probes
        .iter()
        .enumerate()
        .map(|(index, probe)| {
            let signals = run.fields().iter().map(|&field| {
                let samples = run.record().samples().iter();
                (
                    field,
                    Value::from_iter(samples.map(|sample| sample.at_probe(index, field))),
                )
            });
            (&probe.name, object(signals))
        });
    let mut summary = json!({
        "steps": simulation.reading().step,
        "dt": simulation.dt(),
        "t": simulation.reading().time,
        "seconds": { "setup": run.setup_time().as_secs_f64(), "stepping": run.stepping_time().as_secs_f64() },
        "iterations": { "mean": run.mean_iterations(), "max": run.most_iterations() },
        "errors": object(run.errors().iter().map(|error| (error.field, error.l1))),
        "series": {
            "t": series(&|reading| Some(reading.time)),
            "energy": series(&|reading| Some(reading.energy)),
            "supplied": series(&|reading| Some(reading.supplied)),
            "absorbed": series(&|reading| Some(reading.absorbed)),
        },
        "probes": object(probes),
    });
    if let Some(resonances) = run.resonances() {
        summary["resonances"] = (resonances.iter())
            .map(|line| {
                json!({
                    "probe": line.probe, "field": line.field.to_string(), "frequency": line.frequency,
                    "decay": line.decay, "amplitude": line.amplitude, "Q": line.q(),
                })
            })
            .collect();
    }
    if run.has_walls() {
        summary["walls"] = walls(run);
    }
    let domain = &simulation.spec().domain;
    if domain.is_graded() {
        summary["centres"] = object(
            Axis::ALL
                .into_iter()
                .map(|axis| (axis, domain.centres(axis))),
        );
    }
    summary["warnings"] = run.warnings().into();
    summary.to_string()
}

/// Each wall and patch by its name.
fn walls(run: &Run) -> Value {
    let (spec, record) = (run.simulation().spec(), run.record());
    let residuals: Vec<Residual> = (Face::ALL.into_iter())
        .flat_map(|face| Residual::all_on(run.simulation(), face))
        .collect();
    let wall = |boundary: Boundary| {
        let series = |power: fn(&WallFlow) -> f64| {
            let mut powers: Vec<f64> = (record.wall_series(boundary, power).iter())
                .map(|point| point[1])
                .collect();
            powers.resize(record.samples().len(), 0.0);
            powers
        };
        let residual = residuals.iter().find(|found| found.boundary == boundary);
        let (flow, reading) = (
            record.wall_flow(boundary),
            record.reflection(spec, boundary),
        );
        let note = reading
            .as_ref()
            .map_or_else(|why| Some(why.to_string()), |r| r.doubt.clone());
        let reading = reading.ok();
        let ratio = |of_entry| {
            reading
                .as_ref()
                .filter(|r| r.is_entry == of_entry)
                .map(|r| r.ratio)
        };
        json!({
            "wall": boundary.face(spec).name(),
            "type": boundary.condition(spec).kind.word(),
            "condition": boundary.formula(spec),
            "power_in": series(|flow| flow.power_in),
            "power_out": series(|flow| flow.power_out),
            "energy_in": flow.energy_in,
            "energy_out": flow.energy_out,
            "residual": residual.map(|residual| residual.rms),
            "relative_residual": residual.map(|residual| residual.relative),
            "reflection": ratio(false),
            "echo": ratio(true),
            "theory": reading.as_ref().and_then(|reading| reading.theory),
            "angle": reading.as_ref().map(|reading| reading.angle),
            "frequency": reading.as_ref().map(|reading| reading.frequency),
            "note": note,
        })
    };
    object(Boundary::all(spec).map(|boundary| (boundary.name(), wall(boundary))))
}

/// What `converge --json` prints.
pub(crate) fn convergence_json(study: &Convergence) -> String {
    let rows = study.rows.iter().map(|row| {
        json!({
            "cells": row.cells,
            "errors": object(row.errors.iter().map(|error| (error.field, error.l1))),
            "orders": object(row.errors.iter().filter_map(|error| Some((error.field, error.order?)))),
        })
    });
    Value::from_iter(rows).to_string()
}

/// What `limit --json` prints.
pub(crate) fn limit_json(rows: &[LimitRow]) -> String {
    let rows = rows.iter().map(|row| {
        let orders = [("B", row.b), ("E", row.e)].into_iter().filter_map(|(name, distance)| Some((name, distance.order?)));
        json!({
            "epsilon": row.epsilon, "B": row.b.relative, "E": row.e.relative, "orders": object(orders),
            "steps": row.steps, "explicit_steps": row.explicit_steps, "seconds_per_step": row.step_time.as_secs_f64(),
        })
    });
    Value::from_iter(rows).to_string()
}

fn object(entries: impl Iterator<Item = (impl ToString, impl Into<Value>)>) -> Value {
    Map::from_iter(entries.map(|(key, value)| (key.to_string(), value.into()))).into()
}
