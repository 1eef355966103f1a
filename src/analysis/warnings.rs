//! The warnings of a run: the simulation's own, and those about what was measured on it.

use super::Record;
use crate::{
    field::Field,
    scenario::{Boundary, Spec},
    simulation::Simulation,
    support::numbers::{number, significant},
};

const LAND: &str = "time.land = true would land on it";
/// One bad formula can spoil every probe, so only the first few results are named.
const MAX_NOT_FINITE: usize = 12;

/// Every command and export takes a run's warnings from here.
pub(crate) fn run_warnings(simulation: &Simulation, record: &Record) -> Vec<String> {
    let spec = simulation.spec();
    let mut warnings = unrecorded_warnings(simulation);
    warnings.extend(meter_warnings(spec, record));
    warnings.extend(not_finite(spec, record));
    warnings
}

/// The warnings of a run that keeps no record.
pub(super) fn unrecorded_warnings(simulation: &Simulation) -> Vec<String> {
    let overshoot = overshoot(simulation).map(|reached| {
        let [end, reached] = [simulation.spec().time.end, reached].map(|time| significant(time, 6));
        format!("the last step overshoots time.end = {end} and reaches t = {reached}; {LAND}")
    });
    simulation
        .warnings()
        .iter()
        .cloned()
        .chain(overshoot)
        .collect()
}

/// As [`unrecorded_warnings`], but an overshoot reads alike on every grid, and so is said once.
pub(super) fn grid_warnings(simulation: &Simulation) -> Vec<String> {
    let overshoot =
        overshoot(simulation).map(|_| format!("the last step overshoots time.end; {LAND}"));
    simulation
        .warnings()
        .iter()
        .cloned()
        .chain(overshoot)
        .collect()
}

/// The time that the run has reached, if its last step went past the end.
fn overshoot(simulation: &Simulation) -> Option<f64> {
    let spec = simulation.spec();
    let (reached, end) = (spec.steps() as f64 * spec.dt(), spec.time.end);
    let is_at_end = simulation.reading().step == spec.steps();
    (is_at_end && reached - end > 1e-6 * spec.dt().min(end)).then_some(reached)
}

/// A warning for each reflection that departs from the theory.
fn meter_warnings<'a>(spec: &'a Spec, record: &'a Record) -> impl Iterator<Item = String> + 'a {
    let absorbing = Boundary::all(spec)
        .filter(|boundary| boundary.absorbs(spec) && !spec.is_fed_through(boundary.face(spec)));
    absorbing.filter_map(|boundary| {
        let reading = record.reflection(spec, boundary).ok()?;
        let doubt = reading.doubt.as_ref().filter(|_| reading.departs())?;
        Some(format!(
            "the reflection meter on {}: {doubt}",
            boundary.name()
        ))
    })
}

/// Says which results are not finite, and from when. JSON has them as `null`.
fn not_finite(spec: &Spec, record: &Record) -> Vec<String> {
    let mut found: Vec<(String, f64)> = Vec::new();
    let mut note = |what: &dyn Fn() -> String, value: f64, time: f64| {
        if !value.is_finite() && found.len() < MAX_NOT_FINITE {
            let what = what();
            if found.iter().all(|(known, _)| *known != what) {
                found.push((what, time));
            }
        }
    };
    for sample in record.samples() {
        let (reading, time) = (&sample.reading, sample.reading.time);
        for error in &sample.errors {
            note(
                &|| format!("the error of {} against [exact]", error.field),
                error.l1,
                time,
            );
        }
        note(
            &|| "the work of the currents".into(),
            reading.supplied,
            time,
        );
        note(
            &|| "the energy through the walls".into(),
            reading.absorbed,
            time,
        );
        for flow in sample.flows() {
            let power = flow.power_in + flow.power_out;
            note(
                &|| format!("the power through {}", flow.boundary.name()),
                power,
                time,
            );
        }
        for (index, probe) in spec.probes.iter().enumerate() {
            for field in Field::primary().chain(sample.watched_fields()) {
                let value = sample.at_probe(index, field).unwrap_or(0.0);
                note(
                    &|| format!("{field} at probe {:?}", probe.name),
                    value,
                    time,
                );
            }
        }
    }
    let sentence = |(what, time): (String, f64)| {
        format!(
            "{what} is not finite, first at t = {}; look for a division by zero, or a root or \
             logarithm of a negative number",
            number(time)
        )
    };
    found.into_iter().map(sentence).collect()
}
