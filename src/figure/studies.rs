//! The charts and tables of the studies that take several runs: convergence and the Darwin limit.

use super::{
    Chart, ChartAxis, PaneConvergence, Series, Table, VerticalMark, history::styled_by_field,
    sentence,
};
use crate::{
    analysis::{Convergence, LimitRow, LimitStudy, OrderDoubt},
    field::Field,
    support::numbers::number,
};

const NO_VALUE: &str = "–";

/// An order that cannot be trusted stands in brackets.
fn error_cells(error: Option<f64>, order: Option<f64>, doubt: Option<OrderDoubt>) -> [String; 2] {
    let error = error
        .filter(|error| error.is_finite())
        .map(|error| format!("{error:.3e}"));
    let order = order.map(|order| match doubt {
        Some(_) => format!("({order:.2})"),
        None => format!("{order:.2}"),
    });
    [error, order].map(|cell| cell.unwrap_or_else(|| NO_VALUE.to_owned()))
}

/// The errors and orders of each component that has more than round-off.
pub(crate) fn convergence_table(study: &Convergence) -> Table {
    let fields = study.fields();
    let columns = fields
        .iter()
        .flat_map(|field| [field.label(), "order".to_owned()]);
    let mut table = Table::new(["cells".to_owned()].into_iter().chain(columns));
    for row in &study.rows {
        let errors = fields.iter().map(|&field| row.error(field));
        let cells = errors.flat_map(|error| {
            error_cells(
                error.map(|e| e.l1),
                error.and_then(|e| e.order),
                error.and_then(|e| e.doubt),
            )
        });
        table
            .rows
            .push([row.cells.to_string()].into_iter().chain(cells).collect());
    }
    table
}

pub(crate) fn convergence_chart(study: &Convergence) -> Chart {
    let (title, measure) = match study.against_exact {
        true => ("Convergence to the exact solution", "largest L1 error"),
        false => (
            "Convergence between successive grids",
            "L1 distance from the grid before",
        ),
    };
    let mut chart = Chart::new(
        title,
        ChartAxis::logarithmic("cells"),
        ChartAxis::logarithmic(measure),
    );
    for field in study.fields() {
        let points = study
            .rows
            .iter()
            .filter_map(|row| Some([row.cells as f64, row.error(field)?.l1]));
        chart.series.push(styled_by_field(
            Series::run(field.label(), 0, points.collect()),
            field,
        ));
    }
    add_slope(&mut chart, "second order", -2);
    chart.table = Some(convergence_table(study));
    remark_all(&mut chart, &study.notes(), &study.warnings);
    chart
}

/// One curve for each run, of the component in which the first has its largest error.
pub(crate) fn compared_convergence_chart(panes: &[PaneConvergence]) -> Chart {
    let first = &panes[0].study;
    let size = |field: &Field| {
        first
            .rows
            .last()
            .and_then(|row| row.error(*field))
            .map_or(0.0, |it| it.l1)
    };
    let mut chart = Chart {
        series: Vec::new(),
        note: None,
        ..convergence_chart(first)
    };
    let Some(field) = first
        .fields()
        .into_iter()
        .max_by(|a, b| size(a).total_cmp(&size(b)))
    else {
        return convergence_chart(first);
    };
    let headings = panes
        .iter()
        .flat_map(|it| [it.setup.label.clone(), "order".to_owned()]);
    let mut table = Table::new(["cells".to_owned()].into_iter().chain(headings));
    table
        .rows
        .extend(first.rows.iter().map(|row| vec![row.cells.to_string()]));
    for PaneConvergence { pane, setup, study } in panes {
        for (cells, row) in table.rows.iter_mut().zip(&study.rows) {
            let error = row.error(field);
            cells.extend(error_cells(
                error.map(|it| it.l1),
                error.and_then(|it| it.order),
                error.and_then(|it| it.doubt),
            ));
        }
        let points = study
            .rows
            .iter()
            .filter_map(|row| Some([row.cells as f64, row.error(field)?.l1]));
        chart
            .series
            .push(Series::run(&setup.label, *pane, points.collect()));
    }
    add_slope(&mut chart, "second order", -2);
    remark_all(
        &mut chart,
        &[],
        &Vec::from_iter(panes.iter().flat_map(PaneConvergence::warnings)),
    );
    Chart {
        title: format!("{}, of {}", chart.title, field.label()),
        table: Some(table),
        ..chart
    }
}

