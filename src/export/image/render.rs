//! Running a scenario for a picture of it.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{
    Format, Size,
    animation::write_gif,
    canvas::Canvas,
    charts,
    comparison::{Comparison, Frame},
    save_plot,
};
use crate::{
    analysis::{Extras, Ringing, far_field_fault, noise_floor, usual_cells},
    figure::{
        ColourScale, PaneSetup, PlotFigure, PlotRequest, SliceFigure, SliceRequest, Subject, Trace,
        reference_headings, setting_the_scale, slice_shape,
    },
    import::Reference,
    scenario::{PlotKind, Scenario, Show, Spec},
    support::{
        error::{Diagnostic, Error, Result},
        numbers::{number, significant},
        platform::atomic,
        progress::Progress,
    },
};

/// What to draw. The field and the plane are those of the scenario's `[view]`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Picture {
    /// The slice at the end time, or the whole run as `.gif`.
    Slice,
    /// The slice at each of these times.
    Montage(Vec<f64>),
    /// Curves, as a picture or as `.csv`; or as `.gif`, under the slice.
    Plot(PlotKind),
    /// The first probe under the curve in a CSV file, and their difference.
    Reference(PathBuf),
    /// The slice alone, of this width and height in pixels, at this time or the end.
    Thumbnail { size: [u32; 2], time: Option<f64> },
}

const MAX_TIMES: usize = 24;
const MAX_FRAMES: u64 = 300;
/// The memory for the slices of an animation, which are all read before the scale is chosen.
const FRAME_BUDGET: usize = 400 << 20;
const GIF_ZOOM: f32 = 0.625;
/// The shape of a plot under the slice.
const GIF_PLOT: Size = Some([16, 5]);

/// Runs the scenario, with all its panes, and writes the picture. Gives the warnings.
pub(crate) fn render(
    scenario: &Scenario,
    picture: &Picture,
    size: Size,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let format =
        match picture {
            Picture::Slice => Format::of(path, "a slice", Format::OF_RUN)?,
            Picture::Montage(times) => {
                check_times(times).and(Format::of(path, "a montage", Format::STILL))?
            }
            Picture::Plot(kind) if kind.traits().study.is_some() => {
                Format::of(path, "a study", Format::OF_PLOT)?
            }
            Picture::Plot(_) | Picture::Reference(_) => {
                Format::of(path, "a plot", &[Format::OF_RUN, &[Format::Csv]].concat())?
            }
            Picture::Thumbnail { time, .. } => check_times(&[time.unwrap_or(0.0)])
                .and(Format::of(path, "a thumbnail", Format::STILL))?,
        };
    // A run can be long, so a folder that is missing or locked is found first.
    atomic::rehearse(path)?;
    let (spec, target) = (scenario.spec(), Target { path, format, size });
    let plot = match picture {
        Picture::Plot(kind) => Some(plot_request(spec, *kind, None)?),
        Picture::Reference(file) => Some(plot_request(spec, PlotKind::Probes, Some(file))?),
        Picture::Slice | Picture::Montage(_) | Picture::Thumbnail { .. } => None,
    };
    match plot {
        Some(plot) if format != Format::Gif => render_plot(scenario, &plot, target, progress),
        plot => render_slices(scenario, picture, plot, target, progress),
    }
}

#[derive(Clone, Copy)]
struct Target<'a> {
    path: &'a Path,
    format: Format,
    size: Size,
}

/// `reference` is a file to lay over the first probe's curve.
fn plot_request(spec: &Spec, kind: PlotKind, reference: Option<&Path>) -> Result<PlotRequest> {
    if let Some(fault) = far_field_fault(spec).filter(|_| kind == PlotKind::Pattern) {
        return Err(fault.into());
    }
    let probe =
        (kind.traits().reads_probe && spec.probes.is_empty()).then_some(["a probe", "a [[probe]]"]);
    let exact = (kind.traits().needs_errors && !spec.exact.is_given())
        .then_some(["an exact solution", "[exact]"]);
    if let Some([what, key]) = probe.or(exact).or(kind.lacks(spec)) {
        let fault = Diagnostic::new(format!("this plot needs {what}, and the scenario has none"));
        return Err(fault.with_help(format!("add {key} to the scenario")).into());
    }
    let mut request = PlotRequest::new(kind, spec);
    if let Some(file) = reference {
        let headings = reference_headings(&spec.probes[0], request.field);
        request.reference = Some(Reference::open(file, &headings)?.into());
    }
    Ok(request)
}

