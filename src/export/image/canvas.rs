//! Lines, shapes and text on a white page, as a list that each format draws in its own way.
//!
//! Coordinates run right and down from the top left, in units of one pixel at zoom 1.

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

impl Pen {
    /// The lengths of a dash and a gap; none for a solid line.
    pub fn dashes(self) -> Vec<f32> {
        match self.line {
            Line::None | Line::Solid => vec![],
            Line::Dashed => vec![2.0 * self.width + 6.0, self.width + 4.0],
            Line::Dotted => vec![0.1, 1.6 * self.width + 2.5],
        }
    }

    pub fn has_round_ends(self) -> bool {
        self.line != Line::Dashed
    }
}

pub(super) enum Shape {
    Stroke(Vec<Position>, Pen),
    Disc {
        at: Position,
        radius: f32,
        colour: Rgb,
    },
    Image(Image),
    Text(Text),
}

pub(super) struct Image {
    pub area: Area,
    /// The columns and the rows.
    pub shape: [usize; 2],
    /// Red, green, blue and opacity, row after row from the top.
    pub pixels: Vec<[u8; 4]>,
}

pub(super) struct Text {
    pub text: String,
    pub at: Position,
    pub anchor: Anchor,
    pub style: TextStyle,
    /// It reads upwards.
    pub is_upright: bool,
    pub has_rim: bool,
}

impl Text {
    /// The width of the white rim.
    pub const RIM: f32 = 2.0;

    fn plain(text: &str, at: Position, anchor: Anchor, style: TextStyle) -> Self {
        Self {
            text: printable(text).collect(),
            at,
            anchor,
            style,
            is_upright: false,
            has_rim: false,
        }
    }

    /// Where its baseline starts, along it and down from [`Self::at`].
    pub fn origin(&self) -> Position {
        [
            -0.5 * f32::from(self.anchor as u8) * self.style.width(&self.text),
            0.31 * self.style.size,
        ]
    }
}

pub(super) struct Canvas {
    pub extent: [f32; 2],
    /// The pixels in a unit.
    pub zoom: f32,
    pub shapes: Vec<Shape>,
}

impl Canvas {
    pub fn new(width: f32, height: f32, zoom: f32) -> Self {
        Self {
            extent: [width, height],
            zoom,
            shapes: Vec::new(),
        }
    }

    /// What `draw` gives for a zoom: as large as fits in the middle of `size` pixels, or else at the `usual` zoom.
    pub fn fitted(size: Option<[u32; 2]>, usual: f32, draw: impl Fn(f32) -> Self) -> Self {
        let Some([width, height]) = size.map(|size| size.map(|pixels| pixels as f32)) else {
            return draw(usual);
        };
        let [across, down] = draw(0.02).extent;
        let zoom = (width / across).min(height / down);
        let mut page = Self::new(width / zoom, height / zoom, zoom);
        page.place(draw(zoom), 0.5 * (height / zoom - down));
        page
    }

    /// The two, one above the other.
    pub fn above(self, other: Self) -> Self {
        let ([width, height], below) = (self.extent, other.extent);
        let mut page = Self::new(width.max(below[0]), height + below[1], self.zoom);
        page.place(self, 0.0);
        page.place(other, height);
        page
    }

    /// Adds another page's shapes, centred from left to right.
    fn place(&mut self, other: Self, top: f32) {
        let left = 0.5 * (self.extent[0] - other.extent[0]);
        let shift = |at: &mut Position| *at = [at[0] + left, at[1] + top];
        for mut shape in other.shapes {
            match &mut shape {
                Shape::Stroke(positions, _) => positions.iter_mut().for_each(shift),
                Shape::Disc { at, .. } | Shape::Text(Text { at, .. }) => shift(at),
                Shape::Image(Image { area, .. }) => {
                    (area.left, area.top) = (area.left + left, area.top + top)
                }
            }
            self.shapes.push(shape);
        }
    }

    /// In pixels.
    pub fn size(&self) -> [u32; 2] {
        self.extent
            .map(|length| (length * self.zoom).round().clamp(1.0, 16_384.0) as u32)
    }

    pub fn stroke(&mut self, positions: &[Position], pen: Pen) {
        if pen.line != Line::None
            && positions.len() > 1
            && positions.as_flattened().iter().all(|it| it.is_finite())
        {
            self.shapes.push(Shape::Stroke(positions.to_vec(), pen));
        }
    }

    pub fn disc(&mut self, at: Position, radius: f32, colour: Rgb) {
        self.shapes.push(Shape::Disc { at, radius, colour });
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
        let shape @ [columns, rows] = self.pixels_in(area);
        let pixel = |index: usize| {
            let ([red, green, blue], share) = paint(index % columns, index / columns);
            [red, green, blue, (255.0 * share).round() as u8]
        };
        self.shapes.push(Shape::Image(Image {
            area,
            shape,
            pixels: (0..columns * rows).map(pixel).collect(),
        }));
    }

    pub fn text(&mut self, text: &str, at: Position, anchor: Anchor, style: TextStyle) {
        self.shapes
            .push(Shape::Text(Text::plain(text, at, anchor, style)));
    }

    /// Text that reads upwards.
    pub fn upright_text(&mut self, text: &str, at: Position, anchor: Anchor, style: TextStyle) {
        self.shapes.push(Shape::Text(Text {
            is_upright: true,
            ..Text::plain(text, at, anchor, style)
        }));
    }

    /// Text with a white rim, legible on any colour.
    pub fn outlined_text(&mut self, text: &str, at: Position, anchor: Anchor, style: TextStyle) {
        self.shapes.push(Shape::Text(Text {
            has_rim: true,
            ..Text::plain(text, at, anchor, style)
        }));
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
}

/// `share` of the way from one colour to another.
pub(super) fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    let share = share.clamp(0.0, 1.0);
    [0, 1, 2].map(|c| (f32::from(from[c]) * (1.0 - share) + f32::from(to[c]) * share + 0.5) as u8)
}
