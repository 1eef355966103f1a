//! The kinds of plot: what each needs from the runs, and which charts it has.

use std::sync::Arc;

use super::{
    Chart, Resolution, Role, Series, Setting, SettingKind, StudyKind, Subject, Trace,
    dispersion_charts, energy_chart, error_chart, flux_charts, line_chart, mode_charts,
    pattern_charts, probe_chart, reference_charts, shared_settings, spectrum_chart, wall_charts,
};
use crate::{
    analysis::{Extras, Sample, far_field_fault, noise_floor},
    field::Field,
    geometry::Face,
    import::Reference,
    scenario::{Boundary, PlotKind, Show, Spec},
    support::numbers::number,
};

/// How a kind of plot is made and shown.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlotTraits {
    /// The study behind it. Without one, it is made from the samples of the panes' runs.
    pub study: Option<StudyKind>,
    /// It shows the field at a probe, which can be chosen.
    pub reads_probe: bool,
    /// Its values are the field's, at any number of probes, so a reference can be laid over them.
    pub is_signal: bool,
    pub needs_errors: bool,
    /// It needs the walls' meters, and comes with the wall inspector.
    pub needs_walls: bool,
    /// It is drawn against a [`Resolution`].
    pub has_resolution: bool,
    /// It is fitted to a whole run, so a longer pass of the same run serves it better.
    pub is_fit: bool,
    /// The curves of the pass before are drawn faintly behind it.
    pub shows_previous: bool,
}

impl PlotKind {
    pub fn traits(self) -> PlotTraits {
        let mut it = PlotTraits::default();
        match self {
            Self::Probes => (it.reads_probe, it.is_signal, it.shows_previous) = (true, true, true),
            Self::Energy => {}
            Self::Spectrum => (it.reads_probe, it.is_fit) = (true, true),
            Self::Dispersion => (it.has_resolution, it.is_fit) = (true, true),
            Self::Error => (it.needs_errors, it.shows_previous) = (true, true),
            Self::Walls => it.needs_walls = true,
            Self::Convergence => it.study = Some(StudyKind::Convergence),
            Self::Limit => it.study = Some(StudyKind::Limit),
            Self::Sparams => it.study = Some(StudyKind::Sparams),
            Self::Sweep => it.study = Some(StudyKind::Sweep),
            Self::Pattern | Self::Flux => it.is_fit = true,
            Self::Ports | Self::Line | Self::Amplification => {}
        }
        it
    }

    /// What a scenario lacks for this plot of an instrument, and the key that adds it.
    pub fn lacks(self, spec: &Spec) -> Option<[&'static str; 2]> {
        match self {
            Self::Ports | Self::Sparams if spec.ports.is_empty() => Some(["a port", "a [[port]]"]),
            Self::Flux if spec.fluxes.is_empty() => Some(["a flux surface", "a [[flux]]"]),
            Self::Line if spec.lines.is_empty() => Some(["a line", "a [[line]]"]),
            Self::Pattern if far_field_fault(spec).is_some() => {
                Some(["open walls all round", "walls.all = \"open\""])
            }
            _ => None,
        }
    }

