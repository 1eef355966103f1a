//! A student's answers to a lesson, with each step's pictures, as one page of PDF or HTML.

use std::{
    io::{self, Write},
    path::Path,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use quick_xml::escape::escape;

use super::{
    Format,
    bitmap::Bitmap,
    canvas::{Anchor, Canvas},
    charts,
    page::MARGIN,
    text_style::{TextStyle, printable},
};
use crate::{
    figure::{PlotFigure, SliceFigure},
    support::{error::Result, platform::atomic},
};

pub(crate) struct AnsweredStep<'a> {
    pub title: String,
    pub paragraphs: Vec<String>,
    pub slices: Option<SliceFigure<'a>>,
    pub plot: Option<&'a PlotFigure>,
}

impl AnsweredStep<'_> {
    fn pictures(&self, zoom: f32) -> impl Iterator<Item = Canvas> {
        let slices = self.slices.iter().map(move |it| it.draw(zoom));
        slices.chain(self.plot.map(|it| charts::draw(it, None, zoom)))
    }
}

pub(crate) fn save_answers(title: &str, steps: &[AnsweredStep<'_>], path: &Path) -> Result<()> {
    let format = Format::of(path, "a page of answers", &[Format::Pdf, Format::Html])?;
    atomic::write(path, |out| match format {
        Format::Html => write_html(title, steps, out),
        _ => format.write(&page(title, steps), out),
    })
}

fn page(title: &str, steps: &[AnsweredStep<'_>]) -> Canvas {
    const WIDTH: f32 = 1600.0;
    /// A canvas has at most this many pixels along a side.
    const LONGEST: f32 = 16_000.0;
    let stacked = |zoom: f32| {
        let text = |words: &str, style: TextStyle, above: f32| {
            let lines = style.wrapped(words.split_whitespace(), " ", WIDTH - 2.0 * MARGIN);
            let mut canvas = Canvas::new(
                WIDTH,
                above + lines.len() as f32 * style.line_height(),
                zoom,
            );
            canvas.lines(&lines, [MARGIN, above], Anchor::Start, style);
            canvas
        };
        let parts = steps.iter().flat_map(|step| {
            let paragraphs = step
                .paragraphs
                .iter()
                .map(|it| text(it, TextStyle::BODY, 12.0));
            [text(&step.title, TextStyle::TITLE, 60.0)]
                .into_iter()
                .chain(paragraphs)
                .chain(step.pictures(zoom))
        });
        parts.fold(
            text(
                title,
                TextStyle {
                    size: 52.0,
                    ..TextStyle::TITLE
                },
                MARGIN,
            ),
            Canvas::above,
        )
    };
    stacked((LONGEST / stacked(0.02).extent[1]).min(0.6))
}

fn write_html(title: &str, steps: &[AnsweredStep<'_>], out: &mut dyn Write) -> io::Result<()> {
    let text = |words: &str| escape(printable(words).collect::<String>()).into_owned();
    writeln!(
        out,
        "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>{0}</title>\n\
         <style>body {{ font-family: sans-serif; max-width: 50em; margin: auto }} img {{ max-width: 100% }}</style>\n<h1>{0}</h1>",
        text(title)
    )?;
    for step in steps {
        writeln!(out, "<h2>{}</h2>", text(&step.title))?;
        for paragraph in &step.paragraphs {
            writeln!(out, "<p>{}</p>", text(paragraph))?;
        }
        for picture in step.pictures(0.6) {
            let mut png = Vec::new();
            Bitmap::of(&picture).write_png(&mut png)?;
            writeln!(
                out,
                "<img alt=\"{}\" src=\"data:image/png;base64,{}\">",
                text(&step.title),
                BASE64_STANDARD.encode(png)
            )?;
        }
    }
    Ok(())
}
