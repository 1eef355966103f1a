//! Charts made ready for the screen: framed, and thinned to what it can show.

use std::sync::Arc;

use super::{PaneRuns, plotter::Pass, previous_pass};
use crate::{
    field::Field,
    figure::{self, Chart, Resolution, Role, Series, Trace, sentence},
    geometry::Face,
    import::Reference,
    scenario::{Boundary, PlotKind},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlotRequest {
    pub kind: PlotKind,
    pub field: Field,
    /// The run that the single-run plots follow.
    pub run: usize,
    /// `None` for all of them.
    pub probe: Option<usize>,
    pub resolution: Resolution,
    pub reference: Option<Arc<Reference>>,
    /// `None` for the one that reflects most.
    pub wall: Option<Face>,
}

pub(crate) struct Plots {
    pub request: PlotRequest,
    pub pane_runs: Arc<PaneRuns>,
    /// With every point, for saving.
    pub charts: Vec<Chart>,
    pub drawn: Vec<Plot>,
    pub walls: Option<WallFindings>,
}

pub(crate) struct WallFindings {
    /// The wall that the charts are of.
    pub face: Face,
    /// The share of a wave that each absorbing wall returns, in the order of [`Face::ALL`].
    pub returned: [Option<f64>; 6],
}

impl WallFindings {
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
pub(crate) struct Plot {
    pub chart: Chart,
    pub previous_curves: Vec<Series>,
    pub against_time: bool,
}

impl Plots {
    pub(super) fn new(request: &PlotRequest, present: &Pass, previous: Option<&Pass>) -> Self {
        let is_fit = matches!(request.kind, PlotKind::Spectrum | PlotKind::Dispersion);
        // A loop does not throw a measurement away.
        let measured = previous.filter(|previous| {
            is_fit && previous.repeats(present) && previous.reach() > present.reach()
        });
        let charts = charts(request, &measured.unwrap_or(present).traces());
        let overlaid =
            previous.filter(|_| matches!(request.kind, PlotKind::Probes | PlotKind::Error));
        let mut previous_curves = overlaid.into_iter().flat_map(|previous| {
            let charts = self::charts(request, &previous.traces());
            charts
                .into_iter()
                .map(move |chart| previous_pass::curves(chart, previous, present))
        });
        let floors = present.traces().into_iter().map(|trace| {
            figure::noise_floor(trace.spec, request.field, trace.record.peak_energy())
        });
        let noise = if request.kind == PlotKind::Probes {
            1e4 * floors.fold(0.0, f64::max)
        } else {
            0.0
        };
        let plot = |chart: &Chart| match chart.x.label.as_str() {
            "t" => Plot::against_time(
                chart.clone(),
                previous_curves.next().unwrap_or_default(),
                present,
                noise,
            ),
            _ => Plot::new(chart.clone()),
        };
        let followed = present
            .traces()
            .into_iter()
            .find(|trace| trace.colour == request.run && request.kind == PlotKind::Walls);
        Self {
            walls: followed.map(|trace| WallFindings::new(&trace, request.wall)),
            drawn: charts.iter().map(plot).collect(),
            charts,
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
            charts: Vec::new(),
            walls: None,
            drawn: vec![Plot::new(chart)],
        }
    }
}

fn charts(request: &PlotRequest, traces: &[Trace<'_>]) -> Vec<Chart> {
    match request.kind {
        PlotKind::Probes if let Some(reference) = &request.reference => {
            figure::reference_charts(traces, request.field, request.probe.unwrap_or(0), reference)
                .into()
        }
        PlotKind::Probes => vec![figure::probe_chart(traces, request.field, request.probe)],
        PlotKind::Energy => vec![figure::energy_chart(traces)],
        PlotKind::Error => vec![figure::error_chart(traces, request.field)],
        PlotKind::Spectrum => vec![figure::spectrum_chart(
            traces,
            request.field,
            request.probe.unwrap_or(0),
        )],
        PlotKind::Dispersion => figure::dispersion_charts(traces, request.resolution).into(),
        PlotKind::Walls => {
            let followed: Vec<_> = traces
                .iter()
                .copied()
                .filter(|trace| trace.colour == request.run)
                .collect();
            figure::wall_charts(&followed, request.wall).into()
        }
        PlotKind::Convergence | PlotKind::Limit => Vec::new(),
    }
}

impl Plot {
    /// The points that one plot may draw, over all its curves.
    const MAX_POINTS: usize = 6000;
    const MAX_CURVES: usize = 40;

    pub fn new(mut chart: Chart) -> Self {
        let [x, y] = chart.bounds();
        (chart.x.range, chart.y.range) = (Some(x), Some(y));
        let mut plot = Self {
            chart,
            ..Self::default()
        };
        plot.thin();
        plot
    }

    /// The time axis holds still up to the end time, then grows, and at last scrolls.
    /// A linear axis takes in zero and `noise`, so that neither round-off nor a ripple looks large.
    fn against_time(
        mut chart: Chart,
        mut previous_curves: Vec<Series>,
        pass: &Pass,
        noise: f64,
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

        // A run that blows up leaves the frame, and does not flatten the others.
        let unstable: Vec<_> = (pass.traces().iter())
            .filter(|trace| trace.spec.is_unstable())
            .map(|trace| Some(trace.colour))
            .collect();
        let is_tame =
            |series: &&Series| series.role != Role::Run || !unstable.contains(&series.colour);
        let mut framed = Chart {
            series: chart
                .series
                .iter()
                .chain(&previous_curves)
                .filter(is_tame)
                .cloned()
                .collect(),
            ..Chart::new("", chart.x.clone(), chart.y.clone())
        };
        if framed.series.is_empty() || pass.traces().len() == 1 {
            framed.series.extend_from_slice(&chart.series);
        }
        let [low, high] = framed.bounds()[1];
        chart.y.range = Some(if chart.y.log {
            [low, high]
        } else {
            [low.min(-noise), high.max(noise)]
        });
        let mut plot = Self {
            chart,
            previous_curves,
            against_time: true,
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

/// The lowest and the highest point of each of about `stretches` stretches, in their order.
fn envelope(points: &[[f64; 2]], stretches: usize) -> Vec<[f64; 2]> {
    let extremes = |stretch: &[[f64; 2]]| {
        let by_height = |a: &&[f64; 2], b: &&[f64; 2]| a[1].total_cmp(&b[1]);
        let mut pair = [
            stretch.iter().min_by(by_height),
            stretch.iter().max_by(by_height),
        ]
        .map(|point| *point.unwrap_or(&stretch[0]));
        pair.sort_by(|a, b| a[0].total_cmp(&b[0]));
        pair
    };
    let mut kept: Vec<_> = points
        .chunks(points.len().div_ceil(stretches))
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
