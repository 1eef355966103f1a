//! Lines, shapes and text on a white page, drawn on the CPU.
//!
//! Coordinates run right and down from the top left, in units of one pixel at zoom 1.

use std::io::{self, Write};

use ab_glyph::{Font, ScaleFont};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform,
};

use super::text_style::{TextStyle, printable};
use crate::figure::{Line, Rgb};

pub(super) const WHITE: Rgb = [255; 3];
pub(super) const INK: Rgb = [28, 30, 36];
pub(super) const MUTED: Rgb = [92, 96, 106];

pub(super) type Position = [f32; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

impl Area {
    pub fn right(self) -> f32 {
        self.left + self.width
    }

    pub fn bottom(self) -> f32 {
        self.top + self.height
    }

    /// The position at shares of the width and the height, from the bottom left.
    pub fn at(self, [across, up]: [f64; 2]) -> Position {
        [
            self.left + self.width * across as f32,
            self.bottom() - self.height * up as f32,
        ]
    }

    pub fn outline(self) -> [Position; 5] {
        [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]].map(|corner| self.at(corner))
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    pub colour: Rgb,
    pub width: f32,
    pub line: Line,
}

impl Pen {
    pub const fn solid(colour: Rgb, width: f32) -> Self {
        Self {
            colour,
            width,
            line: Line::Solid,
        }
    }
}

/// Which point of a text stands at the given position: a share of its length, at mid-height.
#[derive(Clone, Copy, Debug)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Canvas {
    pixmap: Pixmap,
    zoom: f32,
}

impl Canvas {
    pub fn new(width: f32, height: f32, zoom: f32) -> Self {
        let [width, height] =
            [width, height].map(|length| (length * zoom).round().clamp(1.0, 16_384.0) as u32);
        let mut pixmap = Pixmap::new(width, height).expect("the size is in range");
        pixmap.fill(tiny_skia::Color::WHITE);
        Self { pixmap, zoom }
    }

    /// In pixels.
    pub fn size(&self) -> [u32; 2] {
        [self.pixmap.width(), self.pixmap.height()]
    }

    /// Row after row, from the top.
    pub fn pixels(&self) -> impl Iterator<Item = Rgb> + '_ {
        self.pixmap
            .data()
            .as_chunks::<4>()
            .0
            .iter()
            .map(|&[red, green, blue, _]| [red, green, blue])
    }

    pub fn write_png(&self, out: &mut dyn Write) -> io::Result<()> {
        let [width, height] = self.size();
        let mut encoder = png::Encoder::new(out, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.pixels().flatten().collect::<Vec<_>>())?;
        Ok(writer.finish()?)
    }

    pub fn stroke(&mut self, positions: &[Position], pen: Pen) {
        let (dashes, line_cap) = match pen.line {
            Line::None => return,
            Line::Solid => (vec![], LineCap::Round),
            Line::Dashed => (vec![2.0 * pen.width + 6.0, pen.width + 4.0], LineCap::Butt),
            Line::Dotted => (vec![0.1, 1.6 * pen.width + 2.5], LineCap::Round),
        };
        let mut path = PathBuilder::new();
        for (index, &[from, to]) in positions.array_windows().enumerate() {
            // A solid line is a chain of round-ended segments, so it has no joins that could overshoot.
            // Dashes have to run on from segment to segment.
            if index == 0 || dashes.is_empty() {
                path.move_to(from[0], from[1]);
            }
            path.line_to(to[0], to[1]);
        }
        let stroke = Stroke {
            width: pen.width,
            line_cap,
            line_join: LineJoin::Bevel,
            dash: StrokeDash::new(dashes, 0.0),
            ..Stroke::default()
        };
        if let Some(path) = path.finish() {
            self.pixmap
                .stroke_path(&path, &paint(pen.colour), &stroke, self.transform(), None);
        }
    }

    pub fn disc(&mut self, [x, y]: Position, radius: f32, colour: Rgb) {
        if let Some(path) = PathBuilder::from_circle(x, y, radius) {
            self.pixmap.fill_path(
                &path,
                &paint(colour),
                FillRule::Winding,
                self.transform(),
                None,
            );
        }
    }

    /// The columns and rows of pixels in an area.
    pub fn pixels_in(&self, area: Area) -> [usize; 2] {
        [area.width, area.height].map(|length| ((length * self.zoom).round() as usize).max(1))
    }

    /// Colours each pixel of an area by its column and its row from the top.
    pub fn shade(&mut self, area: Area, colour: impl Fn(usize, usize) -> Rgb) {
        self.tint(area, |column, row| (colour(column, row), 1.0));
    }

    /// As [`Self::shade`], with the share of each pixel that its colour covers.
    pub fn tint(&mut self, area: Area, paint: impl Fn(usize, usize) -> (Rgb, f32)) {
        let [columns, rows] = self.pixels_in(area);
        let [left, top] = [area.left, area.top].map(|edge| (edge * self.zoom).round() as i64);
        for row in 0..rows {
            for column in 0..columns {
                let (colour, share) = paint(column, row);
                self.blend([left + column as i64, top + row as i64], colour, share);
            }
        }
    }

    pub fn text(&mut self, text: &str, at: Position, anchor: Anchor, style: TextStyle) {
        self.glyphs(text, at, anchor, style, |[along, down]| [along, down]);
    }

    /// Text that reads upwards.
    pub fn upright_text(&mut self, text: &str, at: Position, anchor: Anchor, style: TextStyle) {
        self.glyphs(text, at, anchor, style, |[along, down]| [down, -along]);
    }

    /// Text with a white rim, legible on any colour.
    pub fn outlined_text(
        &mut self,
        text: &str,
        [x, y]: Position,
        anchor: Anchor,
        style: TextStyle,
    ) {
        for step in 0..12 {
            let (down, right) = (step as f32 * std::f32::consts::TAU / 12.0).sin_cos();
            self.text(
                text,
                [x + 2.0 * right, y + 2.0 * down],
                anchor,
                TextStyle {
                    colour: WHITE,
                    ..style
                },
            );
        }
        self.text(text, [x, y], anchor, style);
    }

    /// Writes lines from `top` down, and gives the height below them.
    pub fn lines(
        &mut self,
        lines: &[String],
        [x, top]: Position,
        anchor: Anchor,
        style: TextStyle,
    ) -> f32 {
        for (index, line) in lines.iter().enumerate() {
            self.text(
                line,
                [x, top + (index as f32 + 0.5) * style.line_height()],
                anchor,
                style,
            );
        }
        top + lines.len() as f32 * style.line_height()
    }

    fn glyphs(
        &mut self,
        text: &str,
        at: Position,
        anchor: Anchor,
        style: TextStyle,
        turn: fn([i64; 2]) -> [i64; 2],
    ) {
        let font = style.font().as_scaled(style.size * self.zoom);
        let [x, y] = at.map(|coordinate| (coordinate * self.zoom).round() as i64);
        let mut caret = -0.5 * anchor as u8 as f32 * style.width(text) * self.zoom;
        let baseline = (0.31 * style.size * self.zoom).round();
        for letter in printable(text) {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = ab_glyph::point(caret, baseline);
            caret += font.h_advance(glyph.id);
            let Some(outline) = font.outline_glyph(glyph) else {
                continue;
            };
            let corner = outline.px_bounds().min;
            outline.draw(|along, down, coverage| {
                let [right, down] = turn([
                    corner.x as i64 + i64::from(along),
                    corner.y as i64 + i64::from(down),
                ]);
                self.blend([x + right, y + down], style.colour, coverage);
            });
        }
    }

    fn blend(&mut self, [x, y]: [i64; 2], colour: Rgb, share: f32) {
        let [width, height] = self.size().map(i64::from);
        if (0..width).contains(&x) && (0..height).contains(&y) {
            let pixel = &mut self.pixmap.data_mut()[4 * (y * width + x) as usize..][..3];
            let mixed = mix([pixel[0], pixel[1], pixel[2]], colour, share);
            pixel.copy_from_slice(&mixed);
        }
    }

    fn transform(&self) -> Transform {
        Transform::from_scale(self.zoom, self.zoom)
    }
}

