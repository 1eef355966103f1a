//! The charts of ports: their modes, and their S-parameters.

use super::{
    Chart, ChartAxis, Line, Projection, Series, Table, Trace,
    instruments::{UnitAxis, empty_chart},
    sentence,
};
use crate::{
    analysis::SParameters,
    field::{GuideMode, ModePoint},
    formula::units::Dimension,
    scenario::{Port, Spec},
    support::numbers::significant,
};

/// The transverse E of each port's mode, in the first run.
pub(crate) fn mode_charts(traces: &[Trace<'_>]) -> Vec<Chart> {
    const MAX_CHARTS: usize = 4;
    let Some(Trace { spec, record, .. }) =
        traces.iter().find(|it| !it.record.port_modes().is_empty())
    else {
        return vec![empty_chart("there is no port: add one under Build")];
    };
    let ports = || spec.ports.iter().zip(record.port_modes());
    let mut charts = Vec::from_iter(
        ports()
            .take(MAX_CHARTS)
            .enumerate()
            .map(|(index, (port, mode))| mode_chart(spec, index, port, mode)),
    );
    for (port, mode) in ports() {
        let cut_off = spec.read_out(
            Dimension::Frequency,
            mode.cut_off_frequency(spec.epsilon),
            4,
        );
        if let Some(chart) = charts.first_mut() {
            chart.remark(format!(
                "{}: {} with E mostly along {}, cut off at {cut_off}.",
                port.name,
                mode.kind.name(),
                mode.component
            ));
        }
    }
    charts
}

fn mode_chart(spec: &Spec, index: usize, port: &Port, mode: &GuideMode) -> Chart {
    /// Along the longer side.
    const ARROWS: f64 = 14.0;
    let axes = port.face.axis.others();
    let size = axes.map(|axis| spec.domain.size[axis.index()]);
    let (longest, length) = (size[0].max(size[1]), |it: &ModePoint| {
        it.e[0].hypot(it.e[1])
    });
    let counts = [0, 1].map(|d| {
        (ARROWS * size[d] / longest)
            .round()
            .clamp(1.0, spec.domain.cells[axes[d].index()] as f64)
    });
    let (peak, mut points) = (
        mode.picture.iter().map(length).fold(0.0, f64::max),
        Vec::new(),
    );
    let reach = 0.45
        * (size[0] / counts[0])
            .min(size[1] / counts[1])
            .max(longest / ARROWS)
        / peak;
    for (i, j) in ndarray::indices((counts[0] as usize, counts[1] as usize)) {
        let offset = |it: &ModePoint| {
            [(0, i), (1, j)]
                .map(|(d, place)| (it.at[d] / size[d] * counts[d] - place as f64 - 0.5).abs())
        };
        let distance = |it: &&ModePoint| offset(it)[0].max(offset(it)[1]);
        let nearest = mode
            .picture
            .iter()
            .filter(|it| distance(it) <= 0.5)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        if let Some(ModePoint { at, e }) = nearest.filter(|it| length(it) > 0.02 * peak) {
            let place = |along: f64, aside: f64| {
                [
                    at[0] + reach * (along * e[0] - aside * e[1]),
                    at[1] + reach * (along * e[1] + aside * e[0]),
                ]
            };
            points.extend([
                place(-1.0, 0.0),
                place(1.0, 0.0),
                place(0.4, 0.3),
                place(1.0, 0.0),
                place(0.4, -0.3),
                [f64::NAN; 2],
            ]);
        }
    }
    let [x, y] = [0, 1].map(|d| ChartAxis::linear(axes[d].name()).spanning(0.0, size[d]));
    Chart {
        projection: if size[0].min(size[1]) > 0.1 * longest {
            Projection::TrueToScale
        } else {
            Projection::Plain
        },
        series: vec![Series::run(format!("E at {}", port.name), index, points).smooth(Line::Solid)],
        ..Chart::new(format!("{}: {} mode", port.name, mode.kind.name()), x, y)
    }
}

/// As in `S21`. With ten ports or more, a comma parts the numbers.
fn entry_name(found: &SParameters, [out, into]: [usize; 2]) -> String {
    format!(
        "S{}{}{}",
        out + 1,
        if found.ports.len() > 9 { "," } else { "" },
        into + 1
    )
}

/// Column by column.
fn entries(found: &SParameters) -> impl Iterator<Item = [usize; 2]> + use<> {
    let count = found.ports.len();
    (0..count).flat_map(move |into| (0..count).map(move |out| [out, into]))
}

/// Magnitude and phase. The waves from every port but the first are dashed.
pub(crate) fn sparams_charts(found: &SParameters, spec: &Spec) -> [Chart; 2] {
    let UnitAxis { axis, factor } = UnitAxis::of_spectrum(spec);
    let chart = |title: &str, y: ChartAxis, part: fn([f64; 2]) -> f64| {
        let curve = |(colour, entry @ [out, into]): (usize, [usize; 2])| {
            let points = found
                .frequencies
                .iter()
                .zip(&found.values)
                .map(|(at, matrix)| [at * factor, part(matrix[out][into])]);
            let series = Series::run(entry_name(found, entry), colour, points.collect());
            if into == 0 || found.frequencies.len() == 1 {
                series
            } else {
                series.smooth(Line::Dashed)
            }
        };
        Chart {
            series: entries(found).enumerate().map(curve).collect(),
            ..Chart::new(title, axis.clone(), y)
        }
    };
    let mut magnitude = chart(
        "Magnitude",
        ChartAxis::linear("|S|").spanning(0.0, 1.05),
        |[re, im]| re.hypot(im),
    );
    magnitude.remark(port_numbers(found, spec));
    found
        .warnings
        .iter()
        .for_each(|warning| magnitude.remark(sentence(warning)));
    [
        magnitude,
        chart(
            "Phase",
            ChartAxis::linear("degrees").spanning(-190.0, 190.0),
            |[re, im]| im.atan2(re).to_degrees(),
        ),
    ]
}

/// Which port has which number, as sentences.
pub(crate) fn port_numbers(found: &SParameters, spec: &Spec) -> String {
    let port = |(number, (name, &cut_off))| {
        format!(
            "Port {number} is {name}, cut off at {}.",
            spec.read_out(Dimension::Frequency, cut_off, 4)
        )
    };
    Vec::from_iter((1..).zip(found.ports.iter().zip(&found.cut_offs)).map(port)).join(" ")
}

pub(crate) fn sparams_table(found: &SParameters, spec: &Spec) -> Table {
    let UnitAxis { axis, factor } = UnitAxis::of_spectrum(spec);
    let headings = entries(found).flat_map(|entry| {
        [
            format!("|{}|", entry_name(found, entry)),
            "degrees".to_owned(),
        ]
    });
    let mut table = Table::new([axis.label].into_iter().chain(headings));
    for (at, matrix) in found.frequencies.iter().zip(&found.values) {
        let cells = entries(found).flat_map(|[out, into]| match matrix[out][into] {
            [re, im] if re.is_finite() => [
                format!("{:.4}", re.hypot(im)),
                format!("{:.1}", im.atan2(re).to_degrees()),
            ],
            _ => ["–"; 2].map(str::to_owned),
        });
        table.rows.push(
            [significant(at * factor, 5)]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    table
}
