//! Charts against time: the probes, the energy and the error.

use super::{Chart, ChartAxis, Line, Series, Trace, mark_changes};
use crate::{
    analysis::EnergyBalance,
    field::{Field, FieldSource, Points, Quantity},
    geometry::{Axis, Point},
    scenario::{FormulaFields, Spec},
};

pub(super) fn against_time(title: impl Into<String>, y: ChartAxis, traces: &[Trace<'_>]) -> Chart {
    let mut chart = Chart::new(title, ChartAxis::linear("t"), y);
    chart.against_time = true;
    mark_changes(&mut chart, traces);
    chart
}

/// A field at the probes of several runs, with the exact solution where it applies.
/// `only` picks one probe by its index. One run's probes differ in colour, several runs' in dashes.
pub(crate) fn probe_chart(traces: &[Trace<'_>], field: Field, only: Option<usize>) -> Chart {
    let mut chart = against_time(
        format!("{} at the probes", field.label()),
        ChartAxis::linear(field.label()),
        traces,
    );
    let (mut references, mut drawn_exact) = (Vec::new(), Vec::new());
    for trace in traces {
        let chosen = trace
            .spec
            .probes
            .iter()
            .enumerate()
            .filter(|(index, _)| only.is_none_or(|only| only == *index));
        let alone = chosen.clone().count() == 1;
        for (rank, (index, probe)) in chosen.enumerate() {
            let detail = if alone && traces.len() > 1 {
                ""
            } else {
                &probe.name
            };
            let colour = if traces.len() == 1 {
                trace.colour + index
            } else {
                trace.colour
            };
            let mut series = Series::run(
                trace.name(traces, detail),
                colour,
                trace.record.signal(probe.at, field),
            );
            if traces.len() > 1 {
                series.line = [Line::Solid, Line::Dotted, Line::Dashed][rank % 3];
            }
            if alone {
                chart.title = format!("{} at probe {}", field.label(), probe.name);
            }
            let name = if alone {
                "exact".to_owned()
            } else {
                format!("exact: {}", probe.name)
            };
            let applies = trace
                .record
                .samples()
                .back()
                .is_some_and(|sample| sample.exact_applies);
            let source = (&trace.spec.exact, probe.at);
            if applies && !drawn_exact.contains(&source) {
                // Panes that differ in ε, say, have exact solutions of their own.
                let is_other = drawn_exact.iter().any(|(exact, _)| *exact != source.0);
                let name = if is_other {
                    trace.name(traces, &name)
                } else {
                    name
                };
                drawn_exact.push(source);
                let exact = exact_signal(trace.spec, probe.at, field, &series.points)
                    .map(|points| Series::reference(name, points));
                references.extend(exact.map(|exact| {
                    if !is_other && (alone || traces.len() > 1) {
                        exact
                    } else {
                        exact.coloured(colour)
                    }
                }));
            }
            chart.series.push(series);
        }
    }
    chart.series.append(&mut references);
    if chart.series.is_empty() {
        chart.remark("There is no probe to plot.");
    }
    chart
}

/// The exact field over the span of `steps`, smooth between them.
fn exact_signal(
    spec: &Spec,
    place: Point,
    field: Field,
    steps: &[[f64; 2]],
) -> Option<Vec<[f64; 2]>> {
    let (first, last) = (steps.first()?[0], steps.last()?[0]);
    // An unresolved wave has many periods in a step.
    let count = (8 * steps.len()).clamp(600, 4000);
    let points = Points::single(place);
    let value = |time| {
        let exact = FormulaFields::exact(&spec.exact, time);
        match (exact.formulas(field.quantity()), field.component()) {
            (Some(formulas), Some(axis)) => Some(formulas[axis.index()].eval(place.into(), time)),
            _ => Some(exact.field(field, &points)?[[0, 0, 0]]),
        }
    };
    (0..=count)
        .map(|k| first + (last - first) * k as f64 / count as f64)
        .map(|time| Some([time, value(time)?]))
        .collect()
}

/// The stored energy and the scheme's own loss. A single run also shows what its sources
/// supplied, its walls absorbed and its matter turned into heat.
pub(crate) fn energy_chart(traces: &[Trace<'_>]) -> Chart {
    let mut chart = against_time("Energy", ChartAxis::linear("energy"), traces);
    for trace in traces {
        let curve = |detail, shade, part: fn(EnergyBalance) -> f64| {
            let points = trace
                .record
                .energy()
                .map(|balance| [balance.time, part(balance)])
                .collect();
            Series::run(
                trace.name(traces, detail),
                trace.colour + if traces.len() == 1 { shade } else { 0 },
                points,
            )
        };
        chart
            .series
            .push(curve("in the fields", 0, |balance| balance.stored));
        chart
            .series
            .push(curve("lost to the scheme", 1, |balance| balance.lost).smooth(Line::Dashed));
        if traces.len() == 1 {
            let flows = [
                curve("supplied by the currents", 2, |balance| balance.supplied),
                curve("out through the walls", 3, |balance| balance.absorbed),
                curve("turned into heat", 4, |balance| balance.heat),
            ];
            let flowing = flows
                .into_iter()
                .filter(|flow| flow.points.iter().any(|point| point[1] != 0.0));
            chart
                .series
                .extend(flowing.map(|flow| flow.smooth(Line::Dotted)));
        }
    }
    chart
}

/// The L1 error of the shown field. A single run shows the other components too.
pub(crate) fn error_chart(traces: &[Trace<'_>], shown: Field) -> Chart {
    let mut chart = against_time(
        "Error against the exact solution",
        ChartAxis::logarithmic("L1 error"),
        traces,
    );
    for trace in traces {
        let mut errors = trace.record.largest_errors();
        let largest = errors.iter().map(|error| error.l1).fold(0.0, f64::max);
        errors.retain(|error| error.l1 > 1e-8 * largest);
        if traces.len() > 1 {
            let nearness = |field: Field| (field == shown, field.quantity() == shown.quantity());
            errors = errors
                .into_iter()
                .rev()
                .max_by_key(|error| nearness(error.field))
                .into_iter()
                .collect();
        }
        for field in errors.into_iter().map(|error| error.field) {
            // The error of the start is round-off, and would stretch the axis over many decades.
            let points = trace
                .record
                .error_series(field)
                .into_iter()
                .filter(|point| point[0] > 0.0)
                .collect();
            let series = Series::run(trace.name(traces, &field.label()), trace.colour, points);
            chart.series.push(if traces.len() == 1 {
                styled_by_field(series, field)
            } else {
                series
            });
        }
    }
    if chart.series.is_empty() {
        chart.remark("Errors need an exact solution that applies to the run.");
    }
    chart
}

/// Tells components apart: a colour for each of w, E and B, and dashes for each axis.
pub(super) fn styled_by_field(series: Series, field: Field) -> Series {
    let colour = [Quantity::E, Quantity::B]
        .iter()
        .position(|&quantity| quantity == field.quantity());
    let line = [Line::Solid, Line::Dashed, Line::Dotted][field.component().map_or(0, Axis::index)];
    Series {
        line,
        ..series.coloured(colour.unwrap_or(2))
    }
}
