//! The charts of fluxes, far fields and line-outs.

use super::{
    Chart, ChartAxis, Line, PointLabel, Projection, Series, Trace, sentence, trace::mark_changes,
};
use crate::{
    analysis::{Patterns, far_field_fault},
    field::Field,
    formula::units::Dimension,
    geometry::Axis,
    scenario::{Show, Spec},
    support::numbers::significant,
};

/// An axis of lengths or frequencies, in SI if the scenario has units.
pub(super) struct UnitAxis {
    pub axis: ChartAxis,
    /// From the scenario's units to the axis's.
    pub factor: f64,
}

impl UnitAxis {
    /// `typical` chooses the unit.
    pub fn new(name: &str, spec: &Spec, dimension: Dimension, typical: f64) -> Self {
        let Some(unit) = spec.unit(dimension) else {
            return Self {
                axis: ChartAxis::linear(name),
                factor: 1.0,
            };
        };
        let (symbol, size) = dimension.handy_unit(typical * unit);
        Self {
            axis: ChartAxis::linear(format!("{name} ({symbol})")),
            factor: unit / size,
        }
    }

    pub fn of_spectrum(spec: &Spec) -> Self {
        Self::new(
            "frequency",
            spec,
            Dimension::Frequency,
            spec.spectrum.map_or(1.0, |band| band.to),
        )
    }
}

/// A chart that only says why it is empty.
pub(super) fn empty_chart(why: &str) -> Chart {
    Chart {
        note: Some(sentence(why)),
        ..Chart::default()
    }
}

