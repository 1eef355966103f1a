//! `moltscope run`.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use clap::Args;

use super::{
    arguments::{self, List},
    outputs::{Output, Overwrite},
    source::{Source, data_ending},
    terminal,
};
use crate::{
    analysis::{self, Measure, Resonance},
    export,
    export::FieldSeries,
    field::{Field, Quantity},
    figure::{self, Table, Trace},
    formula::units::Dimension,
    scenario::{Boundary, Scenario},
    support::{
        error::{Error, Result},
        numbers::{number, significant},
        platform::{files, pool},
        progress::Progress,
    },
};

/// Errors this far below the largest are round-off, and are left out of the summary.
const ROUND_OFF: f64 = 1e-10;

#[derive(Args)]
pub(super) struct Run {
    #[command(flatten)]
    source: Source,
    /// Print JSON, with the series and the probes at every step, instead of the summary
    #[arg(long)]
    json: bool,
    /// Write the scenario, the summary, the probes and the final fields into this folder
    #[arg(long, value_name = "DIR", value_parser = arguments::path())]
    out: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    /// Find the frequency, decay and Q of each resonance at the probes
    #[arg(long)]
    resonances: bool,
    /// Add the reflection meter's readings to the summary; --json and --out always have them
    #[arg(long)]
    walls: bool,
    /// Record these fields at the probes too, as in rho,divB,Jz,Sx,psi,Ax
    #[arg(long, value_name = "F,F,...", value_parser = arguments::fields)]
    fields: Vec<List<Field>>,
    /// Add the far field of what radiates or scatters; it needs open walls all round
    #[arg(long)]
    pattern: bool,
    /// With --out: also write the fields at this interval of time, and a fields.pvd that ParaView plays
    #[arg(long, value_name = "DT", requires = "out", allow_hyphen_values = true)]
    every: Option<String>,
}

impl Run {
    pub(super) fn execute(self) -> Result<()> {
        let run = self.source.with_single_run(|scenario| {
            terminal::with_bar(|progress| pool::enter(true, || self.measure(scenario, progress)))
        })?;
        terminal::warn_all(run.warnings());
        let printed = terminal::print(&if self.json {
            export::summary_json(&run)
        } else {
            summary(&run)
        });
        if let Some(folder) = &self.out {
            // A file may have been made or edited during a long run.
            self.check_folder(run.simulation().scenario(), folder)?;
            terminal::with_bar(|progress| export::write_results(&run, folder, progress))?;
        }
        printed
    }

    fn check_folder(&self, scenario: &Scenario, folder: &Path) -> Result<()> {
        let at_risk = export::results_at_risk(scenario, folder).into_iter();
        let outputs: Vec<_> = at_risk
            .map(|(path, is_foreign)| Output { path, is_foreign })
            .collect();
        self.overwrite
            .check(&outputs, &self.source.inputs(scenario))
    }

    fn series(&self, scenario: &Scenario) -> Result<Option<FieldSeries>> {
        let Some((text, folder)) = self.every.as_ref().zip(self.out.as_ref()) else {
            return Ok(None);
        };
        let (spec, bad) = (scenario.spec(), || {
            Error::input(format!(
                "--every takes one positive time, such as 0.1, and not {text:?}"
            ))
        });
        let interval = scenario
            .number(text)
            .filter(|it| *it > 0.0 && it.is_finite())
            .ok_or_else(bad)?;
        if interval < spec.dt() * (1.0 - 1e-9) {
            terminal::say(
                "note",
                format!(
                    "--every is shorter than the step of {}, so every step is written",
                    number(spec.dt())
                ),
            );
        }
        let series = FieldSeries::new(spec, folder, interval);
        let outputs = series
            .at_risk(spec)
            .into_iter()
            .map(|(path, is_foreign)| Output { path, is_foreign });
        self.overwrite
            .check(&Vec::from_iter(outputs), &self.source.inputs(scenario))?;
        Ok(Some(series))
    }

