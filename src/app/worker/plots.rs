//! Charts made ready for the screen: with their ranges set, and thinned to what it can show.

use std::sync::Arc;

use super::{PaneRuns, plotter::Pass, previous_pass};
use crate::{
    figure::{self, Chart, PlotFigure, PlotRequest, Series, Trace, sentence},
    geometry::Face,
    scenario::Boundary,
};

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Plots {
    pub request: PlotRequest,
    #[cfg_attr(browser, serde(with = "super::browser::pane_runs"))]
    pub pane_runs: Arc<PaneRuns>,
    /// For saving.
    pub figure: PlotFigure,
    pub drawn: Vec<Plot>,
    pub walls: Option<WallReadings>,
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct WallReadings {
    /// The wall that the charts are of.
    pub face: Face,
    /// The share of a wave that each absorbing wall returns, in the order of [`Face::ALL`].
    pub returned: [Option<f64>; 6],
}

impl WallReadings {
    fn new(trace: &Trace<'_>, wall: Option<Face>) -> Self {
        let returned = |face| {
            let readings = Boundary::on(trace.spec, face)
                .filter_map(|part| trace.record.reflection(trace.spec, part).ok());
            readings
                .filter(|reading| !reading.is_entry)
                .map(|reading| reading.ratio)
                .reduce(f64::max)
        };
        Self {
            face: wall.unwrap_or_else(|| figure::most_reflecting(trace.spec, trace.record)),
            returned: Face::ALL.map(returned),
        }
    }
}

/// A chart whose axes have their ranges.
#[derive(Clone, Default)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Plot {
    pub chart: Chart,
    pub previous_curves: Vec<Series>,
}

impl Plots {
    pub(super) fn new(request: &PlotRequest, present: &Pass, previous: Option<&Pass>) -> Self {
        let traits = request.kind.traits();
        // When a run loops, a fit keeps to the finished pass until the new one is as long.
        let longer = previous.filter(|previous| {
            traits.is_fit && previous.repeats(present) && previous.reach() > present.reach()
        });
        let figure = request.figure(&longer.unwrap_or(present).traces());
        let overlaid = previous.filter(|_| traits.shows_previous);
        let mut previous_curves = overlaid.into_iter().flat_map(|previous| {
            let charts = request.figure(&previous.traces()).charts.into_iter();
            charts.map(move |chart| previous_pass::curves(chart, previous, present))
        });
        let plot = |chart: &Chart| match chart.against_time {
            true => {
                let behind = previous_curves.next().unwrap_or_default();
                Plot::against_time(chart.clone(), behind, present, request)
            }
            false => Plot::new(chart.clone()),
        };
        let shown = request.shown(&present.traces());
        let inspected = shown.first().filter(|_| traits.needs_walls);
        Self {
            walls: inspected.map(|trace| WallReadings::new(trace, request.wall)),
            drawn: figure.charts.iter().map(plot).collect(),
            figure,
            request: request.clone(),
            pane_runs: Arc::clone(&present.pane_runs),
        }
    }

    pub(super) fn failed(request: &PlotRequest, pass: &Pass, message: &str) -> Self {
        let chart = Chart {
            note: Some(sentence(message)),
            ..Chart::default()
        };
        Self {
            request: request.clone(),
            pane_runs: Arc::clone(&pass.pane_runs),
            figure: PlotFigure::default(),
            walls: None,
            drawn: vec![Plot::new(chart)],
        }
    }
}

impl Plot {
    /// The points that one plot may draw, over all its curves.
    const MAX_POINTS: usize = 6000;
    const MAX_CURVES: usize = 40;

    pub fn new(chart: Chart) -> Self {
        let mut chart = chart.unrolled();
        let [x, y] = chart.bounds();
        (chart.x.range, chart.y.range) = (Some(x), Some(y));
        let mut plot = Self {
            chart,
            ..Self::default()
        };
        if plot.chart.aspect().is_none() {
            plot.thin();
        }
        plot
    }

    /// The time axis holds still up to the end time, then grows, and at last scrolls.
    fn against_time(
        mut chart: Chart,
        mut previous_curves: Vec<Series>,
        pass: &Pass,
        request: &PlotRequest,
    ) -> Self {
        const ENDS_IN_VIEW: f64 = 3.0;
        const PERIODS_IN_VIEW: f64 = 10.0;
        let (end, period) = (
            pass.pane_runs.spec().time.end,
            pass.pane_runs.spec().view.period,
        );
        let in_view = period
            .map_or(f64::INFINITY, |period| PERIODS_IN_VIEW * period)
            .clamp(end, ENDS_IN_VIEW * end);
        let last = pass.reach().max(end);
        let kept_from = pass
            .records
            .iter()
            .filter_map(|record| record.span())
            .fold(last, |from, [start, _]| from.min(start));
        let first = (last - in_view).max(if kept_from < last { kept_from } else { 0.0 });
        for series in chart.series.iter_mut().chain(&mut previous_curves) {
            let hidden = series.points.partition_point(|point| point[0] < first);
            series.points.drain(..hidden.saturating_sub(1));
        }
        chart.x.range = Some([first, last]);

        request.fit_values(&mut chart, &previous_curves, &request.shown(&pass.traces()));
        let mut plot = Self {
            chart,
            previous_curves,
        };
        plot.thin();
        plot
    }

    fn thin(&mut self) {
        if self.chart.series.len() > Self::MAX_CURVES {
            self.chart.series.truncate(Self::MAX_CURVES);
            self.chart.remark(format!(
                "Only the first {} curves are drawn.",
                Self::MAX_CURVES
            ));
        }
        self.previous_curves.truncate(Self::MAX_CURVES);
        let share =
            Self::MAX_POINTS / (self.chart.series.len() + self.previous_curves.len()).max(4);
        for series in self
            .chart
            .series
            .iter_mut()
            .chain(&mut self.previous_curves)
        {
            if series.points.len() > share {
                series.points = envelope(&series.points, share / 2);
            }
        }
    }
}

/// The lowest and the highest point of each of about `count` chunks, in their order.
fn envelope(points: &[[f64; 2]], count: usize) -> Vec<[f64; 2]> {
    let extremes = |chunk: &[[f64; 2]]| {
        let by_height = |a: &&[f64; 2], b: &&[f64; 2]| a[1].total_cmp(&b[1]);
        let mut pair = [
            chunk.iter().min_by(by_height),
            chunk.iter().max_by(by_height),
        ]
        .map(|point| *point.unwrap_or(&chunk[0]));
        pair.sort_by(|a, b| a[0].total_cmp(&b[0]));
        pair
    };
    let mut kept: Vec<_> = points
        .chunks(points.len().div_ceil(count))
        .flat_map(extremes)
        .collect();
    kept.dedup();
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_spike_and_the_order_in_time() {
        let points: Vec<_> = (0..10_000)
            .map(|k| {
                [
                    f64::from(k),
                    if k == 4321 { 7.0 } else { f64::from(k).sin() },
                ]
            })
            .collect();
        let thinned = envelope(&points, 100);
        assert!(thinned.len() <= 200 && thinned.contains(&[4321.0, 7.0]));
        assert!(thinned.is_sorted_by(|a, b| a[0] < b[0]));
    }
}
