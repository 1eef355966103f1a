//! Results as JSON. A value that is not finite becomes `null`.

use serde_json::{Map, Value, json};

use crate::{
    analysis::{Convergence, LimitRow, Run},
    field::Field,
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
            let signals = Field::primary()
                .map(|field| (field, series(&|reading| reading.probes[index].get(field))));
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
    summary["warnings"] = run.warnings().into();
    summary.to_string()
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
