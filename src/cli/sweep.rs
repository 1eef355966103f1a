//! `moltscope sweep`.

use clap::Args;

use super::{source::Source, terminal};
use crate::{
    analysis::{self, Measure},
    export,
    figure::{self, Subject, SweepRow},
    scenario::Sweep,
    support::error::Result,
};

#[derive(Args)]
pub(super) struct SweepCommand {
    #[command(flatten)]
    source: Source,
    /// The key and its values, as in time.cfl=1,2,4 or constants.gap=0.2,0.3
    #[arg(long, value_name = "KEY=A,B,C", value_parser = str::parse::<Sweep>)]
    over: Sweep,
    /// Print a JSON list, with each value and what `run --json` gives for it
    #[arg(long)]
    json: bool,
    /// Add each run's far field
    #[arg(long)]
    pattern: bool,
}

impl SweepCommand {
    pub(super) fn execute(self) -> Result<()> {
        let (rows, entries): (Vec<_>, Vec<_>) = self
            .source
            .with_single_run(|scenario| {
                let (field, mut values) =
                    (Subject::of(scenario.spec()).field, self.over.values.iter());
                let measure = Measure {
                    walls: self.json,
                    pattern: self.pattern,
                    fields: Vec::from_iter((!self.json).then_some(field)),
                };
                let take = |run| {
                    (
                        SweepRow::new(&run, field),
                        values
                            .next()
                            .filter(|_| self.json)
                            .map(|value| export::sweep_entry(value, &run)),
                    )
                };
                terminal::with_bar(|progress| {
                    analysis::sweep(
                        scenario,
                        &self.over.key,
                        &self.over.values,
                        &measure,
                        progress,
                        take,
                    )
                })
            })?
            .into_iter()
            .unzip();
        terminal::warn_all(&figure::sweep_warnings(&self.over, &rows));
        let json = self.json.then(|| {
            format!(
                "[{}]",
                Vec::from_iter(entries.into_iter().flatten()).join(",")
            )
        });
        terminal::print_study(
            json,
            figure::sweep_table(&self.over, &rows).to_string(),
            &[],
        )
    }
}
