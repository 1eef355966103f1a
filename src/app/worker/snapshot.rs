//! Reading snapshots: of a run, of the exact solution, and of a difference.

use std::sync::Arc;

use super::{Arrows, DisplayOptions, PaneFrame, Problem, ProblemKind, Snapshot};
use crate::{
    analysis::{difference, error_slice},
    field::{Field, FieldSource, Quantity, Slice},
    figure::{noise_floor, visible_peak},
    scenario::{FormulaFields, Spec},
    simulation::Simulation,
};

/// Arrows are read at no more points than this along an axis.
const ARROW_POINTS: usize = 129;

pub(super) fn nothing_to_show(message: impl ToString) -> Problem {
    Problem {
        kind: ProblemKind::NothingToShow,
        message: message.to_string(),
    }
}

fn snapshot(time: f64, slice: Slice, arrows: Option<Arc<Arrows>>) -> Snapshot {
    Snapshot {
        time,
        peak: visible_peak(&slice),
        slice: Arc::new(slice),
        arrows,
    }
}

pub(super) fn of_run(
    simulation: &Simulation,
    display: &DisplayOptions,
    peak_energy: f64,
) -> Result<Snapshot, Problem> {
    let (subject, time) = (display.subject, simulation.reading().time);
    if !display.error {
        let slice = simulation
            .slice(subject.field, subject.plane)
            .map_err(nothing_to_show)?;
        return Ok(snapshot(
            time,
            slice,
            arrows(simulation, simulation.spec(), display, peak_energy),
        ));
    }
    if let Some(why) = simulation.exact_mismatch() {
        return Err(nothing_to_show(format!(
            "the exact solution does not apply: {why}"
        )));
    }
    let slice = error_slice(simulation, subject.field, subject.plane).map_err(nothing_to_show)?;
    Ok(snapshot(time, slice, None))
}

pub(super) fn of_exact(
    spec: &Spec,
    display: &DisplayOptions,
    time: f64,
) -> Result<Snapshot, Problem> {
    let (exact, field, plane) = (
        FormulaFields::exact(&spec.exact, time),
        display.subject.field,
        display.subject.plane,
    );
    let slice = Slice::read(
        &exact,
        field,
        &spec.domain,
        plane,
        Slice::natural_shape(&spec.domain, plane.axis),
    );
    let slice = slice.ok_or_else(|| {
        nothing_to_show(format!(
            "the exact solution does not give {}",
            field.label()
        ))
    })?;
    let energy = visible_peak(&slice).powi(2);
    Ok(snapshot(time, slice, arrows(&exact, spec, display, energy)))
}

/// The difference of two panes as they are shown.
pub(super) fn of_difference(minuend: &PaneFrame, subtrahend: &PaneFrame) -> PaneFrame {
    let (Some(first), Some(second)) = (&minuend.snapshot, &subtrahend.snapshot) else {
        let problem = Some(nothing_to_show("one of its two panes has nothing to show"));
        return PaneFrame {
            problem,
            ..PaneFrame::default()
        };
    };
    let seen = |pane: &PaneFrame, now: &Snapshot| {
        let mut slice = Slice::clone(&now.slice);
        if let Some((earlier, weight)) = &pane.blend {
            let values = slice.values.iter_mut().zip(&earlier.slice.values);
            values.for_each(|(value, earlier)| *value += weight * (earlier - *value));
        }
        slice
    };
    let blend = minuend
        .blend
        .as_ref()
        .or(subtrahend.blend.as_ref())
        .map(|_| {
            (
                snapshot(
                    first.time,
                    difference(&seen(minuend, first), &seen(subtrahend, second)),
                    None,
                ),
                1.0,
            )
        });
    PaneFrame {
        snapshot: Some(snapshot(
            first.time,
            difference(&first.slice, &second.slice),
            None,
        )),
        blend,
        ..PaneFrame::default()
    }
}

/// The shown vector in the plane, or its partner if it has no part there.
fn arrows(
    source: &dyn FieldSource,
    spec: &Spec,
    display: &DisplayOptions,
    energy: f64,
) -> Option<Arc<Arrows>> {
    let (shown, plane) = (display.subject.field.quantity(), display.subject.plane);
    let candidates = match shown {
        _ if !display.arrows => return None,
        Quantity::B | Quantity::DivB => [Quantity::B, Quantity::E],
        Quantity::EnergyDensity => [Quantity::Poynting, Quantity::E],
        _ if shown.is_vector() => [shown, Quantity::B],
        _ => [Quantity::E, Quantity::B],
    };
    let shape =
        Slice::natural_shape(&spec.domain, plane.axis).map(|points| points.min(ARROW_POINTS));
    candidates.into_iter().find_map(|quantity| {
        let read = |axis| {
            Slice::read(
                source,
                Field::new(quantity, Some(axis)),
                &spec.domain,
                plane,
                shape,
            )
        };
        let [across, up] = plane.axis.others().map(read);
        let components = [across?, up?];
        let peak = components.iter().map(visible_peak).fold(0.0, f64::max);
        let floor = noise_floor(spec, Field::new(quantity, None), energy);
        (peak > floor).then(|| {
            Arc::new(Arrows {
                quantity,
                components,
                peak,
            })
        })
    })
}
