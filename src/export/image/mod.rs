//! Figures as PNG, GIF, SVG and PDF, drawn on the CPU.

mod animation;
mod answers;
mod bitmap;
mod canvas;
mod charts;
mod comparison;
mod heading;
mod page;
mod pane;
mod pdf;
mod render;
mod slices;
mod svg;
mod table;
mod text_style;
mod thumbnail;

use std::{
    io::{self, Write},
    path::Path,
};

pub(crate) use answers::{AnsweredStep, save_answers};
use canvas::Canvas;
pub(super) use pdf::PDF_MARK;
pub(crate) use render::{Picture, render};
pub(super) use svg::SVG_START;

use super::data::write_charts;
use crate::{
    figure::{PlotFigure, SliceFigure},
    support::{
        error::{Diagnostic, Result},
        platform::{atomic, files},
    },
};

/// A picture's width and height in pixels; `None` for its own.
pub(crate) type Size = Option<[u32; 2]>;

/// Saves a plot as a picture, or as `.csv`.
pub(crate) fn save_plot(figure: &PlotFigure, size: Size, path: &Path) -> Result<()> {
    let page = || Canvas::fitted(size, 1.0, |zoom| charts::draw(figure, size, zoom));
    match Format::of(path, "a plot", Format::OF_PLOT)? {
        Format::Csv => atomic::write(path, |out| write_charts(out, &figure.charts)),
        format => atomic::write(path, |out| format.write(&page(), out)),
    }
}

pub(crate) fn save_slices(figure: &SliceFigure<'_>, size: Size, path: &Path) -> Result<()> {
    let format = Format::of(path, "a picture", Format::STILL)?;
    atomic::write(path, |out| {
        format.write(&Canvas::fitted(size, 1.0, |zoom| figure.draw(zoom)), out)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Png,
    Svg,
    Pdf,
    Gif,
    Csv,
    Html,
}

impl Format {
    const STILL: &[Self] = &[Self::Png, Self::Svg, Self::Pdf];
    const OF_PLOT: &[Self] = &[Self::Png, Self::Svg, Self::Pdf, Self::Csv];
    const OF_RUN: &[Self] = &[Self::Png, Self::Svg, Self::Pdf, Self::Gif];

    /// For a still picture.
    fn write(self, canvas: &Canvas, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Svg => svg::write_svg(canvas, out),
            Self::Pdf => pdf::write_pdf(canvas, out),
            _ => bitmap::Bitmap::of(canvas).write_png(out),
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Svg => "svg",
            Self::Pdf => "pdf",
            Self::Gif => "gif",
            Self::Csv => "csv",
            Self::Html => "html",
        }
    }

    /// The format that the path's extension names, if `what` can be saved in it.
    fn of(path: &Path, what: &str, allowed: &[Self]) -> Result<Self> {
        let named = |format: &Self| files::has_ending(path, format.extension());
        allowed.iter().copied().find(named).ok_or_else(|| {
            let endings: Vec<_> = allowed
                .iter()
                .map(|format| format!(".{}", format.extension()))
                .collect();
            let help = format!(
                "end the name in {}",
                crate::support::spelling::joined(&endings, "or")
            );
            Diagnostic::new(format!("{what} cannot be saved as {}", path.display()))
                .with_help(help)
                .into()
        })
    }
}
