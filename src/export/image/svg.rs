//! A canvas as SVG. Lines and text stay what they are, and a field is an embedded PNG.

use std::io::{self, Write};

use base64::{Engine, prelude::BASE64_STANDARD};
use quick_xml::escape::escape;

use super::canvas::{Anchor, Canvas, Image, Shape, Text};
use crate::figure::Rgb;

/// How each of these files starts.
pub(in crate::export) const SVG_START: &str =
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?><!-- moltscope -->\n<svg ";

fn hex([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(super) fn write_svg(canvas: &Canvas, out: &mut dyn Write) -> io::Result<()> {
    let ([width, height], [across, down]) = (canvas.size(), canvas.extent);
    writeln!(
        out,
        r#"{SVG_START}xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {across} {down}" font-family="DejaVu Sans, Verdana, sans-serif" stroke-linejoin="round" xml:space="preserve">
<rect width="{across}" height="{down}" fill="white"/>"#
    )?;
    for shape in &canvas.shapes {
        match shape {
            Shape::Stroke(positions, pen) => {
                let points =
                    Vec::from_iter(positions.iter().map(|[x, y]| format!("{x:.2},{y:.2}")))
                        .join(" ");
                let dashes = match pen.dashes()[..] {
                    [dash, gap] => format!(r#" stroke-dasharray="{dash} {gap}""#),
                    _ => String::new(),
                };
                let (colour, width, cap) = (
                    hex(pen.colour),
                    pen.width,
                    if pen.has_round_ends() {
                        "round"
                    } else {
                        "butt"
                    },
                );
                writeln!(
                    out,
                    r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="{cap}"{dashes}/>"#
                )?;
            }
            Shape::Disc {
                at: [x, y],
                radius,
                colour,
            } => {
                writeln!(
                    out,
                    r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius}" fill="{}"/>"#,
                    hex(*colour)
                )?;
            }
            Shape::Image(image) => write_image(image, out)?,
            Shape::Text(text) => write_text(text, out)?,
        }
    }
    writeln!(out, "</svg>")
}

fn write_image(
    Image {
        area,
        shape: [columns, rows],
        pixels,
    }: &Image,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, *columns as u32, *rows as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder
        .write_header()?
        .write_image_data(pixels.as_flattened())?;
    writeln!(
        out,
        r#"<image x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}" preserveAspectRatio="none" xlink:href="data:image/png;base64,{}"/>"#,
        area.left,
        area.top,
        area.width,
        area.height,
        BASE64_STANDARD.encode(bytes),
    )
}

fn write_text(text: &Text, out: &mut dyn Write) -> io::Result<()> {
    let ([x, y], style) = (text.at, text.style);
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let optional = [
        style.bold.then(|| r#" font-weight="bold""#.to_owned()),
        text.is_upright
            .then(|| format!(r#" transform="rotate(-90 {x:.2} {y:.2})""#)),
        text.has_rim.then(|| {
            format!(
                r#" stroke="white" stroke-width="{}" paint-order="stroke""#,
                2.0 * Text::RIM
            )
        }),
    ];
    writeln!(
        out,
        r#"<text x="{x:.2}" y="{:.2}" font-size="{:.2}" fill="{}" text-anchor="{anchor}"{}>{}</text>"#,
        y + text.origin()[1],
        style.em(),
        hex(style.colour),
        String::from_iter(optional.into_iter().flatten()),
        escape(&text.text),
    )
}
