//! Curves as CSV, with numbers that read back to the same bits.

use std::io::{self, Write};

use crate::{analysis::Run, field::Field, figure::Chart};

/// The time, then the nine components at each probe, in columns named like `a.Ex`.
pub(super) fn write_probes(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    let probes = &run.simulation().spec().probes;
    let names = probes
        .iter()
        .flat_map(|probe| Field::primary().map(|field| text(&format!("{}.{field}", probe.name))));
    write_row(out, [text("t")].into_iter().chain(names))?;
    for reading in run.readings() {
        let values = reading
            .probes
            .iter()
            .flat_map(|probe| Field::primary().filter_map(|field| probe.get(field)));
        write_row(out, [reading.time].into_iter().chain(values).map(number))?;
    }
    Ok(())
}

/// One row a point: the curve's name, x, and y in the column of its chart.
pub(super) fn write_charts(out: &mut dyn Write, charts: &[Chart]) -> io::Result<()> {
    let axes = charts
        .iter()
        .take(1)
        .map(|chart| &chart.x)
        .chain(charts.iter().map(|chart| &chart.y));
    write_row(
        out,
        [text("series")]
            .into_iter()
            .chain(axes.map(|axis| text(&axis.label))),
    )?;
    for (index, chart) in charts.iter().enumerate() {
        for series in &chart.series {
            for &[x, y] in &series.points {
                let columns = (0..charts.len()).map(|column| {
                    if column == index {
                        number(y)
                    } else {
                        String::new()
                    }
                });
                write_row(
                    out,
                    [text(&series.name), number(x)].into_iter().chain(columns),
                )?;
            }
        }
    }
    Ok(())
}

fn write_row(out: &mut dyn Write, cells: impl Iterator<Item = String>) -> io::Result<()> {
    writeln!(out, "{}", cells.collect::<Vec<_>>().join(","))
}

fn number(value: f64) -> String {
    format!("{value:?}")
}

/// A spreadsheet would run text that begins like a formula, so that gets an apostrophe.
fn text(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) {
        "'"
    } else {
        ""
    };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