    /// What has to be measured at each step, for this plot of a field.
    pub fn extras(self, field: Field) -> Extras {
        Extras {
            errors: self.traits().needs_errors,
            walls: self.traits().needs_walls,
            watched: Some(field),
            // A pulse's spectrum needs the whole run, whichever plot was showing.
            fluxes: true,
            pattern: self == Self::Pattern,
            lines: self == Self::Line,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PlotRequest {
    pub kind: PlotKind,
    pub field: Field,
    pub show: Show,
    /// The pane whose walls are plotted; `None` for all of them.
    pub run: Option<usize>,
    /// `None` for all of them.
    pub probe: Option<usize>,
    pub resolution: Resolution,
    pub reference: Option<Arc<Reference>>,
    /// `None` for the one that reflects most.
    pub wall: Option<Face>,
}

/// Charts with every point, under the title and the settings of the runs that made them.
#[derive(Clone, Debug, Default)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PlotFigure {
    pub title: String,
    pub settings: Vec<String>,
    pub charts: Vec<Chart>,
    /// Why it no longer belongs to the present settings, as a sentence.
    pub outdated: Option<String>,
}

impl PlotFigure {
    /// The `varied` settings have no single value, and are left out.
    pub(super) fn new(charts: Vec<Chart>, runs: &[&Spec], varied: &[SettingKind]) -> Self {
        let mut settings = shared_settings(runs.iter().copied());
        settings.retain(|setting| !varied.contains(&setting.kind));
        Self {
            title: (runs.first().map(|spec| spec.title.clone())).unwrap_or_default(),
            settings: settings.into_iter().map(|setting| setting.text).collect(),
            charts,
            outdated: None,
        }
    }
}

impl PlotRequest {
    /// A plot of a scenario's `[view]`, with nothing else chosen.
    pub fn new(kind: PlotKind, spec: &Spec) -> Self {
        Self {
            kind,
            field: Subject::of(spec).field,
            show: spec.view.show,
            run: None,
            probe: None,
            resolution: Resolution::default(),
            reference: None,
            wall: spec.view.wall,
        }
    }

    /// Those of the runs that the plot shows.
    pub fn shown<'a>(&self, traces: &[Trace<'a>]) -> Vec<Trace<'a>> {
        let only = self.run.filter(|_| self.kind.traits().needs_walls);
        let is_shown = |trace: &&Trace<'_>| only.is_none_or(|pane| pane == trace.colour);
        traces.iter().filter(is_shown).copied().collect()
    }

    /// It has no charts if the plot is a study's.
    pub fn figure(&self, traces: &[Trace<'_>]) -> PlotFigure {
        let (traces, field, probe) = (&self.shown(traces), self.field, self.probe.unwrap_or(0));
        let mut charts = match self.kind {
            PlotKind::Probes => match &self.reference {
                Some(reference) => reference_charts(traces, field, probe, reference).into(),
                None => vec![probe_chart(traces, field, self.probe)],
            },
            PlotKind::Energy => vec![energy_chart(traces)],
            PlotKind::Error => vec![error_chart(traces, field)],
            PlotKind::Spectrum => vec![spectrum_chart(traces, field, probe)],
            PlotKind::Dispersion => dispersion_charts(traces, self.resolution).into(),
            PlotKind::Walls => wall_charts(traces, self.wall).into(),
            PlotKind::Amplification => vec![super::amplification::amplification_chart(traces)],
            PlotKind::Ports => mode_charts(traces),
            PlotKind::Flux => flux_charts(traces),
            PlotKind::Pattern => pattern_charts(traces),
            PlotKind::Line => vec![line_chart(traces, field, self.show)],
            PlotKind::Convergence | PlotKind::Limit | PlotKind::Sparams | PlotKind::Sweep => {
                Vec::new()
            }
        };
        for chart in charts.iter_mut().filter(|chart| chart.against_time) {
            self.fit_values(chart, &[], traces);
        }
        // A run that was refused has no curve, and so no settings to state.
        let ran = || traces.iter().filter(|trace| trace.record.span().is_some());
        let mut figure = PlotFigure::new(charts, &ran().map(|it| it.spec).collect::<Vec<_>>(), &[]);
        let shared = shared_settings(ran().map(|trace| trace.spec));
        for trace in ran() {
            let own = (Setting::all(trace.spec).into_iter()).filter(|it| !shared.contains(it));
            let own = (own.map(|it| it.text)).reduce(|all, text| format!("{all}, {text}"));
            (figure.settings).extend(own.map(|own| format!("{}: {own}", trace.label)));
        }
        if let Some(time) = ran().filter_map(Trace::changed_at).reduce(f64::max) {
            (figure.settings).push(format!("settings changed at t = {}", number(time)));
        }
        if let Some((time, chart)) = self.measured_from(traces).zip(figure.charts.first_mut()) {
            let time = number(time);
            chart.remark(format!(
                "This has been measured only since t = {time}. Reset the run to see its start."
            ));
        }
        figure
    }

    /// The time since which the plot's quantity has been measured, if the runs have earlier samples.
    fn measured_from(&self, traces: &[Trace<'_>]) -> Option<f64> {
        let traits = self.kind.traits();
        let lacks_it = |spec: &Spec, sample: &Sample| {
            let lacks_field =
                !sample.reading.probes.is_empty() && sample.at_probe(0, self.field).is_none();
            (traits.needs_errors && sample.exact_applies && sample.errors.is_empty())
                || (traits.needs_walls && Boundary::all(spec).all(|it| sample.flow(it).is_none()))
                || (traits.reads_probe && lacks_field)
        };
        let first_times = traces.iter().filter_map(|trace| {
            let samples = trace.record.samples();
            Some(
                samples
                    .get(samples.iter().rposition(|it| lacks_it(trace.spec, it))? + 1)?
                    .reading
                    .time,
            )
        });
        // Some fields exist only after the first step.
        let first_step = (traces.iter().map(|it| it.spec.dt())).fold(0.0, f64::max);
        first_times
            .reduce(f64::max)
            .filter(|&time| time > 1.5 * first_step)
    }

    /// Sets the y range of a chart against time, so that it also holds the curves `behind` it.
    ///
    /// A run that blows up leaves the chart, and does not flatten the others. A linear axis takes in
    /// zero and the noise floor, so that neither round-off nor a ripple looks large.
    pub fn fit_values(&self, chart: &mut Chart, behind: &[Series], traces: &[Trace<'_>]) {
        let unstable: Vec<_> = (traces.iter().filter(|trace| trace.spec.is_unstable()))
            .map(|trace| Some(trace.colour))
            .collect();
        let all = || chart.series.iter().chain(behind);
        let is_stable = |it: &Series| it.role != Role::Run || !unstable.contains(&it.colour);
        let takes_all = traces.len() == 1 || !all().any(is_stable);
        let [_, [low, high]] = chart.spans(all().filter(|it| takes_all || is_stable(it)));
        let noise = (traces.iter().filter(|_| self.kind.traits().is_signal))
            .map(|trace| 1e4 * noise_floor(trace.spec, self.field, trace.record.peak_energy()))
            .fold(0.0, f64::max);
        chart.y.range = Some(match chart.y.log {
            true => [low, high],
            false => [low.min(-noise), high.max(noise)],
        });
    }
}