    fn measure(&self, scenario: &Scenario, progress: &Progress) -> Result<analysis::Run> {
        let mut series = self.series(scenario)?;
        // A folder that cannot be written should not cost a whole run.
        if let Some(folder) = &self.out {
            if let Some(ending) = data_ending(folder).filter(|_| !files::exists(folder)) {
                let note = format!(
                    "--out names a folder, so {} will be one, and no .{ending} file",
                    folder.display()
                );
                terminal::say("note", note);
            }
            export::ensure_folder(folder)?;
            self.check_folder(scenario, folder)?;
        }
        let measure = Measure {
            pattern: self.pattern,
            walls: self.walls || self.json || self.out.is_some(),
            fields: List::joined(&self.fields).unwrap_or_default(),
        };
        let run = analysis::run_watched(scenario, &measure, progress, |now| {
            series.iter_mut().try_for_each(|it| it.follow(now))
        });
        // The frames up to a failure are often the ones that are wanted.
        let listed = series.map_or(Ok(()), FieldSeries::finish);
        let mut run = run.and_then(|run| listed.map(|()| run))?;
        if self.resonances {
            run.find_resonances(progress)?;
        }
        Ok(run)
    }
}

fn summary(run: &analysis::Run) -> String {
    let spec = run.simulation().spec();
    let lines = [
        Some(spec.title.clone()).filter(|title| !title.is_empty()),
        Some(figure::settings(spec).join(", ")),
        Some(steps(run)),
        iterations(run),
        energy(run),
        errors(run),
        probes(run),
        fluxes(run),
        patterns(run),
        walls(run),
        run.resonances().map(resonances),
    ];
    lines
        .into_iter()
        .flatten()
        .map(|line| line.trim_end().to_owned() + "\n")
        .collect()
}

fn steps(run: &analysis::Run) -> String {
    let (simulation, reading) = (run.simulation(), run.simulation().reading());
    format!(
        "{} step{} of δt = {} to t = {}, in {} after {} of set-up",
        reading.step,
        if reading.step == 1 { "" } else { "s" },
        significant(simulation.dt(), 5),
        simulation.spec().read_out(Dimension::Time, reading.time, 5),
        duration(run.stepping_time()),
        duration(run.setup_time()),
    )
}

fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds if seconds < 1.0 => format!("{} ms", number(1e3 * seconds)),
        seconds => format!("{} s", number(seconds)),
    }
}

fn iterations(run: &analysis::Run) -> Option<String> {
    let (mean, max) = (number(run.mean_iterations()), run.most_iterations());
    (max > 0).then(|| format!("Solves: {mean} iterations on average, {max} at most"))
}

fn energy(run: &analysis::Run) -> Option<String> {
    let balance = run.energy();
    let (first, last) = (balance.first()?, balance.last()?);
    let [start, end, supplied, absorbed, heat, lost] = [
        first.stored,
        last.stored,
        last.supplied,
        last.absorbed,
        last.heat,
        last.lost,
    ]
    .map(|energy| significant(energy, 4));
    let heat = if last.heat == 0.0 {
        String::new()
    } else {
        format!(" heat {heat},")
    };
    Some(format!(
        "Energy: from {start} to {end}; supplied {supplied}, absorbed {absorbed},{heat} lost by the scheme {lost}"
    ))
}

fn errors(run: &analysis::Run) -> Option<String> {
    let errors = run.errors();
    let largest = errors
        .iter()
        .map(|error| error.l1)
        .reduce(f64::max)?
        .min(f64::MAX);
    let shown = errors
        .iter()
        .filter(|error| error.l1 >= ROUND_OFF * largest || error.l1.is_nan());
    let shown: Vec<String> = shown
        .map(|error| format!("{} {:.3e}", error.field, error.l1))
        .collect();
    Some(format!("Largest L1 errors: {}", shown.join(", ")))
}

