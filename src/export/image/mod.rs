//! Figures as PNG and GIF, drawn on the CPU.

mod animation;
mod canvas;
mod comparison;
mod curves;
mod furniture;
mod heading;
mod pane;
mod picture;
mod plot;
mod render;
mod table;
mod thumbnail;
mod typeface;

use std::path::Path;

pub(crate) use picture::{PaneImage, SlicePicture};
pub(crate) use render::{Picture, render};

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
        return atomic::write(path, |out| super::data::write_charts(out, charts));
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
