//! A scenario run to its end, and what can be measured on it.

use std::{fmt, time::Duration};

use super::{
    Dispersion, EnergyBalance, Extras, FluxReading, Pattern, Record, Resonance, Ringing, Sample,
    Spectrum, dispersion::measure_dispersion, far_field_fault, instruments, run_warnings,
};
use crate::{
    field::Field,
    geometry::Point,
    scenario::{Scenario, Spec},
    simulation::{FieldError, Reading, Simulation},
    support::{
        error::{Diagnostic, Error, Result},
        numbers::number,
        platform::{Instant, can_reserve},
        progress::Progress,
    },
};

/// A finished run.
pub struct Run {
    simulation: Simulation,
    record: Record,
    setup: Duration,
    stepping: Duration,
    warnings: Vec<String>,
    resonances: Option<Vec<Resonance>>,
    /// What was recorded at the probes.
    fields: Vec<Field>,
    has_walls: bool,
    fluxes: Vec<FluxReading>,
    patterns: Option<Vec<Pattern>>,
}

/// What to record beyond the readings and the errors. Each costs several passes over the box a step.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measure {
    /// The power, the residual and the reflection of each wall and patch, for the summary.
    pub walls: bool,
    /// Fields to have at the probes besides w, E and B, such as ρ or div B.
    pub fields: Vec<Field>,
    /// The far field of what radiates or scatters. It needs open walls all round.
    pub pattern: bool,
}

impl Measure {
    pub(super) fn extras(&self) -> Extras {
        Extras {
            errors: true,
            walls: self.walls,
            fluxes: true,
            pattern: self.pattern,
            ..Extras::default()
        }
    }

    pub(super) fn admit(&self, spec: &Spec) -> Result<()> {
        far_field_fault(spec)
            .filter(|_| self.pattern)
            .map_or(Ok(()), |fault| Err(fault.into()))
    }
}

/// Runs a scenario to `time.end`, recording every step. It runs the scenario itself, not its panes.
pub fn run(scenario: &Scenario, progress: &Progress) -> Result<Run, Error> {
    run_measuring(scenario, &Measure::default(), progress)
}

/// As [`run`], with more measurements.
pub fn run_measuring(
    scenario: &Scenario,
    measure: &Measure,
    progress: &Progress,
) -> Result<Run, Error> {
    run_watched(scenario, measure, progress, |_| Ok(()))
}

/// As [`run_measuring`]. `watch` sees the run at t = 0 and after each step.
pub(crate) fn run_watched(
    scenario: &Scenario,
    measure: &Measure,
    progress: &Progress,
    watch: impl FnMut(&Simulation) -> Result<()>,
) -> Result<Run> {
    measure.admit(scenario.spec())?;
    run_with(
        scenario,
        measure.extras(),
        &measure.fields,
        progress,
        |share| share,
        watch,
    )
}

/// `overall` turns the share of this run that is done into that of the whole work.
pub(super) fn run_with(
    scenario: &Scenario,
    extras: Extras,
    fields: &[Field],
    progress: &Progress,
    overall: impl Fn(f64) -> f64,
    mut watch: impl FnMut(&Simulation) -> Result<()>,
) -> Result<Run> {
    let spec = scenario.spec();
    ensure_recordable(spec, spec.steps() as f64)?;
    let bytes = instruments::bytes(spec, extras);
    if bytes > 100_000_000 && !can_reserve(bytes) {
        let message = format!(
            "the spectra would need {} GB of memory, which is not free",
            number(bytes as f64 / 1e9)
        );
        return Err(Diagnostic::new(message)
            .with_key("spectrum.points")
            .with_help("lower spectrum.points")
            .into());
    }
    let clock = Instant::now();
    let mut simulation = Simulation::with_progress(scenario, progress)?;
    let (setup, mut stepping) = (clock.elapsed(), Duration::ZERO);
    let mut record = Record::default();
    let mut recorded: Vec<Field> = Field::primary().collect();
    for &field in fields {
        simulation.value(field, [0.0; 3])?;
        if !recorded.contains(&field) {
            recorded.push(field);
        }
    }
    let sample = |simulation: &Simulation| {
        let mut sample = Sample::take(simulation, extras);
        (recorded.iter()).for_each(|&field| sample.watch(simulation, field));
        sample
    };
    record.push(sample(&simulation));
    watch(&simulation)?;
    for step in 0..spec.steps() {
        progress.report("stepping", overall(step as f64 / spec.steps() as f64))?;
        let clock = Instant::now();
        simulation.step()?;
        stepping += clock.elapsed();
        record.push(sample(&simulation));
        watch(&simulation)?;
    }
    progress.report("stepping", overall(1.0))?;
    let mut warnings = run_warnings(&simulation, &record);
    let fluxes = if extras.fluxes {
        record.fluxes(spec)
    } else {
        Vec::new()
    };
    // Without a drive or a [spectrum], nobody has asked for one.
    for flux in fluxes
        .iter()
        .filter(|_| !instruments::frequencies(&simulation).is_empty())
    {
        warnings.extend(
            flux.doubts
                .iter()
                .map(|doubt| format!("the flux {:?}: {doubt}", flux.name)),
        );
    }
    let patterns = extras.pattern.then(|| match record.patterns(spec) {
        Ok(found) => {
            warnings.extend(
                found
                    .doubts
                    .iter()
                    .map(|doubt| format!("the far field: {doubt}")),
            );
            (0..found.frequencies.len())
                .map(|number| found.pattern(number))
                .collect()
        }
        Err(why) => {
            warnings.push(format!("there is no far field, since {why}"));
            Vec::new()
        }
    });
    Ok(Run {
        fluxes,
        patterns,
        simulation,
        record,
        setup,
        stepping,
        warnings,
        resonances: None,
        fields: recorded,
        has_walls: extras.walls,
    })
}

