//! `moltscope render`.

use std::path::PathBuf;

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};

use super::{
    arguments::{self, List},
    outputs::{Output, Overwrite},
    source::Source,
    terminal,
};
use crate::{
    export::{self, Picture},
    scenario::{PlotKind, Word},
    support::error::{Error, Result},
};

#[derive(Args)]
#[command(
    after_help = "The field and the plane are the scenario's: --set view.field=Bz --set view.slice=x --set view.at=0.5"
)]
pub(super) struct Render {
    #[command(flatten)]
    source: Source,
    /// A .png, .svg or .pdf of the slice at the end time, or a .gif of the run; for a plot also .csv
    #[arg(long, value_name = "FILE", value_parser = arguments::path())]
    out: PathBuf,
    #[command(flatten)]
    overwrite: Overwrite,
    /// Draw a montage of slices, at these times
    #[arg(long, value_name = "T,T,...", value_parser = arguments::numbers)]
    #[arg(allow_hyphen_values = true, conflicts_with = "plot")]
    times: Vec<List<f64>>,
    /// Draw curves instead of the slice, or in a .gif under it
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = plot_kind())]
    plot: Option<PlotKind>,
    /// With --plot probes: lay a CSV of times and values over the first probe, and show the difference
    #[arg(long, value_name = "FILE", value_parser = arguments::path(), requires = "plot")]
    reference: Option<PathBuf>,
    /// Draw the slice alone, without axes or text, as in 320 or 320x200; --times picks its one time
    #[arg(long, value_name = "PIXELS", value_parser = pixels, conflicts_with = "plot")]
    thumbnail: Option<[u32; 2]>,
    /// The picture's width and height, as in 1600x900
    #[arg(long, value_name = "PIXELS", value_parser = pixels, conflicts_with = "thumbnail")]
    size: Option<[u32; 2]>,
}

fn pixels(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text
        .trim()
        .split_once(['x', 'X', '×', ','])
        .or_else(|| text.trim().split_once(' '))
        .unwrap_or((text, text));
    let length = |text: &str| {
        text.trim()
            .parse()
            .ok()
            .filter(|pixels| (16..=4096).contains(pixels))
    };
    let size = length(width).zip(length(height));
    size.map(Into::into)
        .ok_or("write WIDTH or WIDTHxHEIGHT, each from 16 to 4096")
}

fn plot_kind() -> impl TypedValueParser<Value = PlotKind> {
    PossibleValuesParser::new(PlotKind::WORDS.iter().map(|(word, _)| word))
        .try_map(|word| PlotKind::from_word(&word).ok_or("there is no such plot"))
}

impl Render {
    pub(super) fn execute(self) -> Result<()> {
        let picture = self.picture()?;
        let warnings = self.source.with_scenario(|scenario| {
            let output = Output {
                path: self.out.clone(),
                is_foreign: export::is_foreign_to_render(&self.out),
            };
            let inputs = self
                .source
                .inputs(scenario)
                .into_iter()
                .chain(self.reference.clone());
            self.overwrite.check(&[output], &Vec::from_iter(inputs))?;
            terminal::with_bar(|progress| {
                export::render(scenario, &picture, self.size, &self.out, progress)
            })
        })?;
        terminal::warn_all(&warnings);
        Ok(())
    }

    fn picture(&self) -> Result<Picture> {
        Ok(
            match (
                self.plot,
                &self.reference,
                self.thumbnail,
                List::joined(&self.times).as_deref(),
            ) {
                (Some(PlotKind::Probes), Some(file), ..) => Picture::Reference(file.clone()),
                (_, Some(_), ..) => {
                    return Err(Error::input("--reference goes with --plot probes"));
                }
                (Some(kind), ..) => Picture::Plot(kind),
                (.., Some(_), Some([_, _, ..])) => {
                    return Err(Error::input(
                        "a thumbnail shows one time, so --times must give just one",
                    ));
                }
                (.., Some(size), times) => Picture::Thumbnail {
                    size,
                    time: times.and_then(|times| times.first().copied()),
                },
                (.., Some(times)) => Picture::Montage(times.to_vec()),
                _ => Picture::Slice,
            },
        )
    }
}
