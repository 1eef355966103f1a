//! `moltscope render`.

use std::path::PathBuf;

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};

use super::{list_item, source::Source, terminal};
use crate::{
    error::Result,
    export::{self, Picture},
    scenario::{PlotKind, Word},
};

#[derive(Args)]
#[command(
    after_help = "The field and the plane are the scenario's: --set view.field=Bz --set view.slice=x --set view.at=0.5"
)]
pub(super) struct Render {
    #[command(flatten)]
    source: Source,
    /// A .png of the slice at the end time, or a .gif of the run; for a plot, .png or .csv
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Draw a sheet of slices, at these times
    #[arg(long, value_name = "T,T,...", value_delimiter = ',', value_parser = list_item::<f64>)]
    #[arg(allow_hyphen_values = true, conflicts_with = "plot")]
    times: Option<Vec<f64>>,
    /// Draw curves instead of the slice
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = plot_kind())]
    plot: Option<PlotKind>,
}

fn plot_kind() -> impl TypedValueParser<Value = PlotKind> {
    PossibleValuesParser::new(PlotKind::WORDS.iter().map(|(word, _)| word))
        .try_map(|word| PlotKind::from_word(&word).ok_or("there is no such plot"))
}

impl Render {
    pub(super) fn execute(self) -> Result<()> {
        let picture = (self.times.map(Picture::Sheet))
            .or(self.plot.map(Picture::Plot))
            .unwrap_or(Picture::Slice);
        let warnings = self.source.with_scenario(|scenario| {
            terminal::with_bar(|progress| export::render(scenario, &picture, &self.out, progress))
        })?;
        terminal::warn_all(&warnings);
        Ok(())
    }
}