/// Refuses a run whose record alone would exhaust the memory.
pub(crate) fn ensure_recordable(spec: &Spec, steps: f64) -> Result<()> {
    const MAX_BYTES: f64 = 1e9;
    /// The record grows by doubling, and its JSON is larger still.
    const HEADROOM: f64 = 4.0;
    let bytes = steps * Sample::bytes(spec) as f64;
    let shortage = match bytes {
        MAX_BYTES.. => format!("the limit is {} GB", MAX_BYTES / 1e9),
        1e7.. if !can_reserve((HEADROOM * bytes) as u64) => {
            "the system will not grant this process enough".to_owned()
        }
        _ => return Ok(()),
    };
    let message = format!(
        "this run takes {} steps, and its record would need {} GB of memory; {shortage}",
        number(steps),
        number(bytes / 1e9),
    );
    Err(Diagnostic::new(message)
        .with_key("time.end")
        .with_help("lower time.end, or take longer steps")
        .into())
}

impl fmt::Debug for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run")
            .field("reading", self.simulation.reading())
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}

impl Run {
    /// The run at its end, for reading fields.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// The reading at t = 0, then one a step.
    pub fn readings(&self) -> impl ExactSizeIterator<Item = &Reading> {
        self.record.samples().iter().map(|sample| &sample.reading)
    }

    /// The time that the set-up took.
    pub fn setup_time(&self) -> Duration {
        self.setup
    }

    /// The time that the steps took, without the measuring of errors.
    pub fn stepping_time(&self) -> Duration {
        self.stepping
    }

    /// The mean over the steps of [`Reading::iterations`].
    pub fn mean_iterations(&self) -> f64 {
        let total: f64 = self
            .readings()
            .skip(1)
            .map(|reading| f64::from(reading.iterations))
            .sum();
        total / (self.readings().len() - 1) as f64
    }

    /// The largest over the steps of [`Reading::iterations`].
    pub fn most_iterations(&self) -> u32 {
        self.readings()
            .skip(1)
            .map(|reading| reading.iterations)
            .max()
            .unwrap_or(0)
    }

    /// The warnings about the run and about what was measured on it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The largest L1 error over the steps of each component that `[exact]` gives.
    pub fn errors(&self) -> Vec<FieldError> {
        self.record.largest_errors()
    }

    /// A component's L1 error, as `[time, error]`. Empty if `[exact]` does not give it.
    pub fn error_series(&self, field: Field) -> Vec<[f64; 2]> {
        self.record.error_series(field)
    }

    /// The energy at each step, with the scheme's own loss apart.
    pub fn energy(&self) -> Vec<EnergyBalance> {
        self.record.energy().collect()
    }

    /// What each `[[flux]]` has measured.
    pub fn fluxes(&self) -> &[FluxReading] {
        &self.fluxes
    }

    /// The far field at each frequency; `None` unless [`Measure::pattern`] was set.
    pub fn patterns(&self) -> Option<&[Pattern]> {
        self.patterns.as_deref()
    }

    /// A field at a probe, as `[time, value]`.
    pub fn signal(&self, probe: &str, field: Field) -> Result<Vec<[f64; 2]>, Error> {
        let signal = self.record.signal(self.place(probe)?, field);
        if signal.is_empty() {
            return Err(Error::input(format!(
                "{} does not follow from w, E and B, and was not among the fields to measure",
                field.label()
            )));
        }
        Ok(signal)
    }

    /// The spectrum of a field at a probe, from the time at which the sources have died down.
    pub fn spectrum(&self, probe: &str, field: Field) -> Result<Spectrum, Error> {
        Ok(self.ringing().spectrum(&self.signal(probe, field)?))
    }

    /// Finds the resonances of E and B at every probe, which then join the summary.
    /// If they are in doubt, a warning says why.
    pub fn find_resonances(&mut self, progress: &Progress) -> Result<&[Resonance], Error> {
        if self.resonances.is_none() {
            let ringing = self.ringing();
            self.resonances =
                Some(ringing.all_resonances(self.simulation.spec(), &self.record, progress)?);
            self.warnings.extend(ringing.doubt);
        }
        Ok(self.resonances().unwrap_or_default())
    }

    /// What the run did to its main wave, measured at the probes. `None` unless it holds a free
    /// wave whose true frequency is known: a mode of a box without absorbing walls.
    pub fn dispersion(&self) -> Option<Dispersion> {
        Some(measure_dispersion(self.simulation.spec(), &self.record)?.measured)
    }

    /// `None` until [`Run::find_resonances`] has been called.
    pub(crate) fn resonances(&self) -> Option<&[Resonance]> {
        self.resonances.as_deref()
    }

    pub(crate) fn record(&self) -> &Record {
        &self.record
    }

    /// The fields that were recorded at the probes.
    pub(crate) fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// Whether the walls were measured.
    pub(crate) fn has_walls(&self) -> bool {
        self.has_walls
    }

    fn ringing(&self) -> Ringing {
        Ringing::of(self.simulation.spec(), &self.record)
    }

    fn place(&self, name: &str) -> Result<Point> {
        let probe = self
            .simulation
            .spec()
            .probes
            .iter()
            .find(|probe| probe.name == name);
        Ok(probe
            .ok_or_else(|| Error::input(format!("the scenario has no probe named {name:?}")))?
            .at)
    }
}
