//! Results as files. Each is written whole or not at all, and pictures need no graphics driver.

mod animation;
mod canvas;
mod comparison;
mod csv;
mod curves;
mod furniture;
mod heading;
mod json;
mod pane;
mod picture;
mod plot;
mod render;
mod results;
mod table;
mod thumbnail;
mod typeface;
mod volume;

use std::path::Path;

pub use json::summary_json;
pub(crate) use json::{convergence_json, limit_json};
pub(crate) use picture::{PaneImage, SlicePicture};
pub(crate) use render::{Picture, render};
pub(crate) use results::ensure_folder;
pub use results::write_results;

use crate::{
    figure::Chart,
    scenario::Spec,
    support::{
        error::{Diagnostic, Result},
        platform::atomic,
    },
};

/// Saves charts as `.png`, under the title and the settings of the runs behind them, or as `.csv`.
pub(crate) fn save_charts(charts: &[Chart], runs: &[&Spec], path: &Path) -> Result<()> {
    if Format::of(path, "a plot", &[Format::Png, Format::Csv])? == Format::Csv {
        return atomic::write(path, |out| csv::write_charts(out, charts));
    }
    let mut settings = furniture::shared_settings(runs.iter().copied());
    // A study varies the setting on its axis, and with ε also c·δt/h.
    let varied = |label: &str| charts.iter().any(|chart| chart.x.label == label);
    settings.retain(|setting| {
        let follows_epsilon = setting.starts_with(['ε']) || setting.starts_with("c·δt/h");
        !(varied("cells") && setting.ends_with("cells") || varied("ε = v/c") && follows_epsilon)
    });
    let canvas = plot::draw_charts(
        charts,
        runs.first().map_or("", |spec| &spec.title),
        &settings,
    );
    atomic::write(path, |out| canvas.write_png(out))
}

/// Saves slices that have already been read, as `.png`.
pub(crate) fn save_picture(picture: &SlicePicture<'_>, path: &Path) -> Result<()> {
    Format::of(path, "a picture", &[Format::Png])?;
    atomic::write(path, |out| picture.draw(1.0).write_png(out))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Png,
    Gif,
    Csv,
}

impl Format {
    fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Gif => "gif",
            Self::Csv => "csv",
        }
    }

    /// The format that the path's extension names, if `what` can be saved in it.
    fn of(path: &Path, what: &str, allowed: &[Self]) -> Result<Self> {
        let named = |format: &Self| {
            path.extension()
                .is_some_and(|given| given.eq_ignore_ascii_case(format.extension()))
        };
        allowed.iter().copied().find(named).ok_or_else(|| {
            let endings: Vec<_> = allowed
                .iter()
                .map(|format| format!(".{}", format.extension()))
                .collect();
            let help = format!("end the name in {}", endings.join(" or "));
            Diagnostic::new(format!("{what} cannot be saved as {}", path.display()))
                .with_help(help)
                .into()
        })
    }
}
