//! Figures as PNG and GIF, drawn on the CPU.

mod animation;
mod canvas;
mod charts;
mod comparison;
mod heading;
mod page;
mod pane;
mod render;
mod slices;
mod table;
mod text_style;
mod thumbnail;

use std::path::Path;

pub(crate) use render::{Picture, render};

use super::data::write_charts;
use crate::{
    figure::{PlotFigure, SliceFigure},
    support::{
        error::{Diagnostic, Result},
        platform::atomic,
    },
};

/// Saves a plot as `.png` or `.csv`.
pub(crate) fn save_plot(figure: &PlotFigure, path: &Path) -> Result<()> {
    if Format::of(path, "a plot", &[Format::Png, Format::Csv])? == Format::Csv {
        return atomic::write(path, |out| write_charts(out, &figure.charts));
    }
    atomic::write(path, |out| charts::draw(figure).write_png(out))
}

/// Saves slices as `.png`.
pub(crate) fn save_slices(figure: &SliceFigure<'_>, path: &Path) -> Result<()> {
    Format::of(path, "a picture", &[Format::Png])?;
    atomic::write(path, |out| figure.draw(1.0).write_png(out))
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
