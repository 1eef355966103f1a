//! `moltscope run`.

use std::{path::PathBuf, time::Duration};

use clap::Args;

use super::{source::Source, terminal};
use crate::{
    analysis::{self, Resonance},
    error::Result,
    export,
    field::Field,
    figure::{self, Table, number, significant},
    progress::Progress,
    scenario::Scenario,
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
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Find the frequency, decay and Q of each resonance at the probes
    #[arg(long)]
    resonances: bool,
}

impl Run {
    pub(super) fn execute(self) -> Result<()> {
        let run = self.source.with_single_run(|scenario| {
            terminal::with_bar(|progress| self.measure(scenario, progress))
        })?;
        terminal::warn_all(run.warnings());
        let printed = terminal::print(&if self.json {
            export::summary_json(&run)
        } else {
            summary(&run)
        });
        if let Some(folder) = &self.out {
            terminal::with_bar(|progress| export::write_results(&run, folder, progress))?;
        }
        printed
    }

    fn measure(&self, scenario: &Scenario, progress: &Progress) -> Result<analysis::Run> {
        // A folder that cannot be written should not cost a whole run.
        if let Some(folder) = &self.out {
            export::ensure_folder(folder)?;
        }
        let mut run = analysis::run(scenario, progress)?;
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
        significant(reading.time, 5),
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
    let (mean, most) = (number(run.mean_iterations()), run.most_iterations());
    (most > 0).then(|| format!("Boundary solves: {mean} iterations on average, {most} at most"))
}

fn energy(run: &analysis::Run) -> Option<String> {
    let balance = run.energy();
    let (first, last) = (balance.first()?, balance.last()?);
    let [start, end, supplied, absorbed, lost] = [
        first.stored,
        last.stored,
        last.supplied,
        last.absorbed,
        last.lost,
    ]
    .map(|energy| significant(energy, 4));
    Some(format!(
        "Energy: from {start} to {end}; supplied {supplied}, absorbed {absorbed}, lost by the scheme {lost}"
    ))
}

fn errors(run: &analysis::Run) -> Option<String> {
    let errors = run.errors();
    let largest = errors.iter().map(|error| error.l1).reduce(f64::max)?;
    let shown = errors
        .iter()
        .filter(|error| error.l1 >= ROUND_OFF * largest);
    let shown: Vec<String> = shown
        .map(|error| format!("{} {:.3e}", error.field, error.l1))
        .collect();
    Some(format!("Largest L1 errors: {}", shown.join(", ")))
}

fn probes(run: &analysis::Run) -> Option<String> {
    let simulation = run.simulation();
    let fields = || Field::primary().skip(3);
    let mut table = Table::new(
        ["probe".to_owned()]
            .into_iter()
            .chain(fields().map(Field::label)),
    );
    for (probe, reading) in simulation
        .spec()
        .probes
        .iter()
        .zip(&simulation.reading().probes)
    {
        let values = fields().map(|field| {
            reading
                .get(field)
                .map_or(String::new(), |value| significant(value, 4))
        });
        table
            .rows
            .push([probe.name.clone()].into_iter().chain(values).collect());
    }
    (!table.rows.is_empty()).then(|| format!("\nProbes at the end\n{table}"))
}

fn resonances(found: &[Resonance]) -> String {
    if found.is_empty() {
        return "\nNo resonances were found.".to_owned();
    }
    let mut table = Table::new(["probe", "field", "frequency", "decay", "Q", "amplitude"]);
    table.rows.extend(found.iter().map(|line| {
        let figures = [
            significant(line.frequency, 5),
            number(line.decay),
            number(line.q()),
            number(line.amplitude),
        ];
        [line.probe.clone(), line.field.label()]
            .into_iter()
            .chain(figures)
            .collect()
    }));
    format!("\nResonances\n{table}")
}