fn render_plot(
    scenario: &Scenario,
    request: &PlotRequest,
    Target { path, size, .. }: Target<'_>,
    progress: &Progress,
) -> Result<Vec<String>> {
    let (spec, traits) = (scenario.spec(), request.kind.traits());
    if let Some(study) = traits.study {
        let result = study.run(
            scenario,
            &PaneSetup::all(scenario),
            &usual_cells(spec),
            progress,
        )?;
        return save_plot(&result.figure(spec.epsilon, false), size, path)
            .map(|()| result.warnings());
    }
    let slice = SliceRequest {
        show: Show::Instant,
        ..SliceRequest::new(spec, Subject::of(spec))
    };
    let mut comparison = Comparison::start(
        scenario,
        slice,
        request.kind.extras(request.field),
        progress,
    )?;
    // A field that the solver lacks is refused, not drawn as an empty plot.
    comparison.frame(0.0)?;
    let end = comparison.steps() as f64 * comparison.dt();
    comparison.advance(end, end)?;
    let (traces, mut warnings) = (comparison.traces(), comparison.warnings());
    for Trace { spec, record, .. } in &traces {
        match request.kind {
            PlotKind::Spectrum => warnings.extend(Ringing::of(spec, record).doubt),
            PlotKind::Flux => {
                warnings.extend(record.fluxes(spec).into_iter().flat_map(|it| it.doubts))
            }
            PlotKind::Pattern => warnings.extend(record.patterns(spec).map_or_else(
                |why| vec![format!("there is no far field, since {why}")],
                |it| it.doubts,
            )),
            _ => {}
        }
    }
    warnings.dedup();
    save_plot(&request.figure(&traces), size, path).map(|()| warnings)
}

/// The charts alone, with their curves in time drawn up to `time` on the axes of the whole run.
fn charts_until(figure: &PlotFigure, time: f64) -> PlotFigure {
    let mut charts = figure.charts.clone();
    for chart in &mut charts {
        chart.table = None;
        if chart.against_time {
            [chart.x.range, chart.y.range] = chart.bounds().map(Some);
            for series in &mut chart.series {
                series.points.truncate(
                    series
                        .points
                        .partition_point(|it| it[0] <= time * (1.0 + 1e-9))
                        .max(1),
                );
            }
        }
    }
    PlotFigure {
        charts,
        ..PlotFigure::default()
    }
}

fn check_times(times: &[f64]) -> Result<()> {
    if let Some(time) = times
        .iter()
        .find(|time| !(0.0..f64::INFINITY).contains(*time))
    {
        return Err(Error::input(format!(
            "times must be finite and at least 0, but one is {time}"
        )));
    } else if !(1..=MAX_TIMES).contains(&times.len()) {
        return Err(Error::input(format!(
            "a montage takes 1 to {MAX_TIMES} times, not {}",
            times.len()
        )));
    }
    Ok(())
}

