//! A curve from elsewhere, laid over a probe's.

use super::{Chart, ChartAxis, Series, Table, Trace, history::against_time, probe_chart};
use crate::{field::Field, import::Reference, scenario::Probe, support::numbers::number};

/// The headings under which a file with several columns may hold a probe's field.
pub(crate) fn reference_headings(probe: &Probe, field: Field) -> Vec<String> {
    let name = &probe.name;
    vec![format!("{name}.{field}"), field.to_string(), name.clone()]
}

/// A field at the probe with index `probe` under the reference, and each run minus the reference.
pub(crate) fn reference_charts(
    traces: &[Trace<'_>],
    field: Field,
    probe: usize,
    reference: &Reference,
) -> [Chart; 2] {
    let mut curves = probe_chart(traces, field, Some(probe));
    let y = ChartAxis::linear(format!("difference in {}", field.label()));
    let mut differences = against_time("Run minus reference", y, traces);
    let mut table = Table::new(["run", "largest difference", "at t", "rms difference"]);
    for trace in traces {
        let Some(place) = trace.spec.probes.get(probe).map(|probe| probe.at) else {
            continue;
        };
        let points = reference.subtracted_from(&trace.record.signal(place, field));
        let largest = points
            .iter()
            .max_by(|a, b| a[1].abs().total_cmp(&b[1].abs()));
        let Some(&[time, largest]) = largest else {
            differences.remark("No step of the run lies within the reference's times.");
            continue;
        };
        let squares: f64 = points.iter().map(|point| point[1] * point[1]).sum();
        let figures = [largest.abs(), time, (squares / points.len() as f64).sqrt()];
        let row = [trace.label.to_owned()]
            .into_iter()
            .chain(figures.map(number));
        table.rows.push(row.collect());
        let colour = trace.colour + if traces.len() == 1 { probe } else { 0 };
        let series = Series::run(trace.name(traces, "difference"), colour, points);
        differences.series.push(series);
    }
    differences.table = Some(table).filter(|table| !table.rows.is_empty());
    let spans = traces.iter().filter_map(|trace| trace.record.span());
    let span = spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
    curves.x.range = span.filter(|[first, last]| first < last);
    let colour = curves
        .series
        .iter()
        .filter_map(|series| series.colour)
        .max()
        .map_or(0, |last| last + 1);
    let overlay = Series::reference(&reference.name, reference.points.clone());
    curves.series.push(overlay.coloured(colour));
    [curves, differences]
}