/// The curve of one of a run's instruments. Colours tell runs apart if there are several, and else instruments.
fn curve(
    trace: &Trace<'_>,
    among: &[Trace<'_>],
    index: usize,
    name: &str,
    points: Vec<[f64; 2]>,
) -> Series {
    let series = Series::run(
        trace.name(among, name),
        if among.len() > 1 { trace.colour } else { index },
        points,
    );
    match index % 3 {
        1 if among.len() > 1 => series.smooth(Line::Dashed),
        2 if among.len() > 1 => series.smooth(Line::Dotted),
        _ => series,
    }
}

/// The power in time, and by frequency if the scenario asks for several.
pub(crate) fn flux_charts(traces: &[Trace<'_>]) -> Vec<Chart> {
    let Some(first) = traces.iter().find(|it| !it.spec.fluxes.is_empty()) else {
        return vec![empty_chart("there is no flux surface: add one under Build")];
    };
    let UnitAxis { axis, factor } = UnitAxis::of_spectrum(first.spec);
    let mut power = Chart {
        against_time: true,
        ..Chart::new("Flux", ChartAxis::linear("t"), ChartAxis::linear("power"))
    };
    let mut spectrum = Chart::new(
        "Mean power for a unit drive",
        axis,
        ChartAxis::linear("power"),
    );
    for trace in traces {
        for (index, flux) in trace.record.fluxes(trace.spec).into_iter().enumerate() {
            let name = trace.name(traces, &flux.name);
            match flux.spectrum[..] {
                [] => power.remark(format!("{name}: energy {}.", significant(flux.energy, 4))),
                [[_, mean]] => power.remark(format!(
                    "{name}: mean power {} for a unit drive.",
                    significant(mean, 4)
                )),
                _ => {
                    let points = flux
                        .spectrum
                        .iter()
                        .map(|&[at, power]| [at * factor, power]);
                    spectrum
                        .series
                        .push(curve(trace, traces, index, &flux.name, points.collect()));
                }
            }
            flux.doubts
                .iter()
                .for_each(|doubt| power.remark(sentence(doubt)));
            power
                .series
                .push(curve(trace, traces, index, &flux.name, flux.power));
        }
    }
    mark_changes(&mut power, traces);
    [power, spectrum]
        .into_iter()
        .filter(|it| !it.series.is_empty())
        .collect()
}

/// The directivity round each plane of the axes at the middle frequency, and the total by frequency.
pub(crate) fn pattern_charts(traces: &[Trace<'_>]) -> Vec<Chart> {
    let Some(spec) = traces.first().map(|it| it.spec) else {
        return Vec::new();
    };
    if let Some(fault) = far_field_fault(spec) {
        return vec![empty_chart(&format!(
            "{}: {}",
            fault.message,
            fault.help.unwrap_or_default()
        ))];
    }
    let flat = spec.flat_axis();
    let normals = flat.map_or(vec![Axis::Z, Axis::Y, Axis::X], |axis| vec![axis]);
    let mut cuts = Vec::from_iter(normals.iter().map(|&normal| polar_chart(normal)));
    let UnitAxis { axis, factor } = UnitAxis::of_spectrum(spec);
    let mut totals = Chart::new("Power for a unit drive", axis, ChartAxis::linear("power"));
    for trace in traces {
        let found = match trace.record.patterns(trace.spec) {
            Ok(found) => found,
            Err(why) => {
                cuts[0].remark(sentence(&format!("there is no far field yet, since {why}")));
                continue;
            }
        };
        let (count, name) = (found.frequencies.len(), trace.name(traces, ""));
        let known = (0..count).filter(|&number| found.power(number).is_finite());
        if let Some(middle) = known.min_by_key(|number| number.abs_diff(count / 2)) {
            for (chart, &normal) in cuts.iter_mut().zip(&normals) {
                chart
                    .series
                    .push(Series::run(&name, trace.colour, found.cut(middle, normal)));
            }
            cuts[0].remark(sentence(
                &trace.name(traces, &far_field_summary(trace.spec, &found, middle)),
            ));
        }
        found
            .doubts
            .iter()
            .for_each(|doubt| cuts[0].remark(sentence(doubt)));
        if found.cross_section(0).is_some() {
            (totals.title, totals.y) = (
                "Scattering cross-section".to_owned(),
                ChartAxis::linear("cross-section"),
            );
        }
        let total = |number: usize| {
            [
                found.frequencies[number] * factor,
                found.cross_section(number).unwrap_or(found.power(number)),
            ]
        };
        totals.series.extend(
            (count > 1).then(|| Series::run(name, trace.colour, (0..count).map(total).collect())),
        );
    }
    cuts.extend(Some(totals).filter(|it| !it.series.is_empty()));
    cuts
}

fn polar_chart(normal: Axis) -> Chart {
    let [across, up] = normal.others();
    let label = |degrees: f64, axis: Axis| PointLabel {
        at: [degrees, 1.11],
        text: axis.name().to_owned(),
    };
    let angle = ChartAxis::linear(format!("degrees from {across} to {up}"));
    Chart {
        projection: Projection::Polar,
        labels: vec![label(0.0, across), label(90.0, up)],
        ..Chart::new(
            format!("Directivity, {across}{up} plane"),
            angle,
            ChartAxis::linear("directivity"),
        )
    }
}

fn far_field_summary(spec: &Spec, found: &Patterns, number: usize) -> String {
    let pattern = found.pattern(number);
    let total = match pattern.cross_section {
        Some(section) => format!("the cross-section is {}", significant(section, 4)),
        None => format!("a unit drive radiates {}", significant(pattern.power, 4)),
    };
    format!(
        "at the frequency {} the peak directivity is {} ({:.2} dB), and {total}",
        spec.read_out(Dimension::Frequency, pattern.frequency, 4),
        significant(pattern.peak_directivity, 3),
        10.0 * pattern.peak_directivity.log10(),
    )
}

impl Show {
    /// What it shows of a field with this label.
    pub fn of(self, label: &str) -> String {
        match self {
            Self::Instant => label.to_owned(),
            Self::Intensity => format!("mean {label}²"),
            Self::Amplitude => format!("amplitude of {label}"),
            Self::Phase => format!("phase of {label}"),
        }
    }
}

pub(crate) fn line_chart(traces: &[Trace<'_>], field: Field, show: Show) -> Chart {
    let Some(spec) = traces
        .iter()
        .map(|it| it.spec)
        .find(|it| !it.lines.is_empty())
    else {
        return empty_chart("there is no line: choose line under Draw, and drag it on the picture");
    };
    let UnitAxis { axis, factor } =
        UnitAxis::new("distance", spec, Dimension::Length, spec.lines[0].length());
    let label = show.of(&field.label());
    let mut chart = Chart::new(
        format!("{label} along the line"),
        axis,
        ChartAxis::linear(label),
    );
    for trace in traces {
        for (index, line) in trace.spec.lines.iter().enumerate() {
            chart.remark(format!(
                "{}: length {}.",
                line.name,
                trace.spec.read_out(Dimension::Length, line.length(), 4)
            ));
            let doubt = trace.record.line(index, show).map(|found| {
                let step = line.length() * factor / (found.values.len() - 1) as f64;
                let points = found
                    .values
                    .iter()
                    .enumerate()
                    .map(|(number, &value)| [number as f64 * step, value]);
                chart.series.push(Series {
                    markers: false,
                    ..curve(trace, traces, index, &line.name, points.collect())
                });
                found.doubt
            });
            doubt
                .unwrap_or_else(Some)
                .inspect(|doubt| chart.remark(sentence(doubt)));
        }
    }
    let peak = chart
        .series
        .iter()
        .flat_map(|it| &it.points)
        .fold(0.0, |peak, it| it[1].abs().max(peak));
    // Limits that go in steps hold still while a wave swings.
    let limit = 1.05
        * if peak.is_normal() {
            peak.log2().ceil().exp2()
        } else {
            1.0
        };
    chart.y.range = match show {
        Show::Instant => Some([if field.is_signed() { -limit } else { 0.0 }, limit]),
        Show::Phase => Some([-190.0, 190.0]),
        Show::Intensity | Show::Amplitude => {
            Some([0.0, if peak.is_normal() { 1.06 * peak } else { 1.0 }])
        }
    };
    chart
}
