//! The charts of dissipation and dispersion: each scheme's theory, and the runs' measured points.

use super::{Chart, ChartAxis, Line, Series, Table, Trace};
use crate::{
    analysis::{Dispersion, Wave, box_modes, has_free_waves, measure_dispersion},
    geometry::Vector,
    scenario::{Scheme, Spec},
    support::numbers::{number, significant},
};

/// What the curves are drawn against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Resolution {
    /// One wave on the present grid, as the step changes.
    #[default]
    StepsPerPeriod,
    /// Waves of one direction at the present c·δt/h, as their length changes.
    CellsPerWavelength,
}

impl Resolution {
    pub fn label(self) -> &'static str {
        match self {
            Self::StepsPerPeriod => "steps per period",
            Self::CellsPerWavelength => "cells per wavelength",
        }
    }

    fn of(self, spec: &Spec, wave: Wave) -> f64 {
        let steps = (wave.frequency(spec) * spec.dt()).recip();
        match self {
            Self::StepsPerPeriod => steps,
            Self::CellsPerWavelength => steps * spec.courant(),
        }
    }
}

/// The fewest steps or cells that can carry a wave.
const NYQUIST: f64 = 2.0;
const CURVE_INTERVALS: u32 = 160;

/// The amplitude kept per period, and the frequency ratio. Both charts have the same series.
/// It fits a resonance for each run, which can take a few tenths of a second.
pub(crate) fn dispersion_charts(traces: &[Trace<'_>], resolution: Resolution) -> [Chart; 2] {
    let measurements: Vec<_> = traces
        .iter()
        .map(|trace| measure_dispersion(trace.spec, trace.record))
        .collect();
    let waves: Vec<Wave> = (traces.iter().zip(&measurements))
        .map(|(trace, measurement)| {
            measurement.map_or_else(|| likely_wave(trace.spec), |measurement| measurement.wave)
        })
        .collect();
    let places = || {
        traces
            .iter()
            .zip(&waves)
            .map(|(trace, &wave)| resolution.of(trace.spec, wave))
    };
    let span = [
        places().fold(NYQUIST, |low, x| low.min(0.8 * x)),
        places().fold(100.0, |high, x| (1.5 * x).max(high)),
    ];
    let mut pair = ChartPair::new(resolution, span);
    let mut table = Table::new([
        "run",
        resolution.label(),
        "amplitude kept",
        "in theory",
        "frequency ratio",
        "in theory",
    ]);

    for ((trace, measurement), &wave) in traces.iter().zip(&measurements).zip(&waves) {
        let (spec, scheme) = (trace.spec, trace.spec.time.scheme);
        pair.add_theory(trace.label, trace.colour, spec, scheme, wave);
        let Some(measurement) = measurement else {
            pair.charts[0].remark(why_unmeasured(spec));
            continue;
        };
        let (x, seen) = (resolution.of(spec, wave), measurement.measured);
        pair.add(|part| {
            Series::measurement(
                format!("{}: measured", trace.label),
                trace.colour,
                [x, part(seen)],
            )
        });
        let theory = Dispersion::on_grid(spec, scheme, wave, spec.dt());
        let figures = [
            seen.amplitude_kept,
            theory.amplitude_kept,
            seen.frequency_ratio,
            theory.frequency_ratio,
        ];
        table.rows.push(
            [trace.label.to_owned(), number(x)]
                .into_iter()
                .chain(figures.map(|f| significant(f, 5)))
                .collect(),
        );
    }
    if let Some((trace, &wave)) = traces.first().zip(waves.first()) {
        let absent = Scheme::ALL
            .into_iter()
            .filter(|&scheme| traces.iter().all(|trace| trace.spec.time.scheme != scheme));
        let free_colours =
            (0..).filter(|&colour| traces.iter().all(|trace| trace.colour != colour));
        for (scheme, colour) in absent.zip(free_colours) {
            pair.add_theory(scheme.name(), colour, trace.spec, scheme, wave);
        }
    }
    let [mut amplitude, frequency] = pair.charts;
    amplitude.remark(
        "Solid curves are the theory on the present grid, and dotted ones the error in time alone.",
    );
    if traces
        .iter()
        .any(|trace| trace.spec.solver.method.is_integral())
    {
        amplitude.remark("The integral solver's error in space has no closed form, so its curve leaves that out.");
    }
    amplitude.table = Some(table).filter(|table| !table.rows.is_empty());
    [amplitude, frequency]
}

/// The charts of dissipation and dispersion, which get the same series.
struct ChartPair {
    charts: [Chart; 2],
    resolution: Resolution,
    span: [f64; 2],
}

impl ChartPair {
    fn new(resolution: Resolution, span: [f64; 2]) -> Self {
        let x = ChartAxis::logarithmic(resolution.label()).spanning(span[0], span[1]);
        let charts = [
            Chart::new(
                "Dissipation",
                x.clone(),
                ChartAxis::linear("amplitude kept per period").spanning(0.0, 1.1),
            ),
            Chart::new(
                "Dispersion",
                x,
                ChartAxis::linear("frequency / true frequency").spanning(0.3, 1.2),
            ),
        ];
        Self {
            charts,
            resolution,
            span,
        }
    }

    fn add(&mut self, series: impl Fn(fn(Dispersion) -> f64) -> Series) {
        self.charts[0]
            .series
            .push(series(|result| result.amplitude_kept));
        self.charts[1]
            .series
            .push(series(|result| result.frequency_ratio));
    }

    fn add_theory(&mut self, name: &str, colour: usize, spec: &Spec, scheme: Scheme, wave: Wave) {
        let present = self.resolution.of(spec, wave);
        let [low, high] = self.span;
        let places = (0..=CURVE_INTERVALS)
            .map(|k| low * (high / low).powf(f64::from(k) / f64::from(CURVE_INTERVALS)));
        let on_grid: Vec<(f64, Dispersion)> = places
            .map(|x| match self.resolution {
                Resolution::StepsPerPeriod => (
                    x,
                    Dispersion::on_grid(spec, scheme, wave, spec.dt() * present / x),
                ),
                Resolution::CellsPerWavelength => {
                    let wave = Wave {
                        wavenumbers: wave.wavenumbers * present / x,
                    };
                    (x, Dispersion::on_grid(spec, scheme, wave, spec.dt()))
                }
            })
            .collect();
        let in_time: Vec<_> = on_grid
            .iter()
            .map(|&(x, result)| (x, Dispersion::in_time(scheme, result.steps_per_period)))
            .collect();
        for (curve, name, line) in [
            (on_grid, name.to_owned(), Line::Solid),
            (in_time, format!("{name}: time alone"), Line::Dotted),
        ] {
            // An unstable wave has no frequency worth drawing.
            let stable = || {
                curve
                    .iter()
                    .filter(|(_, result)| result.amplitude_kept < 1.0 + 1e-6)
            };
            self.add(|part| {
                Series::reference(
                    &name,
                    stable().map(|&(x, result)| [x, part(result)]).collect(),
                )
                .smooth(line)
                .coloured(colour)
            });
        }
    }
}

/// The wave to draw the grid's curve for, before or without a measurement.
pub(super) fn likely_wave(spec: &Spec) -> Wave {
    let lengthwise = || {
        let axis = (0..3)
            .max_by_key(|&axis| spec.domain.cells[axis])
            .unwrap_or(0);
        let wavelength = spec
            .view
            .period
            .map_or(spec.domain.size[axis], |period| period / spec.epsilon);
        let resolved =
            wavelength.max(NYQUIST * spec.domain.size[axis] / spec.domain.cells[axis] as f64);
        Wave {
            wavenumbers: Vector::ith(axis, std::f64::consts::TAU / resolved),
        }
    };
    Wave::initial(spec)
        .or_else(|| box_modes(spec, 1).pop())
        .unwrap_or_else(lengthwise)
}

fn why_unmeasured(spec: &Spec) -> &'static str {
    if !has_free_waves(spec) {
        "A measured point needs a free wave: Maxwell's model in an empty box without absorbing walls or patches."
    } else if spec.probes.is_empty() {
        "A measured point needs a probe."
    } else {
        "A measured point needs a mode of the box to ring freely at a probe for a dozen steps."
    }
}
