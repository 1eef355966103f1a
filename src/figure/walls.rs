//! The charts of the walls: the power through one, the energy ledger, and the meter's readings.

use super::{Chart, ChartAxis, Line, Series, Table, Trace, history::against_time, sentence};
use crate::{
    analysis::{EnergyBalance, Record, Reflection, Unread, WallFlow},
    geometry::Face,
    scenario::{Boundary, Spec},
    support::numbers::number,
};

/// The power through a wall and its patches, and the first run's ledger. Without a `wall` it takes
/// the one that reflects most. The runs need [`Extras::walls`](crate::analysis::Extras).
pub(crate) fn wall_charts(traces: &[Trace<'_>], wall: Option<Face>) -> [Chart; 2] {
    let worst = || traces.first().map(|t| most_reflecting(t.spec, t.record));
    let face = wall.or_else(worst).unwrap_or(Face::ALL[0]);
    let mut power = wall_power_chart(traces, face);
    power.table = Some(meter_table(traces)).filter(|table| !table.rows.is_empty());
    for trace in traces {
        for boundary in Boundary::on(trace.spec, face).filter(|part| part.absorbs(trace.spec)) {
            let remark = match trace.record.reflection(trace.spec, boundary) {
                Ok(reading) => reading.doubt,
                Err(why) => Some(why.to_string()),
            };
            if let Some(remark) = remark {
                let name = trace.name(traces, &boundary.name());
                power.remark(sentence(&format!("on {name}, {remark}")));
            }
        }
    }
    [power, ledger_chart(&traces[..traces.len().min(1)])]
}

/// The wall on which the meter reads most; failing that, the first that energy can cross.
pub(crate) fn most_reflecting(spec: &Spec, record: &Record) -> Face {
    let readings = Boundary::all(spec).filter_map(|boundary| {
        let reading = record.reflection(spec, boundary).ok()?;
        Some((boundary, reading)).filter(|(_, reading)| !reading.is_entry)
    });
    let worst = readings.max_by(|a, b| a.1.ratio.total_cmp(&b.1.ratio));
    (worst.map(|(boundary, _)| boundary))
        .or_else(|| Boundary::all(spec).find(|boundary| boundary.absorbs(spec)))
        .or_else(|| Boundary::all(spec).find(|&boundary| WallFlow::can_cross(spec, boundary)))
        .map_or(Face::ALL[0], |boundary| boundary.face(spec))
}

/// The power out of the box and into it, through a wall and each of its patches.
pub(crate) fn wall_power_chart(traces: &[Trace<'_>], face: Face) -> Chart {
    let title = format!("Power through {}", face.name());
    let mut chart = against_time(title, ChartAxis::linear("power"), traces);
    for trace in traces {
        let spec = trace.spec;
        let open = Boundary::on(spec, face).filter(|&part| WallFlow::can_cross(spec, part));
        for (rank, boundary) in open.enumerate() {
            let curve = |way: &str, power: fn(&WallFlow) -> f64| {
                let name = trace.name(traces, &format!("{way} {}", boundary.name()));
                let colour = trace.colour + if traces.len() == 1 { rank } else { 0 };
                Series::run(name, colour, trace.record.wall_series(boundary, power))
            };
            let outward = curve("power out through", |flow| flow.power_out);
            let inward = curve("power in through", |flow| flow.power_in);
            chart.series.push(outward.smooth(Line::Solid));
            if inward.points.iter().any(|point| point[1] > 0.0) {
                chart.series.push(inward.smooth(Line::Dashed));
            }
        }
    }
    if chart.series.is_empty() {
        chart.remark(format!("No energy crosses {}.", face.name()));
    }
    chart
}

/// Where the energy has gone: what is stored, supplied and lost, and each wall's net share.
pub(crate) fn ledger_chart(traces: &[Trace<'_>]) -> Chart {
    let mut chart = against_time("Energy ledger", ChartAxis::linear("energy"), traces);
    for trace in traces {
        let mut add = |name: &str, line, points: Vec<[f64; 2]>| {
            if points.iter().any(|point| point[1] != 0.0) {
                let colour = 1 + chart.series.len() % 5;
                let series = Series::run(trace.name(traces, name), colour, points);
                chart.series.push(series.smooth(line));
            }
        };
        let balance = |part: fn(EnergyBalance) -> f64| {
            let balances = trace.record.energy();
            balances.map(|now| [now.time, part(now)]).collect()
        };
        add("in the fields", Line::Solid, balance(|now| now.stored));
        add("lost to the scheme", Line::Dashed, balance(|now| now.lost));
        let supplied = balance(|now| now.supplied);
        add("supplied by the currents", Line::Solid, supplied);
        add("turned into heat", Line::Solid, balance(|now| now.heat));
        let absorbing = Boundary::all(trace.spec).filter(|part| part.absorbs(trace.spec));
        for (rank, boundary) in absorbing.enumerate() {
            // The colours run out after a few walls.
            let line = [Line::Solid, Line::Dotted][usize::from(rank >= 2)];
            let net = |flow: &WallFlow| flow.energy_out - flow.energy_in;
            let name = format!("net out through {}", boundary.name());
            add(&name, line, trace.record.wall_series(boundary, net));
        }
    }
    chart
}

/// A row for each absorbing wall and patch: the meter's reading, and the energy that has crossed.
pub(crate) fn meter_table(traces: &[Trace<'_>]) -> Table {
    let mut table = Table::new([
        "wall",
        "reflection",
        "theory",
        "angle",
        "energy out",
        "energy in",
    ]);
    for trace in traces {
        for boundary in Boundary::all(trace.spec).filter(|part| part.absorbs(trace.spec)) {
            let flow = trace.record.wall_flow(boundary);
            let row = [trace.name(traces, &boundary.name())]
                .into_iter()
                .chain(reading_cells(trace.record.reflection(trace.spec, boundary)))
                .chain([flow.energy_out, flow.energy_in].map(number));
            table.rows.push(row.collect());
        }
    }
    table
}

/// A reading that has not settled stands in brackets.
fn reading_cells(reading: Result<Reflection, Unread>) -> [String; 3] {
    let none = || "–".to_owned();
    let Ok(reading) = reading else {
        return [none(), none(), none()];
    };
    let role = if reading.is_entry { "entry, echo " } else { "" };
    [
        match reading.is_settled {
            true => format!("{role}{:.3}", reading.ratio),
            false => format!("{role}({:.3})", reading.ratio),
        },
        reading
            .theory
            .map_or_else(none, |share| format!("{share:.3}")),
        format!("{:.0}°", reading.angle),
    ]
}
