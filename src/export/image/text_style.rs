//! The styles of text, and how much room a text takes in each.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};

use super::canvas::{INK, MUTED};
use crate::{figure::Rgb, support::fonts};

#[derive(Clone, Copy, Debug)]
pub(super) struct TextStyle {
    pub size: f32,
    pub bold: bool,
    pub colour: Rgb,
}

impl TextStyle {
    pub const TITLE: Self = Self {
        size: 38.0,
        bold: true,
        colour: INK,
    };
    pub const HEADING: Self = Self {
        size: 27.0,
        bold: true,
        colour: INK,
    };
    pub const BODY: Self = Self {
        size: 25.0,
        bold: false,
        colour: INK,
    };
    pub const SMALL: Self = Self {
        size: 22.0,
        bold: false,
        colour: INK,
    };
    pub const NOTE: Self = Self {
        size: 22.0,
        bold: false,
        colour: MUTED,
    };

    pub fn line_height(self) -> f32 {
        1.3 * self.size
    }

    pub fn width(self, text: &str) -> f32 {
        let font = self.font().as_scaled(self.size);
        printable(text)
            .map(|letter| font.h_advance(font.glyph_id(letter)))
            .sum()
    }

    /// The text, cut short with an ellipsis if it is wider than `room`.
    pub fn shortened(self, text: &str, room: f32) -> String {
        if self.width(text) <= room {
            return text.to_owned();
        }
        let mut used = self.width("…");
        let fits = |letter: &char| {
            used += self.width(letter.encode_utf8(&mut [0; 4]));
            used <= room
        };
        text.chars().take_while(fits).chain(['…']).collect()
    }

    /// The pieces, joined by `glue` into lines no wider than `room`.
    pub fn wrapped(
        self,
        pieces: impl IntoIterator<Item = impl AsRef<str>>,
        glue: &str,
        room: f32,
    ) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for piece in pieces {
            let piece = piece.as_ref();
            match lines.last_mut() {
                Some(line) if self.width(line) + self.width(glue) + self.width(piece) <= room => {
                    line.extend([glue, piece])
                }
                _ => lines.push(self.shortened(piece, room)),
            }
        }
        lines
    }

    /// The font's size as SVG and PDF count it.
    pub fn em(self) -> f32 {
        self.size * self.font().units_per_em().unwrap_or(2048.0) / self.font().height_unscaled()
    }

    pub fn font(self) -> &'static FontRef<'static> {
        static FONTS: LazyLock<[FontRef<'static>; 2]> = LazyLock::new(|| {
            [fonts::sans().regular, fonts::sans().bold]
                .map(|bytes| FontRef::try_from_slice(bytes).expect("the bundled fonts are sound"))
        });
        &FONTS[usize::from(self.bold)]
    }
}

pub(super) fn printable(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(|letter| {
        if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') {
            ' '
        } else {
            letter
        }
    })
}
