//! The factor by which one step multiplies a wave, in the complex plane.

use std::f64::consts::TAU;

use nalgebra::Complex;

use super::{Chart, ChartAxis, Line, Projection, Role, Series, Table, Trace, likely_wave};
use crate::{solver::time::step_factor, support::numbers::significant};

/// Each run's scheme as the step grows from zero, with a dot at its own step.
pub(super) fn amplification_chart(traces: &[Trace<'_>]) -> Chart {
    const REACH: f64 = 1.3;
    let mut chart = Chart::new(
        "Amplification factor z",
        ChartAxis::linear("Re z").spanning(-REACH, REACH),
        ChartAxis::linear("Im z").spanning(-REACH, REACH),
    );
    chart.projection = Projection::TrueToScale;
    let point = |z: Complex<f64>| [z.re, z.im];
    let circle = (0..=120).map(|k| point(Complex::cis(TAU * f64::from(k) / 120.0)));
    chart.series.push(Series {
        role: Role::Grid,
        ..Series::reference("", circle.collect()).smooth(Line::Solid)
    });
    let mut table = Table::new(["run", "ωδt", "|z|", "arg z / ωδt"]);
    for trace in traces {
        let (spec, scheme) = (trace.spec, trace.spec.time.scheme);
        let frequency = spec
            .view
            .period
            .map_or_else(|| likely_wave(spec).frequency(spec), f64::recip);
        let angle = TAU * frequency * spec.dt();
        // The tangent reaches very long steps with few points.
        let path = (0..400).map(|k| step_factor(scheme, 2.0 * (TAU * f64::from(k) / 1600.0).tan()));
        let path = path.take_while(|z| z.norm() < REACH).map(point).collect();
        let z = step_factor(scheme, angle);
        chart
            .series
            .push(Series::run(trace.label, trace.colour, path).smooth(Line::Solid));
        chart.series.push(Series::measurement(
            format!("{}: this step", trace.label),
            trace.colour,
            point(z),
        ));
        let exact = Series {
            colour: None,
            ..Series::measurement("true", 0, point(Complex::cis(angle)))
        };
        if !chart.series.contains(&exact) {
            chart.series.push(exact);
        }
        let figures =
            [angle, z.norm(), z.arg().rem_euclid(TAU) / angle].map(|it| significant(it, 4));
        table.rows.push(
            [trace.label.to_owned()]
                .into_iter()
                .chain(figures)
                .collect(),
        );
    }
    chart.remark("A step multiplies the scene's wave by z, where exp(iωδt) is true. Inside the circle it fades, and short of the true angle it lags. The grid's own error is left out.");
    chart.table = Some(table);
    chart
}
