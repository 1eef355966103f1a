//! Curves as CSV, with numbers that read back to the same bits.

use std::io::{self, Write};

use crate::{
    analysis::{Run, WallFields},
    figure::Chart,
    geometry::Face,
    scenario::{Boundary, in_space},
    simulation::Simulation,
};

pub(super) const WALLS_HEADER: &str = "wall,x,y,z,Ex,Ey,Ez,Bx,By,Bz,gx,gy,gz,residual";

/// The time, then the fields at each probe, in columns named like `a.Ex`.
pub(super) fn write_probes(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    let probes = &run.simulation().spec().probes;
    let columns = || (0..probes.len()).flat_map(|at| run.fields().iter().map(move |&f| (at, f)));
    let names = columns().map(|(at, field)| text(&format!("{}.{field}", probes[at].name)));
    write_mark(out, probes.iter().map(|probe| &probe.name))?;
    write_row(out, [text("t")].into_iter().chain(names))?;
    for sample in run.record().samples() {
        let values = columns().map(|(at, field)| sample.at_probe(at, field).unwrap_or(f64::NAN));
        write_row(
            out,
            [sample.reading.time].into_iter().chain(values).map(number),
        )?;
    }
    Ok(())
}

/// One row for each cell of each wall: the tangential parts of E, B and g there, and the residual.
pub(super) fn write_walls(out: &mut dyn Write, simulation: &Simulation) -> io::Result<()> {
    let spec = simulation.spec();
    writeln!(out, "{WALLS_HEADER}")?;
    for face in Face::ALL {
        let is_wall = !Boundary::Wall(face).is_flat_end(spec);
        let Some(fields) = is_wall
            .then(|| WallFields::at_centres(simulation, face))
            .flatten()
        else {
            continue;
        };
        for (at, owner) in fields.owners.indexed_iter() {
            let place = [fields.along[0][at.0], fields.along[1][at.1]];
            let vectors = [&fields.e, &fields.b, &fields.incoming]
                .map(|pair| in_space(face.axis, [pair[0][at], pair[1][at]], 0.0));
            let values = (in_space(face.axis, place, spec.domain.position(face)).into_iter())
                .chain(vectors.into_iter().flatten())
                .chain([fields.residual[at]]);
            write_row(out, [owner.name()].into_iter().chain(values.map(number)))?;
        }
    }
    Ok(())
}

/// One row a point: the curve's name, x, and y in the column of its chart.
pub(crate) fn write_charts(out: &mut dyn Write, charts: &[Chart]) -> io::Result<()> {
    let axes = charts
        .iter()
        .take(1)
        .map(|chart| &chart.x)
        .chain(charts.iter().map(|chart| &chart.y));
    let names = charts.iter().flat_map(|it| &it.series).map(|it| &it.name);
    write_mark(out, axes.clone().map(|it| &it.label).chain(names))?;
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

/// Excel reads UTF-8 only after a byte-order mark. A file that is all ASCII needs none.
fn write_mark<'a>(
    out: &mut dyn Write,
    mut texts: impl Iterator<Item = &'a String>,
) -> io::Result<()> {
    match texts.all(|text| text.is_ascii()) {
        true => Ok(()),
        false => out.write_all("\u{feff}".as_bytes()),
    }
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
