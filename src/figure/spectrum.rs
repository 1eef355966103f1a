//! The chart of a probe's spectrum, with its resonances and the box's true modes.

use super::{Chart, ChartAxis, Line, Series, Table, Trace, VerticalMark, sentence};
use crate::{
    analysis::{Resonance, Ringing, box_modes},
    field::Field,
    support::numbers::{number, significant},
};

pub(crate) const RESONANCE_COLUMNS: [&str; 5] =
    ["frequency", "uncertainty", "decay", "Q", "amplitude"];
const MAX_ROWS: usize = 8;
const MAX_MODES: usize = 12;

/// A field's spectrum at the probe with index `probe`. It fits the resonances, which can take
/// a few tenths of a second, and seconds for a long record with crowded modes.
pub(crate) fn spectrum_chart(traces: &[Trace<'_>], field: Field, probe: usize) -> Chart {
    let mut chart = Chart::new(
        "Spectrum",
        ChartAxis::linear("frequency"),
        ChartAxis::linear(format!("amplitude of {}", field.label())),
    );
    let run_column = (traces.len() > 1).then_some("run");
    let mut table = Table::new(run_column.into_iter().chain(RESONANCE_COLUMNS));
    for trace in traces {
        let ringing = Ringing::of(trace.spec, trace.record);
        if let Some(doubt) = &ringing.doubt {
            chart.remark(sentence(doubt));
        }
        let Some(probe) = trace.spec.probes.get(probe) else {
            continue;
        };
        chart.title = format!("Spectrum of {} at probe {}", field.label(), probe.name);
        let spectrum = ringing.spectrum(&trace.record.signal(probe.at, field));
        chart
            .series
            .push(Series::run(trace.label, trace.colour, spectrum.points).smooth(Line::Solid));
        let lines = ringing.resonances(trace.spec, trace.record, probe, field);
        for line in lowest_strong_lines(lines, ringing.start, MAX_ROWS / traces.len()) {
            let label = run_column.map(|_| trace.label.to_owned());
            table
                .rows
                .push(label.into_iter().chain(resonance_cells(&line)).collect());
        }
    }
    chart.table = Some(table).filter(|table| !table.rows.is_empty());
    zoom_to_peaks(&mut chart);
    if let Some(trace) = traces.first() {
        mark_modes(&mut chart, trace);
    }
    chart
}

/// A decay that cannot be told from zero gives only a bound on Q.
pub(crate) fn resonance_cells(line: &Resonance) -> [String; 5] {
    let q = line
        .q_lower_bound()
        .map(|bound| format!("> {}", significant(bound, 2)));
    // The frequency is rounded to five digits, which is then the larger error.
    let rounding = 5e-5 * 10f64.powf(line.frequency.log10().floor());
    [
        significant(line.frequency, 5),
        format!("± {}", significant(line.uncertainty.max(rounding), 1)),
        number(line.decay),
        q.unwrap_or_else(|| number(line.q())),
        number(line.amplitude),
    ]
}

/// The lowest `count` of the lines that are not faint.
fn lowest_strong_lines(
    lines: Vec<Resonance>,
    time: f64,
    count: usize,
) -> impl Iterator<Item = Resonance> {
    let strongest = lines
        .iter()
        .map(|line| line.amplitude_at(time))
        .fold(0.0, f64::max);
    lines
        .into_iter()
        .filter(move |line| line.amplitude_at(time) > 0.01 * strongest)
        .take(count)
}

/// Short steps put nearly all of the frequencies beyond the last peak.
fn zoom_to_peaks(chart: &mut Chart) {
    let points = || {
        chart
            .series
            .iter()
            .flat_map(|series| &series.points)
            .filter(|point| point[1].is_finite())
    };
    let largest = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, f64::max);
    let (highest, peak) = (
        largest(&mut points().map(|point| point[0])),
        largest(&mut points().map(|point| point[1])),
    );
    let last_peak = largest(
        &mut points()
            .filter(|point| point[1] > 0.15 * peak)
            .map(|point| point[0]),
    );
    if last_peak > 0.0 {
        chart.x.range = Some([0.0, highest.min(1.4 * last_peak)]);
        chart.y.range = Some([0.0, 1.3 * peak]);
    }
}

fn mark_modes(chart: &mut Chart, trace: &Trace<'_>) {
    let mut frequencies: Vec<f64> = box_modes(trace.spec, 8 * MAX_MODES)
        .iter()
        .map(|mode| mode.frequency(trace.spec))
        .collect();
    frequencies.dedup_by(|a, b| (*a / *b - 1.0).abs() < 1e-9);
    frequencies.retain(|&frequency| {
        chart
            .x
            .range
            .is_some_and(|[_, highest]| frequency <= highest)
    });
    if frequencies.is_empty() {
        return;
    }
    let lowest = if frequencies.len() > MAX_MODES {
        "lowest "
    } else {
        ""
    };
    chart.remark(format!(
        "The vertical lines are the box's {lowest}true modes."
    ));
    chart.marks.extend(
        frequencies
            .into_iter()
            .take(MAX_MODES)
            .map(|x| VerticalMark {
                x,
                label: significant(x, 4),
            }),
    );
}
