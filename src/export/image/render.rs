//! Running a scenario for a picture of it.

use std::{
    io,
    path::{Path, PathBuf},
};

use super::{
    Format,
    animation::write_gif,
    comparison::{Comparison, Frame},
    save_plot,
};
use crate::{
    analysis::{Extras, Ringing, noise_floor, usual_cells},
    figure::{
        ColourScale, PlotRequest, SliceFigure, SliceRequest, Subject, reference_headings,
        setting_the_scale, slice_shape,
    },
    import::Reference,
    scenario::{PlotKind, Scenario, Spec},
    support::{
        error::{Diagnostic, Error, Result},
        numbers::{number, significant},
        platform::atomic,
        progress::Progress,
    },
};

/// What to draw. The field and the plane are those of the scenario's `[view]`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Picture {
    /// The slice at the end time as `.png`, or the whole run as `.gif`.
    Slice,
    /// The slice at each of these times, as `.png`.
    Montage(Vec<f64>),
    /// Curves, as `.png` or `.csv`.
    Plot(PlotKind),
    /// The first probe under the curve in a CSV file, and their difference, as `.png` or `.csv`.
    Reference(PathBuf),
    /// The slice alone, of this width and height in pixels, at this time or the end, as `.png`.
    Thumbnail { size: [u32; 2], time: Option<f64> },
}

const MAX_TIMES: usize = 24;
const MAX_FRAMES: u64 = 300;
/// The memory for the slices of an animation, which are all read before the scale is chosen.
const FRAME_BUDGET: usize = 400 << 20;
const GIF_ZOOM: f32 = 0.625;

/// Runs the scenario, with all its panes, and writes the picture. Gives the warnings.
pub(crate) fn render(
    scenario: &Scenario,
    picture: &Picture,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let format =
        match picture {
            Picture::Slice => Format::of(path, "a slice", &[Format::Png, Format::Gif])?,
            Picture::Montage(times) => {
                check_times(times).and(Format::of(path, "a montage", &[Format::Png]))?
            }
            Picture::Plot(_) | Picture::Reference(_) => {
                Format::of(path, "a plot", &[Format::Png, Format::Csv])?
            }
            Picture::Thumbnail { time, .. } => check_times(&[time.unwrap_or(0.0)])
                .and(Format::of(path, "a thumbnail", &[Format::Png]))?,
        };
    // A run can be long, so a folder that is missing or locked is found first.
    atomic::rehearse(path)?;
    match picture {
        Picture::Plot(kind) => render_plot(scenario, *kind, None, path, progress),
        Picture::Reference(file) => {
            render_plot(scenario, PlotKind::Probes, Some(file), path, progress)
        }
        Picture::Slice | Picture::Montage(_) | Picture::Thumbnail { .. } => {
            render_slices(scenario, picture, format, path, progress)
        }
    }
}

/// `reference` is a file to lay over the first probe's curve.
fn render_plot(
    scenario: &Scenario,
    kind: PlotKind,
    reference: Option<&Path>,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let (spec, traits) = (scenario.spec(), kind.traits());
    if let Some(study) = traits.study {
        let result = study.run(scenario, &usual_cells(spec), progress)?;
        return save_plot(&result.figure(spec.epsilon, false), path).map(|()| result.warnings());
    }
    let lacks = |what: &str, key: &str| {
        let fault = Diagnostic::new(format!("this plot needs {what}, and the scenario has none"));
        Err(fault.with_help(format!("add {key} to the scenario")).into())
    };
    if traits.reads_probe && spec.probes.is_empty() {
        return lacks("a probe", "a [[probe]]");
    } else if traits.needs_errors && !spec.exact.is_given() {
        return lacks("an exact solution", "[exact]");
    }
    let mut request = PlotRequest::new(kind, spec);
    if let Some(file) = reference {
        let headings = reference_headings(&spec.probes[0], request.field);
        request.reference = Some(Reference::open(file, &headings)?.into());
    }
    let mut comparison = Comparison::start(scenario, kind.extras(request.field), progress)?;
    // A field that the solver lacks is refused, not drawn as an empty plot.
    comparison.frame(SliceRequest::new(spec, Subject::of(spec)), 0.0)?;
    let end = comparison.steps() as f64 * comparison.dt();
    comparison.advance(end, end)?;
    let (traces, mut warnings) = (comparison.traces(), comparison.warnings());
    if traits.is_fit && traits.reads_probe {
        let doubts = traces
            .iter()
            .filter_map(|it| Ringing::of(it.spec, it.record).doubt);
        warnings.extend(doubts);
        warnings.dedup();
    }
    save_plot(&request.figure(&traces), path).map(|()| warnings)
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
    format: Format,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let (spec, subject) = (scenario.spec(), Subject::of(scenario.spec()));
    let request = SliceRequest {
        arrows: false,
        ..SliceRequest::new(spec, subject)
    };
    let mut comparison = Comparison::start(scenario, Extras::default(), progress)?;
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
        frames.push(comparison.frame(request, time)?);
    }
    warnings.extend(comparison.warnings());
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
        Ok(page(&frames[index..=index], GIF_ZOOM))
    };
    let written = atomic::write(path, |out| match format {
        Format::Gif => write_gif(out, scale.map(), frames.len(), frame),
        _ => page(&frames, 1.0).write_png(out),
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
    if peak <= floor && !request.error {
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