fn render_slices(
    scenario: &Scenario,
    picture: &Picture,
    plot: Option<PlotRequest>,
    Target { path, format, size }: Target<'_>,
    progress: &Progress,
) -> Result<Vec<String>> {
    let (spec, subject) = (scenario.spec(), Subject::of(scenario.spec()));
    let request = SliceRequest::new(spec, subject);
    let extras = plot
        .as_ref()
        .map_or_else(Extras::default, |plot| plot.kind.extras(plot.field));
    let mut comparison = Comparison::start(scenario, request, extras, progress)?;
    let (dt, mut warnings) = (comparison.dt(), Vec::new());
    let instants = match (picture, format) {
        (Picture::Montage(times), _) => nearest_steps(times, dt, &mut warnings),
        (
            Picture::Thumbnail {
                time: Some(time), ..
            },
            _,
        ) => vec![(time / dt).round() * dt],
        (_, Format::Gif) => frame_steps(spec, subject, comparison.steps())
            .map(|step| step as f64 * dt)
            .collect(),
        _ => vec![comparison.steps() as f64 * dt],
    };
    let mut frames = Vec::new();
    for &time in &instants {
        comparison.advance(time, instants[instants.len() - 1])?;
        frames.push(comparison.frame(time)?);
    }
    warnings.extend(comparison.warnings());
    if request.show != Show::Instant {
        warnings.extend(
            frames
                .last()
                .into_iter()
                .flat_map(|it| comparison.figures(it))
                .filter_map(|it| it.note()),
        );
    }
    let plot = plot.map(|plot| plot.figure(&comparison.traces()));
    let scale = shared_scale(spec, request, &comparison, &frames, &mut warnings);
    let page = |frames: &[Frame], zoom| {
        let panes = frames
            .iter()
            .flat_map(|frame| comparison.figures(frame))
            .collect();
        let columns = Some(spec.panes.len()).filter(|&panes| panes > 1 && frames.len() > 1);
        let page = SliceFigure {
            spec,
            request,
            scale,
            panes,
            columns,
            changed_at: None,
        };
        match picture {
            Picture::Thumbnail { size, .. } => page.draw_bare(*size),
            _ => page.draw(zoom),
        }
    };
    let frame = |index: usize| {
        progress
            .report("drawing", index as f64 / frames.len() as f64)
            .map_err(io::Error::other)?;
        Ok(Canvas::fitted(size, GIF_ZOOM, |zoom| {
            let plot = plot
                .as_ref()
                .map(|plot| charts::draw(&charts_until(plot, instants[index]), GIF_PLOT, zoom));
            plot.into_iter()
                .fold(page(&frames[index..=index], zoom), Canvas::above)
        }))
    };
    let written = atomic::write(path, |out| match format {
        Format::Gif => write_gif(out, scale.map(), frames.len(), frame),
        _ => format.write(&Canvas::fitted(size, 1.0, |zoom| page(&frames, zoom)), out),
    });
    written.map_err(|failure| progress.check().err().unwrap_or(failure))?;
    Ok(warnings)
}

fn nearest_steps(times: &[f64], dt: f64, warnings: &mut Vec<String>) -> Vec<f64> {
    let mut steps: Vec<f64> = times.iter().map(|time| (time / dt).round() * dt).collect();
    if times
        .iter()
        .zip(&steps)
        .any(|(time, step)| (time - step).abs() > 1e-6 * dt)
    {
        let shown: Vec<_> = steps.iter().map(|&step| significant(step, 4)).collect();
        warnings.push(format!(
            "with δt = {}, the steps nearest those times are at t = {}",
            number(dt),
            shown.join(", ")
        ));
    }
    steps.sort_by(f64::total_cmp);
    steps
}

/// Evenly spaced steps from the start on, and the last.
fn frame_steps(spec: &Spec, subject: Subject, steps: u64) -> impl Iterator<Item = u64> {
    let [columns, rows] = slice_shape(&spec.domain, subject.plane.axis);
    let affordable = FRAME_BUDGET / (spec.panes.len().max(1) * columns * rows * size_of::<f64>());
    let stride = steps.div_ceil(MAX_FRAMES.min(affordable as u64).max(1));
    (0..steps).step_by(stride as usize).chain([steps])
}

/// One scale for all panes and all times, so that a decay shows as one.
fn shared_scale(
    spec: &Spec,
    request: SliceRequest,
    comparison: &Comparison<'_>,
    frames: &[Frame],
    warnings: &mut Vec<String>,
) -> ColourScale {
    let subject = request.subject;
    let floors = comparison
        .traces()
        .into_iter()
        .map(|trace| noise_floor(trace.spec, subject.field, trace.record.peak_energy()));
    let floor = floors.reduce(f64::min).unwrap_or(0.0);
    let peak = frames.iter().fold(0.0, |peak, frame| {
        let panes = comparison.figures(frame).map(|it| (it.setup, it.snapshot));
        setting_the_scale(panes, peak > floor).fold(peak, |peak, it| it.peak.max(peak))
    });
    if peak <= floor && !request.error && request.show == Show::Instant {
        let elsewhere = comparison.better_plane(subject, floor);
        let hint = elsewhere.map(|plane| {
            format!(
                "; try view.slice = \"{}\" and view.at = {}",
                plane.axis, plane.at
            )
        });
        warnings.push(format!(
            "{} is zero, to round-off{}",
            subject.caption(),
            hint.unwrap_or_default()
        ));
    }
    request.scale(spec, peak, floor)
}