fn fluxes(run: &analysis::Run) -> Option<String> {
    let (spec, all) = (run.simulation().spec(), run.fluxes());
    let mut table = Table::new([""].into_iter().chain(all.iter().map(|it| &*it.name)));
    let mut row = |heading: String, value: &dyn Fn(&analysis::FluxReading) -> f64| {
        table.rows.push(
            [heading]
                .into_iter()
                .chain(all.iter().map(|it| significant(value(it), 4)))
                .collect(),
        );
    };
    row("energy".to_owned(), &|it| it.energy);
    for (number, &[frequency, _]) in all.first()?.spectrum.iter().enumerate() {
        row(
            format!("at {}", spec.read_out(Dimension::Frequency, frequency, 4)),
            &|it| it.spectrum.get(number).map_or(f64::NAN, |it| it[1]),
        );
    }
    Some(format!(
        "\nFlux: the energy, and by frequency the mean power for a unit drive\n{table}"
    ))
}

fn patterns(run: &analysis::Run) -> Option<String> {
    let (spec, all) = (run.simulation().spec(), run.patterns()?);
    let section = all.first()?.cross_section.map(|_| "cross-section");
    let mut table = Table::new(
        ["frequency", "peak directivity", "power"]
            .into_iter()
            .chain(section),
    );
    for pattern in all {
        let values = [pattern.peak_directivity, pattern.power]
            .into_iter()
            .chain(pattern.cross_section);
        let frequency = spec.read_out(Dimension::Frequency, pattern.frequency, 4);
        table.rows.push(
            [frequency]
                .into_iter()
                .chain(values.map(|it| significant(it, 4)))
                .collect(),
        );
    }
    Some(format!("\nFar field, for a unit drive\n{table}"))
}

fn probes(run: &analysis::Run) -> Option<String> {
    let last = run.record().samples().back()?;
    let fields = || {
        run.fields()
            .iter()
            .filter(|field| field.quantity() != Quantity::W)
    };
    let labels = fields().map(|field| field.label());
    let mut table = Table::new(["probe".to_owned()].into_iter().chain(labels));
    for (index, probe) in run.simulation().spec().probes.iter().enumerate() {
        let values =
            fields().map(|&field| significant(last.at_probe(index, field).unwrap_or(f64::NAN), 4));
        table
            .rows
            .push([probe.name.clone()].into_iter().chain(values).collect());
    }
    (!table.rows.is_empty()).then(|| format!("\nProbes at the end\n{table}"))
}

fn walls(run: &analysis::Run) -> Option<String> {
    let (spec, record) = (run.simulation().spec(), run.record());
    let trace = run.has_walls().then_some(Trace {
        label: "",
        colour: 0,
        spec,
        record,
    })?;
    let table = figure::meter_table(&[trace]);
    let absorbing = Boundary::all(spec).filter(|boundary| boundary.absorbs(spec));
    let notes = absorbing.filter_map(|boundary| {
        let reading = record.reflection(spec, boundary);
        let why = reading.map_or_else(|why| Some(why.to_string()), |reading| reading.doubt)?;
        Some(format!("{}: {why}\n", boundary.name()))
    });
    (!table.rows.is_empty())
        .then(|| format!("\nAbsorbing walls\n{table}{}", String::from_iter(notes)))
}

fn resonances(found: &[Resonance]) -> String {
    if found.is_empty() {
        return "\nNo resonances were found.".to_owned();
    }
    let header = figure::RESONANCE_COLUMNS
        .into_iter()
        .chain(["probe", "field"]);
    let mut table = Table::new(header);
    for line in Resonance::one_per_mode(found) {
        let place = [line.probe.clone(), line.field.label()];
        table.rows.push(
            figure::resonance_cells(line)
                .into_iter()
                .chain(place)
                .collect(),
        );
    }
    format!(
        "\nResonances, each where it is strongest; the uncertainty is the fit's, not the grid's\n{table}"
    )
}