/// `share` of the way from one colour to another.
pub(super) fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    let share = share.clamp(0.0, 1.0);
    [0, 1, 2].map(|c| (f32::from(from[c]) * (1.0 - share) + f32::from(to[c]) * share + 0.5) as u8)
}

fn paint([red, green, blue]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How far the ink lies beyond half the pen's width from a random zigzag.
    fn overshoot(draw: impl Fn(&mut Canvas, &[Position])) -> f32 {
        let mut random = fastrand::Rng::with_seed(3);
        let trial = |trial: usize| {
            // From long strokes to ones far shorter than the pen is wide, and straight back.
            let (dx, dy) = (
                [0.0, 1e-3, 0.05, 1.0, 4.0][trial % 5],
                [0.1, 2.0, 40.0][trial % 3],
            );
            let corner = |k: u8| [20.0 + dx * f32::from(k), 20.0 + dy * random.f32()];
            let line: Vec<Position> = (0..10).map(corner).collect();
            let mut canvas = Canvas::new(80.0, 80.0, 1.0);
            draw(&mut canvas, &line);
            let distance = |index: usize| {
                let point =
                    nalgebra::Vector2::new((index % 80) as f32 + 0.5, (index / 80) as f32 + 0.5);
                let to_segment = |ends: &[Position; 2]| {
                    let [from, to] = ends.map(nalgebra::Vector2::from);
                    let share = (point - from).dot(&(to - from)) / (to - from).norm_squared();
                    (point - from.lerp(&to, share.clamp(0.0, 1.0))).norm()
                };
                line.array_windows()
                    .map(to_segment)
                    .fold(f32::MAX, f32::min)
            };
            let inked = canvas.pixels().enumerate().filter(|(_, it)| *it != WHITE);
            inked
                .map(|(index, _)| distance(index) - 3.0)
                .fold(f32::MIN, f32::max)
        };
        (0..300).map(trial).fold(f32::MIN, f32::max)
    }

    #[test]
    fn a_thick_line_has_no_spikes_at_sharp_corners() {
        for line in [Line::Solid, Line::Dashed, Line::Dotted] {
            let pen = Pen {
                line,
                ..Pen::solid(INK, 6.0)
            };
            // A pixel is touched from up to half its diagonal away.
            let overshoot = overshoot(|canvas, points| canvas.stroke(points, pen));
            assert!((-0.5..0.8).contains(&overshoot), "{line:?}: {overshoot}");
        }
    }
}