pub(crate) fn limit_table(rows: &[LimitRow]) -> Table {
    let has_two_solvers = rows.iter().any(|row| row.from_lattice.is_some());
    let solvers = ["B from lattice", "E from lattice"]
        .into_iter()
        .filter(|_| has_two_solvers);
    let distances = ["ε", "B", "order", "E", "order"].into_iter().chain(solvers);
    let mut table = Table::new(distances.chain(["steps", "explicit steps", "ms a step"]));
    for row in rows {
        let distances = [row.b, row.e].into_iter().flat_map(|distance| {
            error_cells(Some(distance.relative), distance.order, distance.doubt)
        });
        let solvers = row.from_lattice.into_iter().flat_map(|it| [it.b, it.e]);
        let solvers = solvers.map(|distance| error_cells(Some(distance), None, None)[0].clone());
        let costs = [
            row.steps.to_string(),
            row.explicit_steps.to_string(),
            number(1e3 * row.step_time.as_secs_f64()),
        ];
        table.rows.push(
            [number(row.epsilon)]
                .into_iter()
                .chain(distances)
                .chain(solvers)
                .chain(costs)
                .collect(),
        );
    }
    table
}

/// The distance between the two models, and the steps that it takes. `epsilon` is marked.
pub(crate) fn limit_charts(study: &LimitStudy, epsilon: f64) -> [Chart; 2] {
    let rows = &study.rows;
    let mut sorted = rows.to_vec();
    sorted.sort_by(|a, b| a.epsilon.total_cmp(&b.epsilon));
    let curve = |name: &str, colour, value: &dyn Fn(&LimitRow) -> f64| {
        Series::run(
            name,
            colour,
            sorted.iter().map(|row| [row.epsilon, value(row)]).collect(),
        )
    };
    let chart = |title: &str, measure: &str, series: [Series; 2]| Chart {
        series: series.into(),
        marks: vec![VerticalMark {
            x: epsilon,
            label: format!("ε = {}", number(epsilon)),
        }],
        ..Chart::new(
            title,
            ChartAxis::logarithmic("ε = v/c"),
            ChartAxis::logarithmic(measure),
        )
    };
    let fields = [
        curve("B", 1, &|row| row.b.relative),
        curve("E", 0, &|row| row.e.relative),
    ];
    let mut distance = chart(
        "From Maxwell's fields to Darwin's",
        "relative L2 distance",
        fields,
    );
    add_slope(&mut distance, "ε²", 2);
    distance.table = Some(limit_table(rows));
    remark_all(&mut distance, &study.notes(), &study.warnings);
    let steps = [
        curve("implicit", 2, &|row| row.steps as f64),
        curve("explicit", 3, &|row| row.explicit_steps as f64),
    ];
    [distance, chart("Steps to the end time", "steps", steps)]
}

fn remark_all(chart: &mut Chart, notes: &[String], warnings: &[String]) {
    for remark in notes.iter().chain(warnings) {
        chart.remark(sentence(remark));
    }
}

/// A line of the given slope that passes a little under the first curve.
fn add_slope(chart: &mut Chart, name: &str, power: i32) {
    let Some(series) = chart.series.first() else {
        return;
    };
    let points: Vec<_> = series
        .points
        .iter()
        .filter(|&&point| chart.can_show(point))
        .collect();
    if let [first, .., last] = points[..] {
        let [x, y] = *points[points.len() / 2];
        let ends = [first[0], last[0]].map(|end| [end, 0.5 * y * (end / x).powi(power)]);
        chart.series.push(Series::reference(name, ends.into()));
    }
}
