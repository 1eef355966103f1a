//! A canvas as pixels, drawn on the CPU.

use std::{
    f32::consts::TAU,
    io::{self, Write},
};

use ab_glyph::{Font, ScaleFont};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform,
};

use super::canvas::{Canvas, Image, Pen, Position, Shape, Text, WHITE, mix};
use crate::figure::Rgb;

pub(super) struct Bitmap {
    pixmap: Pixmap,
    zoom: f32,
}

impl Bitmap {
    pub fn of(canvas: &Canvas) -> Self {
        let [width, height] = canvas.size();
        let mut pixmap = Pixmap::new(width, height).expect("the size is in range");
        pixmap.fill(tiny_skia::Color::WHITE);
        let mut bitmap = Self {
            pixmap,
            zoom: canvas.zoom,
        };
        for shape in &canvas.shapes {
            match shape {
                Shape::Stroke(positions, pen) => bitmap.stroke(positions, *pen),
                Shape::Disc { at, radius, colour } => bitmap.disc(*at, *radius, *colour),
                Shape::Image(image) => bitmap.image(image),
                Shape::Text(text) => {
                    for step in (0..12).filter(|_| text.has_rim) {
                        let (down, right) = (step as f32 * TAU / 12.0).sin_cos();
                        bitmap.glyphs(
                            text,
                            [
                                text.at[0] + Text::RIM * right,
                                text.at[1] + Text::RIM * down,
                            ],
                            WHITE,
                        );
                    }
                    bitmap.glyphs(text, text.at, text.style.colour);
                }
            }
        }
        bitmap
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

    fn stroke(&mut self, positions: &[Position], pen: Pen) {
        let (dashes, line_cap) = (
            pen.dashes(),
            if pen.has_round_ends() {
                LineCap::Round
            } else {
                LineCap::Butt
            },
        );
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

    fn disc(&mut self, [x, y]: Position, radius: f32, colour: Rgb) {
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

    fn image(
        &mut self,
        Image {
            area,
            shape: [columns, _],
            pixels,
        }: &Image,
    ) {
        let [left, top] = [area.left, area.top].map(|edge| (edge * self.zoom).round() as i64);
        for (row, y) in pixels.chunks(*columns).zip(top..) {
            for (&[red, green, blue, opacity], x) in row.iter().zip(left..) {
                self.blend([x, y], [red, green, blue], f32::from(opacity) / 255.0);
            }
        }
    }

    fn glyphs(&mut self, text: &Text, at: Position, colour: Rgb) {
        let font = text.style.font().as_scaled(text.style.size * self.zoom);
        let [x, y] = at.map(|coordinate| (coordinate * self.zoom).round() as i64);
        let (mut caret, baseline) = (
            text.origin()[0] * self.zoom,
            (text.origin()[1] * self.zoom).round(),
        );
        let turn = |[along, down]: [i64; 2]| {
            if text.is_upright {
                [down, -along]
            } else {
                [along, down]
            }
        };
        for letter in text.text.chars() {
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
                self.blend([x + right, y + down], colour, coverage);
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

fn paint([red, green, blue]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{export::image::canvas::INK, figure::Line};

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
            let bitmap = Bitmap::of(&canvas);
            let inked = bitmap.pixels().enumerate().filter(|(_, it)| *it != WHITE);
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
